//! The model checker of stuckat. It decides whether the one output of a [`Model`] can ever be true.
//!
//! A user states its question as a model: that two circuits differ, or that a fault is detected. A [`Portfolio`] then
//! races the engines. Each is an [`Engine`] that can also be run alone, and `docs/equiv.md` describes them.
//!
//! ```
//! use stuckat_core::StdThreads;
//! use stuckat_netlist::SplitMix64;
//! use stuckat_prove::{Aig, Answer, Control, Lit, Model, Portfolio};
//!
//! // Node 1 is the input. Nodes 2 and 3 are latches that delay it, and the output is the second.
//! let [input, first, second] = [1, 2, 3].map(Lit::of);
//! let mut model = Model { graph: Aig::with_variables(3), inputs: 1, next: vec![input, first], bad: second };
//! let (control, executor) = (Control::default(), StdThreads::new(1));
//! let portfolio = Portfolio { control: &control, executor: &executor, explores: false, own_engine: None };
//! let answer = portfolio.decide(&mut model, &mut SplitMix64::new(1))?;
//! assert!(matches!(answer, Some((Answer::Trace(trace), _)) if trace.len() == 3));
//! # Ok::<(), stuckat_core::RunError>(())
//! ```

mod aig;
mod biased_inputs;
mod bisimulation;
mod control;
mod enumeration;
mod explorer;
mod invariants;
mod model;
mod portfolio;
mod race;
mod reduce;
mod sat;
mod shorten;
mod simulator;

pub use aig::{Aig, Lit};
pub use biased_inputs::biased_sequence;
pub use control::{Control, is_past};
pub use enumeration::Enumeration;
pub use explorer::Explorer;
pub use invariants::AnyCycle;
pub use model::Model;
pub use portfolio::{Answer, Portfolio};
pub use race::{Engine, Entrant, Finding, Step, race};
pub use sat::{Bounded, Correspondence, Pdr, SatLit, Solver, Stopped};
pub use shorten::shorten;
