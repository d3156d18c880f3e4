//! Indexing without bounds checks, for the innermost loops. Debug builds, and so the tests, still check.
#![allow(unsafe_code, reason = "bounds checks cost the inner loops about a third of their speed")]

pub(crate) trait Unchecked<T> {
    /// # Safety
    /// `index` must be in bounds.
    unsafe fn at(&self, index: usize) -> &T;

    /// # Safety
    /// `index` must be in bounds.
    unsafe fn at_mut(&mut self, index: usize) -> &mut T;
}

impl<T> Unchecked<T> for [T] {
    #[inline(always)]
    unsafe fn at(&self, index: usize) -> &T {
        debug_assert!(index < self.len());
        // SAFETY: the caller's promise.
        unsafe { self.get_unchecked(index) }
    }

    #[inline(always)]
    unsafe fn at_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.len());
        // SAFETY: the caller's promise.
        unsafe { self.get_unchecked_mut(index) }
    }
}
