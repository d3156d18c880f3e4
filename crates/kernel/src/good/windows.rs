//! A test's windows in any order.

use super::machine::{Bookmark, GoodMachine};
use super::trace::Trace;

/// The good circuit over any window of a test. One that has been passed is simulated again from a bookmark.
#[derive(Debug)]
pub struct Windows<'a> {
    machine: GoodMachine<'a>,
    window_len: usize,
    /// The start of each window that has been reached.
    starts: Vec<Bookmark>,
    /// The first part of the window that the machine is in.
    begun: Option<Trace>,
}

impl<'a> Windows<'a> {
    /// Windows of `window_len` vectors from the start of the machine's test.
    pub fn new(machine: GoodMachine<'a>, window_len: usize) -> Self {
        Self { starts: vec![machine.bookmark()], machine, window_len, begun: None }
    }

    /// Simulates up to so many vectors, a multiple of 64, on the way to a window of the test. Gives any window that
    /// they complete: that one, an earlier one that had not been reached, or one that was begun before.
    pub fn work_towards(&mut self, wanted: usize, vectors: usize) -> Option<(usize, Trace)> {
        if self.begun.is_none() {
            self.machine.seek(&self.starts[wanted.min(self.starts.len() - 1)]);
        }
        let left = self.window_len - self.begun.as_ref().map_or(0, |begun| begun.vectors().len());
        let piece = self.machine.advance(vectors.min(left)).expect("the window is in the test");
        match &mut self.begun {
            Some(begun) => begun.append(piece),
            None => self.begun = Some(piece),
        }
        let trace = self.begun.take_if(|begun| begun.vectors().len() == self.window_len || self.machine.has_ended())?;
        let index = trace.vectors().start / self.window_len;
        if index + 1 == self.starts.len() {
            self.starts.push(self.machine.bookmark());
        }
        Some((index, trace))
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::{Test, Vectors};
    use stuckat_testkit::Case;

    use super::*;
    use crate::program::Program;

    #[test]
    fn windows_are_the_same_in_any_order_and_in_pieces_of_any_size() {
        let Case { circuit, start, .. } = Case::large(2);
        let program = std::sync::Arc::new(Program::new(&circuit));
        let test = Test::with_restarts(Vectors::random(circuit.inputs().len(), 700, 1), [128, 256, 300]);
        let contents = |trace: &Trace| {
            let sources: Vec<_> = trace.spans(trace.vectors()).map(|span| span.block.sources.clone()).collect();
            (sources, (0..=700).filter(|&vector| trace.restarts_at(vector)).collect::<Vec<_>>())
        };
        let machine = GoodMachine::new(&program, &test, &start);
        let mut forwards = machine.clone();
        let right: Vec<Trace> = std::iter::from_fn(|| forwards.advance(256)).collect();
        for piece in [64, 128, 1024] {
            let mut windows = Windows::new(machine.clone(), 256);
            for wanted in [2, 1, 0, 0, 2] {
                let mut done = std::iter::repeat_with(|| windows.work_towards(wanted, piece)).flatten();
                let (_, trace) = done.find(|(index, _)| *index == wanted).unwrap();
                assert_eq!(contents(&trace), contents(&right[wanted]));
            }
        }
    }
}
