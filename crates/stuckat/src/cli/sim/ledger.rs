//! Collects the statuses of batches as they are finished, and keeps the checkpoint up to date.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Instant;

use stuckat_core::{Job, Outcome, Progress};
use stuckat_formats::{OutputFile, Source};
use stuckat_netlist::{Fault, Status};
use stuckat_report::Thousands;
use stuckat_shard::{Checkpoint, deal};

use crate::cli::error::{CliError, tell};

/// After a save, the next waits this many times as long as it took.
const REST_AFTER_SAVE: u32 = 10;

pub struct Ledger<'a> {
    statuses: Vec<Option<Status>>,
    /// The places in `statuses` of the faults that were left at the start, in the order that batches are cut from.
    dealt: Vec<usize>,
    left: usize,
    file: Option<(PathBuf, Checkpoint)>,
    is_saved: bool,
    next_save: Instant,
    progress: &'a Progress,
    measured: Outcome,
}

impl<'a> Ledger<'a> {
    /// Resumes from the checkpoint if its file exists, and else begins it.
    pub(super) fn open(
        job: &Job<'_>,
        file: Option<(&Path, Checkpoint)>,
        workers: usize,
        progress: &'a Progress,
    ) -> Result<Self, CliError> {
        let faults = job.faults().len();
        let saved = match &file {
            Some((path, checkpoint)) if path.exists() => Some(checkpoint.parse(&Source::read(path)?, faults)?),
            _ => None,
        };
        let is_saved = saved.is_some();
        let statuses = saved.unwrap_or_else(|| vec![None; faults]);
        let dealt = deal(job, (0..faults).filter(|&index| statuses[index].is_none()).collect(), workers.max(4));
        let (left, mut measured) = (dealt.len(), Outcome::default());
        if let Some((path, _)) = &file {
            measured.statistics.push(("resumed_faults", (faults - left) as u64));
            if is_saved {
                let [done, all] = [faults - left, faults].map(Thousands);
                tell("note", format!("resuming from {}: {done} of {all} faults are done", path.display()));
            }
        }
        progress.expect(faults as u64);
        progress.advance((faults - left) as u64);
        let file = file.map(|(path, checkpoint)| (path.to_owned(), checkpoint));
        let mut ledger = Self { statuses, dealt, left, file, is_saved, next_save: Instant::now(), progress, measured };
        ledger.save()?;
        // The first results are saved at once.
        ledger.next_save = Instant::now();
        Ok(ledger)
    }

    /// The faults to simulate. A batch is a stretch of this list.
    pub fn faults(&self, job: &Job<'_>) -> Vec<Fault> {
        self.dealt.iter().map(|&index| job.faults()[index]).collect()
    }

    pub fn has_checkpoint(&self) -> bool {
        self.file.is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.left == 0
    }

    /// Whether every fault of the batch has its status.
    pub fn has(&self, batch: Range<usize>) -> bool {
        self.dealt[batch].iter().all(|&index| self.statuses[index].is_some())
    }

    /// Takes the statuses of the batch that begins at `first`. A batch may come twice.
    pub fn record(&mut self, first: usize, statuses: &[Status]) -> Result<(), CliError> {
        for (&index, &status) in self.dealt[first..].iter().zip(statuses) {
            if self.statuses[index].replace(status).is_none() {
                (self.left, self.is_saved) = (self.left - 1, false);
                self.progress.advance(1);
            }
        }
        self.save_if_due()
    }

    /// Adds the times and figures of a batch that this process simulated.
    pub fn add_measurements(&mut self, batch: Outcome) {
        for (phase, time) in batch.phases {
            match self.measured.phases.iter_mut().find(|(other, _)| *other == phase) {
                Some((_, sum)) => *sum += time,
                None => self.measured.phases.push((phase, time)),
            }
        }
        self.measured.unknowns = self.measured.unknowns.take().or(batch.unknowns);
    }

    /// Saves what is new, unless that would spend too much of the time on saving.
    pub fn save_if_due(&mut self) -> Result<(), CliError> {
        if Instant::now() < self.next_save { Ok(()) } else { self.save() }
    }

    pub(super) fn save(&mut self) -> Result<(), CliError> {
        let Some((path, checkpoint)) = self.file.as_ref().filter(|_| !self.is_saved) else { return Ok(()) };
        let began = Instant::now();
        OutputFile::create(path)
            .and_then(|mut file| checkpoint.write(&self.statuses, &mut file).and_then(|()| file.commit()))
            .map_err(|source| CliError::Write { path: path.clone(), source })?;
        (self.is_saved, self.next_save) = (true, Instant::now() + REST_AFTER_SAVE * began.elapsed());
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Outcome, CliError> {
        self.save()?;
        let statuses = self.statuses.into_iter().collect::<Option<_>>();
        self.measured.statuses = statuses.expect("workers return only when the ledger is complete");
        Ok(self.measured)
    }
}
