//! Tricks on 64-bit words.

use crate::simd::Lanes;

/// The positions of the set bits, lowest first.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(position)
    })
}

/// The lowest `count` bits, or all 64.
#[inline(always)]
pub(crate) fn low_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// Bytes that are each 0 or 1, as the bits of a word.
#[inline(always)]
pub(crate) fn pack(flags: &[u8; 64]) -> u64 {
    let mut bits = 0;
    for (index, bytes) in flags.as_chunks::<8>().0.iter().enumerate() {
        bits |= u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * index);
    }
    bits
}

/// Transposes eight 64 by 64 bit matrices at once, one in each part of the rows.
#[inline(always)]
pub fn transpose(rows: &mut [Lanes; 64]) {
    swap_blocks::<32>(rows, 0x0000_0000_ffff_ffff);
    swap_blocks::<16>(rows, 0x0000_ffff_0000_ffff);
    swap_blocks::<8>(rows, 0x00ff_00ff_00ff_00ff);
    swap_blocks::<4>(rows, 0x0f0f_0f0f_0f0f_0f0f);
    swap_blocks::<2>(rows, 0x3333_3333_3333_3333);
    swap_blocks::<1>(rows, 0x5555_5555_5555_5555);
}

#[inline(always)]
fn swap_blocks<const SIZE: usize>(rows: &mut [Lanes; 64], low_columns: u64) {
    for pair in 0..32 {
        let upper = pair / SIZE * 2 * SIZE + pair % SIZE;
        // Keeps the compiler from vectorising across rows, with gathers, when each row is a vector already.
        let rows = std::hint::black_box(&mut *rows);
        let (mut top, mut bottom) = (rows[upper], rows[upper + SIZE]);
        for part in 0..8 {
            let swapped = (top.0[part] >> SIZE ^ bottom.0[part]) & low_columns;
            top.0[part] ^= swapped << SIZE;
            bottom.0[part] ^= swapped;
        }
        (rows[upper], rows[upper + SIZE]) = (top, bottom);
    }
}

/// A set of numbers that gives them back lowest first, quickly even when they are few and far apart.
#[derive(Debug, Default)]
pub(crate) struct SparseQueue {
    words: Vec<u64>,
    /// One bit for each word that is not zero.
    summary: Vec<u64>,
    len: usize,
}

impl SparseQueue {
    pub(crate) fn new(bound: usize) -> Self {
        Self { words: vec![0; bound / 64 + 1], summary: vec![0; bound / 4096 + 1], len: 0 }
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, number: usize) {
        let word = &mut self.words[number / 64];
        self.len += (!*word >> (number % 64) & 1) as usize;
        *word |= 1 << (number % 64);
        self.summary[number / 4096] |= 1 << (number / 64 % 64);
    }

    /// Takes the lowest number, which must be at least `from`.
    #[inline(always)]
    pub(crate) fn pop(&mut self, from: usize) -> Option<usize> {
        self.len = self.len.checked_sub(1)?;
        let mut top = from / 4096;
        while self.summary[top] == 0 {
            top += 1;
        }
        let index = 64 * top + self.summary[top].trailing_zeros() as usize;
        let word = self.words[index];
        self.words[index] = word & (word - 1);
        self.summary[top] ^= u64::from(word & (word - 1) == 0) << (index % 64);
        Some(64 * index + word.trailing_zeros() as usize)
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::SplitMix64;

    use super::*;

    #[test]
    fn transpose_swaps_rows_and_columns_in_each_part() {
        let mut random = SplitMix64::new(7);
        let before: [Lanes; 64] = std::array::from_fn(|_| Lanes(std::array::from_fn(|_| random.next_u64())));
        let mut after = before;
        transpose(&mut after);
        for (row, lane) in (0..64).flat_map(|row| (0..512).map(move |lane| (row, lane))) {
            assert_eq!(after[row].get(lane), before[lane % 64].get(lane / 64 * 64 + row));
        }
    }

    #[test]
    fn the_queue_gives_each_number_once_in_order() {
        let mut queue = SparseQueue::new(100_000);
        [99_999, 3, 4096, 3, 64, 65].into_iter().for_each(|number| queue.insert(number));
        assert_eq!(std::iter::from_fn(|| queue.pop(0)).collect::<Vec<_>>(), [3, 64, 65, 4096, 99_999]);
    }
}
