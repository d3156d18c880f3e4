//! The search of Ivanov and Zouaoui (2009), begun again each time its schedule ends.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use stuckat_anneal::{Chain, Mutations, Schedule};
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;
use stuckat_prove::{Control, Engine, Finding, Step};

use super::origin::{Moves, Origin};
use super::scorer::Scorer;
use crate::miter::trace_of;
use crate::pair::Stimulus;

/// A chain starts from the best of this many batches of new sequences.
const OPENING_BATCHES: usize = 16;

/// The length that a chain starts from, and moves that keep it within twice that. Successive chains take turns at
/// four lengths, since nobody knows how deep the goal lies.
pub(crate) fn chain_lengths(mutations: &Mutations, chain: usize) -> (usize, Mutations) {
    let len = mutations.longest.div_ceil([128, 32, 8, 2][chain % 4]);
    (len, Mutations { longest: mutations.longest.min(2 * len), ..*mutations })
}

/// The parameters of annealing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Annealing {
    /// The schedule. By default the paper's, but with a neighbour in every lane.
    pub schedule: Schedule,
    /// The moves, and the longest sequence.
    pub mutations: Mutations,
    /// What a differing output, flip-flop and checkpoint each add to the score, at each vector.
    pub weights: [f64; 3],
    /// The search ends once it has scored this many candidates.
    pub most_candidates: Option<u64>,
    /// One chain with a thread for each circuit, in place of a chain on each thread.
    pub split_circuits: bool,
}

impl Default for Annealing {
    fn default() -> Self {
        Self {
            schedule: Schedule { neighbours: Lanes::COUNT, ..Schedule::default() },
            mutations: Mutations { longest: 2048, ..Mutations::default() },
            weights: [1000.0, 10.0, 1.0],
            most_candidates: None,
            split_circuits: false,
        }
    }
}

/// What all the chains of one check have seen.
#[derive(Debug, Default)]
pub(crate) struct Statistics {
    pub(crate) inner_difference: AtomicBool,
    pub(crate) candidates: AtomicU64,
}

/// One chain after another. With a thread for each circuit, both run one of these, and they stay in step.
pub(crate) struct Annealer<'a, 'm> {
    scorer: Scorer<'a, 'm>,
    control: &'a Control,
    statistics: &'a Statistics,
    settings: Annealing,
    moves: Moves,
    random: SplitMix64,
    /// Those of the last batch.
    scores: Vec<f64>,
    openings: usize,
    best_opening: Option<(f64, Stimulus)>,
    chain: Option<(Chain, Origin)>,
}

impl<'a, 'm> Annealer<'a, 'm> {
    pub(crate) fn new(
        scorer: Scorer<'a, 'm>,
        control: &'a Control,
        statistics: &'a Statistics,
        settings: Annealing,
        moves: Moves,
        seed: u64,
    ) -> Self {
        let (random, scores) = (SplitMix64::new(seed), vec![0.0; settings.schedule.neighbours.max(1)]);
        let (openings, best_opening, chain) = (0, None, None);
        Self { scorer, control, statistics, settings, moves, random, scores, openings, best_opening, chain }
    }

    /// Scores a batch and gives its work, unless that ends the search.
    fn score(&mut self, candidate: &dyn Fn(usize) -> Stimulus) -> ControlFlow<Step, u64> {
        let mut work = 0;
        self.scores.fill(0.0);
        for (first, scores) in (0..).step_by(Lanes::COUNT).zip(self.scores.chunks_mut(Lanes::COUNT)) {
            let batch = self.scorer.score(scores.len(), |number| candidate(first + number), || self.control.is_over());
            batch.add_weighted(self.settings.weights, scores);
            work += batch.work;
            self.statistics.candidates.fetch_add(scores.len() as u64, Relaxed);
            self.statistics.inner_difference.fetch_or(batch.has_inner(), Relaxed);
            if let Some(best) = batch.distinguishing().max_by(|&a, &b| scores[a].total_cmp(&scores[b])) {
                let trace = trace_of(self.scorer.pair(), &candidate(first + best));
                return ControlFlow::Break(Step::Found(Finding::Trace(trace)));
            }
            if batch.is_cut_short {
                return ControlFlow::Break(Step::GaveUp);
            }
        }
        ControlFlow::Continue(work)
    }

    /// Scores one batch of new sequences, and after the last such batch starts a chain.
    fn open(&mut self) -> ControlFlow<Step, u64> {
        let (len, mutations) = chain_lengths(&self.settings.mutations, self.openings / OPENING_BATCHES);
        let (pair, seed, origin) =
            (self.scorer.pair(), self.random.next_u64(), Origin::Drawn { len, moves: self.moves });
        let work = self.score(&|number| origin.candidate(pair, seed, number))?;
        let score = self.scores.iter().copied().fold(0.0, f64::max);
        if self.best_opening.as_ref().is_none_or(|&(best, _)| score > best) {
            let number = self.scores.iter().position(|&other| other == score).unwrap_or(0);
            self.best_opening = Some((score, origin.candidate(pair, seed, number)));
        }
        self.openings += 1;
        if self.moves == Moves::Annealed && self.openings.is_multiple_of(OPENING_BATCHES) {
            let origin = self.best_opening.take().map(|(_, from)| Origin::Moved { from, mutations, is_first: true });
            self.chain = origin.map(|origin| (Chain::new(&self.settings.schedule), origin));
        }
        ControlFlow::Continue(work)
    }

    /// Scores one batch of neighbours, and keeps the chain unless that was its last.
    fn advance(&mut self, mut chain: Chain, mut origin: Origin) -> ControlFlow<Step, u64> {
        let (pair, seed) = (self.scorer.pair(), self.random.next_u64());
        let work = self.score(&|number| origin.candidate(pair, seed, number))?;
        let accepted = chain.step(&self.scores, &mut self.random).current;
        let moved = accepted.map(|number| origin.candidate(pair, seed, number));
        if let (Some(moved), Origin::Moved { from, is_first, .. }) = (moved, &mut origin) {
            (*from, *is_first) = (moved, false);
        }
        self.chain = (!chain.has_ended()).then_some((chain, origin));
        ControlFlow::Continue(work)
    }
}

impl Engine for Annealer<'_, '_> {
    fn name(&self) -> &'static str {
        if self.moves == Moves::Random { "random search" } else { "annealing" }
    }

    fn step(&mut self) -> Step {
        if self.settings.most_candidates.is_some_and(|most| self.statistics.candidates.load(Relaxed) >= most) {
            return Step::GaveUp;
        }
        let flow = match self.chain.take() {
            Some((chain, origin)) => self.advance(chain, origin),
            None => self.open(),
        };
        match flow {
            ControlFlow::Continue(work) => Step::Worked(work),
            ControlFlow::Break(end) => end,
        }
    }
}
