//! Spreads the support screen's marks through a block, and from each block to the one before it.

use crate::bits::{ones, pack};
use crate::hold::HoldLoop;
use crate::program::{Node, Program};
use crate::simd::{Lanes, Word};
use crate::support::Marks;
use crate::trace::{Span, Trace};

/// The memory for marking one block.
pub(crate) struct Marker<'a> {
    program: &'a Program,
    hold_loops: Vec<HoldLoop>,
    marks: Vec<Lanes>,
    /// 1 for each node whose marks have grown since it passed them on.
    grown: Vec<[u8; 64]>,
}

impl<'a> Marker<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        Self {
            program,
            hold_loops: HoldLoop::find_all(program),
            marks: vec![Lanes::NONE; program.nodes.len()],
            grown: vec![[0; 64]; program.nodes.len().div_ceil(64)],
        }
    }

    /// The marks on the flip-flops' data inputs.
    pub(crate) fn data_marks(&self) -> &[Lanes] {
        &self.marks[self.program.data_nodes()]
    }

    /// Its memory, cleared, for the escape screen.
    pub(crate) fn clear_marks(&mut self) -> &mut [Lanes] {
        self.marks.fill(Lanes::NONE);
        &mut self.marks
    }

    /// Marks a block from its outputs and from `carried`, which has each flip-flop's marks at the first vector of the
    /// next block, at bit 63, and is left ready for the block before.
    ///
    /// If the outputs' marks have been spread before, `spread` has those that came to the data inputs, and only what
    /// they lack goes further.
    #[inline(always)]
    pub(crate) fn mark<W: Word>(
        &mut self,
        trace: &Trace,
        span: &Span<'_>,
        carried: &mut [Lanes],
        spread: Option<&[Lanes]>,
    ) {
        let (program, rails) = (self.program, span.block.rails(self.program));
        // Another core may have written them, and they come over far sooner in order than one by one.
        std::hint::black_box(rails.iter().step_by(8).fold(0, |all, rail| all ^ rail));
        self.marks.fill(Lanes::NONE);
        let grown = self.grown.as_flattened_mut();
        for (number, data) in program.data_nodes().enumerate() {
            let old = spread.map_or(Lanes::NONE, |spread| spread[number]);
            self.marks[data] = old | carried[number];
            grown[data] = u8::from(!(carried[number] & !old).is_empty());
        }
        for output in program.output_nodes().filter(|_| spread.is_none()) {
            self.marks[output] = Lanes([(rails[2 * output] | rails[2 * output + 1]) & span.mask(); 8]);
            grown[output] = 1;
        }
        let clocked = span.bits.clone().filter(|bit| !trace.restarts_at(span.base + bit));
        let clocked = clocked.fold(0, |mask, bit| mask | 1 << bit);
        self.sweep::<W>(rails, clocked);
        for (carried, mark) in carried.iter_mut().zip(&self.marks[program.flip_flop_nodes()]) {
            *carried = Lanes(mark.0.map(|part| (part & clocked) << 63));
        }
    }

    /// Marks spread until none grows. Each sweep goes once from the outputs to the sources, and so one vector back.
    #[inline(always)]
    fn sweep<W: Word>(&mut self, rails: &[u64], clocked: u64) {
        let Self { program, hold_loops, marks, grown, .. } = self;
        let mut marks = Marks::new(program, rails, marks);
        let (flip_flops, first_data) = (program.flip_flop_nodes(), program.data_nodes().start);
        let mut again = true;
        while std::mem::take(&mut again) {
            for piece in (0..grown.len()).rev() {
                while grown[piece] != [0; 64] {
                    let bits = pack(&std::mem::replace(&mut grown[piece], [0; 64]));
                    let grown = grown.as_flattened_mut();
                    for bit in ones(bits) {
                        let node = 64 * piece + bit;
                        if node >= flip_flops.end {
                            for (operand, new) in marks.pass_back::<W>(node) {
                                grown[operand] |= u8::from(new.any());
                            }
                        } else if node >= flip_flops.start {
                            let (number, clocked) = (node - flip_flops.start, W::splat(clocked));
                            let data = first_data + number;
                            let new = marks.get::<W>(node).and(clocked).earlier(1).and_not(marks.get(data));
                            if new.any() {
                                marks.set(data, hold_loops[number].spread(&marks, clocked, new).or(marks.get(data)));
                                (grown[data], again) = (1, true);
                            }
                        }
                    }
                }
            }
        }
    }

    /// For each effect, the parts whose marks meet that fault of the node.
    #[inline(always)]
    pub(crate) fn meet<W: Word>(&mut self, rails: &[u64], node: usize) -> u32 {
        let (own, Node { a, b, .. }) = (2 * node, self.program.nodes[node]);
        let marks = Marks::new(self.program, rails, &mut self.marks);
        let mark = marks.get::<W>(node);
        if !mark.any() {
            return 0;
        }
        let [on_a, on_b] = marks.passed(node, mark);
        // A marked pin or node has a known value, so it is met where it does not have the stuck one.
        u32::from_le_bytes([
            mark.and_not(W::splat(rails[own + 1])).busy_parts(),
            mark.and_not(W::splat(rails[own])).busy_parts(),
            on_a.and_not(W::splat(rails[a as usize])).busy_parts(),
            on_b.and_not(W::splat(rails[b as usize])).busy_parts(),
        ])
    }
}
