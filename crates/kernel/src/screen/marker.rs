//! Spreads the support screen's marks through a block, and from each block to the one before it.

use std::sync::Arc;

use super::hold_loop::HoldLoop;
use super::marks::Marks;
use crate::bits::{ones, pack};
use crate::good::{Span, Trace};
use crate::program::{Effect, Program, Terminal};
use crate::simd::{Lanes, Word};

/// One thread's memory for marking a block.
pub(super) struct Marker {
    program: Arc<Program>,
    hold_loops: Vec<HoldLoop>,
    marks: Vec<Lanes>,
    /// For each node, 1 if it has marks that it has not passed on yet.
    grown: Vec<[u8; 64]>,
}

impl Marker {
    pub(super) fn new(program: &Arc<Program>) -> Self {
        Self {
            program: Arc::clone(program),
            hold_loops: HoldLoop::find_all(program),
            marks: vec![Lanes::NONE; program.nodes.len()],
            grown: vec![[0; 64]; program.nodes.len().div_ceil(64)],
        }
    }

    /// The marks on the flip-flops' data inputs.
    pub(super) fn data_marks(&self) -> &[Lanes] {
        &self.marks[self.program.data_nodes()]
    }

    /// Its memory, cleared, for the escape screen to use.
    pub(super) fn cleared_marks(&mut self) -> &mut Vec<Lanes> {
        self.marks.fill(Lanes::NONE);
        &mut self.marks
    }

    /// Marks a block from its outputs and from `carried`.
    ///
    /// `carried` has the marks that the next block puts on each data input, at this block's last vector. It is
    /// replaced by those that this block puts on the one before.
    ///
    /// If the outputs' marks have been spread before, `already_spread` has those that came to the data inputs. Then
    /// only marks that are new to a data input are followed.
    #[inline(always)]
    pub(super) fn mark<W: Word>(
        &mut self,
        trace: &Trace,
        span: &Span<'_>,
        carried: &mut [Lanes],
        already_spread: Option<&[Lanes]>,
    ) {
        let program = &*self.program;
        let rails = span.block.rails(program);
        // Prefetches the rails. If another core wrote them, they come far sooner in order than one by one.
        std::hint::black_box(rails.iter().step_by(8).fold(0, |all, rail| all ^ rail));

        self.marks.fill(Lanes::NONE);
        let grown = self.grown.as_flattened_mut();
        for (flip_flop, data) in program.data_nodes().enumerate() {
            let old = already_spread.map_or(Lanes::NONE, |marks| marks[flip_flop]);
            self.marks[data] = old | carried[flip_flop];
            grown[data] = u8::from(!(carried[flip_flop] & !old).is_empty());
        }
        for output in program.output_nodes().filter(|_| already_spread.is_none()) {
            let known = rails[2 * output] | rails[2 * output + 1];
            self.marks[output] = Lanes([known & span.mask(); 8]);
            grown[output] = 1;
        }

        // A flip-flop relies on its data input only where no restart lies between the two.
        let clocked = span.bits.clone().filter(|bit| !trace.restarts_at(span.base + bit));
        let clocked = clocked.fold(0, |mask, bit| mask | 1 << bit);
        self.spread::<W>(rails, clocked);
        for (carried, mark) in carried.iter_mut().zip(&self.marks[self.program.flip_flop_nodes()]) {
            *carried = Lanes(mark.0.map(|part| (part & clocked) << 63));
        }
    }

    /// Spreads marks until none grows. Each sweep goes once from the outputs to the sources, and so one vector back.
    #[inline(always)]
    fn spread<W: Word>(&mut self, rails: &[u64], clocked: u64) {
        let Self { program, hold_loops, marks, grown } = self;
        let (flip_flops, first_data) = (program.flip_flop_nodes(), program.data_nodes().start);
        let mut marks = Marks::new(program, rails, marks);
        let mut needs_sweep = true;
        while std::mem::take(&mut needs_sweep) {
            for piece in (0..grown.len()).rev() {
                while grown[piece] != [0; 64] {
                    let bits = pack(&std::mem::replace(&mut grown[piece], [0; 64]));
                    let grown = grown.as_flattened_mut();
                    for node in ones(bits).map(|bit| 64 * piece + bit) {
                        if node >= flip_flops.end {
                            for (operand, new) in marks.pass_back::<W>(node) {
                                grown[operand] |= u8::from(new.any());
                            }
                        } else if node >= flip_flops.start {
                            let flip_flop = node - flip_flops.start;
                            let data = first_data + flip_flop;
                            let clocked = W::splat(clocked);
                            let new = marks.get::<W>(node).and(clocked).earlier(1).and_not(marks.get(data));
                            if new.any() {
                                marks.set(data, hold_loops[flip_flop].spread(&marks, clocked, new).or(marks.get(data)));
                                grown[data] = 1;
                                needs_sweep = true;
                            }
                        }
                    }
                }
            }
        }
    }

    /// A byte for each effect, with a bit for each marking that relies on a value which that fault would change.
    #[inline(always)]
    pub(super) fn conflicts<W: Word>(&mut self, rails: &[u64], node: usize) -> u32 {
        let marks = Marks::new(&self.program, rails, &mut self.marks);
        let on_output = marks.get::<W>(node);
        if !on_output.any() {
            return 0;
        }
        let [on_a, on_b] = marks.on_pins(node, on_output);
        let mut conflicts = 0;
        for &effect in &Effect::ALL {
            let marked = match effect.stuck().0 {
                Terminal::PinA => on_a,
                Terminal::PinB => on_b,
                Terminal::Output => on_output,
            };
            // A marked line is never X, so the fault changes it wherever it does not have the stuck value.
            let [has_stuck_value, _] = self.program.masking_literals(node, effect);
            let parts = marked.and_not(W::splat(rails[has_stuck_value.rail()])).busy_parts();
            conflicts |= u32::from(parts) << (8 * effect as u32);
        }
        conflicts
    }
}
