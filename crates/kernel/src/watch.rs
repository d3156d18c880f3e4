//! Which values the good circuit's nets ever hold.

use stuckat_core::{GoodValues, Job};

use crate::good::GoodMachine;
use crate::program::{Program, node_of};
use crate::trace::Trace;

/// Follows a test's windows. Most nets soon have held both values, so only the cones of the rest are evaluated.
#[derive(Debug)]
pub(crate) struct Watch<'a> {
    program: &'a Program,
    /// For each literal, not zero once it has been 1.
    held: Vec<u64>,
    rails: Vec<u64>,
    open_gates: Vec<u32>,
    blocks_seen: usize,
    vectors_left: std::ops::Range<usize>,
    unknown_outputs: usize,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(program: &'a Program, test_len: usize) -> Self {
        Self {
            program,
            held: vec![0; 2 * program.nodes.len()],
            rails: vec![0; 2 * program.nodes.len()],
            open_gates: (program.source_count() as u32..program.nodes.len() as u32).collect(),
            blocks_seen: 0,
            vectors_left: 0..test_len,
            unknown_outputs: 0,
        }
    }

    /// Takes note of the window if it is the next one.
    pub(crate) fn see(&mut self, trace: &Trace) {
        if trace.vectors().start != self.vectors_left.start {
            return;
        }
        self.vectors_left.start = trace.vectors().end;
        for span in trace.spans(trace.vectors()) {
            let (held, rails, within) = (&mut self.held[..], &mut self.rails[..], span.mask());
            for ((held, rail), source) in held.iter_mut().zip(&mut *rails).zip(&span.block.sources) {
                *rail = source & within;
                *held |= *rail;
            }
            for &gate in &self.open_gates {
                let (node, own) = (self.program.nodes[gate as usize], 2 * gate as usize);
                let (a, b) = (node.a as usize, node.b as usize);
                let values = [rails[a] & rails[b], rails[a ^ 1] | rails[b ^ 1]];
                rails[own..own + 2].copy_from_slice(&values);
                held[own..own + 2].iter_mut().zip(values).for_each(|(held, value)| *held |= value);
            }
            self.blocks_seen += 1;
            if self.blocks_seen.is_power_of_two() && self.blocks_seen.ilog2().is_multiple_of(2) {
                self.close_gates();
            }
        }
        if self.vectors_left.is_empty() {
            self.unknown_outputs = trace.unknown_outputs(self.program, self.vectors_left.end - 1);
        }
    }

    fn close_gates(&mut self) {
        let mut is_open: Vec<bool> = self.held.chunks_exact(2).map(|pair| pair[0] == 0 || pair[1] == 0).collect();
        for &gate in self.open_gates.iter().rev() {
            let (node, open) = (self.program.nodes[gate as usize], is_open[gate as usize]);
            is_open[node_of(node.a)] |= open;
            is_open[node_of(node.b)] |= open;
        }
        self.open_gates.retain(|&gate| is_open[gate as usize]);
    }

    /// The values, if every window has been seen.
    pub(crate) fn finish(self) -> Option<GoodValues> {
        let held = |&literal: &u32| [self.held[literal as usize ^ 1] != 0, self.held[literal as usize] != 0];
        let values = || GoodValues::new(self.program.net_literals.iter().map(held).collect(), self.unknown_outputs);
        self.vectors_left.is_empty().then(values)
    }
}

/// Simulates the good circuit alone, for an outcome that came without its values.
pub fn good_values(job: &Job<'_>) -> GoodValues {
    let program = Program::new(job.circuit());
    let mut machine = GoodMachine::new(&program, job.test(), job.start());
    let mut watch = Watch::new(&program, job.test().len());
    std::iter::from_fn(|| machine.next_window()).for_each(|trace| watch.see(&trace));
    watch.finish().expect("the machine gives every window")
}
