//! Memory from which a [`Listing`] can be run. It is never writable at the same time.

#![allow(unsafe_code, reason = "it calls the code that it was given")]

use std::io;

use memmap2::{Mmap, MmapMut};

use super::listing::{Listing, Needs};
use crate::simd::Word;

const VZEROUPPER_RET: [u8; 4] = [0xc5, 0xf8, 0x77, 0xc3];

/// There is one only if the processor has every instruction of a listing.
#[derive(Debug)]
pub(super) struct Executable {
    /// The listing that was loaded last, and a return.
    loaded: Option<(Mmap, Needs)>,
}

/// Code that is ready to run.
#[derive(Clone, Copy)]
pub(in crate::engines::straight) struct Routine<'a>(&'a (Mmap, Needs));

impl Executable {
    /// It gives `None` also if the system does not let a program run code that it wrote.
    pub(super) fn new() -> Option<Self> {
        let mut executable = has_instructions().then_some(Self { loaded: None })?;
        executable.load(&Listing::new(64)).ok()?;
        Some(executable)
    }

    pub(super) fn load(&mut self, listing: &Listing) -> io::Result<()> {
        let (bytes, needs) = listing.finished();
        let len = bytes.len() + VZEROUPPER_RET.len();
        let mut memory = match self.loaded.take().filter(|(memory, _)| memory.len() >= len) {
            Some((memory, _)) => memory.make_mut()?,
            None => MmapMut::map_anon(len + len / 2)?,
        };
        memory[..bytes.len()].copy_from_slice(bytes);
        memory[bytes.len()..len].copy_from_slice(&VZEROUPPER_RET);
        self.loaded = Some((memory.make_exec()?, needs));
        Ok(())
    }

    pub(super) fn routine(&self) -> Option<Routine<'_>> {
        self.loaded.as_ref().map(Routine)
    }
}

fn has_instructions() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

impl Routine<'_> {
    /// Runs the code once. Each of the good values is all zeros or all ones.
    #[inline(always)]
    pub(in crate::engines::straight) fn run<W: Word>(self, slots: &mut [W], good_values: &[u32]) {
        let (code, Needs { word_bytes, extents: [_, slot_count, good_count] }) = self.0;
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
