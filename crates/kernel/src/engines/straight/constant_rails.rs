//! Which rails of the good circuit do not change during a round.

use std::ops::Range;

use crate::good::Trace;
use crate::program::{Literal, Program};

const NEVER_SET: u8 = 1;
const ALWAYS_SET: u8 = 2;

/// It is worked out once for all the groups that a thread has in a round.
#[derive(Debug, Default)]
pub(super) struct ConstantRails {
    /// The identity of the trace, and the vectors, that the flags are for.
    round: Option<(u64, Range<usize>)>,
    flags: Vec<u8>,
}

impl ConstantRails {
    pub(super) fn find(&mut self, program: &Program, trace: &Trace, vectors: Range<usize>) {
        let round = Some((trace.identity(), vectors.clone()));
        if self.round == round {
            return;
        }
        self.round = round;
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
    pub(super) fn is_always_one(&self, literal: Literal) -> bool {
        self.flags[literal.rail()] & ALWAYS_SET != 0
    }

    /// Whether a pin's rail alone decides a gate's throughout. The rail for 1 is the AND of the pins', so one that is
    /// never set decides it. The rail for 0 is their OR, so one that is always set does.
    #[inline]
    pub(super) fn controls(&self, pin_rail: Literal, gate_rail: Literal) -> bool {
        self.flags[pin_rail.rail()] & NEVER_SET << u8::from(gate_rail.is_inverted()) != 0
    }
}
