//! What the machine itself allows: whole serial runs side by side, which share nothing and wait for nothing.

use std::sync::OnceLock;

use stuckat::{Executor, Job, Outcome, RunError, Scheme};

/// Every thread does the whole job.
pub(super) struct Copies;

impl Scheme for Copies {
    fn name(&self) -> &str {
        "copies"
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        let (serial, last) = (stuckat::scheme_named("serial").expect("a built-in scheme"), OnceLock::new());
        executor.team(executor.threads(), &|member| {
            let outcome = serial.run(job, executor);
            if member.index() + 1 == member.size() {
                last.get_or_init(|| outcome);
            }
        })?;
        last.into_inner().expect("a team has a last member")
    }
}
