use stuckat_netlist::Status;

use crate::Reason;

/// How many faults have each status and each reason.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    /// Detected faults.
    pub detected: usize,
    /// Potentially detected faults.
    pub potential: usize,
    /// Those of them that are redundant.
    redundant_potential: usize,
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
        self.redundant_potential +=
            count * usize::from((status, reason) == (Status::Potential, Some(Reason::Redundant)));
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

    /// Faults that have this reason. Only redundant ones can be potential, and not undetected.
    pub fn with_reason(&self, reason: Reason) -> usize {
        self.undetected[reason as usize] + self.potential_with_reason(reason)
    }

    /// Those of them that are potentially detected.
    pub fn potential_with_reason(&self, reason: Reason) -> usize {
        if reason == Reason::Redundant { self.redundant_potential } else { 0 }
    }

    /// The reasons that a report lists. Most runs try no proofs, so `redundant` is there only if some fault has it.
    /// Upsets have two of their own.
    pub fn listed_reasons(&self) -> impl Iterator<Item = Reason> {
        let has_upsets = self.with_reason(Reason::Latent) + self.with_reason(Reason::Masked) > 0;
        Reason::ALL.iter().copied().filter(move |&reason| match reason {
            Reason::Redundant => self.with_reason(reason) > 0,
            Reason::Latent | Reason::Masked => has_upsets,
            _ => !has_upsets,
        })
    }

    /// Whether every undetected fault has a reason.
    pub fn has_reasons(&self) -> bool {
        self.undetected[Reason::ALL.len()] == 0
    }

    /// Faults that no test can detect.
    pub fn untestable(&self) -> usize {
        Reason::ALL.iter().filter(|reason| reason.is_untestable()).map(|&reason| self.with_reason(reason)).sum()
    }

    /// Faults that are neither detected nor untestable.
    pub fn unresolved(&self) -> usize {
        self.testable() - self.detected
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
        self.redundant_potential += other.redundant_potential;
        self.undetected.iter_mut().zip(other.undetected).for_each(|(own, other)| *own += other);
    }
}
