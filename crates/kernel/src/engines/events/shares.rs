//! An estimate of how many events each lane takes part in, by which busy faults are packed together.

use super::differences::Differences;
use crate::simd::{Lanes, Word};

/// One event in so many is looked at.
const SAMPLING: usize = 32;

/// A counter for each lane, with one word for each bit of the counts.
#[derive(Debug, Default)]
pub(crate) struct EventShares {
    bits: Vec<Lanes>,
    /// The events to pass over before the next sample.
    skipped: usize,
    pub(super) vectors: usize,
}

impl EventShares {
    pub(crate) fn clear(&mut self) {
        self.bits.clear();
        self.vectors = 0;
    }

    /// Takes note of gates that have just been evaluated.
    #[inline(always)]
    pub(super) fn sample<W: Word, const RAILS: usize>(&mut self, gates: &[u32], differences: &Differences) {
        while let Some(&gate) = gates.get(self.skipped) {
            self.add_sample(differences.lanes::<W, RAILS>(gate as usize));
            self.skipped += SAMPLING;
        }
        self.skipped -= gates.len();
    }

    #[inline(always)]
    fn add_sample<W: Word>(&mut self, mut carry: W) {
        for bit in &mut self.bits {
            let old = W::load(bit);
            *bit = old.xor(carry).lanes();
            carry = carry.and(old);
            if !carry.any() {
                return;
            }
        }
        self.bits.push(carry.lanes());
    }

    #[inline(always)]
    pub(crate) fn events_per_vector(&self, lane: usize) -> u16 {
        let samples = self.bits.iter().rev().fold(0, |count, bit| 2 * count + usize::from(bit.get(lane)));
        if samples == 0 { 0 } else { u16::try_from(SAMPLING * samples / self.vectors).unwrap_or(u16::MAX) }
    }
}
