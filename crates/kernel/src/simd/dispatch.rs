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
        return run_apart::<super::neon::Neon, V>(work);
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = simd;
    run_apart::<Lanes, V>(work)
}

/// Unoptimised, a kernel's frame takes over half a megabyte. Inlined into [`dispatch`], it would lie on the stack under
/// that of whichever path is taken, and a thread would overflow.
#[inline(never)]
fn run_apart<W: Word, V: Vectorised>(work: V) -> V::Output {
    work.run::<W>()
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
