//! The good circuit at any vector, for a worker whose batches jump about in the test.

use stuckat_core::Job;
use stuckat_kernel::{Bookmark, GoodMachine, Program, Trace};

/// Vectors in a window.
pub(crate) const WINDOW: usize = 512;
/// The memory for windows that are kept. Later ones are simulated again from a bookmark.
const MOST_KEPT_BYTES: usize = 256 << 20;

pub(crate) struct Windows<'a> {
    machine: GoodMachine<'a>,
    /// The start of each window that has been reached.
    bookmarks: Vec<Bookmark>,
    /// The first windows as they were recorded. A trace grows many times over in use, so only copies are used.
    kept: Vec<Trace>,
    most_kept: usize,
    current: Option<Trace>,
}

impl<'a> Windows<'a> {
    pub(crate) fn new(job: &Job<'a>, program: &'a Program) -> Self {
        let machine = GoodMachine::new(program, job.test(), job.start());
        // Two bits for each source at each vector, and a little for each block.
        let bytes = (job.circuit().inputs().len() + job.start().len() + 16) * WINDOW / 4;
        let most_kept = (MOST_KEPT_BYTES / bytes).min(job.test().len().div_ceil(WINDOW));
        Self { bookmarks: vec![machine.bookmark()], machine, kept: Vec::new(), most_kept, current: None }
    }

    /// The window that holds a vector of the test.
    pub(crate) fn at(&mut self, vector: usize) -> &Trace {
        let number = vector / WINDOW;
        let trace = self.current.take().filter(|trace| trace.vectors().contains(&vector)).unwrap_or_else(|| {
            (self.bookmarks.len() - 1..number).for_each(|earlier| drop(self.simulate(earlier)));
            self.kept.get(number).cloned().unwrap_or_else(|| self.simulate(number))
        });
        self.current.insert(trace)
    }

    /// Simulates one more window to keep, or gives false.
    pub(crate) fn look_ahead(&mut self) -> bool {
        let has_more = self.kept.len() < self.most_kept;
        if has_more {
            self.simulate(self.kept.len());
        }
        has_more
    }

    fn simulate(&mut self, number: usize) -> Trace {
        self.machine.seek(&self.bookmarks[number]);
        let trace = self.machine.advance(WINDOW).expect("the window begins within the test");
        if number + 1 == self.bookmarks.len() {
            self.bookmarks.push(self.machine.bookmark());
            self.kept.extend((number < self.most_kept).then(|| trace.clone()));
        }
        trace
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::SplitMix64;
    use stuckat_testkit::{Case, Shape, reference};

    use super::*;

    #[test]
    fn any_window_is_right_in_any_order_whether_kept_or_not() {
        let mut random = SplitMix64::new(5);
        let shape = Shape { inputs: 4, flip_flops: 9, gates: 40, outputs: 5, undriven: false };
        for most_kept in [0, 2, 6] {
            let case = Case::with_shape(shape, 5 * WINDOW + 7, &mut random);
            let (job, program) = (case.job(), Program::new(&case.circuit));
            let expected = reference::responses(&case.circuit, &case.test, &case.start, None);
            let mut windows = Windows { most_kept, ..Windows::new(&job, &program) };
            for _ in 0..60 {
                let vector = random.below(case.test.len());
                let trace = windows.at(vector);
                let found = case.circuit.outputs().iter().map(|&net| trace.value(&program, net, vector));
                assert_eq!(found.collect::<Vec<_>>(), expected[vector]);
                windows.look_ahead();
            }
            assert_eq!(windows.kept.len(), most_kept);
        }
    }
}
