//! The registry of schemes. A scheme listed here gets its flag, the conformance suite and its rows in the tables.

use stuckat_run::{Batches, Job, Plan, Scheme};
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

    fn plan<'a>(&'a self, _: &Job<'a>, _: usize) -> Option<Plan<'a>> {
        Some(Plan::new(Batches::ONE_PER_THREAD).on_calling_thread())
    }
}

/// Whichever scheme is fastest on jobs like this one.
struct Auto;

impl Auto {
    /// A job of fewer nets times vectors ends before other threads have started.
    const SMALLEST_PARALLEL_JOB: usize = 200_000;
}

impl Scheme for Auto {
    fn name(&self) -> &str {
        "auto"
    }

    fn plan<'a>(&'a self, job: &Job<'a>, threads: usize) -> Option<Plan<'a>> {
        // An engine with no groups to hand out does best on one batch for each thread, which goes by its own name.
        if job.engine().group_capacity().is_none() {
            return Some(Plan::new(Batches::ONE_PER_THREAD).chosen_from(job.engine().engine_name()));
        }
        let size = job.circuit().net_count().saturating_mul(job.test().len());
        let scheme: &dyn Scheme = if threads == 1 || size < Self::SMALLEST_PARALLEL_JOB {
            &Serial
        } else if job.circuit().flip_flops().is_empty() {
            &FaultList::Static
        } else {
            &FaultList::Balanced
        };
        Some(scheme.plan(job, threads)?.chosen_from(scheme.name()))
    }
}
