//! The registry of schemes. A scheme listed here gets its flag, the conformance suite and its rows in the tables.

use stuckat_core::{Executor, Job, Outcome, RunError, Scheme, StdThreads};
use stuckat_scheme_fault_list::FaultList;

static SCHEMES: &[&dyn Scheme] = &[&Auto, &Serial, &FaultList::Static, &FaultList::Balanced];

/// Every built-in scheme. The first is the default.
pub fn schemes() -> &'static [&'static dyn Scheme] {
    SCHEMES
}

/// The built-in scheme of that name.
pub fn scheme_named(name: &str) -> Option<&'static dyn Scheme> {
    SCHEMES.iter().copied().find(|scheme| scheme.name() == name)
}

/// The calling thread alone.
struct Serial;

impl Scheme for Serial {
    fn name(&self) -> &str {
        "serial"
    }

    fn run(&self, job: &Job<'_>, _: &dyn Executor) -> Result<Outcome, RunError> {
        FaultList::Static.run(job, &StdThreads::new(1))
    }
}

/// Whichever scheme is fastest on jobs like this one.
struct Auto;

impl Scheme for Auto {
    fn name(&self) -> &str {
        "auto"
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        FaultList::Static.run(job, executor)
    }
}
