//! The registry of schemes. A scheme listed here gets its flag, the conformance suite and its rows in the tables.

use stuckat_core::{Executor, Job, Outcome, RunError, Scheme, StdThreads};
use stuckat_scheme_circuit::CircuitPartition;
use stuckat_scheme_dynamic::Dynamic;
use stuckat_scheme_fault_list::FaultList;
use stuckat_scheme_test_sequence::TestSequence;

static SCHEMES: &[&dyn Scheme] = &[
    &Auto,
    &Serial,
    &FaultList::Static,
    &FaultList::Balanced,
    &CircuitPartition,
    &TestSequence,
    &Dynamic::Rounds,
    &Dynamic::GoodAhead,
    &Dynamic::PrivateTables,
    &Dynamic::Hybrid,
];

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

impl Auto {
    /// A job of fewer nets times vectors ends before other threads have started.
    const SMALLEST_PARALLEL_JOB: usize = 200_000;

    fn choose(job: &Job<'_>, threads: usize) -> &'static dyn Scheme {
        if threads == 1 || job.circuit().net_count().saturating_mul(job.test().len()) < Self::SMALLEST_PARALLEL_JOB {
            &Serial
        } else if job.circuit().flip_flops().is_empty() {
            &FaultList::Static
        } else {
            &FaultList::Balanced
        }
    }
}

impl Scheme for Auto {
    fn name(&self) -> &str {
        "auto"
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        let scheme = Self::choose(job, executor.threads());
        let mut outcome = scheme.run(job, executor)?;
        outcome.chosen_scheme = Some(scheme.name().to_owned());
        Ok(outcome)
    }
}
