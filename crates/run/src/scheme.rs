//! A way to divide a job among threads.

use stuckat_core::{Executor, RunError};

use crate::engine::Engine;
use crate::job::Job;
use crate::outcome::Outcome;
use crate::policy::Plan;
use crate::run::Run;

/// A way to divide a job among threads. Every scheme gives the same statuses.
///
/// Implement [`name`](Self::name) and [`plan`](Self::plan). The scheme then works with either engine, can be stepped,
/// cancelled and checkpointed, and can write dictionaries. One that implements [`run`](Self::run) in place of `plan`
/// takes whole jobs only.
pub trait Scheme: Send + Sync {
    /// The name that `--scheme` takes and reports show.
    fn name(&self) -> &str;

    /// How it will run the job on so many threads, or `None` if it takes whole jobs only.
    #[allow(unused_variables, reason = "the names are for implementations")]
    fn plan<'a>(&'a self, job: &Job<'a>, threads: usize) -> Option<Plan<'a>> {
        None
    }

    /// Whether it can work with that engine.
    #[allow(unused_variables, reason = "the name is for implementations")]
    fn accepts(&self, engine: &dyn Engine) -> bool {
        true
    }

    /// Runs the job on the executor's threads, and on no others.
    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        Run::whole(job, Plan::of(self, job, executor.threads())?, executor)
    }
}

impl<'a> Plan<'a> {
    /// The scheme's plan for the job, or an error that says why it has none.
    pub fn of<S: Scheme + ?Sized>(scheme: &'a S, job: &Job<'a>, threads: usize) -> Result<Self, RunError> {
        Self::check_pair(scheme, job.engine())?;
        let cause = || format!("the scheme `{}` takes whole jobs only, and cannot pause in mid-test", scheme.name());
        scheme.plan(job, threads).ok_or_else(|| RunError::InvalidJob(cause()))
    }

    /// Fails if the scheme cannot work with the engine.
    pub fn check_pair<S: Scheme + ?Sized>(scheme: &S, engine: &dyn Engine) -> Result<(), RunError> {
        let cause = || format!("the {} engine cannot use the scheme `{}`", engine.engine_name(), scheme.name());
        if scheme.accepts(engine) { Ok(()) } else { Err(RunError::InvalidJob(cause())) }
    }
}
