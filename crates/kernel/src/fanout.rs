//! Who reads each value, for the kernels that pass changes on.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use std::ops::Range;

/// So many readers are copied at a time, which saves most values a branch.
const PIECE: usize = 8;

/// Where one value's readers are in a [`Fanout`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Readers {
    first: u32,
    count: u32,
}

impl Readers {
    /// Their places among the readers of all values.
    #[inline(always)]
    pub(crate) fn places(self) -> Range<usize> {
        self.first as usize..self.first as usize + self.count as usize
    }
}

/// The readers of all values, one after another.
#[derive(Clone, Debug)]
pub(crate) struct Fanout(Vec<u32>);

impl Fanout {
    /// Takes each pair of a value and one of its readers, and gives each of so many values its part of the list.
    pub(crate) fn new(values: usize, pairs: impl Iterator<Item = (usize, u32)> + Clone) -> (Self, Vec<Readers>) {
        let mut parts = vec![Readers::default(); values];
        pairs.clone().for_each(|(value, _)| parts[value].count += 1);
        let mut total = 0;
        for part in &mut parts {
            part.first = total;
            total += std::mem::take(&mut part.count);
        }
        let mut list = vec![0; total as usize + PIECE];
        pairs.for_each(|(value, reader)| {
            let part = &mut parts[value];
            list[(part.first + part.count) as usize] = reader;
            part.count += 1;
        });
        (Self(list), parts)
    }

    #[inline(always)]
    pub(crate) fn of(&self, readers: Readers) -> &[u32] {
        &self.0[readers.places()]
    }

    /// The number of readers of all values together.
    pub(crate) fn total(&self) -> usize {
        self.0.len() - PIECE
    }

    /// A buffer into which every value's readers can be [copied](Self::copy) once.
    pub(crate) fn buffer(&self) -> Vec<u32> {
        vec![0; self.0.len()]
    }

    /// Copies a value's readers to `buffer[at..]`, and gives their number.
    ///
    /// # Safety
    /// The readers and the buffer must be this list's, and `at` no more than the readers of the other values.
    #[inline(always)]
    pub(crate) unsafe fn copy(&self, readers: Readers, buffer: &mut [u32], at: usize) -> usize {
        let (first, count) = (readers.first as usize, readers.count as usize);
        debug_assert!(at + count + PIECE <= buffer.len());
        let mut done = 0;
        loop {
            // SAFETY: the caller's promise. The list and the buffer each end in a spare piece.
            unsafe {
                let piece = self.0.as_ptr().add(first + done).cast::<[u32; PIECE]>().read();
                buffer.as_mut_ptr().add(at + done).cast::<[u32; PIECE]>().write(piece);
            }
            done += PIECE;
            if done >= count {
                return count;
            }
        }
    }
}
