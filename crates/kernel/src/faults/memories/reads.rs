//! Gives each read port its word in every lane.

use stuckat_netlist::{Contents, Logic, MemoryArray, MemoryWord};

use super::lane_words::LaneWords;
use super::{GroupMemories, GroupState, VECTORS_BEFORE_CLASSES, flipped};
use crate::faults::LaneGroup;
use crate::faults::words::FaultyWords;
use crate::good::{GoodVector, Span};
use crate::program::{Literal, Program, Read};
use crate::simd::{Lanes, Word};

/// What a port last looked up for the lanes that do not share the good circuit's read. An address often stays.
#[derive(Debug)]
pub(super) struct LastRead {
    /// The rails of each bit.
    address: Vec<[Lanes; 2]>,
    word: Vec<[Lanes; 2]>,
    /// The lanes in which that is still the word at that address.
    pub(super) is_current: Lanes,
    scratch: Box<LaneWords>,
}

impl LastRead {
    pub(super) fn new(read: &Read) -> Self {
        let [address, word] = [read.address.len(), read.word.len()].map(|bits| vec![[Lanes::NONE; 2]; bits]);
        Self { address, word, is_current: Lanes::NONE, scratch: Box::new(LaneWords::ZERO) }
    }
}

impl LaneGroup {
    /// Begins a vector of the span, if the program has memories. Gives the lanes that the kernel cannot follow. Doing it
    /// again does no harm.
    #[inline(always)]
    pub(crate) fn read_memories<W: Word>(
        &mut self,
        program: &Program,
        (span, good): (&Span<'_>, GoodVector<'_>),
        state: &mut impl GroupState,
    ) -> Lanes {
        let Some(mut memories) = self.memories.take() else { return Lanes::NONE };
        if memories.vectors == VECTORS_BEFORE_CLASSES {
            memories.sort_into_classes();
        }
        memories.vectors += 1;
        let (contents, mut lost) = (span.block.contents(program, good.bit), Lanes::NONE);
        for (port, read) in program.memories.reads.iter().enumerate() {
            memories.addresses.settle::<W>((program, read), self, good, state);
            let apart = memories.read(program, port, good, &contents[read.memory], *self.alive());
            for (flip_flop, &rails) in read.word.clone().zip(&memories.last_reads[port].word) {
                let good = good.rails_of(Literal::of(program.flip_flop_nodes().start + flip_flop));
                let [one, zero] = flipped(good, rails);
                lost = lost | state.set_flips(flip_flop, good, [one & apart, zero & apart]);
            }
        }
        self.memories = Some(memories);
        lost
    }
}

impl GroupMemories {
    /// Gives the lanes whose word may not be the good circuit's, and leaves theirs in the port's last read.
    #[inline(always)]
    fn read(
        &mut self,
        program: &Program,
        port: usize,
        good: GoodVector<'_>,
        contents: &Contents,
        alive: Lanes,
    ) -> Lanes {
        let (read, last) = (&program.memories.reads[port], &mut self.last_reads[port]);
        let array = &program.memories.arrays[read.memory];
        let good_rails =
            |bit: Literal| good.rails_of(bit.moved_to(program.memories.address_nodes[bit.node()].node as usize));
        let (mut elsewhere, mut moved, mut is_known) = (Lanes::NONE, Lanes::NONE, alive);
        for (&bit, old) in read.address.iter().zip(&mut last.address) {
            let flips = self.addresses.flips(bit);
            let [one, zero] = flipped(good_rails(bit), flips);
            elsewhere = elsewhere | flips[0] | flips[1];
            moved = moved | (one ^ old[0]) | (zero ^ old[1]);
            is_known = is_known & (one | zero);
            *old = [one, zero];
        }
        last.is_current = last.is_current & !moved;

        let good_address = read.address.iter().map(|&bit| Logic::from_rails(good_rails(bit))).collect();
        let differing = array.slot_at(good_address).map_or(Lanes::NONE, |slot| self.differing[read.memory].at(slot));
        // Where the address has an X, the port's gates give X whatever the word is.
        let apart = (elsewhere | differing) & is_known;
        let due = apart & !last.is_current;
        if !due.is_empty() {
            let LastRead { address, scratch, word, .. } = last;
            scratch.gather(address.len(), due, |bit| address[bit]);
            look_up(array, contents, due, scratch, |lane| Some(&self.words[lane].as_ref()?[read.memory]));
            scratch.scatter(due, word);
            last.is_current = last.is_current | due;
        }
        apart
    }
}

/// Replaces each of those lanes' addresses by its word.
fn look_up<'w>(
    array: &MemoryArray,
    good: &Contents,
    lanes: Lanes,
    scratch: &mut LaneWords,
    words_of: impl Fn(usize) -> Option<&'w FaultyWords>,
) {
    // Neighbours in the circuit often go astray alike.
    let mut last = (0, good.get(0));
    for lane in lanes.iter() {
        let word = array.slot_at(scratch.get(lane)).map_or(MemoryWord::filled(Logic::X, array.mask()), |slot| {
            if slot != last.0 {
                last = (slot, good.get(slot));
            }
            words_of(lane).map_or(last.1, |words| words.get(slot, last.1))
        });
        scratch.set(lane, word);
    }
}
