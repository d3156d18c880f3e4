//! Memory for words of any width.
#![allow(unsafe_code, reason = "it is read as whichever word is in use")]

use super::{Lanes, Word};

/// Narrow words lie side by side, so they take less of the cache.
#[derive(Debug, Default)]
pub(crate) struct Words(Vec<Lanes>);

impl Words {
    /// Makes room for so many. They hold whatever the memory last did.
    #[inline(always)]
    pub(crate) fn at_least<W: Word>(&mut self, count: usize) -> &mut [W] {
        self.0.resize(self.0.len().max(count.div_ceil(per_lanes::<W>())), Lanes::NONE);
        self.words_mut()
    }

    #[inline(always)]
    pub(crate) fn words<W: Word>(&self) -> &[W] {
        // SAFETY: a word is plain integers, and `per_lanes` checks that so many fit and are aligned.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), per_lanes::<W>() * self.0.len()) }
    }

    #[inline(always)]
    pub(crate) fn words_mut<W: Word>(&mut self) -> &mut [W] {
        // SAFETY: as in `words`.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), per_lanes::<W>() * self.0.len()) }
    }
}

#[inline(always)]
fn per_lanes<W: Word>() -> usize {
    const { assert!(size_of::<W>() <= size_of::<Lanes>() && align_of::<W>() <= align_of::<Lanes>()) };
    size_of::<Lanes>() / size_of::<W>()
}
