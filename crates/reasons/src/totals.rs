use stuckat_netlist::Status;

use crate::Reason;

/// How many faults have each status and each reason.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    /// Detected faults.
    pub detected: usize,
    /// Potentially detected faults.
    pub potential: usize,
    /// Undetected faults by reason, and then those with none given.
    undetected: [usize; Reason::ALL.len() + 1],
}

impl Totals {
    /// Counts each fault once.
    pub fn of(statuses: &[Status], reasons: &[Option<Reason>]) -> Self {
        Self::weighted(statuses, reasons, std::iter::repeat(1))
    }

    /// Counts each fault as often as its weight says.
    pub fn weighted(statuses: &[Status], reasons: &[Option<Reason>], weights: impl IntoIterator<Item = u32>) -> Self {
        let mut totals = Self::default();
        for ((&status, &reason), weight) in statuses.iter().zip(reasons).zip(weights) {
            totals.add(status, reason, weight as usize);
        }
        totals
    }

    /// Counts `count` more faults.
    #[inline]
    pub fn add(&mut self, status: Status, reason: Option<Reason>, count: usize) {
        self.detected += count * usize::from(status.is_detected());
        self.potential += count * usize::from(status == Status::Potential);
        self.undetected[reason.map_or(Reason::ALL.len(), |reason| reason as usize)] +=
            count * usize::from(status == Status::Undetected);
    }

    /// All faults.
    pub fn faults(&self) -> usize {
        self.detected + self.potential + self.undetected()
    }

    /// Faults that are neither detected nor potential.
    pub fn undetected(&self) -> usize {
        self.undetected.iter().sum()
    }

    /// Undetected faults that have this reason.
    pub fn with_reason(&self, reason: Reason) -> usize {
        self.undetected[reason as usize]
    }

    /// Whether every undetected fault has a reason.
    pub fn has_reasons(&self) -> bool {
        self.undetected[Reason::ALL.len()] == 0
    }

    /// Undetected faults that no test can detect.
    pub fn untestable(&self) -> usize {
        Reason::ALL.iter().filter(|reason| reason.is_untestable()).map(|&reason| self.with_reason(reason)).sum()
    }

    /// All faults but the untestable ones.
    pub fn testable(&self) -> usize {
        self.faults() - self.untestable()
    }

    /// Detected over all faults, or 0 if there are none.
    pub fn coverage(&self) -> f64 {
        self.detected as f64 / self.faults().max(1) as f64
    }

    /// Detected over [testable](Self::testable) faults, or 0 if there are none.
    pub fn test_coverage(&self) -> f64 {
        self.detected as f64 / self.testable().max(1) as f64
    }
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.detected += other.detected;
        self.potential += other.potential;
        self.undetected.iter_mut().zip(other.undetected).for_each(|(own, other)| *own += other);
    }
}
