//! The inner loop, which needs AVX-512 with its byte instructions.

#![allow(unsafe_code, reason = "intrinsics, behind a check of the processor")]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::batches::{Batches, Bytes};
use super::functions::{HALVES, JOIN};
use crate::simd::Lanes;

/// The proof that this processor has the instructions.
#[derive(Clone, Copy, Debug)]
pub(super) struct ByteShuffles(());

impl ByteShuffles {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vbmi")).then_some(Self(()))
    }

    /// Works out all further values from those of the sources.
    #[inline]
    pub(super) fn evaluate(self, batches: &Batches, values: &mut [Lanes]) {
        // SAFETY: only `detect` makes this type.
        unsafe { evaluate(batches, values) }
    }
}

#[inline(always)]
fn word(Bytes(bytes): Bytes) -> __m512i {
    // SAFETY: both types are 64 bytes of plain integers.
    unsafe { transmute(bytes) }
}

// Tables for a function of three words.
const SECOND_IF_FIRST_ELSE_THIRD: i32 = 0xca;
const ANY: i32 = 0xfe;

#[target_feature(enable = "avx512bw,avx512vbmi")]
fn evaluate(all: &Batches, values: &mut [Lanes]) {
    // SAFETY: these are plain integers on both sides, of the same size and no stricter alignment.
    let (halves, bytes) = unsafe {
        let bytes = std::slice::from_raw_parts_mut(values.as_mut_ptr().cast::<u8>(), size_of_val(values));
        (transmute::<[[u8; 128]; 2], [[__m512i; 2]; 2]>(HALVES), bytes)
    };
    let select = |mask: i8, chosen, other| {
        _mm512_ternarylogic_epi32::<SECOND_IF_FIRST_ELSE_THIRD>(_mm512_set1_epi8(mask), chosen, other)
    };
    let mut reads = &all.reads[..];
    for (batch, extent) in all.batches.iter().zip(&all.extents) {
        let mut pins = [_mm512_setzero_si512(); 4];
        for read in reads.split_off(..extent.reads).expect("each batch has its reads") {
            let source = word(Bytes(bytes.as_chunks().0[read.word]));
            for (pin, picked) in pins.iter_mut().enumerate() {
                *picked = _mm512_mask_permutexvar_epi8(*picked, read.lanes[pin], word(batch.bytes[pin]), source);
            }
        }
        let pin = |pin: usize| _mm512_multishift_epi64_epi8(word(batch.shifts[pin]), pins[pin]);
        let half = |half: usize| {
            let index = select(0b1111, select(0b11, pin(2 * half), pin(2 * half + 1)), word(batch.kinds[half]));
            _mm512_permutex2var_epi8(halves[half][0], index, halves[half][1])
        };
        let index = _mm512_ternarylogic_epi32::<ANY>(half(0), half(1), word(batch.kinds[2]));
        let outputs = _mm512_permutexvar_epi8(index, word(Bytes(JOIN)));

        // Sums of neighbours, weighted by 1 and 4 and then by 1 and 16, put four outputs into a byte.
        let pairs = _mm512_maddubs_epi16(outputs, _mm512_set1_epi16(0x0401));
        let packed = _mm512_cvtepi32_epi8(_mm512_madd_epi16(pairs, _mm512_set1_epi32(0x0010_0001)));
        // SAFETY: both types are 16 bytes of plain integers.
        bytes[extent.first_byte..][..16].copy_from_slice(&unsafe { transmute::<__m128i, [u8; 16]>(packed) });
    }
}
