//! A campaign in batches: saved in a checkpoint as it goes, or spread over several processes, or both.
//!
//! A [`Coordinator`] knows how far each fault has come, and hands out [`Task`]s. A [`Worker`] answers each with a
//! [`Reply`]. Tasks, replies and [`JobData`] can be serialised, and carrying them is left to the caller: `stuckat-mpi`
//! does it with MPI. A report's [proofs](crate::sim::Report::proof_tasks) are shared out in the same way.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::cluster::{Coordinator, JobData, Shares, Worker};
//! use stuckat::{Dut, ReadOptions, Simulation};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! # let folder = tempfile::tempdir()?;
//! # let checkpoint = folder.path().join("run.checkpoint");
//! let dut = Dut::read("data/circuits/uart.bench", &ReadOptions::default())?;
//! let test = dut.random_test(200, 1);
//! let campaign = Simulation::on(&dut, &test).campaign()?;
//!
//! // In this process alone, with a checkpoint:
//! let alone = Coordinator::alone(&campaign, Some(&checkpoint))?.run_here()?;
//!
//! // With two workers of one thread, which could be anywhere:
//! let received = JobData::new(&campaign.job()).build()?;
//! let executor = stuckat::executor_named("std", 1)?;
//! let worker = || Worker::new(received.job()?, campaign.scheme(), &*executor);
//! let mut workers = [worker()?, worker()?];
//! let mut coordinator = Coordinator::new(&campaign, None, &[1, 1], Shares::OnDemand)?;
//! while coordinator.snapshot().left() > 0 {
//!     for (number, task) in coordinator.next_tasks() {
//!         coordinator.receive(number, workers[number].run(task)?);
//!     }
//! }
//! assert_eq!(coordinator.finish(workers[0].measurements())?.statuses(), alone.statuses());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::{Path, PathBuf};
use std::time::Instant;

use stuckat_core::{Progress, RunError};
use stuckat_formats::{OutputFile, Source};
use stuckat_run::{Outcome, Snapshot};
use stuckat_shard::{Checkpoint, DispatchOptions, Dispatcher};
pub use stuckat_shard::{JobData, OwnedJob, Reply, Task, Worker};

use crate::error::Error;
pub use crate::sim::proofs::{ProofReply, ProofTask};
use crate::sim::{Campaign, Grade};

/// After a save, the next waits this many times as long as it took.
const REST_AFTER_SAVE: u32 = 30;

/// How the faults are divided among the workers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shares {
    /// A worker that runs out takes over faults from one that has not.
    OnDemand,
    /// One share for each worker, fixed at the start.
    Static,
}

/// A checkpoint's file, and when to write it.
struct CheckpointFile {
    path: PathBuf,
    checkpoint: Checkpoint,
    /// The work that the file holds, if it is to be left as it is until there is more.
    saved: Option<(u64, usize)>,
    next_save: Instant,
}

fn work_done(snapshot: &Snapshot) -> (u64, usize) {
    (snapshot.fault_vectors(), snapshot.left())
}

/// Hands out a campaign's faults, gathers what comes back, and keeps its checkpoint and its progress up to date.
pub struct Coordinator<'a> {
    campaign: &'a Campaign<'a>,
    snapshot: Snapshot,
    dispatcher: Dispatcher,
    file: Option<CheckpointFile>,
    /// The faults times vectors that the checkpoint held, if it was there.
    resumed: Option<u64>,
    began: Instant,
}

impl<'a> Coordinator<'a> {
    /// A coordinator for workers that have these numbers of threads. It resumes from the checkpoint if that exists,
    /// and refuses one that is damaged or of another job.
    pub fn new(
        campaign: &'a Campaign<'a>,
        checkpoint: Option<&Path>,
        threads: &[usize],
        shares: Shares,
    ) -> Result<Self, Error> {
        if threads.is_empty() || threads.contains(&0) {
            return Err(RunError::InvalidJob("there must be a worker, and each needs a thread".to_owned()).into());
        }
        let job = campaign.job();
        let (mut snapshot, mut resumed) = (Snapshot::new(job.faults().len(), job.test().len()), None);
        let mut file = None;
        if let Some(path) = checkpoint {
            let checkpoint = campaign.checkpoint();
            if path.exists() {
                snapshot = checkpoint.parse(&Source::read(path)?, &job)?;
                resumed = Some(snapshot.fault_vectors());
            }
            // A new file appears with the first results, or at the end if there is no work at all.
            let saved = (resumed.is_some() || snapshot.left() > 0).then(|| work_done(&snapshot));
            file = Some(CheckpointFile { path: path.to_owned(), checkpoint, saved, next_save: Instant::now() });
        }
        if let Some(progress) = job.progress() {
            progress.expect(job.faults().len() as u64 * job.test().len() as u64);
            progress.advance(snapshot.fault_vectors());
        }
        let can_pause = campaign.scheme().plan(&job, threads[0]).is_some();
        let options = DispatchOptions { on_demand: shares == Shares::OnDemand, can_pause, saves: file.is_some() };
        let dispatcher = Dispatcher::new(&job, &snapshot, threads, options);
        Ok(Self { campaign, snapshot, dispatcher, file, resumed, began: Instant::now() })
    }

    /// A coordinator for [`run_here`](Self::run_here).
    pub fn alone(campaign: &'a Campaign<'a>, checkpoint: Option<&Path>) -> Result<Self, Error> {
        Self::new(campaign, checkpoint, &[campaign.executor().threads()], Shares::OnDemand)
    }

    /// How far each fault has come.
    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    /// Whether it began from a checkpoint.
    pub fn has_resumed(&self) -> bool {
        self.resumed.is_some()
    }

    /// The tasks to give out now, each with its worker's number. Call it after each reply, and now and then between.
    pub fn next_tasks(&mut self) -> Vec<(usize, Task)> {
        self.dispatcher.next_tasks(&self.snapshot, self.began.elapsed())
    }

    /// Takes a worker's reply to its task.
    pub fn receive(&mut self, worker: usize, reply: Reply) {
        let before = self.snapshot.fault_vectors();
        self.dispatcher.receive(worker, reply, &mut self.snapshot, self.began.elapsed());
        self.campaign.choices.progress.inspect(|progress| progress.advance(self.snapshot.fault_vectors() - before));
    }

    /// Saves the checkpoint, unless too much of the time would then go to saving.
    pub fn save_if_due(&mut self) -> Result<(), Error> {
        if self.file.as_ref().is_some_and(|file| Instant::now() >= file.next_save) { self.save() } else { Ok(()) }
    }

    /// Saves the checkpoint, if there is one and it lacks some of the work. The file is replaced in one step.
    pub fn save(&mut self) -> Result<(), Error> {
        let (began, now) = (Instant::now(), Some(work_done(&self.snapshot)));
        let Some(file) = self.file.as_mut().filter(|file| file.saved != now) else { return Ok(()) };
        OutputFile::create(&file.path)
            .and_then(|mut out| file.checkpoint.write(&self.snapshot, &mut out).and_then(|()| out.commit_durably()))
            .map_err(|source| Error::Write { path: file.path.clone(), source })?;
        file.saved = now;
        file.next_save = Instant::now() + REST_AFTER_SAVE * began.elapsed();
        Ok(())
    }

    /// Saves the work of a run that cannot go on, and gives the checkpoint's path. If it has none, it takes this one.
    pub fn rescue(&mut self, path: &Path) -> Result<PathBuf, Error> {
        let checkpoint = || self.campaign.checkpoint();
        let new = || CheckpointFile {
            path: path.to_owned(),
            checkpoint: checkpoint(),
            saved: None,
            next_save: Instant::now(),
        };
        let file = self.file.get_or_insert_with(new);
        file.saved = None;
        let path = file.path.clone();
        self.save().map(|()| path)
    }

    /// Saves the checkpoint and gives the grade, once no fault is left. `measured` has one worker's times.
    pub fn finish(mut self, mut measured: Outcome) -> Result<Grade, Error> {
        self.save()?;
        measured.statuses =
            self.snapshot.statuses().ok_or_else(|| RunError::InvalidJob("faults are left".to_owned()))?;
        measured.sightings = self.snapshot.sightings(&self.campaign.job());
        measured.statistics.extend(self.file.map(|_| ("resumed_fault_vectors", self.resumed.unwrap_or(0))));
        Ok(self.campaign.grade(measured)?)
    }

    /// Does every task in this process. If the campaign is cancelled, it saves the checkpoint within a few seconds.
    pub fn run_here(mut self) -> Result<Grade, Error> {
        let campaign = self.campaign;
        let mut worker = Worker::new(campaign.unwatched_job(), campaign.scheme(), campaign.executor())?;
        while self.snapshot.left() > 0 {
            for (number, task) in self.next_tasks() {
                // After a whole batch, the next chance to save may be a long way off.
                let must_save = matches!(task, Task::Whole(_));
                self.receive(number, worker.run(task)?);
                if must_save { self.save()? } else { self.save_if_due()? }
            }
            if campaign.choices.progress.is_some_and(Progress::is_cancelled) {
                return self.save().and(Err(RunError::Cancelled.into()));
            }
        }
        self.finish(worker.measurements())
    }
}
