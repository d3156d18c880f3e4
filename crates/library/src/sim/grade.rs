//! What a simulation gives back.

use stuckat_netlist::{AnyFault, Counts, Fault, FaultTable, Logic, Sightings, Status};
use stuckat_reasons::{Reason, Totals};
use stuckat_run::Outcome;

/// What a test does with each fault.
#[derive(Clone, Debug)]
pub struct Grade {
    pub(crate) faults: FaultTable,
    pub(crate) outcome: Outcome,
    /// The number of vectors and the start state, which tell most other campaigns from its own.
    pub(crate) conditions: (usize, Vec<Logic>),
}

impl Grade {
    /// Each fault with its status.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Fault, Status)> + '_ {
        self.faults().iter().copied().zip(self.statuses().iter().copied())
    }

    /// The faults. Those of another model are given as stuck-at faults on their lines: see [`any_faults`](Self::any_faults).
    pub fn faults(&self) -> &[Fault] {
        self.faults.carriers()
    }

    /// The faults, whatever their model.
    pub fn any_faults(&self) -> impl ExactSizeIterator<Item = AnyFault> {
        self.faults.iter()
    }

    /// What else is known of each, in the same order.
    pub fn sightings(&self) -> impl ExactSizeIterator<Item = Sightings> {
        let seen = |(row, &status): (usize, &Status)| {
            self.outcome.sightings.get(row).copied().unwrap_or_default().with_status(status)
        };
        self.statuses().iter().enumerate().map(seen)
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
