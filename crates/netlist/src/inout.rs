//! Ports that both the test and the design can drive.

use crate::Circuit;

/// An `inout` port with a tri-state driver. The test is one more driver of its net.
///
/// A vector has no value for `z`, so the port takes two inputs. Files show them as one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inout {
    /// The input with the value that the test drives. It is 0 while the test drives nothing.
    pub input: usize,
    /// The input that is 1 while the test drives nothing. It comes after those of all the ports.
    pub release: usize,
    /// The output with the value of the net.
    pub output: usize,
}

impl Circuit {
    /// The `inout` ports that have a tri-state driver, in the order of their inputs.
    pub fn inouts(&self) -> &[Inout] {
        &self.tables.inouts
    }

    /// The name of the port that an input belongs to.
    pub fn input_name(&self, input: usize) -> &str {
        let inout = self.inouts().iter().find(|inout| inout.input == input || inout.release == input);
        self.net_name(inout.map_or(self.inputs()[input], |inout| self.outputs()[inout.output]))
    }
}
