//! Which values the good circuit's nets ever hold.

use std::ops::Range;

use stuckat_core::GoodValues;
use stuckat_netlist::Logic;

use super::trace::{Trace, gate_rails};
use crate::program::{Literal, Program};

/// Follows a test's windows. Most nets soon have held both values, so only the fan-in of the rest is evaluated.
#[derive(Debug)]
pub struct ValuesSeen {
    /// For each rail, not zero once it has been set.
    seen: Vec<u64>,
    rails: Vec<u64>,
    /// The gates that have not held both values yet, and those that feed them.
    open_gates: Vec<u32>,
    blocks_seen: usize,
    vectors_left: Range<usize>,
    unknown_outputs: usize,
}

impl ValuesSeen {
    /// Nothing seen yet, of a test of that length.
    pub fn new(program: &Program, test_len: usize) -> Self {
        Self {
            seen: vec![0; 2 * program.nodes.len()],
            rails: vec![0; 2 * program.nodes.len()],
            open_gates: (program.source_count() as u32..program.nodes.len() as u32).collect(),
            blocks_seen: 0,
            vectors_left: 0..test_len,
            unknown_outputs: 0,
        }
    }

    /// Takes note of the window if it is the next one.
    pub fn see(&mut self, program: &Program, trace: &Trace) {
        if trace.vectors().start != self.vectors_left.start {
            return;
        }
        self.vectors_left.start = trace.vectors().end;
        for span in trace.spans(trace.vectors()) {
            self.see_block(program, &span.block.sources, span.mask());
            self.blocks_seen += 1;
            // Closing costs as much as a block does, so it is done after 1, 4, 16 blocks and so on.
            if self.blocks_seen.is_power_of_two() && self.blocks_seen.ilog2().is_multiple_of(2) {
                self.close_gates(program);
            }
        }
        let last = self.vectors_left.end - 1;
        if self.vectors_left.is_empty() && trace.has_unknown(last..last + 1) {
            self.unknown_outputs = trace.response(program, last).into_iter().filter(|&value| value == Logic::X).count();
        }
    }

    fn see_block(&mut self, program: &Program, sources: &[u64], within: u64) {
        let (seen, rails) = (&mut self.seen[..], &mut self.rails[..]);
        for ((seen, rail), source) in seen.iter_mut().zip(&mut *rails).zip(sources) {
            *rail = source & within;
            *seen |= *rail;
        }
        for gate in self.open_gates.iter().map(|&gate| gate as usize) {
            let values = gate_rails(program.nodes[gate], rails);
            rails[2 * gate..2 * gate + 2].copy_from_slice(&values);
            seen[2 * gate..2 * gate + 2].iter_mut().zip(values).for_each(|(seen, value)| *seen |= value);
        }
    }

    fn close_gates(&mut self, program: &Program) {
        let mut is_open: Vec<bool> = self.seen.chunks_exact(2).map(|pair| pair[0] == 0 || pair[1] == 0).collect();
        for gate in self.open_gates.iter().rev().map(|&gate| gate as usize) {
            for operand in program.operands(gate) {
                is_open[operand.node()] |= is_open[gate];
            }
        }
        self.open_gates.retain(|&gate| is_open[gate as usize]);
    }

    /// The values, if every window has been seen.
    pub fn values(&self, program: &Program) -> Option<GoodValues> {
        let held = |&literal: &Literal| [self.seen[(!literal).rail()] != 0, self.seen[literal.rail()] != 0];
        let values = || GoodValues::new(program.net_literals.iter().map(held).collect(), self.unknown_outputs);
        self.vectors_left.is_empty().then(values)
    }
}
