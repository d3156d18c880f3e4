//! A word for each lane, and the way between that and a signal for each bit.

use stuckat_netlist::MemoryWord;

use crate::simd::{Lanes, transpose};

/// Row `lane % 64` has a lane's word in part `lane / 64`. Once transposed, row `bit` has that bit of every lane.
#[derive(Clone, Copy, Debug)]
pub(super) struct LaneWords {
    ones: [Lanes; 64],
    /// It means nothing, and costs nothing, unless there is an X.
    unknown: [Lanes; 64],
    has_unknown: bool,
}

impl LaneWords {
    pub(super) const ZERO: Self = Self { ones: [Lanes::NONE; 64], unknown: [Lanes::NONE; 64], has_unknown: false };

    /// Takes the rails of each bit, from the lowest. Only those lanes matter.
    #[inline(always)]
    pub(super) fn gather(&mut self, width: usize, lanes: Lanes, rails: impl Fn(usize) -> [Lanes; 2]) {
        let mut any_unknown = Lanes::NONE;
        for bit in 0..width {
            let [one, zero] = rails(bit);
            (self.ones[bit], self.unknown[bit]) = (one, !(one | zero));
            any_unknown = any_unknown | self.unknown[bit];
        }
        self.has_unknown = !(any_unknown & lanes).is_empty();
        for rows in [&mut self.ones, &mut self.unknown].into_iter().take(1 + usize::from(self.has_unknown)) {
            rows[width..].fill(Lanes::NONE);
            transpose(rows);
        }
    }

    /// Writes the rails of each bit. It leaves the words in no useful state.
    #[inline(always)]
    pub(super) fn scatter(&mut self, lanes: Lanes, rails: &mut [[Lanes; 2]]) {
        for rows in [&mut self.ones, &mut self.unknown].into_iter().take(1 + usize::from(self.has_unknown)) {
            transpose(rows);
        }
        for (bit, [one, zero]) in rails.iter_mut().enumerate() {
            let unknown = if self.has_unknown { self.unknown[bit] } else { Lanes::NONE };
            *one = *one & !lanes | self.ones[bit] & lanes;
            *zero = *zero & !lanes | !(self.ones[bit] | unknown) & lanes;
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> MemoryWord {
        let unknown = if self.has_unknown { self.unknown[lane % 64].0[lane / 64] } else { 0 };
        MemoryWord { ones: self.ones[lane % 64].0[lane / 64], unknown }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, word: MemoryWord) {
        if word.unknown != 0 && !std::mem::replace(&mut self.has_unknown, true) {
            self.unknown.fill(Lanes::NONE);
        }
        self.ones[lane % 64].0[lane / 64] = word.ones;
        self.unknown[lane % 64].0[lane / 64] = word.unknown;
    }
}
