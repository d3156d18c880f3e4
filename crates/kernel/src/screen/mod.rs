//! The screens: proofs, from the good circuit alone, that a fault cannot be observed.
//!
//! Two trace backwards from the points that matter, and *mark* each value that those points rely on. A fault that
//! changes no marked value changes none of those points. The [support screen](SupportScreen) traces the outputs back
//! through the whole test. The [escape screen](EscapeScreen) traces the outputs and flip-flops back within one vector.
//! The [X screen](UnknownScreen) looks forwards, from the state of a fault that has filled its circuit with X.

mod conflicts;
mod escape;
mod inputs_ahead;
mod memories;
mod segments;
mod support;
mod support_part;
mod sweep;
mod sweep_code;
mod ties;
mod unknown;

pub(crate) use escape::excited;
pub use escape::{Activity, EscapeScreen};
pub use inputs_ahead::InputsAhead;
pub use support::SupportScreen;
pub use support_part::SupportPart;
pub use unknown::UnknownScreen;
