//! What a simulation gives back.

use std::sync::Arc;

use stuckat_netlist::{Counts, Fault, Logic, Status};
use stuckat_reasons::{Reason, Totals};
use stuckat_run::Outcome;

/// What a test does with each fault.
#[derive(Clone, Debug)]
pub struct Grade {
    pub(crate) faults: Arc<Vec<Fault>>,
    pub(crate) outcome: Outcome,
    /// The number of vectors and the start state, which tell most other campaigns from its own.
    pub(crate) conditions: (usize, Vec<Logic>),
}

impl Grade {
    /// Each fault with its status.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Fault, Status)> + '_ {
        self.faults.iter().copied().zip(self.statuses().iter().copied())
    }

    /// The faults.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Their statuses, in the same order.
    pub fn statuses(&self) -> &[Status] {
        &self.outcome.statuses
    }

    /// How many faults have each status, and the coverage.
    pub fn counts(&self) -> Counts {
        Counts::of(self.statuses())
    }

    /// The scheme's whole outcome, with its times and statistics.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }
}

/// Why the undetected faults of a [`Grade`] escaped.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub(crate) reasons: Vec<Option<Reason>>,
    pub(crate) totals: Totals,
}

impl Explanation {
    /// For each fault, in the grade's order, its reason if it is undetected or redundant.
    pub fn reasons(&self) -> &[Option<Reason>] {
        &self.reasons
    }

    /// How many faults have that reason.
    pub fn count(&self, reason: Reason) -> usize {
        self.totals.with_reason(reason)
    }

    /// How many faults are proved to escape every test.
    pub fn untestable(&self) -> usize {
        self.totals.untestable()
    }

    /// How many faults are neither detected nor untestable.
    pub fn unresolved(&self) -> usize {
        self.totals.unresolved()
    }

    /// Detected faults over all but the untestable ones.
    pub fn test_coverage(&self) -> f64 {
        self.totals.test_coverage()
    }
}
