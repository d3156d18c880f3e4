//! A run's ledger, kept in step with its checkpoint and its progress bar.

use std::path::{Path, PathBuf};
use std::time::Instant;

use stuckat_core::{Job, Progress};
use stuckat_formats::{OutputFile, Source};
use stuckat_report::{Thousands, percent};
use stuckat_shard::{Checkpoint, Ledger};

use crate::error::{CliError, tell};

/// After a save, the next waits this many times as long as it took.
const REST_AFTER_SAVE: u32 = 30;

pub struct Journal<'a> {
    pub ledger: Ledger,
    file: Option<(PathBuf, Checkpoint)>,
    /// The ledger's counts when it was last saved.
    saved: Option<(u64, usize)>,
    next_save: Instant,
    progress: &'a Progress,
    shown: u64,
}

impl<'a> Journal<'a> {
    /// Resumes from the checkpoint if its file exists.
    pub(super) fn open(
        job: &Job<'_>,
        file: Option<(&Path, Checkpoint)>,
        progress: &'a Progress,
    ) -> Result<Self, CliError> {
        let (faults, vectors) = (job.faults().len(), job.test().len());
        let (ledger, saved) = match &file {
            Some((path, checkpoint)) if path.exists() => {
                let ledger = checkpoint.parse(&Source::read(path)?, job)?;
                let [finished, all] = [faults - ledger.left(), faults].map(Thousands);
                let behind = percent(ledger.fault_vectors() as usize, faults * vectors);
                let done = format!("{finished} of {all} faults are finished ({behind} of faults times vectors)");
                tell("note", format!("resuming from {}: {done}", path.display()));
                let saved = counts(&ledger);
                (ledger, Some(saved))
            }
            // The file appears with the first results.
            _ => (Ledger::new(faults, vectors), (faults > 0 && vectors > 0).then_some((0, faults))),
        };
        progress.expect(faults as u64 * vectors as u64);
        let file = file.map(|(path, checkpoint)| (path.to_owned(), checkpoint));
        Ok(Self { ledger, file, saved, next_save: Instant::now(), progress, shown: 0 })
    }

    pub fn has_checkpoint(&self) -> bool {
        self.file.is_some()
    }

    /// Shows what is new in the ledger, and saves it unless too much of the time would then go to saving.
    pub fn update(&mut self) -> Result<(), CliError> {
        let shown = std::mem::replace(&mut self.shown, self.ledger.fault_vectors());
        self.progress.advance(self.shown - shown);
        if Instant::now() < self.next_save { Ok(()) } else { self.save() }
    }

    pub(super) fn save(&mut self) -> Result<(), CliError> {
        let (began, now) = (Instant::now(), Some(counts(&self.ledger)));
        let Some((path, checkpoint)) = self.file.as_ref().filter(|_| self.saved != now) else { return Ok(()) };
        OutputFile::create(path)
            .and_then(|mut file| checkpoint.write(&self.ledger, &mut file).and_then(|()| file.commit_durably()))
            .map_err(|source| CliError::Write { path: path.clone(), source })?;
        (self.saved, self.next_save) = (now, Instant::now() + REST_AFTER_SAVE * began.elapsed());
        Ok(())
    }
}

fn counts(ledger: &Ledger) -> (u64, usize) {
    (ledger.fault_vectors(), ledger.left())
}
