//! The screens: proofs, from the good circuit alone, that a fault cannot be observed.
//!
//! Both trace backwards from the points that matter, and *mark* each value that those points rely on. A fault that
//! changes no marked value changes none of those points. The [support screen](SupportScreen) traces the outputs back
//! through the whole test. The [escape screen](EscapeScreen) traces the outputs and flip-flops back within one vector.

mod escape;
mod hold_loop;
mod marker;
mod marks;
mod support;
mod threads;

pub(crate) use escape::excited;
pub use escape::{Activity, EscapeScreen};
pub use threads::SupportScreen;
