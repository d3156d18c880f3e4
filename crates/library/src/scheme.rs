//! What a [`Scheme`](crate::Scheme) of your own is written with.
//!
//! A run owns the good circuit, the screens and the faults, and goes through the test a [`Window`] at a time. A scheme
//! gives it a [`Policy`], which has [`Worker`]s take the [`LiveFault`]s through each window. It may divide the faults,
//! or divide the vectors with [`LiveFault::fork_at`] and [`LiveFault::join`], or hand out single groups with [`Rounds`].
//! `examples/own_scheme.rs` divides the vectors. This one divides the faults:
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::scheme::{LiveFault, Plan, Policy, Window};
//! use stuckat::{Job, RunError, Scheme};
//!
//! struct Thousands;
//!
//! impl Scheme for Thousands {
//!     fn name(&self) -> &str {
//!         "thousands"
//!     }
//!
//!     fn plan<'a>(&'a self, _: &Job<'a>, _threads: usize) -> Option<Plan<'a>> {
//!         Some(Plan::new(Thousands))
//!     }
//! }
//!
//! impl Policy for Thousands {
//!     fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
//!         let mut batches: Vec<_> = faults.chunks_mut(1000).collect();
//!         window.for_each(&mut batches, |worker, batch| worker.advance(window.vectors(), batch.iter_mut()))
//!     }
//! }
//!
//! stuckat::conformance::check_scheme(&Thousands, &*stuckat::executor_named("std", 2)?);
//! # Ok::<(), RunError>(())
//! ```

pub use stuckat_run::{Batches, FaultGroup, LiveFault, Plan, Policy, Rounds, Window, Worker, deal_shares};
