//! One 512-bit word on every instruction set, and the one place where the set is chosen.
//!
//! Code that is generic over [`Word`] must be `#[inline(always)]` all the way down from [`Vectorised::run`], and
//! must not use a word inside a closure: anything left as a call is compiled without the instruction set.

mod narrow;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod words;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use narrow::Narrow;
pub use portable::Lanes;
use stuckat_core::Simd;
pub(crate) use words::Words;

/// Up to 512 lanes in registers. A word is plain integers, and its size divides that of [`Lanes`].
pub(crate) trait Word: Copy {
    fn load(from: &Lanes) -> Self;
    fn lanes(self) -> Lanes;
    /// The same 64 bits in each of the eight parts.
    fn splat(bits: u64) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// `self & !other`.
    fn and_not(self, other: Self) -> Self;
    fn any(self) -> bool;

    /// Every lane set to the lowest bit of `bits`.
    #[inline(always)]
    fn fill(bits: u64) -> Self {
        // A broadcast from memory is cheaper than one from a register.
        Self::splat((&[0, u64::MAX])[(bits & 1) as usize])
    }

    /// Each 64-bit part shifted down, which for a part that holds vectors is back in time.
    #[inline(always)]
    fn earlier(self, distance: u32) -> Self {
        let mut lanes = self.lanes();
        for part in &mut lanes.0 {
            *part >>= distance;
        }
        Self::load(&lanes)
    }

    /// The bits that are set in all eight parts.
    #[inline(always)]
    fn in_all_parts(self) -> u64 {
        self.lanes().0.iter().fold(u64::MAX, |all, part| all & part)
    }

    /// One bit for each 64-bit part that is not zero.
    #[inline(always)]
    fn busy_parts(self) -> u8 {
        self.lanes().0.iter().rev().fold(0, |bits, &part| bits << 1 | u8::from(part != 0))
    }
}

/// Work that is compiled once for each instruction set.
pub(crate) trait Vectorised {
    type Output;
    fn run<W: Word>(self) -> Self::Output;
}

/// Runs the work on the given instruction set, or on the portable path if the processor lacks it.
pub(crate) fn dispatch<V: Vectorised>(simd: Simd, work: V) -> V::Output {
    #[cfg(target_arch = "x86_64")]
    let work = match x86::try_run(simd, work) {
        Ok(output) => return output,
        Err(work) => work,
    };
    #[cfg(target_arch = "aarch64")]
    if simd == Simd::Neon {
        return work.run::<neon::Neon>();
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

/// Implements [`Word`] on an array of registers, given the intrinsic for each operation.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! word_on_registers {
    ($name:ident([$register:ty; $count:literal]), splat $splat:expr, and $and:expr, or $or:expr, xor $xor:expr,
     and_not($kept:ident, $removed:ident) $and_not:expr, any($all:ident) $any:expr $(, $extra:item)?) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name([$register; $count]);

        impl Word for $name {
            #[inline(always)]
            fn load(from: &Lanes) -> Self {
                // SAFETY: both types are 64 bytes of plain integers.
                Self(unsafe { std::mem::transmute::<Lanes, [$register; $count]>(*from) })
            }

            #[inline(always)]
            fn lanes(self) -> Lanes {
                // SAFETY: both types are 64 bytes of plain integers.
                unsafe { std::mem::transmute::<[$register; $count], Lanes>(self.0) }
            }

            #[inline(always)]
            fn splat(bits: u64) -> Self {
                // SAFETY: only `dispatch` names this type, and only on a processor that has its instructions.
                Self([unsafe { $splat(bits as _) }; $count])
            }

            word_on_registers!(@each $count, and(a, b) $and(a, b));
            word_on_registers!(@each $count, or(a, b) $or(a, b));
            word_on_registers!(@each $count, xor(a, b) $xor(a, b));
            word_on_registers!(@each $count, and_not($kept, $removed) $and_not);

            #[inline(always)]
            fn any(self) -> bool {
                let mut $all = self.0[0];
                for &register in &self.0[1..] {
                    // SAFETY: as in `splat`.
                    $all = unsafe { $or($all, register) };
                }
                // SAFETY: as in `splat`.
                unsafe { $any }
            }

            $($extra)?
        }
    };
    (@each $count:literal, $method:ident($a:ident, $b:ident) $operation:expr) => {
        #[inline(always)]
        fn $method(mut self, other: Self) -> Self {
            for index in 0..$count {
                let ($a, $b) = (self.0[index], other.0[index]);
                // SAFETY: as in `splat`.
                self.0[index] = unsafe { $operation };
            }
            self
        }
    };
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use word_on_registers;
