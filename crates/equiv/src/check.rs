//! Chooses the engines for a method, and turns what they find into a verdict.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use stuckat_anneal::Sequence;
use stuckat_core::{Executor, RunError, lock};
use stuckat_kernel::Lanes;
use stuckat_netlist::SplitMix64;

use crate::model::{Lit, Model, Unknowns, miter, stimulus_of, trace_of};
use crate::pair::{Pair, Stimulus};
use crate::race::{Board, Engine, Finding, Runner, Step, race};
use crate::replay::{Difference, replay};
use crate::sat::{Bounded, Correspondence, Pdr};
use crate::search::{Annealer, Annealing, Explorer, Moves, Scorer, SecondCircuit, styled_sequence};
use crate::shorten::shorten;

/// The length of the sequences that look for an inner difference, when the search has not seen one.
const PROBE_LEN: usize = 32;

/// How a verdict is sought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every engine, by turns.
    #[default]
    Auto,
    /// Simulated annealing, which can only find a difference.
    Anneal,
    /// The engines that use a SAT solver.
    Sat,
    /// Uniformly random sequences, as a baseline for annealing.
    Random,
}

impl Method {
    /// The name that `--method` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Anneal => "anneal",
            Self::Sat => "sat",
            Self::Random => "random",
        }
    }
}

/// What a check may do.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// The method.
    pub method: Method,
    /// When to give up. Without one, a search for a difference that is not there may never end.
    pub deadline: Option<Instant>,
    /// The seed of every random choice.
    pub seed: u64,
    /// The parameters of annealing.
    pub annealing: Annealing,
}

/// The answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No sequence makes an output differ, whatever the undriven nets do.
    Equivalent,
    /// The simulator has shown this difference.
    Different(Box<Difference>),
    /// Neither could be shown.
    Undecided,
}

/// The answer, and what else was learnt.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The answer.
    pub verdict: Verdict,
    /// The engine that gave it.
    pub decided_by: Option<&'static str>,
    /// It was proved that no sequence of this many vectors or fewer makes an output 0 against 1.
    pub bound: usize,
    /// Whether a flip-flop or a checkpoint was seen to differ.
    pub inner_difference: bool,
    /// Whether some values of the undriven nets would make an output differ, which rules out a proof.
    pub depends_on_undriven: bool,
    /// The candidates that annealing scored.
    pub candidates: u64,
}

type Found = Option<(Finding, &'static str)>;

struct Check<'a> {
    pair: &'a Pair<'a>,
    settings: &'a Settings,
    executor: &'a dyn Executor,
    board: Board,
}

impl Check<'_> {
    fn annealer<'a, 'm>(&'a self, scorer: Scorer<'a, 'm>, seed: u64) -> Annealer<'a, 'm> {
        let moves = if self.settings.method == Method::Random { Moves::Random } else { Moves::Annealed };
        Annealer::new(scorer, &self.board, self.settings.annealing, moves, seed)
    }

    fn anneal_in_chains(&self, random: &mut SplitMix64) -> Result<Found, RunError> {
        let chain = |_| Runner::new(self.annealer(Scorer::new(self.pair), random.next_u64()), 1);
        race((0..self.executor.threads()).map(chain).collect(), &self.board, self.executor)
    }

    fn anneal_on_two_threads(&self, seed: u64) -> Result<Found, RunError> {
        let (second, found) = (SecondCircuit::new(self.pair), Mutex::new(None));
        self.executor.team(2, &|member| {
            if member.index() == 1 {
                return second.serve(member);
            }
            let mut annealer = self.annealer(Scorer::in_team(self.pair, second.clone(), member), seed);
            while !self.board.is_over() {
                match annealer.step() {
                    Step::Worked(_) => continue,
                    Step::Found(finding) => *lock(&found) = Some((finding, annealer.name())),
                    Step::GaveUp => {}
                }
                break;
            }
            second.dismiss(member);
        })?;
        Ok(lock(&found).take())
    }

    /// The engines for a model that induction has been through to this depth, each with its share of the work.
    fn runners<'a>(&'a self, model: &'a Model, depth: usize, random: &mut SplitMix64) -> Vec<Runner<'a>> {
        let (board, is_auto) = (&self.board, self.settings.method == Method::Auto);
        let mut runners = Vec::new();
        runners.extend(is_auto.then(|| Runner::new(Explorer::new(model, random.next_u64()), 6)));
        let induction = Correspondence::new(model, board, (2 * depth).max(1), random.next_u64());
        runners.push(Runner::new(induction, if depth == 0 { 16 } else { 2 }));
        runners.push(Runner::new(Bounded::new(model, board), 4));
        runners.push(Runner::new(Pdr::new(model, board), if depth == 0 { 2 } else { 8 }));
        runners.extend(is_auto.then(|| Runner::new(self.annealer(Scorer::new(self.pair), random.next_u64()), 1)));
        while is_auto && runners.len() < self.executor.threads() {
            runners.push(Runner::new(Explorer::new(model, random.next_u64()), 6));
        }
        runners
    }

    /// Races the engines, and again each time the model gets smaller.
    fn decide(&self, model: &mut Model, random: &mut SplitMix64) -> Result<Found, RunError> {
        let (mut depth, mut reducer) = (0, "structural hashing");
        while model.bad != Lit::FALSE {
            match race(self.runners(model, depth, random), &self.board, self.executor)? {
                Some((Finding::Smaller(smaller, deeper), name)) => (*model, depth, reducer) = (smaller, deeper, name),
                found => return Ok(found),
            }
        }
        Ok(Some((Finding::Proof, reducer)))
    }

    fn model(&self, unknowns: Unknowns) -> Model {
        miter(self.pair, unknowns).hashed(&self.board)
    }

    /// A model that no longer reads an undriven net may still differ from the simulator: `u OR NOT u` is 1 in it.
    fn has_undriven(&self, model: &Model) -> bool {
        model.inputs > self.pair.width() + self.pair.free_starts
    }

    /// Shortens a trace of the model, and has the simulator confirm it.
    fn confirm(&self, model: &Model, trace: Sequence) -> Verdict {
        let ternary = self.has_undriven(model).then(|| self.model(Unknowns::Ternary));
        let shortened = shorten(ternary.as_ref().unwrap_or(model), trace, self.settings.seed);
        let replayed = shortened.and_then(|trace| replay(self.pair, &stimulus_of(self.pair, &trace)));
        let (difference, inner_difference) = replayed.expect("the simulator agrees with the model");
        self.board.inner_difference.fetch_or(inner_difference, Relaxed);
        Verdict::Different(Box::new(difference))
    }

    /// The verdict, and the engine that gave it.
    fn conclude(&self, found: Found, model: impl FnOnce() -> Model) -> (Verdict, Option<&'static str>) {
        match found {
            Some((Finding::Proof, name)) => (Verdict::Equivalent, Some(name)),
            Some((Finding::Trace(trace), name)) => (self.confirm(&model(), trace), Some(name)),
            Some((Finding::Stimulus(stimulus), name)) => {
                let model = model();
                (self.confirm(&model, trace_of(&model, &stimulus)), Some(name))
            }
            Some((Finding::Smaller(..), _)) | None => (Verdict::Undecided, None),
        }
    }

    fn probe_inner_nets(&self, random: &mut SplitMix64) {
        if self.board.inner_difference.load(Relaxed) {
            return;
        }
        let mut draw = |width, len| styled_sequence(width, len, random);
        let stimulus =
            |_| Stimulus { start: draw(self.pair.free_starts, 1), vectors: draw(self.pair.width(), PROBE_LEN) };
        let batch: Vec<_> = (0..Lanes::COUNT).map(stimulus).map(Arc::new).collect();
        self.board.inner_difference.store(Scorer::new(self.pair).score(&batch, || false).has_inner(), Relaxed);
    }
}

/// Decides whether the two circuits can ever give different outputs.
pub fn check(pair: &Pair<'_>, settings: &Settings, executor: &dyn Executor) -> Result<Outcome, RunError> {
    let check = Check { pair, settings, executor, board: Board { deadline: settings.deadline, ..Board::default() } };
    let random = &mut SplitMix64::new(settings.seed);
    let mut depends_on_undriven = false;
    let (verdict, decided_by) = if matches!(settings.method, Method::Auto | Method::Sat) {
        let mut model = check.model(Unknowns::Free);
        let mut found = check.decide(&mut model, random)?;
        // Values that were chosen for undriven nets make no difference that the simulator would show.
        if let Some((Finding::Trace(trace), _)) = &found
            && check.has_undriven(&model)
            && replay(pair, &stimulus_of(pair, trace)).is_none()
        {
            (depends_on_undriven, model) = (true, check.model(Unknowns::Ternary));
            found = check.decide(&mut model, random)?.filter(|(finding, _)| !matches!(finding, Finding::Proof));
        }
        let conclusion = check.conclude(found, || model);
        check.probe_inner_nets(random);
        conclusion
    } else {
        let is_split = settings.annealing.split_circuits && executor.threads() > 1;
        let found =
            if is_split { check.anneal_on_two_threads(random.next_u64())? } else { check.anneal_in_chains(random)? };
        check.conclude(found, || check.model(Unknowns::Free))
    };
    let Board { bound, inner_difference, candidates, .. } = check.board;
    let (bound, inner_difference, candidates) =
        (bound.into_inner(), inner_difference.into_inner(), candidates.into_inner());
    Ok(Outcome { verdict, decided_by, bound, inner_difference, depends_on_undriven, candidates })
}
