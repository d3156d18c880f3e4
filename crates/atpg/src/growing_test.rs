//! The test so far. Nothing gets into it without being simulated against every fault that is left.

use stuckat_anneal::Sequence;
use stuckat_core::RunError;
use stuckat_run::Job;
use stuckat_run::LiveFault;

use crate::frontier::{Detection, Frontier};
use crate::restoration::Finding;
use crate::workers::Workers;

pub(crate) struct GrowingTest {
    faults: usize,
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
        let mut sites: Vec<_> = job.faults().iter().map(|&fault| program.site(fault)).collect();
        sites.sort_by_key(|&site| program.place(site.node()));
        let live = sites.iter().enumerate().map(|(index, &site)| LiveFault::new(index, site)).collect();
        let mut origin = Frontier { good: job.start().to_vec(), live };
        workers.advance(&mut origin, job.test().vectors().clone())?;
        let test = (Sequence::new(job.circuit().inputs().len()), Vec::new());
        Ok(Self { faults: sites.len(), frontier: origin.clone(), origin, test })
    }

    pub(crate) fn sequence(&self) -> &Sequence {
        &self.test.0
    }

    pub(crate) fn detected(&self) -> usize {
        self.faults - self.frontier.live.len()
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
        let detections = workers.advance(&mut self.frontier, sequence.to_vectors())?;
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
