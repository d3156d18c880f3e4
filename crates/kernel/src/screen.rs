//! The support screen: which faults can this test detect at all, and until when?
//!
//! Every known output is marked, and the marks go back through gates and flip-flops to the start of the test. The
//! marked values alone force every known output. So a fault that no mark of some part meets is neither detected nor
//! potential, and neither is one that has a good state once that part's marks are behind it.

use crate::bits::{ones, pack};
use crate::hold::HoldLoop;
use crate::program::{Effect, Program, Site};
use crate::simd::{Lanes, Vectorised, Word};
use crate::support::{Marks, choices};
use crate::trace::{Span, Trace};

/// A fault that some part's marks have not met yet.
struct Pending {
    site: Site,
    index: u32,
    met_by: u8,
}

/// Takes a test's windows from the last to the first.
pub(crate) struct Screen<'a> {
    program: &'a Program,
    choices: Vec<u8>,
    hold_loops: Vec<HoldLoop>,
    marks: Vec<Lanes>,
    /// 1 for each node whose marks have grown since it passed them on.
    grown: Vec<[u8; 64]>,
    /// For each flip-flop, the marks that it had at the first vector of the block after this one, at bit 63.
    carried: Vec<Lanes>,
    pending: Vec<Pending>,
    /// For each fault, a vector from which on it cannot show if its state is good.
    horizons: Vec<u32>,
}

impl<'a> Screen<'a> {
    pub(crate) fn new(program: &'a Program, sites: &[Site]) -> Self {
        Self {
            program,
            choices: choices(program),
            hold_loops: HoldLoop::find_all(program),
            marks: Vec::new(),
            grown: vec![[0; 64]; program.nodes.len().div_ceil(64)],
            carried: vec![Lanes::NONE; program.flip_flops],
            pending: (0..).zip(sites).map(|(index, &site)| Pending { site, index, met_by: 0 }).collect(),
            horizons: vec![0; sites.len()],
        }
    }

    /// Whether earlier windows could still change a horizon.
    pub(crate) fn is_open(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Each fault's horizon, which is 0 if the test cannot show the fault.
    pub(crate) fn into_horizons(self) -> Vec<u32> {
        self.horizons
    }

    /// Marks spread until none grows. Each sweep goes once from the outputs to the sources, and so one vector back.
    #[inline(always)]
    fn mark_block<W: Word>(&mut self, rails: &[u64], within: u64, clocked: u64) {
        let Self { program, choices, hold_loops, marks, grown, carried, .. } = self;
        let mut marks = Marks::new(program, choices, rails, marks);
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
        let marks = Marks::new(self.program, &self.choices, rails, &mut self.marks);
        let mut kept = 0;
        for at in 0..self.pending.len() {
            let Pending { site, index, met_by } = self.pending[at];
            let node = site.node as usize;
            // A marked pin or node has a known value, so it is met where it does not have the stuck one.
            let mark = match site.effect {
                Effect::PinAOne => marks.passed::<W>(node, marks.get(node))[0],
                Effect::PinBOne => marks.passed::<W>(node, marks.get(node))[1],
                Effect::Zero | Effect::One => marks.get(node),
            };
            let [has_stuck_value, _] = self.program.calming_literals(site);
            let met_by = met_by | mark.and_not(W::splat(rails[has_stuck_value as usize])).busy_parts();
            if met_by == u8::MAX {
                self.horizons[index as usize] = (span.base + span.bits.end) as u32;
            } else {
                self.pending[kept] = Pending { site, index, met_by };
                kept += 1;
            }
        }
        self.pending.truncate(kept);
    }
}

/// Carries a screen's marks back through one window.
pub(crate) struct ScreenWindow<'a, 'b>(pub(crate) &'a mut Screen<'b>, pub(crate) &'a Trace);

impl Vectorised for ScreenWindow<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self(screen, trace) = self;
        for span in trace.spans(trace.vectors()).rev() {
            screen.marks.clear();
            screen.marks.resize(screen.program.nodes.len(), Lanes::NONE);
            let rails = span.block.rails(screen.program);
            let clocked = span.bits.clone().filter(|bit| !trace.restarts_at(span.base + bit));
            screen.mark_block::<W>(rails, span.mask(), clocked.fold(0, |mask, bit| mask | 1 << bit));
            screen.meet_faults::<W>(rails, &span);
        }
    }
}
