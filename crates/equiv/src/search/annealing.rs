//! The search of Ivanov and Zouaoui (2009), begun again each time its schedule ends.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use stuckat_anneal::{Chain, Landscape, Mutations, Schedule, Sequence};
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;
use stuckat_prove::{Control, Engine, Finding, Step, biased_sequence};

use super::scorer::Scorer;
use crate::miter::trace_of;
use crate::pair::{Pair, Stimulus};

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

/// Where candidates come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moves {
    Annealed,
    /// Each is uniformly random, whatever the scores: the baseline.
    Random,
}

/// What all the chains of one check have seen.
#[derive(Debug, Default)]
pub(crate) struct Statistics {
    pub(crate) inner_difference: AtomicBool,
    pub(crate) candidates: AtomicU64,
}

/// The landscape: a stimulus scores for each difference that it makes.
struct Differences<'a, 'm> {
    scorer: Scorer<'a, 'm>,
    control: &'a Control,
    statistics: &'a Statistics,
    weights: [f64; 3],
    mutations: Mutations,
    found: Option<Arc<Stimulus>>,
    work: u64,
}

impl Landscape for Differences<'_, '_> {
    type Point = Arc<Stimulus>;

    fn neighbour(&mut self, point: &Self::Point, random: &mut SplitMix64) -> Self::Point {
        let mut moved = Stimulus::clone(point);
        self.mutations.apply(&mut moved.vectors, random);
        while moved.start.width() > 0 && random.next_bool() {
            moved.start.flip(0, random.below(moved.start.width()));
        }
        Arc::new(moved)
    }

    fn score(&mut self, points: &[Self::Point], scores: &mut [f64]) -> ControlFlow<()> {
        for (points, scores) in points.chunks(Lanes::COUNT).zip(scores.chunks_mut(Lanes::COUNT)) {
            let batch = self.scorer.score(points, || self.control.is_over());
            for (lane, score) in scores.iter_mut().enumerate() {
                let terms = batch.counts.iter().zip(self.weights);
                *score = terms.map(|(counts, weight)| weight * counts.count(lane) as f64).sum();
            }
            self.work += batch.work + 200 * points.len() as u64;
            self.statistics.candidates.fetch_add(points.len() as u64, Relaxed);
            self.statistics.inner_difference.fetch_or(batch.has_inner(), Relaxed);
            if let Some(lane) = batch.distinguishing.iter().max_by(|&a, &b| scores[a].total_cmp(&scores[b])) {
                self.found = Some(points[lane].clone());
            }
            if self.found.is_some() || self.control.is_over() {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }
}

pub(crate) struct Annealer<'a, 'm> {
    pair: &'a Pair<'a>,
    settings: Annealing,
    moves: Moves,
    landscape: Differences<'a, 'm>,
    random: SplitMix64,
    openings: usize,
    best_opening: Option<(f64, Arc<Stimulus>)>,
    chain: Option<Chain<Arc<Stimulus>>>,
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
        let (pair, Annealing { weights, mutations, .. }) = (scorer.pair(), settings);
        let landscape = Differences { scorer, control, statistics, weights, mutations, found: None, work: 0 };
        let random = SplitMix64::new(seed);
        Self { pair, settings, moves, landscape, random, openings: 0, best_opening: None, chain: None }
    }

    /// Scores one batch of new sequences, and after the last such batch starts a chain.
    fn open(&mut self) {
        let (len, mutations) = chain_lengths(&self.settings.mutations, self.openings / OPENING_BATCHES);
        let draw = if self.moves == Moves::Random { Sequence::random } else { biased_sequence };
        let new_point = |_| {
            let start = draw(self.pair.power_up.free_values, 1, &mut self.random);
            Arc::new(Stimulus { start, vectors: draw(self.pair.width(), len, &mut self.random) })
        };
        let points: Vec<_> = (0..self.settings.schedule.neighbours.max(1)).map(new_point).collect();
        let mut scores = vec![0.0; points.len()];
        _ = self.landscape.score(&points, &mut scores);
        let scored = scores.into_iter().zip(points).chain(self.best_opening.take());
        self.best_opening = scored.max_by(|a, b| a.0.total_cmp(&b.0));
        self.openings += 1;
        if self.moves == Moves::Annealed && self.openings.is_multiple_of(OPENING_BATCHES) {
            self.landscape.mutations = mutations;
            self.chain = self.best_opening.take().map(|(_, start)| Chain::new(start, &self.settings.schedule));
        }
    }
}

impl Engine for Annealer<'_, '_> {
    fn name(&self) -> &'static str {
        if self.moves == Moves::Random { "random search" } else { "annealing" }
    }

    fn step(&mut self) -> Step {
        if self.settings.most_candidates.is_some_and(|most| self.landscape.statistics.candidates.load(Relaxed) >= most)
        {
            return Step::GaveUp;
        }
        match self.chain.as_mut().map(|chain| chain.step(&mut self.landscape, &mut self.random)) {
            None => self.open(),
            Some(ControlFlow::Break(())) => self.chain = None,
            Some(ControlFlow::Continue(())) => {}
        }
        match self.landscape.found.take() {
            Some(found) => Step::Found(Finding::Trace(trace_of(self.pair, &found))),
            None => Step::Worked(std::mem::take(&mut self.landscape.work)),
        }
    }
}
