#![allow(unsafe_code, reason = "intrinsics that every 64-bit Arm processor has")]

use std::arch::aarch64::*;

use super::lanes::Lanes;
use super::registers::word_on_registers;
use super::word::Word;

word_on_registers!(
    Neon([uint64x2_t; 4]),
    splat vdupq_n_u64, and vandq_u64, or vorrq_u64, xor veorq_u64,
    and_not(kept, removed) vbicq_u64(kept, removed),
    any(all) vmaxvq_u32(vreinterpretq_u32_u64(all)) != 0
);
