//! Which nodes must be evaluated at a vector.

use stuckat_kernel::program::{Effect, Site, Terminal};
use stuckat_kernel::simd::Lanes;

use crate::good::{GoodBlock, Pins};

/// What is known about 512 nodes, with a bit for each.
#[derive(Clone)]
pub(crate) struct Flags {
    /// The good values at the vector in hand, for each rail.
    pub(crate) good: [Pins; 2],
    /// For each pin, the nodes that may have a fault in one of its sets.
    pub(crate) carrying: [Lanes; 2],
    /// For each effect, the nodes that have a fault with it.
    faulty: [Lanes; Effect::ALL.len()],
}

impl Flags {
    /// Takes the events of some of a word's nodes, and gives those nodes whose sets they may change.
    #[inline(always)]
    pub(crate) fn take_events(&mut self, word: usize, events: &mut [u64; 2], nodes: u64) -> u64 {
        let [at_a, at_b] = [events[0] & nodes, events[1] & nodes];
        *events = [events[0] ^ at_a, events[1] ^ at_b];
        self.carrying[0].0[word] |= at_a;
        self.carrying[1].0[word] |= at_b;
        // Nothing gets past a pin that is 0 whatever the fault.
        let is_open = |pin: usize, terminal: Terminal| {
            let on_pin = Effect::ALL.iter().filter(|effect| effect.stuck().0 == terminal);
            let stuck = on_pin.fold(0, |nodes, &effect| nodes | self.faulty[effect as usize].0[word]);
            self.good[1][pin].0[word] | self.carrying[pin].0[word] | stuck
        };
        at_a & is_open(1, Terminal::PinB) | at_b & is_open(0, Terminal::PinA)
    }
}

/// A change of the sets on a pin, as the place of its bit in [`Agenda::events`].
#[derive(Clone, Copy)]
pub(crate) struct Event(u32);

impl Event {
    pub(crate) fn new(node: usize, is_second_pin: bool) -> Self {
        let place = node / 64 * 128 + 64 * usize::from(is_second_pin) + node % 64;
        Self(u32::try_from(place).expect("a circuit has fewer than 2^30 nodes"))
    }

    /// The event that stands for a buffer at the next vector, in a circuit of so many nodes.
    pub(crate) fn at_next_vector(buffer: usize, nodes: usize) -> Self {
        Self::new(nodes.next_multiple_of(Lanes::COUNT) + buffer, false)
    }

    /// An event that has no effect in a circuit of so many nodes.
    pub(crate) fn nowhere(nodes: usize) -> Self {
        Self::new(2 * nodes.next_multiple_of(Lanes::COUNT), false)
    }

    #[inline(always)]
    pub(crate) fn add_if(self, has_happened: bool, events: &mut [[u64; 2]]) {
        events.as_flattened_mut()[self.0 as usize / 64] |= u64::from(has_happened) << (self.0 % 64);
    }
}

pub(crate) struct Agenda {
    pub(crate) flags: Vec<Flags>,
    /// For each 64 nodes, the events on each pin: at this vector, then at the next, then some that nothing reads.
    /// A node with an event on both pins is sure to be evaluated.
    pub(crate) events: Vec<[u64; 2]>,
}

/// The nodes at which a fault begins or ceases to flip the AND of the good pins.
#[inline(always)]
fn excitation_changes(
    faulty: &[Lanes; Effect::ALL.len()],
    word: usize,
    [a, b]: [u64; 2],
    [old_a, old_b]: [u64; 2],
) -> u64 {
    let mut changes = 0;
    for &effect in &Effect::ALL {
        let flips = effect.evaluate(a, b) ^ (a & b);
        let flipped = effect.evaluate(old_a, old_b) ^ (old_a & old_b);
        changes |= faulty[effect as usize].0[word] & (flips ^ flipped);
    }
    changes
}

impl Agenda {
    pub(crate) fn new(nodes: usize) -> Self {
        let flags =
            Flags { good: [[Lanes::NONE; 2]; 2], carrying: [Lanes::NONE; 2], faulty: [Lanes::NONE; Effect::ALL.len()] };
        let count = nodes.div_ceil(Lanes::COUNT);
        Self { flags: vec![flags; count], events: vec![[0; 2]; 16 * count + 1] }
    }

    /// Has the node evaluated at the coming vector.
    pub(crate) fn add(&mut self, node: usize) {
        self.events[node / 64].iter_mut().for_each(|on_pin| *on_pin |= 1 << (node % 64));
    }

    /// Notes that a node has gained or lost a fault, and so must be evaluated.
    pub(crate) fn toggle_fault(&mut self, site: Site) {
        let (node, effect) = (site.node(), site.effect());
        self.flags[node / Lanes::COUNT].faulty[effect as usize].0[node / 64 % 8] ^= 1 << (node % 64);
        self.add(node);
    }

    /// Takes the next vector's good values, and adds the events that their changes cause.
    #[inline(always)]
    pub(crate) fn advance(&mut self, good: &GoodBlock) {
        let (now, next) = self.events.as_chunks_mut::<8>().0.split_at_mut(self.flags.len());
        for (index, ((flags, now), next)) in self.flags.iter_mut().zip(now).zip(next).enumerate() {
            let (mut events, pins) = ([0; 8], good.pins(index));
            for ([a, b], [old_a, old_b]) in pins.iter().zip(&flags.good) {
                let Flags { carrying: [on_a, on_b], faulty, .. } = &*flags;
                for (word, events) in events.iter_mut().enumerate() {
                    let (new, old) = ([a.0[word], b.0[word]], [old_a.0[word], old_b.0[word]]);
                    // A pin's value decides what becomes of the other pin's faults, and of its own only beside those.
                    *events |= (new[0] ^ old[0]) & on_b.0[word] | (new[1] ^ old[1]) & on_a.0[word];
                    *events |= excitation_changes(faulty, word, new, old);
                }
            }
            flags.good = pins;
            for ((now, next), events) in now.iter_mut().zip(next).zip(events) {
                *now = [now[0] | events | std::mem::take(&mut next[0]), now[1] | events];
            }
        }
    }
}
