//! A whole run: the search, and then the last compaction.

use std::time::{Duration, Instant};

use stuckat_anneal::Sequence;
use stuckat_core::{Executor, RunError};
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::{Inout, Test, Vectors};
use stuckat_run::Job;

use crate::clocked::generate_clocked;
use crate::combinational;
use crate::compaction::compact_fully;
use crate::control::{Alarm, Control, Milestone, Stop};
use crate::options::Options;
use crate::prove::proves_about_design;
use crate::prover::Aim;
use crate::search::Search;
use crate::subject::Subject;
use crate::workers::{Peers, Workers, gather};

/// The shares of the time limit at which the search ends, then compaction, and then simulating what they found.
const SEARCH_SHARE: f64 = 0.85;
const COMPACTION_SHARE: f64 = 0.95;
const LAST_SHARE: f64 = 0.98;

/// A test, and how it was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The job's own vectors, and then the new ones.
    pub vectors: Vectors,
    /// How many of the job's faults they detect.
    pub detected: usize,
    /// The job's own restarts.
    pub restarts: Vec<usize>,
    /// The faults that the provers showed to have no test, by their places in the job's list, in order.
    #[doc(hidden)]
    pub undetectable: Vec<usize>,
    /// Whether that holds for the design, and not only for what the search took for granted about it. If not,
    /// they need a second proof.
    #[doc(hidden)]
    pub proves_about_design: bool,
    /// How many of the others change what the clocks do. The search does not aim at such faults.
    pub missed_clock_faults: usize,
    /// Why the search ended.
    pub stop: Stop,
    /// How many flip-flops were X at the start and at the end of every candidate.
    pub unknown_flip_flops: usize,
    /// The generations that were run.
    pub generations: u64,
    /// The individuals that were scored.
    pub individuals: u64,
    /// The time until the search ended.
    pub search_time: Duration,
    /// The time that the last compaction took.
    pub compaction_time: Duration,
    /// The test each time that it came to detect more.
    pub history: Vec<Milestone>,
}

impl Generated {
    /// The vectors with the restarts.
    pub fn test(&self) -> Test {
        Test::with_restarts(self.vectors.clone(), self.restarts.iter().copied())
    }
}

/// Extends the job's test, which may be empty, so that it detects as many of the job's faults as the search can.
///
/// The job's own vectors and restarts are kept as they are, but its steps are left out. Among peers, the held
/// inputs are those of rank 0, since only its circuit need have names.
pub fn generate(
    job: &Job<'_>,
    options: &Options,
    executor: &dyn Executor,
    peers: Option<&dyn Peers>,
    control: &Control,
) -> Result<Generated, RunError> {
    let (began, inouts) = (Instant::now(), job.circuit().inouts());
    let held: Vec<(usize, usize)> = options.held.iter().map(|&(column, value)| (column, value.into())).collect();
    let held = gather(peers, held)?.swap_remove(0).into_iter().map(|(column, value)| (column, value == 1)).collect();
    let threads: usize = gather(peers, executor.threads())?.iter().sum();
    let filled_lanes = if options.population_fills_threads { threads * Lanes::COUNT } else { 0 };
    let options = &Options { held, population: options.population.max(filled_lanes), ..options.clone() };
    options.check(job.circuit().inputs().len())?;
    let aim = Aim::test_after(job.test(), &options.held);
    let search = |job: &Job<'_>| generate_plain(job, options, aim, (executor, peers, control), (began, inouts));
    let is_plain = job.circuit().clocking().is_none() && !job.circuit().has_memories();
    let generated = if is_plain { search(job)? } else { generate_clocked(job, executor, began, search)? };
    Ok(Generated { proves_about_design: proves_about_design(job, aim), ..generated })
}

/// The job's circuit has an implied clock. `inouts` are those of the design that it stands for.
pub(crate) fn generate_plain(
    job: &Job<'_>,
    options: &Options,
    aim: Aim,
    (executor, peers, control): (&dyn Executor, Option<&dyn Peers>, &Control),
    (began, inouts): (Instant, &[Inout]),
) -> Result<Generated, RunError> {
    let circuit = job.circuit();
    let alarm = |share| Alarm {
        control,
        deadline: options.time_limit.and_then(|limit| began.checked_add(limit.mul_f64(share))),
    };
    let mut settings = job.settings();
    settings.drop_detected = true;
    let subject = Subject { model: job.model(), settings, options };
    let search_alarm = alarm(if options.compact { SEARCH_SHARE } else { COMPACTION_SHARE });
    let workers = Workers::new(&subject, [search_alarm, alarm(LAST_SHARE)], executor, peers)?;
    let mut search = Search::new(job, workers, aim, began)?;
    let (mut stop, search_time, undetectable);
    if options.prove && circuit.flip_flops().is_empty() {
        let settled = combinational::generate(&mut search, alarm(COMPACTION_SHARE), began)?;
        (stop, search_time, undetectable) = (settled.stop, settled.search_time, settled.undetectable);
    } else {
        stop = search.run()?;
        search_time = began.elapsed();
        undetectable = search.prover.take().map_or_else(Vec::new, |prover| prover.undetectable);
        if options.compact {
            search.workers.alarm = alarm(COMPACTION_SHARE);
            compact_fully(&mut search.workers, &mut search.growing)?;
            stop = search.workers.agreed_stop()?.unwrap_or(stop);
        }
    }
    let mut undetectable: Vec<usize> = undetectable.into_iter().map(|fault| search.growing.rows[fault]).collect();
    undetectable.sort_unstable();
    // A pattern file needs a vector, even if none detects anything.
    if job.test().is_empty() && search.growing.sequence().is_empty() {
        let vector = Sequence::random(circuit.inputs().len(), 1, &mut search.workers.random);
        search.growing.force(&search.workers, &subject.constrained(vector))?;
    }
    search.publish();
    let mut vectors = job.test().vectors().clone();
    vectors.append(&as_read_back(search.growing.sequence().clone(), inouts));
    Ok(Generated {
        vectors,
        detected: search.growing.detected(),
        restarts: job.test().restarts().to_vec(),
        undetectable,
        proves_about_design: false,
        missed_clock_faults: 0,
        stop,
        unknown_flip_flops: search.unknown.len(),
        generations: search.generations,
        individuals: search.individuals,
        search_time,
        compaction_time: began.elapsed() - search_time,
        history: search.history,
    })
}

/// A file has only `z` for a port that the test does not drive, and that is read as the value 0, released.
fn as_read_back(mut sequence: Sequence, inouts: &[Inout]) -> Vectors {
    for &Inout { input, release, .. } in inouts {
        for vector in 0..sequence.len() {
            sequence.set(vector, input, sequence.get(vector, input) && !sequence.get(vector, release));
        }
    }
    sequence.to_vectors()
}
