//! What the words of all instruction sets have in common.

/// Implements [`Word`] on an array of registers, given the intrinsic for each operation.
macro_rules! word_on_registers {
    ($name:ident([$register:ty; $count:literal]), splat $splat:expr, and $and:expr, or $or:expr, xor $xor:expr,
     and_not($kept:ident, $removed:ident) $and_not:expr, any($all:ident) $any:expr $(, $extra:item)?) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name([$register; $count]);

        // SAFETY: it is an array of integer registers.
        unsafe impl Word for $name {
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

pub(super) use word_on_registers;
