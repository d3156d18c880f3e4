//! One fault at a time: a test for it, or a proof that there is none. `docs/proofs.md` describes the methods.
//!
//! Everything here works on the kernel's own compiled program and fault sites, with the kernel's two rails for 0, 1
//! and X. So a proof is about exactly what the simulator calls detected.

pub mod combinational;
mod rails;
pub mod sequential;

use stuckat_anneal::Sequence;
pub use stuckat_prove::Control as Limits;

/// What became of the search for a fault's test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// These vectors detect it.
    Test(Sequence),
    /// No vectors of 0s and 1s do.
    Undetectable,
    /// A limit was reached first.
    Unresolved,
}
