use crate::simd::Simd;

/// Choices that change how fast a job runs, and never its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The instruction set.
    pub simd: Simd,
    /// Whether faults may be ruled out ahead of simulation.
    pub screen: bool,
    /// Whether a fault is left alone once it is detected.
    pub drop_detected: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { simd: Simd::widest(), screen: true, drop_detected: true }
    }
}
