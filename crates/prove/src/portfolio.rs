//! Which engines race, and with what share of the work.

use stuckat_anneal::Sequence;
use stuckat_core::{Executor, RunError};
use stuckat_netlist::SplitMix64;

use crate::aig::Lit;
use crate::control::Control;
use crate::explorer::Explorer;
use crate::model::Model;
use crate::race::{Entrant, Finding, race};
use crate::sat::{Bounded, Correspondence, Pdr};

/// Whether a model's output can be true.
#[derive(Debug)]
pub enum Answer {
    /// It never is.
    Proof,
    /// It is, at some vector of this trace.
    Trace(Sequence),
}

/// The engines that decide a model together.
pub struct Portfolio<'a> {
    /// When to give up. It also gathers the bound and the work.
    pub control: &'a Control,
    /// The threads.
    pub executor: &'a dyn Executor,
    /// Whether simulation takes part, on every thread that the SAT engines leave free.
    pub explores: bool,
    /// Makes a further engine from a seed, for a user who knows more of the question than the model says.
    pub own_engine: Option<&'a dyn Fn(u64) -> Entrant<'a>>,
}

impl Portfolio<'_> {
    /// The answer and the engine that gave it, or `None` if time runs out or every engine gives up.
    ///
    /// Each time that an engine makes the model smaller, `model` is replaced and the race begins again.
    pub fn decide(
        &self,
        model: &mut Model,
        random: &mut SplitMix64,
    ) -> Result<Option<(Answer, &'static str)>, RunError> {
        *model = model.reduced(self.control);
        let mut reduced_by = "structural hashing";
        let mut depth = 0;
        while model.bad != Lit::FALSE {
            let Some((finding, engine)) = race(self.entrants(model, depth, random), self.control, self.executor)?
            else {
                return Ok(None);
            };
            match finding {
                Finding::Proof => return Ok(Some((Answer::Proof, engine))),
                Finding::Trace(trace) => return Ok(Some((Answer::Trace(trace), engine))),
                Finding::Smaller(smaller, induction_depth) => {
                    *model = smaller;
                    depth = induction_depth;
                    reduced_by = engine;
                }
            }
        }
        Ok(Some((Answer::Proof, reduced_by)))
    }

    /// The engines for a model that induction has been through to this depth. The first induction does most for the
    /// least, so it has the largest share until it has ended.
    fn entrants<'a>(&'a self, model: &'a Model, depth: usize, random: &mut SplitMix64) -> Vec<Entrant<'a>> {
        let explorer = |seed| Entrant::new(Explorer::new(model, seed), 6);
        let mut entrants = Vec::new();
        entrants.extend(self.explores.then(|| explorer(random.next_u64())));
        let induction = Correspondence::new(model, self.control, (2 * depth).max(1), random.next_u64());
        entrants.push(Entrant::new(induction, if depth == 0 { 16 } else { 2 }));
        entrants.push(Entrant::new(Bounded::new(model, self.control), 4));
        entrants.push(Entrant::new(Pdr::new(model, self.control), if depth == 0 { 2 } else { 8 }));
        entrants.extend(self.own_engine.map(|make| make(random.next_u64())));
        while self.explores && entrants.len() < self.executor.threads() {
            entrants.push(explorer(random.next_u64()));
        }
        entrants
    }
}
