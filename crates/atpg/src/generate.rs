//! A whole run: the search, and then the last compaction.

use std::time::{Duration, Instant};

use stuckat_anneal::Sequence;
use stuckat_core::{Executor, Job, RunError};
use stuckat_kernel::Program;
use stuckat_netlist::Vectors;

use crate::compaction::compact_fully;
use crate::control::{Alarm, Control, Milestone, Stop};
use crate::crew::{Crew, Peers};
use crate::options::Options;
use crate::search::Search;
use crate::workbench::Subject;

/// The shares of the time limit at which the search ends, then compaction, and then simulating what they found.
const SEARCH_SHARE: f64 = 0.85;
const COMPACTION_SHARE: f64 = 0.95;
const LAST_SHARE: f64 = 0.98;

/// A test, and how it was found.
#[derive(Clone, Debug)]
pub struct Generated {
    /// The job's own vectors, and then the new ones.
    pub vectors: Vectors,
    /// How many of the job's faults they detect.
    pub detected: usize,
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

/// Extends the job's test, which may be empty, so that it detects as many of the job's faults as the search can.
///
/// The job's own vectors are kept as they are, but its restarts are left out.
pub fn generate(
    job: &Job<'_>,
    options: &Options,
    executor: &dyn Executor,
    peers: Option<&dyn Peers>,
    control: &Control,
) -> Result<Generated, RunError> {
    let (began, circuit) = (Instant::now(), job.circuit());
    options.check(circuit.inputs().len())?;
    let alarm = |share| Alarm {
        control,
        deadline: options.time_limit.and_then(|limit| began.checked_add(limit.mul_f64(share))),
    };
    let mut settings = job.settings();
    settings.drop_detected = true;
    let subject = Subject { circuit, program: Program::new(circuit), settings, options };
    let search_alarm = alarm(if options.compact { SEARCH_SHARE } else { COMPACTION_SHARE });
    let crew = Crew::new(&subject, [search_alarm, alarm(LAST_SHARE)], executor, peers)?;
    let mut search = Search::new(job, crew, began)?;
    let mut stop = search.run()?;
    let search_time = began.elapsed();
    if options.compact {
        search.crew.alarm = alarm(COMPACTION_SHARE);
        compact_fully(&mut search.crew, &mut search.draft)?;
        stop = search.crew.agreed_stop()?.unwrap_or(stop);
    }
    // A pattern file needs a vector, even if none detects anything.
    if job.test().is_empty() && search.draft.sequence().is_empty() {
        let vector = Sequence::random(circuit.inputs().len(), 1, &mut search.crew.random);
        search.draft.force(&search.crew, &subject.constrained(vector))?;
    }
    search.publish();
    let mut vectors = job.test().vectors().clone();
    vectors.append(&search.draft.sequence().to_vectors());
    Ok(Generated {
        vectors,
        detected: search.draft.detected(),
        stop,
        unknown_flip_flops: search.unknown.len(),
        generations: search.generations,
        individuals: search.individuals,
        search_time,
        compaction_time: began.elapsed() - search_time,
        history: search.history,
    })
}
