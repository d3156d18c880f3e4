//! Ports that both the test and the design can drive.

use crate::{Circuit, Logic, Vectors};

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

    /// The input of each column of a pattern file. That leaves out the [releases](Inout::release), and
    /// what a waveform gives to black boxes.
    pub fn inputs_with_columns(&self) -> Vec<usize> {
        let mut has_column: Vec<bool> = (0..self.inputs().len()).map(|it| !self.is_black_box_output(it)).collect();
        self.inouts().iter().for_each(|inout| has_column[inout.release] = false);
        (0..has_column.len()).filter(|&input| has_column[input]).collect()
    }

    /// Those of them that have that name, or are the bits of that bus.
    #[doc(hidden)]
    pub fn inputs_named(&self, name: &str) -> Vec<usize> {
        let is_index = |rest: &str| Some(rest.strip_prefix('[')?.strip_suffix(']')?.parse::<i32>().is_ok());
        let fits = |rest: &str| rest.is_empty() || is_index(rest) == Some(true);
        let inputs = self.inputs_with_columns().into_iter();
        inputs.filter(|&input| self.input_name(input).strip_prefix(name).is_some_and(fits)).collect()
    }

    /// The vectors of `--random count --seed seed`, with one draw for each column. They drive every `inout` port.
    #[doc(hidden)]
    pub fn random_vectors(&self, count: usize, seed: u64) -> Vectors {
        let width = self.inputs().len();
        let drawn = Vectors::random(width - self.inouts().len(), count, seed);
        if self.inouts().is_empty() {
            return drawn;
        }
        let mut columns = vec![None; width];
        self.inputs_with_columns().into_iter().enumerate().for_each(|(column, input)| columns[input] = Some(column));
        drawn.derived(width, move |_, row, input| columns[input].map_or(Logic::Zero, |column| row.get(column)))
    }

    /// The name of the port that an input belongs to.
    pub fn input_name(&self, input: usize) -> &str {
        let inout = self.inouts().iter().find(|inout| inout.input == input || inout.release == input);
        self.net_name(inout.map_or(self.inputs()[input], |inout| self.outputs()[inout.output]))
    }
}
