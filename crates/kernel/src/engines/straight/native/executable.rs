//! Memory from which a [`Listing`] can be run. It is never writable at the same time.

#![allow(unsafe_code, reason = "it calls the code that it was given")]

use std::io;
use std::sync::LazyLock;

use memmap2::{Mmap, MmapMut};

use super::listing::{Listing, Needs};
use crate::simd::Word;

const VZEROUPPER_RET: [u8; 4] = [0xc5, 0xf8, 0x77, 0xc3];

/// A listing and a return. There is one only if the processor has every instruction of a listing.
#[derive(Debug)]
pub(in crate::engines::straight) struct Executable(Mmap, Needs);

impl Executable {
    /// Whether the processor has the instructions, and the system lets a program run code that it wrote.
    pub(super) fn is_allowed() -> bool {
        static IS_ALLOWED: LazyLock<bool> = LazyLock::new(|| Executable::load(&mut None, &Listing::new(64)).is_ok());
        *IS_ALLOWED
    }

    /// Replaces the code in that place, whose memory it uses again. A failure leaves the place empty.
    pub(super) fn load(place: &mut Option<Self>, listing: &Listing) -> io::Result<()> {
        if !has_instructions() {
            return Err(io::ErrorKind::Unsupported.into());
        }
        let (bytes, needs) = listing.finished();
        let len = bytes.len() + VZEROUPPER_RET.len();
        let mut memory = match place.take().filter(|Self(memory, _)| memory.len() >= len) {
            Some(Self(memory, _)) => memory.make_mut()?,
            None => MmapMut::map_anon(len + len / 2)?,
        };
        memory[..bytes.len()].copy_from_slice(bytes);
        memory[bytes.len()..len].copy_from_slice(&VZEROUPPER_RET);
        *place = Some(Self(memory.make_exec()?, needs));
        Ok(())
    }
}

fn has_instructions() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

impl Executable {
    /// Runs the code once. Each of the good values is all zeros or all ones.
    #[inline(always)]
    pub(in crate::engines::straight) fn run<W: Word>(&self, slots: &mut [W], good_values: &[u32]) {
        let Self(code, Needs { word_bytes, extents: [_, slot_count, good_count] }) = self;
        assert!(size_of::<W>() == *word_bytes && slots.as_ptr().addr().is_multiple_of(*word_bytes));
        assert!(*slot_count <= slots.len() as u64 && *good_count <= good_values.len() as u64);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the processor has the listing's instructions. They stay within what was just
        // checked, end in a return, and change no register that this convention preserves. Any bytes are a valid word.
        unsafe {
            let function: unsafe extern "sysv64" fn(*mut W, *const u32) = std::mem::transmute(code.as_ptr());
            function(slots.as_mut_ptr(), good_values.as_ptr());
        }
        #[cfg(not(target_arch = "x86_64"))]
        unreachable!("{code:?} is for another processor");
    }
}
