//! The suites that every built-in scheme and set structure passes, for one of your own.
//!
//! Each compares with a plain reference on seeded random cases, and panics at the first difference. Call it from a
//! test, in a build with some optimisation.
//!
//! ```
//! # use stuckat_library as stuckat;
//! let executor = stuckat::executor_named("std", 2)?;
//! let scheme = stuckat::scheme_named("test-sequence").expect("a built-in scheme");
//! stuckat::conformance::check_scheme(scheme, &*executor);
//! # Ok::<(), stuckat::RunError>(())
//! ```
//!
//! For a [`FaultSet`](crate::FaultSet), [`check_fault_set`] tries its operations alone, and [`check_scheme`] on
//! [`Deductive::on`](crate::engines::Deductive::on) tries it in the engine.

pub use stuckat_conformance::set_suite::check_fault_set;
pub use stuckat_conformance::{check_scheme, check_scheme_on_engine};
