//! The next-state logic as gates that each fit a lane.

use super::functions::Half;
use crate::program::{Literal, Program, Shape};

/// What one lane computes.
#[derive(Clone, Copy)]
pub(super) struct LaneGate {
    pub(super) halves: [Half; 2],
    pub(super) is_inverted: bool,
}

impl LaneGate {
    pub(super) fn pins(&self) -> [u32; 4] {
        let [[a, b], [c, d]] = self.halves.map(|half| half.nodes);
        [a, b, c, d]
    }
}

/// The program without its buffers.
pub(super) struct Cover<'a> {
    program: &'a Program,
    /// The literal that each node repeats, which is its own for a source or a gate that is kept.
    equal_to: Vec<Literal>,
    readers: Vec<u8>,
}

impl<'a> Cover<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let end = program.data_nodes().end;
        let (mut equal_to, mut readers) = ((0..end).map(Literal::of).collect::<Vec<_>>(), vec![0u8; end]);
        for node in program.source_count()..end {
            let [a, b] = program.operands(node).map(|operand| operand.through(&equal_to));
            if b == Literal::TRUE && program.shapes[node] == Shape::And {
                equal_to[node] = a;
                continue;
            }
            for operand in [a, b] {
                readers[operand.node()] = readers[operand.node()].saturating_add(1);
            }
        }
        Self { program, equal_to, readers }
    }

    /// The lane that gives a literal's value.
    pub(super) fn gate(&self, literal: Literal) -> LaneGate {
        let literal = literal.through(&self.equal_to);
        let node = literal.node();
        let halves = if node < self.program.source_count() {
            [Half::and([Literal::of(node); 2], false); 2]
        } else if self.program.shapes[node] == Shape::And {
            self.operands(node).map(|operand| self.half(operand))
        } else {
            let [select, if_zero, if_one] = self.program.as_multiplexer(node).map(|pin| pin.through(&self.equal_to));
            let inputs = if select.is_inverted() { [if_one, if_zero] } else { [if_zero, if_one] };
            inputs.map(|input| Half::passed(select.node(), input))
        };
        LaneGate { halves, is_inverted: literal.is_inverted() }
    }

    fn operands(&self, node: usize) -> [Literal; 2] {
        self.program.operands(node).map(|operand| operand.through(&self.equal_to))
    }

    /// An AND that nothing else reads becomes a half, and needs no lane of its own.
    fn half(&self, literal: Literal) -> Half {
        let node = literal.node();
        let is_and = node >= self.program.source_count() && self.program.shapes[node] == Shape::And;
        if is_and && self.readers[node] == 1 {
            Half::and(self.operands(node), literal.is_inverted())
        } else {
            Half::and([literal; 2], false)
        }
    }

    /// The nodes that those lanes need, each with its own lane, by levels. Within one, neighbours are together.
    pub(super) fn levels_for(&self, last: &[LaneGate]) -> Vec<Vec<(u32, LaneGate)>> {
        // For each node that is needed, one more than the levels after it. Late gates have their pins closer together.
        let mut heights = vec![0u32; self.equal_to.len()];
        last.iter().flat_map(LaneGate::pins).for_each(|pin| heights[pin as usize] = 1);
        let mut levels = Vec::new();
        for node in (self.program.source_count()..heights.len()).rev() {
            let height = heights[node];
            if height > 0 {
                let gate = self.gate(Literal::of(node));
                gate.pins().into_iter().for_each(|pin| heights[pin as usize] = heights[pin as usize].max(height + 1));
                levels.resize(levels.len().max(height as usize), Vec::new());
                levels[height as usize - 1].push((node as u32, gate));
            }
        }
        levels.reverse();
        levels.iter_mut().for_each(|level| level.sort_unstable_by_key(|&(node, _)| self.program.place(node as usize)));
        levels
    }
}
