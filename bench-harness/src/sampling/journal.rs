//! Saves each step of a run as it ends, so that the same command can take up an interrupted run.
//!
//! The file has one JSON value on a line: first what run it is, and then the steps. A run that resumes goes through the
//! same steps again, and is handed the results of those that are in the file.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context as _, Result, bail};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

const FILE_NAME: &str = "unfinished.jsonl";

#[derive(Serialize, Deserialize)]
struct Step {
    name: String,
    seconds: f64,
    result: Value,
}

pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    saved: RefCell<HashMap<String, Step>>,
    /// What the steps that were handed back took in the earlier run.
    resumed_seconds: Cell<f64>,
    /// What there is to tell the user about an earlier run.
    pub(crate) note: Option<String>,
}

impl Journal {
    /// Opens the folder's journal. Its steps are kept only if it is of the run with this `identity`.
    pub(crate) fn open(folder: &Path, identity: &Value) -> Result<Self> {
        let path = folder.join(FILE_NAME);
        let mut file = File::options().read(true).append(true).create(true).open(&path)?;
        // A file system that has no locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("another run is writing there");
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let first_line = format!("{identity}\n");
        let (mut saved, mut whole_bytes) = (HashMap::new(), 0);
        if let Some(steps) = bytes.strip_prefix(first_line.as_bytes()) {
            whole_bytes = first_line.len();
            // A run that was killed may have left half a line.
            for line in steps.split_inclusive(|&byte| byte == b'\n').filter(|line| line.ends_with(b"\n")) {
                let Ok(step) = serde_json::from_slice::<Step>(line) else { break };
                whole_bytes += line.len();
                saved.insert(step.name.clone(), step);
            }
        }
        file.set_len(whole_bytes as u64)?;
        if whole_bytes == 0 {
            file.write_all(first_line.as_bytes())?;
        }
        let note = match saved.len() {
            0 if whole_bytes > 0 || bytes.is_empty() => None,
            0 => Some("an unfinished run there had other options, or another build or machine: starting afresh".into()),
            steps => Some(format!("resuming an unfinished run, with {steps} steps done")),
        };
        Ok(Self { path, file, saved: RefCell::new(saved), resumed_seconds: Cell::new(0.0), note })
    }

    /// The result of the step of that name and the seconds that it took, from the file or else from `work`.
    pub(crate) fn step<T: Serialize + DeserializeOwned>(
        &self,
        name: String,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<(T, f64)> {
        if let Some(found) = self.take_saved(&name) {
            return Ok(found);
        }
        let began = Instant::now();
        let result = work()?;
        let seconds = began.elapsed().as_secs_f64();
        self.save(name, &result, seconds)?;
        Ok((result, seconds))
    }

    pub(crate) fn take_saved<T: DeserializeOwned>(&self, name: &str) -> Option<(T, f64)> {
        let Step { seconds, result, .. } = self.saved.borrow_mut().remove(name)?;
        let result = serde_json::from_value(result).ok()?;
        self.resumed_seconds.set(self.resumed_seconds.get() + seconds);
        Some((result, seconds))
    }

    pub(crate) fn save(&self, name: String, result: &impl Serialize, seconds: f64) -> Result<()> {
        let line = serde_json::to_string(&Step { name, seconds, result: serde_json::to_value(result)? })? + "\n";
        (&self.file).write_all(line.as_bytes()).with_context(|| format!("cannot write {}", self.path.display()))
    }

    pub(crate) fn resumed_seconds(&self) -> f64 {
        self.resumed_seconds.get()
    }

    /// The run is over, and the next one is to measure anew.
    pub(crate) fn remove(&self) {
        _ = fs::remove_file(&self.path);
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        // Closing is not enough: a child process that another thread is starting holds a copy of the handle.
        _ = self.file.unlock();
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn whole_steps_of_the_same_run_are_handed_back() {
        let folder = tempfile::tempdir().unwrap();
        let run = |identity: u32, fresh_result: u32| {
            let journal = Journal::open(folder.path(), &json!(identity)).unwrap();
            assert!(Journal::open(folder.path(), &json!(identity)).is_err(), "two runs must not share a journal");
            ["a", "b"].map(|name| journal.step(name.to_owned(), || Ok(fresh_result)).unwrap().0)
        };
        assert_eq!(run(7, 1), [1, 1]);
        assert_eq!(run(7, 2), [1, 1]);
        let path = folder.path().join(FILE_NAME);
        let text = fs::read_to_string(&path).unwrap();
        fs::write(&path, &text[..text.len() - 4]).unwrap();
        assert_eq!(run(7, 3), [1, 3]);
        assert_eq!(run(7, 4), [1, 3]);
        assert_eq!(run(8, 5), [5, 5]);
    }
}
