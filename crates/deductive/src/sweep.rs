//! One pass over the nodes that have events.

use std::hint::select_unpredictable;

use stuckat_core::fault_set::FaultSet;
use stuckat_kernel::program::Literal;

use crate::agenda::Event;
use crate::gate::{Others, conjoin};
use crate::machine::Machine;
use crate::nodes::Nodes;

/// A literal's sets for its two rails, from those of its node.
#[inline(always)]
fn rails<'a, S>(literal: Literal, first: &'a S, second: &'a S, is_split: bool) -> [&'a S; 2] {
    let second = select_unpredictable(is_split, second, first);
    let is_inverted = literal.is_inverted();
    [select_unpredictable(is_inverted, second, first), select_unpredictable(is_inverted, first, second)]
}

impl<S: FaultSet> Machine<'_, S> {
    /// Evaluates the nodes that have events, each after those that it reads.
    #[inline(always)]
    pub(crate) fn sweep<const HAS_X: bool>(&mut self) {
        let Self {
            nodes: Nodes { nodes, more_readers, has_state },
            agenda,
            sets: [first, second],
            is_split,
            splits,
            pool,
            evaluations,
            ..
        } = self;
        let (nodes, has_state, events) = (&nodes[..], *has_state, &mut agenda.events[..]);
        let (first, second, is_split) =
            (&mut first[..nodes.len()], &mut second[..nodes.len()], &mut is_split[..nodes.len()]);
        for word in 0..nodes.len().div_ceil(64) {
            // Taking independent nodes together lets the processor start on one before it has finished the last.
            while let waiting @ 1.. = events[word][0] | events[word][1] {
                let last = nodes[64 * word + waiting.trailing_zeros() as usize].last_independent;
                let (flags, part) = (&mut agenda.flags[word / 8], word % 8);
                let mut ready = flags.take_events(part, &mut events[word], u64::MAX >> (63 - last));
                *evaluations += u64::from(ready.count_ones());
                let [[one_a, one_b], [maybe_a, maybe_b]] = &flags.good;
                let good = [one_a.0[part], one_b.0[part], maybe_a.0[part], maybe_b.0[part]];
                while ready != 0 {
                    let bit = ready.trailing_zeros();
                    ready &= ready - 1;
                    let index = 64 * word + bit as usize;
                    let node = &nodes[index];
                    let (a, b) = (node.operands[0], node.operands[1]);
                    let (out, firsts) = Others::around(first, index);
                    let ones = (good[0] >> bit & 1 | (good[1] >> bit & 1) << 1) as usize;
                    let operands = [firsts.get(a.node()), firsts.get(b.node())];
                    let split = [HAS_X && is_split[a.node()], HAS_X && is_split[b.node()]];
                    flags.carrying[0].0[part] &= !(u64::from(operands[0].is_empty() & !split[0]) << bit);
                    flags.carrying[1].0[part] &= !(u64::from(operands[1].is_empty() & !split[1]) << bit);
                    let has_unknown_pin = HAS_X && ((good[0] ^ good[2]) | (good[1] ^ good[3])) >> bit & 1 == 1;
                    let (mut changed, is_now_split);
                    if !(has_unknown_pin | split[0] | split[1]) {
                        (changed, is_now_split) = (conjoin(out, operands, ones, &node.own, has_state, pool), false);
                    } else {
                        let (second_out, seconds) = Others::around(second, index);
                        let of_a = rails(a, operands[0], seconds.get(a.node()), split[0]);
                        let of_b = rails(b, operands[1], seconds.get(b.node()), split[1]);
                        let not_zeros = (good[2] >> bit & 1 | (good[3] >> bit & 1) << 1) as usize;
                        changed = conjoin(out, [of_a[0], of_b[0]], ones, &node.own, has_state, pool);
                        let second_changed =
                            conjoin(second_out, [of_a[1], of_b[1]], not_zeros, &node.own, has_state, pool);
                        is_now_split = !out.equals(second_out, pool);
                        changed |= second_changed & is_now_split;
                    }
                    if HAS_X {
                        let was_split = std::mem::replace(&mut is_split[index], is_now_split);
                        *splits = *splits + usize::from(is_now_split) - usize::from(was_split);
                        changed |= was_split != is_now_split;
                    }
                    // Whether the set changed cannot be predicted, so most nodes do not branch on it.
                    let mut tell = |reader: Event| reader.add_if(changed, events);
                    tell(node.readers[0]);
                    tell(node.readers[1]);
                    if !node.more_readers.is_empty() {
                        let range = node.more_readers.start as usize..node.more_readers.end as usize;
                        more_readers[range].iter().for_each(|&reader| tell(reader));
                    }
                }
            }
        }
    }
}
