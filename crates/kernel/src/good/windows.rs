//! A test's windows in any order, in bounded memory.

use super::machine::{Bookmark, GoodMachine};
use super::trace::Trace;

/// The good circuit over any window of a test. The inputs and flip-flops of the first windows are kept, and any
/// further window is simulated again from a bookmark.
#[derive(Debug)]
pub struct Windows<'a> {
    machine: GoodMachine<'a>,
    window_len: usize,
    /// The start of each window that has been reached.
    starts: Vec<Bookmark>,
    /// Only clones of these are given out, because a trace grows many times over as its gates are worked out.
    kept: Vec<Trace>,
    bytes_left: usize,
}

impl<'a> Windows<'a> {
    /// Windows of `window_len` vectors from the start of the machine's test, keeping up to `kept_bytes` of them.
    pub fn new(machine: GoodMachine<'a>, window_len: usize, kept_bytes: usize) -> Self {
        Self { starts: vec![machine.bookmark()], machine, window_len, kept: Vec::new(), bytes_left: kept_bytes }
    }

    /// The vectors in each window but the last.
    pub fn window_len(&self) -> usize {
        self.window_len
    }

    /// A window, or `None` past the end of the test.
    pub fn get(&mut self, index: usize) -> Option<Trace> {
        for earlier in self.starts.len() - 1..index {
            self.simulate(earlier)?;
        }
        self.kept.get(index).cloned().or_else(|| self.simulate(index))
    }

    /// Simulates the next window so as to keep it. Gives false if there is none, or no room is left.
    pub fn look_ahead(&mut self) -> bool {
        self.kept.len() + 1 == self.starts.len() && self.simulate(self.kept.len()).is_some()
    }

    fn simulate(&mut self, index: usize) -> Option<Trace> {
        self.machine.seek(&self.starts[index]);
        let trace = self.machine.advance(self.window_len)?;
        if index + 1 == self.starts.len() {
            self.starts.push(self.machine.bookmark());
            if index == self.kept.len() && trace.recorded_bytes() <= self.bytes_left {
                self.bytes_left -= trace.recorded_bytes();
                self.kept.push(trace.clone());
            }
        }
        Some(trace)
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::{Test, Vectors};
    use stuckat_testkit::Case;

    use super::*;
    use crate::program::Program;

    #[test]
    fn windows_are_the_same_whether_kept_or_simulated_again() {
        let Case { circuit, start, .. } = Case::large(2);
        let (program, test) = (
            std::sync::Arc::new(Program::new(&circuit)),
            Test::from(Vectors::random(circuit.inputs().len(), 10_000, 1)),
        );
        let sources =
            |trace: &Trace| -> Vec<_> { trace.spans(trace.vectors()).map(|span| span.block.sources.clone()).collect() };
        let machine = GoodMachine::new(&program, &test, &start);
        let mut forwards = machine.clone();
        let right: Vec<Trace> = std::iter::from_fn(|| forwards.next_window()).collect();
        for (kept_bytes, kept) in [(0, 0), (right[0].recorded_bytes(), 1), (usize::MAX, 3)] {
            let mut windows = Windows::new(machine.clone(), machine.longest_window(), kept_bytes);
            assert!(windows.look_ahead());
            for index in [2, 1, 0, 7, 1, 2, 3] {
                assert_eq!(windows.get(index).as_ref().map(sources), right.get(index).map(sources));
            }
            assert_eq!(windows.kept.len(), kept);
            assert!(!windows.look_ahead());
        }
    }
}
