//! Circuits with flip-flops, where a test is a sequence and a proof covers sequences of every length.

mod invariants;
mod miter;
mod storage;

pub use invariants::Invariants;
pub use miter::Question;
use stuckat_core::{RunError, StdThreads};
use stuckat_prove::{Bounded, Control, Correspondence, Entrant, Enumeration, Finding, Lit, Model, Pdr, race};

use crate::Verdict;

impl Question<'_> {
    /// Races the model checker's engines on this thread, until one answers or a limit is reached.
    pub fn decide(&self, limits: &Control, seed: u64) -> Result<Verdict, RunError> {
        let (mut model, mut depth) = (self.miter().reduced(limits), 0);
        while model.bad != Lit::FALSE {
            match race(entrants(&model, limits, depth, seed), limits, &StdThreads::new(1))? {
                Some((Finding::Proof, _)) => break,
                Some((Finding::Trace(trace), _)) => return Ok(Verdict::Test(self.as_applied(trace))),
                Some((Finding::Smaller(smaller, induction_depth), _)) => (model, depth) = (smaller, induction_depth),
                None => return Ok(Verdict::Unresolved),
            }
        }
        Ok(Verdict::Undetectable)
    }
}

/// The engines for a model that induction has been through to this depth.
fn entrants<'a>(model: &'a Model, limits: &'a Control, depth: usize, seed: u64) -> Vec<Entrant<'a>> {
    let mut entrants = Vec::from_iter(Enumeration::new(model).map(|engine| Entrant::new(engine, 16)));
    entrants.push(Entrant::new(Pdr::new(model, limits), 8));
    let induction = Correspondence::new(model, limits, (2 * depth).max(1), seed);
    entrants.push(Entrant::new(induction, if depth == 0 { 16 } else { 4 }));
    entrants.push(Entrant::new(Bounded::new(model, limits), 2));
    entrants
}
