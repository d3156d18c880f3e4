//! Tricks on 64-bit words.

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
    use super::*;

    #[test]
    fn the_queue_gives_each_number_once_in_order() {
        let mut queue = SparseQueue::new(100_000);
        [99_999, 3, 4096, 3, 64, 65].into_iter().for_each(|number| queue.insert(number));
        assert_eq!(std::iter::from_fn(|| queue.pop(0)).collect::<Vec<_>>(), [3, 64, 65, 4096, 99_999]);
    }
}
