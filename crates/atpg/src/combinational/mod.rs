//! Deterministic generation for a circuit without flip-flops: settle every fault, pack the tests, drop what is spare.

mod cover;
mod packing;
mod settlement;

use std::time::{Duration, Instant};

pub(crate) use settlement::{Fate, Settlement};
use stuckat_core::RunError;
use stuckat_kernel::program::{Program, Site};
use stuckat_run::LiveFault;
use stuckat_solve::combinational::{Costs, Cube};

use crate::control::{Alarm, Stop};
use crate::search::Search;

/// The conflicts that the solver may spend on a fault, in each pass over those that are still open.
const CONFLICTS: [u64; 4] = [2_000, 20_000, 200_000, 2_000_000];
/// The share of the time left that a later pass may take if packing is to follow.
const RETRY_SHARE: f64 = 0.4;

/// What stays the same throughout. A fault is its place among the sites.
pub(crate) struct Setting<'a> {
    program: &'a Program,
    costs: Costs,
    /// The held inputs, with which every cube begins.
    held: Cube<'a>,
    sites: &'a [Site],
}

impl<'a> Setting<'a> {
    pub(crate) fn new(program: &'a Program, held: &[(usize, bool)], sites: &'a [Site]) -> Self {
        Self { program, costs: Costs::new(program), held: Cube::new(program, held), sites }
    }

    fn width(&self) -> usize {
        self.program.input_nodes().len()
    }
}

pub(crate) struct Settled {
    pub(crate) stop: Stop,
    pub(crate) search_time: Duration,
    /// By [index](LiveFault::index).
    pub(crate) undetectable: Vec<usize>,
}

/// Gives the search's test its vectors. The search's own alarm ends the settling.
pub(crate) fn generate(
    search: &mut Search<'_>,
    compaction_alarm: Alarm<'_>,
    began: Instant,
) -> Result<Settled, RunError> {
    let Search { workers, growing, .. } = search;
    let (program, options) = (workers.subject.model.program(), workers.subject.options);
    let sites: Vec<Site> = growing.frontier.live.iter().map(LiveFault::site).collect();
    let setting = Setting::new(program, &options.held, &sites);

    let alarm = workers.alarm.within(options.prove_time);
    let mut settlement = Settlement::by_random_vectors(&setting, workers, workers.alarm)?;
    let mut stop = None;
    for (pass, conflicts) in CONFLICTS.into_iter().enumerate() {
        let alarm = if pass > 0 && options.compact { alarm.after_share(RETRY_SHARE) } else { alarm };
        stop = stop.or(settlement.aim_at_open_faults(&setting, workers, (conflicts, alarm))?);
    }
    let is_complete = settlement.faults_that_are(Fate::Open).next().is_none();
    let mut stop = if is_complete { Stop::Complete } else { stop.unwrap_or(Stop::Stalled) };
    let index_of = |fault: usize| growing.frontier.live[fault].index();
    let undetectable: Vec<usize> = settlement.faults_that_are(Fate::Undetectable).map(index_of).collect();
    let (search_time, detected) = (began.elapsed(), growing.detected() + settlement.detected());

    let vectors = if options.compact {
        let (packed, cut_short) = packing::pack(&setting, &settlement, workers, compaction_alarm)?;
        stop = cut_short.unwrap_or(stop);
        packed
    } else {
        settlement.vectors
    };
    // The simulator has the last word. The faults with a proof are still among its own, so it checks those too.
    growing.force(workers, &vectors)?;
    let is_confirmed = undetectable.iter().all(|&fault| growing.frontier.find(fault).is_some());
    assert!(is_confirmed && growing.detected() >= detected, "the simulator contradicts the generator");
    Ok(Settled { stop, search_time, undetectable })
}
