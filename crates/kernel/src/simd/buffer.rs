//! Memory for words of any width.

#![allow(unsafe_code, reason = "it is read as whichever word is in use")]

use super::lanes::Lanes;
use super::word::Word;

/// Narrow words lie side by side in it, so they take less of the cache.
#[derive(Debug, Default)]
pub(crate) struct WordBuffer(Vec<Lanes>);

impl WordBuffer {
    /// At least `count` words. They hold whatever the memory last did.
    #[inline(always)]
    pub(crate) fn at_least<W: Word>(&mut self, count: usize) -> &mut [W] {
        const { assert!(size_of::<W>() <= size_of::<Lanes>() && align_of::<W>() <= align_of::<Lanes>()) };
        let words_per_entry = size_of::<Lanes>() / size_of::<W>();
        self.0.resize(self.0.len().max(count.div_ceil(words_per_entry)), Lanes::NONE);
        // SAFETY: any bytes are a valid `Word`, by its contract. The assertion shows that they fit and are aligned.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), words_per_entry * self.0.len()) }
    }
}
