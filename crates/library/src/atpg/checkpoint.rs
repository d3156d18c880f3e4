//! Keeps the test that a search has made so far in a file, so that a search which is killed can go on.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use stuckat_atpg::{Control, Options, SearchState};
use stuckat_core::RunError;
use stuckat_formats::{OutputFile, Source};
use stuckat_netlist::Vectors;
use stuckat_shard::{Identity, parse_search, write_search};

use crate::error::Error;
use crate::sim::Campaign;

const BETWEEN_SAVES: Duration = Duration::from_secs(2);

/// The checkpoint of a search. It holds the new vectors and the count of generations. Proofs are made again.
pub struct Checkpoint {
    path: PathBuf,
    identity: Identity,
    inputs: usize,
    saved: Option<SearchState>,
}

impl Checkpoint {
    /// Reads the file if it exists, and refuses one that is damaged, or of another job or other held inputs.
    pub fn open(campaign: &Campaign<'_>, options: &Options, path: &Path) -> Result<Self, Error> {
        let mut held = options.held.clone();
        held.sort_unstable();
        held.dedup();
        let identity =
            campaign.identity().with_facts(held.iter().map(|(column, value)| format!("hold {column} {value}")));
        let inputs = campaign.job().circuit().inputs().len();
        let saved = path.exists().then(|| parse_search(&Source::read(path)?, &identity, inputs)).transpose()?;
        let saved = saved.map(|(vectors, generations)| SearchState { vectors, generations });
        Ok(Self { path: path.to_owned(), identity, inputs, saved })
    }

    /// The number of new vectors that the file had, if it was there.
    pub fn saved_vectors(&self) -> Option<usize> {
        self.saved.as_ref().map(|saved| saved.vectors.len())
    }

    /// Makes a search with that control go on from the file, and saves its test every few seconds and when it ends,
    /// even in failure. If a save fails, the search is interrupted.
    pub fn keep<T>(&self, control: &Control, search: impl FnOnce() -> T) -> Result<T, Error> {
        let fresh = SearchState { vectors: Vectors::new(self.inputs), generations: 0 };
        // A place that cannot be written shows before any work is done.
        self.save(self.saved.as_ref().unwrap_or(&fresh))?;
        control.resume_from(Some(self.saved.clone().unwrap_or(fresh)));
        let result = std::thread::scope(|scope| {
            let (running, ended) = channel();
            let saver = std::thread::Builder::new().spawn_scoped(scope, move || self.save_until(&ended, control));
            let saver = saver.map_err(|error| RunError::Spawn(error.to_string()))?;
            let found = search();
            drop(running);
            saver.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(|()| found)
        });
        control.resume_from(None);
        result
    }

    fn save_until(&self, ended: &Receiver<()>, control: &Control) -> Result<(), Error> {
        let mut saved = None;
        loop {
            let goes_on = ended.recv_timeout(BETWEEN_SAVES) == Err(RecvTimeoutError::Timeout);
            if let Some(state) = control.state().filter(|state| saved.as_ref() != Some(state)) {
                self.save(&state).inspect_err(|_| control.interrupt())?;
                saved = Some(Arc::clone(&state));
            }
            if !goes_on {
                return Ok(());
            }
        }
    }

    fn save(&self, state: &SearchState) -> Result<(), Error> {
        OutputFile::create(&self.path)
            .and_then(|mut out| {
                write_search(&self.identity, &state.vectors, state.generations, &mut out)?;
                out.commit_durably()
            })
            .map_err(|source| Error::Write { path: self.path.clone(), source })
    }
}
