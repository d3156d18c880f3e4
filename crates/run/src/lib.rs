//! The one loop that takes faults through a test.
//!
//! A [`Job`] is a question about a [`Model`], and a [`Run`] works out the answer. The run owns the good circuit, the
//! screens and every fault. It goes through the test a [`Window`] at a time, and hands each to the [`Policy`] of a
//! [`Scheme`], which says who does what. The [`Engine`] says how a [`Worker`] does it.

mod deal;
mod engine;
mod fingerprint;
mod good_circuit;
mod groundwork;
mod job;
mod lowered;
mod model;
mod outcome;
mod policy;
mod recording;
mod responses;
mod rounds;
mod run;
mod scheme;
mod screening;
mod simulators;
mod snapshot;
mod window;

pub use deal::deal_shares;
pub use engine::{Engine, Parallel};
#[doc(hidden)]
pub use groundwork::Chores;
pub use job::Job;
pub use lowered::LoweredJob;
pub use model::Model;
pub use outcome::Outcome;
#[doc(hidden)]
pub use outcome::add_by_name;
pub use policy::{Batches, Plan, Policy};
pub use responses::{edges_seen, first_vector_with_one, for_each_response, good_values, vectors_with_one};
pub use rounds::{FaultGroup, Rounds};
pub use run::{Memory, Run};
pub use scheme::Scheme;
pub use simulators::Simulators;
pub use snapshot::{FaultProgress, Snapshot};
pub use stuckat_kernel::faults::{LiveFault, Mismatch, MismatchKind};
pub use window::{Window, Worker};
