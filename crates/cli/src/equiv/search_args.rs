//! The options that `equiv` and `init-sequence` share.

use std::time::Instant;

use clap::Args;
use stuckat_library::equiv::{Annealing, Budget};

#[derive(Args, Debug)]
pub struct BudgetArgs {
    /// Stop searching after this long
    #[arg(long, value_name = "N", default_value_t = Budget::default().seconds)]
    seconds: f64,
    /// The seed of every random choice
    #[arg(long, value_name = "S", default_value_t = Budget::default().seed)]
    seed: u64,
    /// The number of threads [default: the cores available]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
}

impl BudgetArgs {
    /// Reading the files counts against the time.
    pub fn starting_now(&self) -> Budget {
        let mut budget = Budget::default();
        budget.seconds = self.seconds;
        budget.began = Some(Instant::now());
        budget.seed = self.seed;
        budget.threads = self.threads;
        budget
    }
}

/// The share of the time that has passed.
pub fn time_used(budget: &Budget) -> f64 {
    budget.began.map_or(0.0, |began| (began.elapsed().as_secs_f64() / budget.seconds).min(1.0))
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Annealing")]
pub struct ScheduleArgs {
    /// The first temperature
    #[arg(long, value_name = "T", default_value_t = Annealing::default().start_temperature)]
    start_temperature: f64,
    /// The last temperature
    #[arg(long, value_name = "T", default_value_t = Annealing::default().end_temperature)]
    end_temperature: f64,
    /// How much the temperature falls at each step
    #[arg(long, value_name = "T", default_value_t = Annealing::default().cooling_step)]
    cooling_step: f64,
    /// The candidates scored at each step
    #[arg(long, value_name = "N", default_value_t = Annealing::default().neighbours)]
    neighbours: usize,
    /// The Boltzmann constant: the larger, the more readily a worse candidate is taken
    #[arg(long, value_name = "K", default_value_t = Annealing::default().boltzmann)]
    boltzmann: f64,
    /// End a chain after this many steps without a better score
    #[arg(long, value_name = "N", default_value_t = Annealing::default().patience)]
    patience: usize,
    /// The most vectors in a candidate
    #[arg(long, value_name = "N", default_value_t = Annealing::default().longest)]
    longest: usize,
}

impl ScheduleArgs {
    pub fn annealing(&self) -> Annealing {
        let mut annealing = Annealing::default();
        annealing.start_temperature = self.start_temperature;
        annealing.end_temperature = self.end_temperature;
        annealing.cooling_step = self.cooling_step;
        annealing.neighbours = self.neighbours;
        annealing.boltzmann = self.boltzmann;
        annealing.patience = self.patience;
        annealing.longest = self.longest;
        annealing
    }
}
