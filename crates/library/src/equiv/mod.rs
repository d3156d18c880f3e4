//! Equivalence checking, as `stuckat equiv` does it: finds an input sequence on which two circuits give different
//! outputs, or proves that there is none. `docs/equiv.md` describes the methods.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::equiv::{Comparison, Options, Verdict};
//! use stuckat::{CircuitBuilder, Driver};
//!
//! let gate = |driver| {
//!     let mut builder = CircuitBuilder::new("gate");
//!     let [a, b, y] = ["a", "b", "y"].map(|name| builder.net(name));
//!     builder.input(a)?;
//!     builder.input(b)?;
//!     builder.drive(y, driver, &[a, b])?;
//!     builder.output(y);
//!     builder.finish()
//! };
//! let (or, xor) = (gate(Driver::Or)?, gate(Driver::Xor)?);
//! let mut options = Options::default();
//! options.budget.seconds = 600.0;
//! assert_eq!(Comparison::new(&or, &or, &options)?.run()?.verdict(), Verdict::Equivalent);
//!
//! let report = Comparison::new(&or, &xor, &options)?.run()?;
//! let mut patterns = Vec::new();
//! report.difference().expect("they differ").write_patterns(&mut patterns)?;
//! assert!(patterns.ends_with(b"* inputs: a b\n1: 11\n"));
//! print!("{}", report.summary());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advice;
mod comparison;
mod difference;
mod options;
mod report;
mod side;
mod unknown_source;
mod warning;

pub use comparison::Comparison;
pub use difference::Difference;
pub use options::Options;
pub use report::{Report, Verdict};
pub use side::Side;
pub use stuckat_equiv::{Matching, Method, Reset, Start};
pub use unknown_source::UnknownSource;
pub use warning::Warning;

pub use crate::search_options::{Annealing, Budget};
