use stuckat_netlist::{Logic, Test, Vectors};

use crate::ReadError;

/// What a pattern file holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatternFile {
    /// The vectors, with their columns in the order of the circuit's inputs.
    pub test: Test,
    /// Start values, each with its flip-flop's place in the circuit's list.
    pub state: Vec<(usize, Logic)>,
    /// A response for each vector, if any vector has one. X matches anything.
    pub expected: Option<Vectors>,
    /// What was odd in the file.
    pub warnings: Vec<ReadError>,
    /// Whether the test drives each `inout` port with its recorded value, since the file does not say who did.
    #[doc(hidden)]
    pub has_unknown_drivers: bool,
}

impl PatternFile {
    /// The test and its responses, up to that many vectors.
    #[must_use]
    pub fn first(self, count: usize) -> Self {
        let expected = self.expected.map(|expected| expected.first(count));
        Self { test: self.test.first(count), expected, ..self }
    }
}

impl From<Test> for PatternFile {
    fn from(test: Test) -> Self {
        Self { test, ..Self::default() }
    }
}
