//! The story of one fault, as `stuckat explain` tells it.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::{Dut, Logic, ReadOptions, Simulation, explain};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let dut = Dut::read("data/circuits/counter.bench", &ReadOptions::default())?;
//! let test = dut.random_test(50, 1);
//! let fault = dut.find_fault("count_7 @3")?;
//! let campaign = Simulation::on(&dut, &test).init(Logic::Zero).any_faults(&[fault]).campaign()?;
//! let story = explain::explain(&campaign)?;
//! assert!(story.summary().contains("detected at vector 3"));
//! story.write_vcd(&mut Vec::new())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blocking;
mod replay;
mod text;
mod vcd;

use stuckat_core::RunError;
use stuckat_netlist::{AnyFault, Logic, NetId, Status};
use stuckat_report::Findings;

use self::blocking::{Blocker, Blocking};
use self::replay::{Moment, Replay};
use crate::sim::Campaign;

/// Some vectors, by the first, the last and their number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Span {
    first: usize,
    last: usize,
    count: usize,
}

impl Span {
    fn extend(span: &mut Option<Self>, vector: usize) {
        let span = span.get_or_insert(Self { first: vector, last: vector, count: 0 });
        (span.last, span.count) = (vector, span.count + 1);
    }
}

/// What a test does with one fault, up to its detection and its alarm, or else to the end.
pub struct Story<'a> {
    campaign: &'a Campaign<'a>,
    findings: Findings,
    /// The vectors that it covers.
    vectors: usize,
    excited: Option<Span>,
    /// For each net, the vectors at which it differs.
    differences: Vec<Option<Span>>,
    blocking: Option<Blocking>,
}

/// Follows the campaign's fault through its test. The campaign must have just one.
pub fn explain<'a>(campaign: &'a Campaign<'a>) -> Result<Story<'a>, RunError> {
    if campaign.faults().len() != 1 {
        return Err(RunError::InvalidJob(format!("a story is of one fault, and not of {}", campaign.faults().len())));
    }
    let findings = campaign.report(&campaign.run()?)?.into_findings();
    let vectors = match findings.statuses[0] {
        Status::Detected { vector } => 1 + findings.sightings(0).alarm.unwrap_or(0).max(vector) as usize,
        _ => campaign.choices.test.len(),
    };
    let (fault, circuit) = (findings.faults.get(0), campaign.dut().tested_circuit());
    let differences = vec![None; circuit.net_count()];
    let mut story = Story { campaign, findings, vectors, excited: None, differences, blocking: None };
    let line = campaign.choices.tested(fault.carrier()).line;
    let (net, mut blocker, mut before) = (circuit.net_of(line), Blocker::new(circuit, line), Logic::X);
    Replay::new(campaign).run(vectors, |moment: &mut Moment<'_, '_>| {
        let (vector, now) = (moment.vector, moment.good(net));
        if let Some(first) = campaign.choices.launch() {
            before = moment.good(NetId::from_index(first + net.index()));
        } else if campaign.choices.test.restarts_at(vector) {
            before = Logic::X;
        }
        let is_excited = match fault {
            AnyFault::Upset { vector: strike, .. } => strike as usize == vector && now != Logic::X,
            AnyFault::Transition { falls, .. } => (before, now) == (falls.into(), (!falls).into()),
            _ => now == (!fault.carrier().stuck_at).into(),
        };
        before = now;
        if is_excited {
            Span::extend(&mut story.excited, vector);
        }
        moment.differing.iter().for_each(|(net, _)| Span::extend(&mut story.differences[net.index()], vector));
        story.blocking = blocker.deepest(moment, is_excited).or(story.blocking);
        Ok::<(), RunError>(())
    })?;
    Ok(story)
}
