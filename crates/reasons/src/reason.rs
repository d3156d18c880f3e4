/// Why a fault is undetected. The first that applies is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// No path leads from its line to an output, or constants close every one. No test can detect it.
    NoPath,
    /// Its line can take no known value but the stuck one. No test can detect it from this start state.
    Tied,
    /// This test never gave its line the opposite value in the good circuit.
    NeverExcited,
    /// This test gave its line the opposite value, but no output showed the difference.
    NeverObserved,
    /// A prover showed that no test of 0s and 1s detects it from this start state. It may still be potentially
    /// detected. Where proofs run, this takes the place of the two reasons before it.
    Redundant,
    /// It is an upset, and some storage still differs at the end of the test.
    Latent,
    /// It is an upset, and has left no trace.
    Masked,
}

impl Reason {
    /// Every reason.
    pub const ALL: &[Self] = &[
        Self::NoPath,
        Self::Tied,
        Self::NeverExcited,
        Self::NeverObserved,
        Self::Redundant,
        Self::Latent,
        Self::Masked,
    ];

    /// The word for it in a status file and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoPath => "no_path",
            Self::Tied => "tied",
            Self::NeverExcited => "never_excited",
            Self::NeverObserved => "never_observed",
            Self::Redundant => "redundant",
            Self::Latent => "latent",
            Self::Masked => "masked",
        }
    }

    /// The reason that has this [name](Self::name).
    #[doc(hidden)]
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|reason| reason.name() == name)
    }

    /// Whether it proves that no test can detect the fault.
    pub fn is_untestable(self) -> bool {
        matches!(self, Self::NoPath | Self::Tied | Self::Redundant)
    }
}
