//! Which rails of the good circuit do not change during a round, and which nodes are never X in it.

use std::ops::Range;
use std::sync::Arc;

use super::trace::Trace;
use crate::program::{Literal, Program};

const NEVER_SET: u8 = 1;
const ALWAYS_SET: u8 = 2;
const ALWAYS_KNOWN: u8 = 4;

#[derive(Debug)]
pub(crate) struct ConstantRails {
    flags: Vec<u8>,
    /// The nodes that are X at times and that lack 0 or 1 throughout.
    half_known_nodes: usize,
}

impl ConstantRails {
    pub(crate) fn of(program: &Program, trace: &Trace, round: Range<usize>) -> Arc<Self> {
        trace.round_tables.get(round.clone(), || Self::new(program, trace, round))
    }

    fn new(program: &Program, trace: &Trace, vectors: Range<usize>) -> Self {
        let mut flags = vec![NEVER_SET | ALWAYS_SET | ALWAYS_KNOWN; 2 * program.nodes.len()];
        let pairs = flags.as_chunks_mut::<2>().0;
        for span in trace.spans(vectors) {
            let within = span.mask();
            let flag_if_never = |flag: u8, bits: u64| flag * u8::from(bits & within == 0);
            for (flags, &[one, zero]) in pairs.iter_mut().zip(span.block.rails(program).as_chunks().0) {
                for (flags, rail) in flags.iter_mut().zip([one, zero]) {
                    *flags &= flag_if_never(NEVER_SET, rail)
                        | flag_if_never(ALWAYS_SET, !rail)
                        | flag_if_never(ALWAYS_KNOWN, !(one | zero));
                }
            }
        }
        let is_half_known = |[one, zero]: &&[u8; 2]| (one | zero) & (NEVER_SET | ALWAYS_KNOWN) == NEVER_SET;
        Self { half_known_nodes: pairs.iter().filter(is_half_known).count(), flags }
    }

    /// Whether X blocks enough rails to repay following each one alone.
    pub(crate) fn has_many_unknowns(&self) -> bool {
        16 * self.half_known_nodes > self.flags.len() / 2
    }

    #[inline]
    pub(crate) fn is_always_one(&self, literal: Literal) -> bool {
        self.flags[literal.rail()] & ALWAYS_SET != 0
    }

    #[inline]
    pub(crate) fn is_always_known(&self, node: usize) -> bool {
        self.flags[2 * node] & ALWAYS_KNOWN != 0
    }

    /// The constant that a rail is throughout, if it is one.
    #[inline]
    pub(crate) fn constant(&self, rail: Literal) -> Option<Literal> {
        let is_constant = self.flags[rail.rail()] & (NEVER_SET | ALWAYS_SET) != 0;
        is_constant.then(|| Literal::FALSE.inverted_if(self.is_always_one(rail)))
    }

    /// Whether a pin's rail alone decides a gate's throughout. The rail for 1 is the AND of the pins', so one that is
    /// never set decides it. The rail for 0 is their OR, so one that is always set does.
    #[inline]
    pub(crate) fn controls(&self, pin_rail: Literal, gate_rail: Literal) -> bool {
        self.flags[pin_rail.rail()] & NEVER_SET << u8::from(gate_rail.is_inverted()) != 0
    }
}
