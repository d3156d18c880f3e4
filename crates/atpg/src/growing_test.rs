//! The test so far. Nothing gets into it without being simulated against every fault that is left.

use stuckat_anneal::Sequence;
use stuckat_core::RunError;
use stuckat_netlist::{Test, Vectors};
use stuckat_run::{Job, LiveFault};

use crate::frontier::{Detection, Frontier};
use crate::restoration::Finding;
use crate::workers::Workers;

/// Vectors that begin with those of a given test, as a pattern file with that test's restarts.
pub(crate) fn without_steps(given: &Test, vectors: Vectors) -> Test {
    Test::with_restarts(vectors, given.restarts().iter().copied())
}

pub(crate) struct GrowingTest {
    /// For each [index](LiveFault::index), that fault's place in the job's list.
    pub(crate) rows: Vec<usize>,
    /// The undetected faults that are no longer simulated.
    set_aside: usize,
    /// Where the job's own vectors end.
    pub(crate) origin: Frontier,
    /// The vectors after those, and what they detect.
    pub(crate) test: Finding,
    /// Where they end.
    pub(crate) frontier: Frontier,
}

impl GrowingTest {
    pub(crate) fn new(job: &Job<'_>, workers: &Workers<'_>) -> Result<Self, RunError> {
        let program = workers.subject.model.program();
        let sites: Vec<_> = job.faults().iter().map(|&fault| program.site(fault)).collect();
        let mut rows: Vec<usize> = (0..sites.len()).collect();
        rows.sort_by_key(|&row| program.place(sites[row].node()));
        let live = rows.iter().enumerate().map(|(index, &row)| LiveFault::new(index, sites[row])).collect();
        let mut origin = Frontier { good: job.start().to_vec(), live };
        workers.advance(&mut origin, &without_steps(job.test(), job.test().vectors().clone()))?;
        let test = (Sequence::new(job.circuit().inputs().len()), Vec::new());
        Ok(Self { rows, set_aside: 0, frontier: origin.clone(), origin, test })
    }

    pub(crate) fn sequence(&self) -> &Sequence {
        &self.test.0
    }

    pub(crate) fn detected(&self) -> usize {
        self.rows.len() - self.set_aside - self.frontier.live.len()
    }

    /// Stops simulating some undetected faults, which are given by their sorted indices.
    pub(crate) fn set_aside(&mut self, faults: &[usize]) {
        for frontier in [&mut self.origin, &mut self.frontier] {
            frontier.live.retain(|fault| faults.binary_search(&fault.index()).is_err());
        }
        self.set_aside += faults.len();
    }

    /// Appends a sequence, if there is time to simulate it.
    pub(crate) fn append(&mut self, workers: &Workers<'_>, sequence: &Sequence) -> Result<(), RunError> {
        if let Some((frontier, detections)) = workers.try_advance(self.frontier.clone(), sequence)? {
            self.frontier = frontier;
            self.note(sequence, detections);
        }
        Ok(())
    }

    /// Appends a sequence, however late it is.
    pub(crate) fn force(&mut self, workers: &Workers<'_>, sequence: &Sequence) -> Result<(), RunError> {
        let detections = workers.advance(&mut self.frontier, &sequence.to_vectors().into())?;
        self.note(sequence, detections);
        Ok(())
    }

    fn note(&mut self, sequence: &Sequence, detections: Vec<Detection>) {
        self.test.1.extend(detections.into_iter().map(|(fault, vector)| (fault, self.test.0.len() + vector)));
        self.test.0.append(sequence);
    }

    /// Puts a sequence in the test's place, if it loses no fault, or gains more than it loses.
    pub(crate) fn replace(&mut self, workers: &Workers<'_>, sequence: Sequence) -> Result<(), RunError> {
        if sequence != self.test.0
            && let Some((frontier, detections)) = workers.try_advance(self.origin.clone(), &sequence)?
            && (detections.len() > self.test.1.len()
                || self.test.1.iter().all(|&(fault, _)| frontier.find(fault).is_none()))
        {
            (self.test, self.frontier) = ((sequence, detections), frontier);
        }
        Ok(())
    }
}
