//! Which rails of the good circuit do not change during a round.

use std::ops::Range;

use crate::program::{Literal, Program};
use crate::trace::Trace;

const NEVER_SET: u8 = 1;
const ALWAYS_SET: u8 = 2;

/// The round's groups share it.
#[derive(Debug, Default)]
pub(super) struct Steady {
    /// The trace's identity and the vectors.
    round: Option<(u64, Range<usize>)>,
    flags: Vec<u8>,
}

impl Steady {
    pub(super) fn cover(&mut self, program: &Program, trace: &Trace, vectors: Range<usize>) {
        let round = Some((trace.identity(), vectors.clone()));
        if std::mem::replace(&mut self.round, round.clone()) == round {
            return;
        }
        self.flags.clear();
        self.flags.resize(2 * program.nodes.len(), NEVER_SET | ALWAYS_SET);
        for span in trace.spans(vectors) {
            let within = span.mask();
            for (flags, rail) in self.flags.iter_mut().zip(span.block.rails(program)) {
                *flags &= NEVER_SET * u8::from(rail & within == 0) + ALWAYS_SET * u8::from(!rail & within == 0);
            }
        }
    }

    #[inline]
    pub(super) fn is_one(&self, literal: Literal) -> bool {
        self.flags[literal as usize] & ALWAYS_SET != 0
    }

    /// Whether a pin's rail alone decides a gate's. The rail for 1 is the AND of the pins', and that for 0 the OR.
    #[inline]
    pub(super) fn decides(&self, pin_rail: Literal, gate_rail: Literal) -> bool {
        self.flags[pin_rail as usize] & NEVER_SET << (gate_rail & 1) != 0
    }
}
