//! The end of a test: where the good circuit is, and where each undetected fault has taken its own.

use std::ops::Range;

use stuckat_anneal::Sequence;
use stuckat_core::{Executor, RunError};
use stuckat_netlist::{Logic, Status, Test};
use stuckat_run::{Batches, Job, LiveFault, Memory, Plan, Run, Simulators};

use crate::subject::Subject;

/// The most vectors and faults that are simulated between two looks at the clock.
const WINDOW: usize = 256;
const FAULTS_AT_A_TIME: usize = 4096;

/// A fault, by its [index](LiveFault::index), and the first vector that detects it.
pub(crate) type Detection = (usize, usize);

/// The number of vectors that the detections need.
pub(crate) fn span(detections: &[Detection]) -> usize {
    detections.iter().map(|&(_, vector)| vector + 1).max().unwrap_or(0)
}

/// A copy of some of a sequence's vectors.
pub(crate) fn part(sequence: &Sequence, vectors: Range<usize>) -> Sequence {
    let mut part = Sequence::new(sequence.width());
    part.insert_from(0, sequence, vectors);
    part
}

#[derive(Clone, Debug)]
pub(crate) struct Frontier {
    pub(crate) good: Vec<Logic>,
    /// Sorted by index.
    pub(crate) live: Vec<LiveFault>,
}

impl Frontier {
    pub(crate) fn find(&self, fault: usize) -> Option<&LiveFault> {
        self.live.binary_search_by_key(&fault, LiveFault::index).ok().map(|place| &self.live[place])
    }

    /// The same place, with only those faults that the detections name.
    pub(crate) fn only(&self, detections: &[Detection]) -> Self {
        let mut live: Vec<LiveFault> = detections.iter().filter_map(|&(fault, _)| self.find(fault)).cloned().collect();
        live.sort_unstable_by_key(LiveFault::index);
        Self { good: self.good.clone(), live }
    }

    /// Moves through the test, and drops the faults that it detects. A restart goes back to where the frontier is now.
    ///
    /// Once `is_late` holds it gives up. The detections are then right but not all, and the frontier is of no more use.
    pub(crate) fn advance(
        &mut self,
        subject: &Subject<'_>,
        test: &Test,
        (executor, simulators): (&dyn Executor, &mut Simulators),
        is_late: impl Fn() -> bool + Sync,
    ) -> Result<Vec<Detection>, RunError> {
        let start = self.good.clone();
        let job = Job::on(&subject.model, test, &start, &[])?.with_settings(subject.settings)?;
        // Several batches for each thread even out their costs.
        let batches = if executor.threads() == 1 { 1 } else { 4 * executor.threads() };
        let plan = Plan::new(Batches::of_at_most(self.live.len().div_ceil(batches).clamp(512, FAULTS_AT_A_TIME)));
        let memory = Memory {
            longest_window: Some(WINDOW),
            is_open_ended: true,
            simulators: std::mem::take(simulators),
            ..Memory::default()
        };

        // Each extension is a test of its own, which starts from the frontier.
        let mut run = Run::empty(&job, plan, executor, memory)?;
        self.live.iter_mut().for_each(|fault| fault.set_next_vector(0));
        run.load(std::mem::take(&mut self.live));
        run.stop_when(is_late);
        match run.advance(test.len()) {
            Ok(()) if !test.is_empty() => {
                let last = test.len() - 1;
                self.good = run.trace_at(last).next_state(subject.model.program(), last);
            }
            Ok(()) | Err(RunError::Cancelled) => {}
            Err(error) => return Err(error),
        }
        let detection = |&(fault, status): &(usize, Status)| match status {
            Status::Detected { vector } => Some((fault, vector as usize)),
            _ => None,
        };
        let detections = run.finished_faults().iter().filter_map(detection).collect();
        (self.live, *simulators) = run.into_parts();
        Ok(detections)
    }
}
