//! A test as the steps that it stands for.

use stuckat_netlist::{Logic, PackedRow, Test};

/// A test with its start state.
#[derive(Debug)]
pub struct Stimulus {
    /// The test.
    pub test: Test,
    /// Each storage element's value at the first vector and after each restart.
    pub start: Vec<Logic>,
}

/// Which outputs are observed at the end of a step.
#[derive(Clone, Copy)]
pub(super) enum Observed {
    None,
    All,
    /// Those whose columns of the row, from this one on, are 1.
    Strobed(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    /// It begins with the inputs.
    pub row: PackedRow<'a>,
    pub clock: Logic,
    pub observed: Observed,
}

impl Step<'_> {
    #[inline]
    pub fn observes(&self, output: usize) -> bool {
        match self.observed {
            Observed::None => false,
            Observed::All => true,
            Observed::Strobed(first) => self.row.get(first + output) == Logic::One,
        }
    }
}

impl Stimulus {
    pub(super) fn begins_afresh(&self, vector: usize) -> bool {
        vector == 0 || self.test.restarts_at(vector)
    }

    /// Which of a vector's steps is its observation.
    pub(super) fn observation(&self, vector: usize, idles_high: bool) -> usize {
        self.test.steps().map_or(0, |steps| steps.observation(vector, idles_high).0 - steps.of_vector(vector).start)
    }

    /// Shows `visit` the steps of a vector.
    pub(super) fn with_steps<T>(&self, vector: usize, idles_high: bool, visit: impl FnOnce(&[Step<'_>]) -> T) -> T {
        let Some(steps) = self.test.steps() else {
            let rows = self.test.vectors().packed_rows(vector..vector + 1);
            let step = |level: bool, observed| Step { row: rows.row(0), clock: level.into(), observed };
            let pulse = [step(!idles_high, Observed::None), step(idles_high, Observed::None)];
            return visit(&[step(idles_high, Observed::All), pulse[0], pulse[1]]);
        };
        let (rows, clock) = (steps.rows().packed_rows(steps.of_vector(vector)), steps.clock_column());
        let observed = Observed::Strobed(clock + 1);
        visit(&rows.iter().map(|row| Step { row, clock: row.get(clock), observed }).collect::<Vec<_>>())
    }
}
