/// What a test does with one fault.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Status {
    /// At some vector an output is 0 in one circuit and 1 in the other.
    Detected {
        /// The first such vector, counted from 0. Files count from 1.
        vector: u32,
    },
    /// Not detected, but at some vector an output is known in the good circuit and X in the faulty one.
    Potential,
    /// Neither.
    #[default]
    Undetected,
}

impl Status {
    /// The word for it in a status file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Detected { .. } => "detected",
            Self::Potential => "potential",
            Self::Undetected => "undetected",
        }
    }

    /// Whether the fault is detected.
    pub fn is_detected(self) -> bool {
        matches!(self, Self::Detected { .. })
    }

    /// The status over two parts of a test, in either order.
    #[must_use]
    pub fn merge(self, other: Self) -> Self {
        match (self, other) {
            (Self::Detected { vector: a }, Self::Detected { vector: b }) => Self::Detected { vector: a.min(b) },
            (found @ Self::Detected { .. }, _) | (_, found @ Self::Detected { .. }) => found,
            (Self::Undetected, Self::Undetected) => Self::Undetected,
            _ => Self::Potential,
        }
    }
}

/// How many faults have each status.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Detected faults.
    pub detected: usize,
    /// Potentially detected faults.
    pub potential: usize,
    /// The rest.
    pub undetected: usize,
}

impl Counts {
    /// Counts the statuses.
    pub fn of(statuses: &[Status]) -> Self {
        let detected = statuses.iter().filter(|status| status.is_detected()).count();
        let potential = statuses.iter().filter(|&&status| status == Status::Potential).count();
        Self { detected, potential, undetected: statuses.len() - detected - potential }
    }

    /// All faults.
    pub fn faults(&self) -> usize {
        self.detected + self.potential + self.undetected
    }

    /// Detected over all faults, or 0 if there are none.
    pub fn coverage(&self) -> f64 {
        self.detected as f64 / self.faults().max(1) as f64
    }

    /// Detected and potential over all faults, or 0 if there are none.
    pub fn potential_coverage(&self) -> f64 {
        (self.detected + self.potential) as f64 / self.faults().max(1) as f64
    }
}
