use std::time::Instant;

use stuckat_core::RunError;
use stuckat_equiv::{Matching, Method, Reset, Settings, Start};

use crate::search_options::{Annealing, Budget, require, require_count};

/// What to compare, and how to decide.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How the flip-flops start.
    pub start: Start,
    /// The resets that come first. The outputs need agree only once these have ended.
    pub resets: Vec<Reset>,
    /// How inputs and outputs find their partners.
    pub matching: Matching,
    /// How to decide.
    pub method: Method,
    /// The time, the threads and the seed. Shortening and replaying a difference come after the time is up.
    pub budget: Budget,
    /// The schedule of annealing.
    pub annealing: Annealing,
    /// What a differing output, flip-flop and checkpoint each add to a candidate's score, at each vector.
    pub weights: [f64; 3],
    /// Annealing stops once it has scored this many candidates.
    pub most_candidates: Option<u64>,
    /// With [`Method::Anneal`]: run one chain with a thread for each circuit, not a chain on each thread.
    pub split_circuits: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            start: Start::default(),
            resets: Vec::new(),
            matching: Matching::default(),
            method: Method::default(),
            budget: Budget::default(),
            annealing: Annealing::default(),
            weights: stuckat_equiv::Annealing::default().weights,
            most_candidates: None,
            split_circuits: false,
        }
    }
}

impl Options {
    /// Fails if these options would be refused for any circuits.
    pub fn validate(&self) -> Result<(), RunError> {
        self.budget.validate()?;
        self.annealing.validate()?;
        for (place, reset) in self.resets.iter().enumerate() {
            require_count("the vectors of --after-reset", reset.vectors, Reset::MOST_VECTORS)?;
            let is_first = self.resets[..place].iter().all(|earlier| earlier.input != reset.input);
            require(is_first, format!("--after-reset names `{}` twice", reset.input))?;
        }
        let are_weights = self.weights.iter().all(|&weight| weight.is_finite() && weight >= 0.0);
        require(are_weights, "each of --weights must be a number, 0 or more")?;
        let can_split = self.method == Method::Anneal && self.budget.threads.is_none_or(|threads| threads == 2);
        require(can_split || !self.split_circuits, "--split-circuits needs --method anneal, and two threads")
    }

    pub(super) fn thread_count(&self) -> usize {
        if self.split_circuits { 2 } else { self.budget.thread_count() }
    }

    pub(super) fn settings(&self, deadline: Option<Instant>) -> Settings {
        let annealing = stuckat_equiv::Annealing {
            schedule: self.annealing.schedule(),
            mutations: self.annealing.mutations(),
            weights: self.weights,
            most_candidates: self.most_candidates,
            split_circuits: self.split_circuits,
        };
        Settings { method: self.method, deadline, seed: self.budget.seed, annealing }
    }
}
