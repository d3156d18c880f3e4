//! What reading and writing do to an array's contents.

use std::ops::Range;

use super::contents::Reach;
use super::declared::mask_of;
use super::{Contents, MemoryArray, MemoryWord};
use crate::Logic;

/// What is on the pins of a write port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Write {
    /// The address.
    pub address: MemoryWord,
    /// An enable for each bit.
    pub enables: MemoryWord,
    /// The data.
    pub data: MemoryWord,
}

impl Write {
    /// Whether any enable is not 0.
    #[inline]
    pub fn is_active(&self) -> bool {
        self.enables != MemoryWord::ZERO
    }

    /// Whether it is active with an X in its address, and so may reach any number of words.
    #[inline]
    pub fn is_wide(&self) -> bool {
        self.is_active() && self.address.unknown != 0
    }
}

impl MemoryArray {
    /// The bits of a word.
    #[inline]
    pub fn mask(&self) -> u64 {
        mask_of(self.width)
    }

    /// Whether it may give an X though its pins and contents have none: at an address that has no word, or after two
    /// ports without a priority have written one bit.
    pub fn may_make_unknown(&self) -> bool {
        let has_gaps = self.first_address != 0 || (self.words as u128) < 1 << self.address_bits;
        has_gaps || self.writes.iter().any(|port| port.wins_over.contains(&false))
    }

    /// The slot of the word at an address, unless that has an X or no word has it.
    #[inline]
    pub fn slot_at(&self, address: MemoryWord) -> Option<u32> {
        let MemoryWord { ones, unknown } = self.extended(address);
        (unknown == 0 && self.has_word(ones)).then(|| self.declared.slot_of(ones))
    }

    /// What a port reads at an address.
    #[inline]
    pub fn read(&self, contents: &Contents, address: MemoryWord) -> MemoryWord {
        self.slot_at(address).map_or(MemoryWord::filled(Logic::X, self.mask()), |slot| contents.get(slot))
    }

    /// Takes the contents through an edge. `writes` has the pins of each port.
    pub fn write(&self, contents: &mut Contents, writes: &[Write]) {
        if !writes.iter().any(Write::is_wide) {
            for slot in self.slots_written(writes) {
                contents.set(slot, self.written(slot, contents.get(slot), writes));
            }
        } else if contents.unknown_bits() < (self.words * self.width) as u64
            || self.slots_written(writes).next().is_some()
        {
            let change = |slot, old| {
                if self.has_word(self.address_of(slot)) { self.written(slot as u32, old, writes) } else { old }
            };
            contents.rewrite(|slots, unknown_bits| self.reach(writes, slots, unknown_bits), change);
        }
    }

    /// The slots that the active ports with known addresses are at. One may come more than once.
    #[inline]
    pub fn slots_written<'a>(&'a self, writes: &'a [Write]) -> impl Iterator<Item = u32> + 'a {
        writes.iter().filter(|write| write.is_active()).filter_map(|write| self.slot_at(write.address))
    }

    /// What becomes of the word in a slot. Writing the same again changes nothing more.
    #[inline]
    pub fn written(&self, slot: u32, old: MemoryWord, writes: &[Write]) -> MemoryWord {
        let address = self.address_of(slot.into());
        let reached = |write: &Write| match self.extended(write.address) {
            at if (at.ones ^ address) & !at.unknown != 0 => MemoryWord::ZERO,
            at if at.unknown != 0 => MemoryWord::filled(Logic::X, write.enables.maybe_ones()),
            _ => write.enables,
        };
        self.writes.iter().zip(writes).fold(old, |word, (port, write)| {
            let rivals = port.wins_over.iter().zip(writes).filter(|(wins, _)| !**wins);
            let data = rivals.fold(write.data, |data, (_, rival)| {
                MemoryWord::filled(Logic::X, reached(rival).maybe_ones()).select(data, rival.data)
            });
            reached(write).select(word, data)
        })
    }

    /// Subtrees fare alike if the same ports may reach them.
    fn reach(&self, writes: &[Write], slots: Range<u64>, unknown_bits: u64) -> Reach<Vec<bool>> {
        let size = slots.end - slots.start;
        let Some(first) = self.first_address_of(slots) else { return Reach::Mixed };
        let may_reach = |write: &Write| {
            let at = self.extended(write.address);
            write.is_active() && (at.ones ^ first) & !at.unknown & !(size - 1) == 0
        };
        // Only a known address can bring a value back to where all is X.
        let is_all_unknown = unknown_bits == size * self.width as u64;
        let may_change = |write: &Write| may_reach(write) && !(is_all_unknown && write.is_wide());
        if self.has_word(first) && writes.iter().any(may_change) {
            Reach::Alike(writes.iter().map(may_reach).collect())
        } else {
            Reach::Nothing
        }
    }

    /// An address in 64 bits. It has a sign if the first word's is negative.
    #[inline]
    fn extended(&self, address: MemoryWord) -> MemoryWord {
        let spare = (MemoryWord::BITS - self.address_bits) as u32;
        let extend = |bits: u64| (bits.wrapping_shl(spare) as i64).wrapping_shr(spare) as u64;
        if self.first_address < 0 {
            MemoryWord { ones: extend(address.ones), unknown: extend(address.unknown) }
        } else {
            address
        }
    }

    #[inline]
    pub(super) fn has_word(&self, address: u64) -> bool {
        address.wrapping_sub(self.first_address as u64) < self.words as u64
    }

    /// The first address from the first word's on that has that slot.
    #[inline]
    pub(super) fn address_of(&self, slot: u64) -> u64 {
        let first = self.first_address as u64;
        first.wrapping_add(self.declared.slot_of(slot.wrapping_sub(first)).into())
    }

    /// The address of the first of some slots, if the rest follow it, and all have words or none has.
    pub(super) fn first_address_of(&self, slots: Range<u64>) -> Option<u64> {
        let [first, last] = [slots.start, slots.end - 1].map(|slot| self.address_of(slot));
        let is_run = last.wrapping_sub(first) == slots.end - 1 - slots.start;
        (is_run && self.has_word(first) == self.has_word(last)).then_some(first)
    }
}
