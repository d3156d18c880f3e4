//! What a memory holds before the first vector.

use super::contents::Reach;
use super::{Contents, MemoryArray, MemoryWord};
use crate::Logic;

/// The words that a design or an image gives a memory of any width. A word *has contents* unless it is all X.
#[derive(Clone, Debug)]
pub struct DeclaredWords {
    pub(super) width: usize,
    /// One for each 64 bits of a word. An X in a word that has contents is set in both fields.
    pub(super) slices: Vec<Contents>,
}

/// The mask of a word that has so many bits.
pub(super) fn mask_of(width: usize) -> u64 {
    u64::MAX >> MemoryWord::BITS.saturating_sub(width)
}

impl DeclaredWords {
    /// So many words of that width, none with contents.
    pub fn blank(words: usize, width: usize) -> Self {
        let slice = |first| Contents::filled(words, MemoryWord::filled(Logic::X, mask_of(width - first)));
        Self { width, slices: (0..width).step_by(MemoryWord::BITS).map(slice).collect() }
    }

    /// The bits of the word at an address, from the lowest.
    pub fn get(&self, address: i64) -> impl Iterator<Item = Logic> + '_ {
        let words = self.slices.iter().map(move |slice| slice.get(slice.slot_of(address as u64)));
        words.flat_map(|word| (0..MemoryWord::BITS).map(move |bit| word.get(bit))).take(self.width)
    }

    /// Replaces that word.
    pub fn set(&mut self, address: i64, bits: &[Logic]) {
        assert_eq!(bits.len(), self.width, "a word of another width");
        let has_contents = bits.iter().any(|&bit| bit != Logic::X);
        for (slice, bits) in self.slices.iter_mut().zip(bits.chunks(MemoryWord::BITS)) {
            let word: MemoryWord = bits.iter().copied().collect();
            let ones = if has_contents { word.maybe_ones() } else { 0 };
            slice.set(slice.slot_of(address as u64), MemoryWord { ones, ..word });
        }
    }
}

impl MemoryArray {
    /// Its contents at the start, given the circuit's start state. A slot that no word has is 0.
    pub fn start(&self, start: &[Logic]) -> Contents {
        let fills = self.fills.map(|fill| start[fill]);
        let mut contents = self.declared.clone();
        let reach =
            |slots, _| self.first_address_of(slots).map_or(Reach::Mixed, |first| Reach::Alike(self.has_word(first)));
        contents.rewrite(reach, |slot, MemoryWord { ones, unknown }| {
            let [blank, undeclared] = [0, 1].map(|kind| MemoryWord::filled(fills[kind], unknown & [!ones, ones][kind]));
            let word = MemoryWord { ones: ones & !unknown, unknown: 0 } ^ blank ^ undeclared;
            if self.has_word(self.address_of(slot)) { word } else { MemoryWord::ZERO }
        });
        contents
    }
}
