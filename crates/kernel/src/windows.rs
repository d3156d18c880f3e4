//! A test's windows in any order, in bounded memory.

use crate::good::{Bookmark, GoodMachine};
use crate::trace::Trace;

/// The screen reads the windows backwards, between two passes forwards. Their inputs and flip-flops are kept up to this
/// size, and any further window is simulated again from a bookmark.
pub(crate) const KEPT_BYTES: usize = 128 << 20;

#[derive(Debug)]
pub(crate) struct Windows<'a> {
    machine: GoodMachine<'a>,
    /// The start of each window that has been reached.
    starts: Vec<Bookmark>,
    /// The first few windows, as they were recorded.
    kept: Vec<Trace>,
    bytes_left: usize,
}

impl<'a> Windows<'a> {
    pub(crate) fn new(machine: GoodMachine<'a>, kept_bytes: usize) -> Self {
        Self { starts: vec![machine.bookmark()], machine, kept: Vec::new(), bytes_left: kept_bytes }
    }

    /// A window, or `None` past the end. The one before it must have been asked for at some time.
    pub(crate) fn get(&mut self, index: usize) -> Option<Trace> {
        if let Some(trace) = self.kept.get(index) {
            return Some(trace.clone());
        }
        self.machine.seek(self.starts.get(index)?);
        let trace = self.machine.next_window()?;
        if index + 1 == self.starts.len() {
            self.starts.push(self.machine.bookmark());
        }
        if index == self.kept.len() && trace.recorded_bytes() <= self.bytes_left {
            self.bytes_left -= trace.recorded_bytes();
            self.kept.push(trace.clone());
        }
        Some(trace)
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::{Test, Vectors};
    use stuckat_testkit::Case;

    use super::*;
    use crate::Program;

    #[test]
    fn windows_are_the_same_whether_kept_or_simulated_again() {
        let Case { circuit, start, .. } = Case::large(2);
        let (program, test) = (Program::new(&circuit), Test::from(Vectors::random(circuit.inputs().len(), 10_000, 1)));
        let sources =
            |trace: &Trace| -> Vec<_> { trace.spans(trace.vectors()).map(|span| span.block.sources.clone()).collect() };
        let machine = GoodMachine::new(&program, &test, &start);
        let mut forwards = machine.clone();
        let right: Vec<Trace> = std::iter::from_fn(|| forwards.next_window()).collect();
        for (kept_bytes, kept) in [(0, 0), (right[0].recorded_bytes(), 1), (KEPT_BYTES, 3)] {
            let mut windows = Windows::new(machine.clone(), kept_bytes);
            for index in [0, 1, 2, 1, 0, 1, 2, 3] {
                assert_eq!(windows.get(index).as_ref().map(sources), right.get(index).map(sources));
            }
            assert_eq!(windows.kept.len(), kept);
        }
    }
}
