//! The support screen: which faults can this test detect at all, and until when?
//!
//! Every known output is marked, and the marks go back through gates and flip-flops to the start of the test. The
//! marked values alone force every known output. So a fault that no mark of some part meets is neither detected nor
//! potential, and neither is one that has a good state once that part's marks are behind it.

use crate::bits::{ones, pack};
use crate::hold::HoldLoop;
use crate::program::{Node, Program, Site};
use crate::simd::{Lanes, Vectorised, Word};
use crate::support::Marks;
use crate::trace::{Span, Trace};

const MET: [u8; 4] = [u8::MAX; 4];

/// A node with a fault that some part's marks have not met yet.
#[derive(Clone, Copy)]
struct Pending {
    node: u32,
    /// For each effect, the parts that have met it. One that no fault has counts as met by all.
    met_by: [u8; 4],
}

/// Takes a test's windows from the last to the first.
pub(crate) struct Screen<'a> {
    program: &'a Program,
    hold_loops: Vec<HoldLoop>,
    /// Clear between blocks.
    marks: Vec<Lanes>,
    /// 1 for each node whose marks have grown since it passed them on.
    grown: Vec<[u8; 64]>,
    /// For each flip-flop, the marks that it had at the first vector of the block after this one, at bit 63.
    carried: Vec<Lanes>,
    /// In the order of the nodes, and so of the marks in memory.
    pending: Vec<Pending>,
    /// For each node and effect, a vector from which on that fault cannot show if its state is good.
    horizons: Vec<[u32; 4]>,
}

impl<'a> Screen<'a> {
    pub(crate) fn new(program: &'a Program, sites: &[Site]) -> Self {
        let mut pending: Vec<_> = (0..program.nodes.len() as u32).map(|node| Pending { node, met_by: MET }).collect();
        sites.iter().for_each(|site| pending[site.node as usize].met_by[site.effect as usize] = 0);
        pending.retain(|pending| pending.met_by != MET);
        Self {
            program,
            hold_loops: HoldLoop::find_all(program),
            marks: vec![Lanes::NONE; program.nodes.len()],
            grown: vec![[0; 64]; program.nodes.len().div_ceil(64)],
            carried: vec![Lanes::NONE; program.flip_flops],
            pending,
            horizons: vec![[0; 4]; program.nodes.len()],
        }
    }

    /// Whether earlier windows could still change a horizon.
    pub(crate) fn is_open(&self) -> bool {
        !self.pending.is_empty()
    }

    /// The horizon of one of its faults, which is 0 if the test cannot show the fault.
    pub(crate) fn horizon(&self, site: Site) -> u32 {
        self.horizons[site.node as usize][site.effect as usize]
    }

    /// Marks spread until none grows. Each sweep goes once from the outputs to the sources, and so one vector back.
    #[inline(always)]
    fn mark_block<W: Word>(&mut self, rails: &[u64], within: u64, clocked: u64) {
        let Self { program, hold_loops, marks, grown, carried, .. } = self;
        let mut marks = Marks::new(program, rails, marks);
        for output in program.output_nodes() {
            marks.set(output, W::splat((rails[2 * output] | rails[2 * output + 1]) & within));
        }
        for (data, mark) in program.data_nodes().zip(&*carried) {
            marks.set(data, W::load(mark));
        }
        let (flip_flops, first_data) = (program.flip_flop_nodes(), program.data_nodes().start);
        grown.as_flattened_mut()[first_data..program.nodes.len()].fill(1);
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
        for (mark, flip_flop) in carried.iter_mut().zip(flip_flops) {
            *mark = Lanes(marks.get::<Lanes>(flip_flop).0.map(|part| (part & clocked) << 63));
        }
    }

    #[inline(always)]
    fn meet_faults<W: Word>(&mut self, rails: &[u64], span: &Span<'_>) {
        let marks = Marks::new(self.program, rails, &mut self.marks);
        let mut kept = 0;
        for at in 0..self.pending.len() {
            let Pending { node, met_by } = self.pending[at];
            let (own, Node { a, b, .. }) = (2 * node as usize, self.program.nodes[node as usize]);
            let mark = marks.get::<W>(node as usize);
            let [on_a, on_b] = marks.passed(node as usize, mark);
            // A marked pin or node has a known value, so it is met where it does not have the stuck one.
            let met = [
                mark.and_not(W::splat(rails[own + 1])).busy_parts(),
                mark.and_not(W::splat(rails[own])).busy_parts(),
                on_a.and_not(W::splat(rails[a as usize])).busy_parts(),
                on_b.and_not(W::splat(rails[b as usize])).busy_parts(),
            ];
            let (before, after) = (u32::from_le_bytes(met_by), u32::from_le_bytes(met_by) | u32::from_le_bytes(met));
            for effect in ones(u64::from(full_bytes(after) ^ full_bytes(before))).map(|bit| bit / 8) {
                self.horizons[node as usize][effect] = (span.base + span.bits.end) as u32;
            }
            self.pending[kept] = Pending { node, met_by: after.to_le_bytes() };
            kept += usize::from(after != u32::MAX);
        }
        self.pending.truncate(kept);
    }
}

/// The top bit of each byte that has all of its bits.
#[inline(always)]
fn full_bytes(bytes: u32) -> u32 {
    ((bytes & 0x7f7f_7f7f) + 0x0101_0101) & bytes & 0x8080_8080
}

/// Carries a screen's marks back through one window.
pub(crate) struct ScreenWindow<'a, 'b>(pub(crate) &'a mut Screen<'b>, pub(crate) &'a Trace);

impl Vectorised for ScreenWindow<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self(screen, trace) = self;
        for span in trace.spans(trace.vectors()).rev() {
            let rails = span.block.rails(screen.program);
            // Another core may have written them, and they come over far sooner in order than one by one.
            std::hint::black_box(rails.iter().step_by(8).fold(0, |all, rail| all ^ rail));
            let clocked = span.bits.clone().filter(|bit| !trace.restarts_at(span.base + bit));
            screen.mark_block::<W>(rails, span.mask(), clocked.fold(0, |mask, bit| mask | 1 << bit));
            screen.meet_faults::<W>(rails, &span);
            screen.marks.fill(Lanes::NONE);
        }
    }
}
