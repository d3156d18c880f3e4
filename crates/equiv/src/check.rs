//! Chooses the engines for a method, and turns what they find into a verdict.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use stuckat_anneal::Sequence;
use stuckat_core::{Executor, RunError, lock};
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;
use stuckat_prove::{
    Answer, Control, Engine, Entrant, Finding, Model, Portfolio, Step, biased_sequence, race, shorten,
};

use crate::miter::{Unknowns, has_unknowns, miter, stimulus_of};
use crate::pair::{Pair, Stimulus};
use crate::replay::{Difference, replay, shows_difference, unsettled_side};
use crate::search::{Annealer, Annealing, Exchange, Moves, Scorer, Statistics};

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

/// A step of one circuit needs more waves than the check can unroll, which rules out a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unsettled {
    /// The circuit: 0 or 1.
    pub side: usize,
    /// The waves that were too few.
    pub waves: usize,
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
    /// Whether a circuit was seen to run out of waves.
    pub unsettled: Option<Unsettled>,
    /// The candidates that annealing scored.
    pub candidates: u64,
    /// The work of the engines, which is counted and not timed.
    pub work: u64,
}

/// An answer and the engine that gave it.
type Found = Option<(Answer, &'static str)>;

struct Check<'a> {
    pair: &'a Pair<'a>,
    settings: &'a Settings,
    executor: &'a dyn Executor,
    control: Control,
    statistics: Statistics,
}

impl Check<'_> {
    fn annealer<'a, 'm>(&'a self, scorer: Scorer<'a, 'm>, statistics: &'a Statistics, seed: u64) -> Annealer<'a, 'm> {
        let moves = if self.settings.method == Method::Random { Moves::Random } else { Moves::Annealed };
        Annealer::new(scorer, &self.control, statistics, self.settings.annealing, moves, seed)
    }

    fn chain(&self, seed: u64) -> Entrant<'_> {
        Entrant::new(self.annealer(Scorer::new(self.pair), &self.statistics, seed), 1)
    }

    fn anneal(&self, random: &mut SplitMix64) -> Result<Found, RunError> {
        let found = if self.settings.annealing.split_circuits && self.executor.threads() > 1 {
            self.anneal_on_two_threads(random.next_u64())?
        } else {
            let chains = (0..self.executor.threads()).map(|_| self.chain(random.next_u64()));
            race(chains.collect(), &self.control, self.executor)?
        };
        let Some((Finding::Trace(trace), engine)) = found else { return Ok(None) };
        Ok(Some((Answer::Trace(trace), engine)))
    }

    fn anneal_on_two_threads(&self, seed: u64) -> Result<Option<(Finding, &'static str)>, RunError> {
        if self.control.is_over() {
            return Ok(None);
        }
        let (exchange, found) = (Arc::new(Exchange::default()), Mutex::new(None));
        self.executor.team(2, &|member| {
            // Both threads see every candidate, so only the first one's statistics count.
            let unreported = Statistics::default();
            let statistics = if member.index() == 0 { &self.statistics } else { &unreported };
            let mut annealer = self.annealer(Scorer::in_team(self.pair, exchange.clone(), member), statistics, seed);
            loop {
                match annealer.step() {
                    Step::Worked(_) => {}
                    Step::Found(finding) => return *lock(&found) = Some((finding, annealer.name())),
                    Step::GaveUp => return,
                }
            }
        })?;
        Ok(lock(&found).take())
    }

    fn decide(&self, model: &mut Model, random: &mut SplitMix64) -> Result<Found, RunError> {
        let is_auto = self.settings.method == Method::Auto;
        let chain = |seed| self.chain(seed);
        let Self { ref control, executor, .. } = *self;
        Portfolio { control, executor, explores: is_auto, own_engine: is_auto.then_some(&chain) }.decide(model, random)
    }

    fn reduced_miter(&self, unknowns: Unknowns) -> Model {
        miter(self.pair, unknowns).reduced(&self.control)
    }

    /// Shortens a trace, and has the simulator confirm it. `model` is the miter, if that has been built already.
    fn confirm(&self, trace: Sequence, model: Option<Model>) -> Difference {
        let model = match model {
            // Only the ternary miter agrees with the simulator on an undriven net: in the other, `u OR NOT u` is 1.
            _ if has_unknowns(self.pair) => self.reduced_miter(Unknowns::Ternary),
            Some(model) => model,
            None => self.reduced_miter(Unknowns::Free),
        };
        let shortened = shorten(&model, trace, self.settings.seed);
        let replayed = shortened.and_then(|trace| replay(self.pair, &stimulus_of(self.pair, &trace)));
        let (difference, inner_difference) = replayed.expect("the simulator agrees with the model");
        self.statistics.inner_difference.fetch_or(inner_difference, Relaxed);
        difference
    }

    fn probe_inner_nets(&self, random: &mut SplitMix64) {
        if self.statistics.inner_difference.load(Relaxed) {
            return;
        }
        let mut draw = |width, len| biased_sequence(width, len, random);
        let stimulus = |_| Stimulus {
            start: draw(self.pair.power_up.free_values, 1),
            vectors: draw(self.pair.width(), PROBE_LEN),
        };
        let batch: Vec<_> = (0..Lanes::COUNT).map(stimulus).collect();
        let scores = Scorer::new(self.pair).score(batch.len(), |number| batch[number].clone(), || false);
        self.statistics.inner_difference.store(scores.has_inner(), Relaxed);
    }
}

/// Decides whether the two circuits can ever give different outputs.
pub fn check(pair: &Pair<'_>, settings: &Settings, executor: &dyn Executor) -> Result<Outcome, RunError> {
    check_until(pair, settings, executor, &Arc::default())
}

/// The same, but it gives up once the flag is set.
pub fn check_until(
    pair: &Pair<'_>,
    settings: &Settings,
    executor: &dyn Executor,
    interrupted: &Arc<AtomicBool>,
) -> Result<Outcome, RunError> {
    let control = Control::until(settings.deadline).interrupted_by(Arc::clone(interrupted));
    let check = Check { pair, settings, executor, control, statistics: Statistics::default() };
    let random = &mut SplitMix64::new(settings.seed);
    let mut model = matches!(settings.method, Method::Auto | Method::Sat).then(|| miter(pair, Unknowns::Free));
    let can_prove = model.is_some();
    let mut found = match &mut model {
        Some(model) => check.decide(model, random)?,
        None => check.anneal(random)?,
    };
    // A trace may rest on values that were chosen for undriven nets, or for outputs after a step that ran out of waves.
    // Then there is no proof, but there may still be a difference that holds with those at X.
    let doubtful = match &found {
        Some((Answer::Trace(trace), _)) if has_unknowns(pair) => Some(stimulus_of(pair, trace)),
        _ => None,
    };
    let doubtful = doubtful.filter(|stimulus| !shows_difference(pair, stimulus));
    let unsettled = doubtful.as_ref().and_then(|stimulus| unsettled_side(pair, stimulus));
    if let Some(deeper) = unsettled.and_then(|_| pair.with_more_waves()) {
        return check_until(&deeper, settings, executor, interrupted);
    }
    // An X that only stands for missing waves may hide a difference, so a search with X proves no bound then.
    let proved_bound = pair.lowered.iter().any(|lowered| !lowered.plain.is_exact()).then(|| check.control.bound());
    if doubtful.is_some() {
        found = check.decide(&mut miter(pair, Unknowns::Ternary), random)?;
    }
    let (verdict, decided_by) = match found {
        Some((Answer::Trace(trace), engine)) => {
            (Verdict::Different(Box::new(check.confirm(trace, model))), Some(engine))
        }
        Some((Answer::Proof, engine)) if doubtful.is_none() => (Verdict::Equivalent, Some(engine)),
        _ => (Verdict::Undecided, None),
    };
    if can_prove {
        check.probe_inner_nets(random);
    }
    Ok(Outcome {
        verdict,
        decided_by,
        bound: proved_bound.unwrap_or_else(|| check.control.bound()),
        inner_difference: check.statistics.inner_difference.into_inner(),
        depends_on_undriven: doubtful.is_some() && unsettled.is_none(),
        unsettled: unsettled.map(|side| Unsettled { side, waves: pair.waves }),
        candidates: check.statistics.candidates.into_inner(),
        work: check.control.work(),
    })
}
