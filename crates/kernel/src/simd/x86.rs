#![allow(unsafe_code, reason = "intrinsics, behind a check of the processor")]

use std::arch::x86_64::*;

use stuckat_core::Simd;

use super::lanes::Lanes;
use super::registers::word_on_registers;
use super::word::{Vectorised, Word};

word_on_registers!(
    Avx2([__m256i; 2]),
    splat _mm256_set1_epi64x, and _mm256_and_si256, or _mm256_or_si256, xor _mm256_xor_si256,
    and_not(kept, removed) _mm256_andnot_si256(removed, kept),
    any(all) _mm256_testz_si256(all, all) == 0,
    #[inline(always)]
    fn busy_bytes(self) -> u64 {
        // SAFETY: as in `splat`.
        unsafe {
            let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(self.0[0], _mm256_setzero_si256())) as u32;
            let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(self.0[1], _mm256_setzero_si256())) as u32;
            !(u64::from(low) | u64::from(high) << 32)
        }
    }
);

word_on_registers!(
    Avx512([__m512i; 1]),
    splat _mm512_set1_epi64, and _mm512_and_si512, or _mm512_or_si512, xor _mm512_xor_si512,
    and_not(kept, removed) _mm512_andnot_si512(removed, kept),
    any(all) _mm512_test_epi64_mask(all, all) != 0,
    #[inline(always)]
    fn busy_bytes(self) -> u64 {
        // Comparing bytes would need a further extension. This path has AVX2 as well.
        Avx2::load(&self.lanes()).busy_bytes()
    }
);

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx2<V: Vectorised>(work: V) -> V::Output {
    work.run::<Avx2>()
}

#[target_feature(enable = "avx512f,avx2,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx512<V: Vectorised>(work: V) -> V::Output {
    work.run::<Avx512>()
}

/// Runs the work if `simd` is an x86 path that this processor has, and else hands it back.
pub(super) fn try_run<V: Vectorised>(simd: Simd, work: V) -> Result<V::Output, V> {
    match simd {
        // SAFETY: `is_available` checks every feature that the function enables.
        Simd::Avx2 if simd.is_available() => Ok(unsafe { with_avx2(work) }),
        // SAFETY: `is_available` checks every feature that the function enables.
        Simd::Avx512 if simd.is_available() => Ok(unsafe { with_avx512(work) }),
        _ => Err(work),
    }
}
