//! The read addresses of a group, worked out before its kernel takes the vector.

use super::{Flips, GroupState, flipped};
use crate::faults::{FaultyLanes, LaneGroup, Signal};
use crate::good::GoodVector;
use crate::program::{AddressNode, Injector, Literal, Program, Read};
use crate::simd::{Lanes, Word};

/// The nodes that the addresses depend on, by their places. Only those that a difference reaches are evaluated.
#[derive(Debug)]
pub(super) struct Addresses {
    differs: Vec<bool>,
    /// The flips of each rail. They mean nothing where it does not differ.
    flips: Vec<Lanes>,
}

impl Addresses {
    pub(super) fn new(program: &Program) -> Self {
        let count = program.memories.address_nodes.len();
        Self { differs: vec![false; count], flips: vec![Lanes::NONE; 2 * count] }
    }

    /// How a literal of a place differs.
    #[inline(always)]
    pub(super) fn flips(&self, literal: Literal) -> Flips {
        if self.differs[literal.node()] {
            [self.flips[literal.rail()], self.flips[(!literal).rail()]]
        } else {
            [Lanes::NONE; 2]
        }
    }

    /// Evaluates what a port needs. The ports before it must have given their words.
    #[inline(always)]
    pub(super) fn settle<W: Word>(
        &mut self,
        (program, read): (&Program, &Read),
        group: &LaneGroup,
        good: GoodVector<'_>,
        state: &impl GroupState,
    ) {
        let (nodes, flip_flops) = (&program.memories.address_nodes, program.flip_flop_nodes());
        for place in read.nodes.clone() {
            let AddressNode { node, pins } = nodes[place];
            let (node, faults) = (node as usize, group.sites.get(node as usize));
            let good_rails = good.rails_of(Literal::of(node));
            let signal = |good_rails, flips| {
                let [one, zero] = flipped(good_rails, flips);
                Signal::<W>::load(&one, &zero)
            };
            let [a, b] = match pins {
                Some([a, b]) if faults.is_none() && !self.differs[a.node()] && !self.differs[b.node()] => {
                    self.differs[place] = false;
                    continue;
                }
                Some([a, b]) => {
                    let [good_a, good_b] = program.operands(node);
                    [signal(good.rails_of(good_a), self.flips(a)), signal(good.rails_of(good_b), self.flips(b))]
                }
                None if flip_flops.contains(&node) => {
                    [signal(good_rails, state.flips(node - flip_flops.start, good_rails)), Signal::fill(1, 0)]
                }
                None => [signal(good_rails, [Lanes::NONE; 2]), Signal::fill(1, 0)],
            };
            let value = match faults {
                Some(lanes) => FaultyLanes { lanes: W::load(lanes), effects: &group.effects }.faulty_and(a, b),
                None => a.and(b),
            };
            let difference = value.flip(signal(good_rails, [Lanes::NONE; 2])).within(W::load(group.alive()));
            self.differs[place] = difference.changed::<2>().any();
            [self.flips[2 * place], self.flips[2 * place + 1]] = difference.both_rails::<2>();
        }
    }
}
