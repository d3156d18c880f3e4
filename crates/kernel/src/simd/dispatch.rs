//! The one place where the instruction set is chosen.

use stuckat_core::Simd;

use super::lanes::Lanes;
use super::word::{Vectorised, Word};

/// Runs the work on the given instruction set, or on the portable path if the processor lacks it.
pub fn dispatch<V: Vectorised>(simd: Simd, work: V) -> V::Output {
    #[cfg(target_arch = "x86_64")]
    let work = match super::x86::try_run(simd, work) {
        Ok(output) => return output,
        Err(work) => work,
    };
    #[cfg(target_arch = "aarch64")]
    if simd == Simd::Neon {
        return work.run::<super::neon::Neon>();
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = simd;
    work.run::<Lanes>()
}

/// Runs `work` with the instruction set enabled in all that is inlined into it. Mark the closure `#[inline(always)]`.
pub fn with_simd<T>(simd: Simd, work: impl FnOnce() -> T) -> T {
    struct Plain<F>(F);
    impl<T, F: FnOnce() -> T> Vectorised for Plain<F> {
        type Output = T;

        #[inline(always)]
        fn run<W: Word>(self) -> T {
            self.0()
        }
    }
    dispatch(simd, Plain(work))
}
