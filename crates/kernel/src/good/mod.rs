//! The good circuit: the one with no fault, which every faulty one is compared with.

mod any_stepper;
mod block_fixpoint;
mod byte_value;
mod constant_rails;
mod machine;
mod memories;
mod round_tables;
#[cfg(target_arch = "x86_64")]
mod shuffles;
mod stepper;
mod tables;
mod trace;
mod values_seen;
mod windows;

pub(crate) use constant_rails::ConstantRails;
pub use machine::GoodMachine;
pub use trace::{BLOCK, Trace, Waveform};
pub(crate) use trace::{Block, GoodVector, Span};
pub use values_seen::ValuesSeen;
pub use windows::Windows;
