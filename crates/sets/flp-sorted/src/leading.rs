//! The length of the run at the start of two windows. Compilers do not vectorise this, so x86-64 has it written out.

#![allow(unsafe_code, reason = "SSE2 intrinsics")]

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(crate) use portable as leading;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use with_sse2 as leading;

use crate::window::Window;

/// For how many slots in a row `a` equals `b`, or without `EQUAL` is below it.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
pub(crate) fn portable<const EQUAL: bool>(a: &Window, b: &Window) -> usize {
    a.iter().zip(b).take_while(|(a, b)| if EQUAL { a == b } else { a < b }).count()
}

/// The same with no branch, for slots below 2^31.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(crate) fn with_sse2<const EQUAL: bool>(a: &Window, b: &Window) -> usize {
    use std::arch::x86_64::{
        __m128i, _mm_cmpeq_epi32, _mm_cmplt_epi32, _mm_movemask_epi8, _mm_packs_epi16, _mm_packs_epi32,
    };
    use std::mem::transmute;

    // SAFETY: the target has SSE2, and a window has the size of four registers, for which any bits are valid.
    let holds = unsafe {
        let (a, b) = (transmute::<Window, [__m128i; 4]>(*a), transmute::<Window, [__m128i; 4]>(*b));
        let quarter = |at: usize| if EQUAL { _mm_cmpeq_epi32(a[at], b[at]) } else { _mm_cmplt_epi32(a[at], b[at]) };
        let halves = [_mm_packs_epi32(quarter(0), quarter(1)), _mm_packs_epi32(quarter(2), quarter(3))];
        _mm_movemask_epi8(_mm_packs_epi16(halves[0], halves[1]))
    };
    holds.trailing_ones() as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::window::{END, WIDTH};

    #[test]
    fn every_length_of_run_is_that_of_the_portable_code() {
        for len in 0..=WIDTH {
            for high in [1, 0x8000, END] {
                // One slot ends the run, and those after it would go on with it.
                let all_but_one = |usual, other| std::array::from_fn(|slot| if slot == len { other } else { usual });
                let (below, equal, limit) = (all_but_one(high - 1, high), all_but_one(high, 0), [high; WIDTH]);
                assert_eq!([leading::<false>(&below, &limit), portable::<false>(&below, &limit)], [len; 2]);
                assert_eq!([leading::<true>(&equal, &limit), portable::<true>(&equal, &limit)], [len; 2]);
            }
        }
    }
}
