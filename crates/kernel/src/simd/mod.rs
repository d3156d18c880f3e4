//! One 512-bit word on every instruction set.
//!
//! Code that is generic over [`Word`] must be `#[inline(always)]` all the way down from [`Vectorised::run`], and
//! must not use a word inside a closure. Anything that is left as a call is compiled without the instruction set.

mod buffer;
mod dispatch;
mod lanes;
mod narrow;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod registers;
mod transpose;
mod word;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use buffer::WordBuffer;
pub use dispatch::{dispatch, with_simd};
pub use lanes::Lanes;
pub(crate) use narrow::Narrow;
pub use transpose::transpose;
pub use word::{Vectorised, Word};
