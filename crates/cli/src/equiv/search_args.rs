//! The options that `equiv` and `init-sequence` share.

use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::RangedU64ValueParser;
use stuckat_anneal::{Mutations, Schedule};
use stuckat_equiv::Annealing;

use crate::error::CliError;
use crate::options::{thread_count, threads_or_all};

/// A step holds all of its neighbours in memory, at their full length.
const MOST_NEIGHBOURS: u64 = 4096;
const MOST_VECTORS: u64 = 65_536;

pub(super) fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0).ok_or("expected a number, 0 or more")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    not_negative(text).ok().filter(|&number| number > 0.0).ok_or("expected a number above 0")
}

pub fn count_up_to(most: u64) -> RangedU64ValueParser<usize> {
    (1..=most).into()
}

#[derive(Args, Debug)]
pub struct BudgetArgs {
    /// Stop searching after this long
    #[arg(long, value_name = "N", default_value_t = 60.0, value_parser = positive)]
    pub seconds: f64,
    /// The seed of every random choice
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// The number of threads [default: the cores available]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    pub threads: Option<usize>,
}

impl BudgetArgs {
    /// `None` for a time too far off to represent.
    pub fn deadline(&self, began: Instant) -> Option<Instant> {
        began.checked_add(Duration::try_from_secs_f64(self.seconds).ok()?)
    }

    pub fn fraction_used(&self, began: Instant) -> f64 {
        (began.elapsed().as_secs_f64() / self.seconds).min(1.0)
    }

    pub fn threads(&self) -> usize {
        threads_or_all(self.threads)
    }
}

fn usual() -> Schedule {
    Annealing::default().schedule
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Annealing")]
pub struct ScheduleArgs {
    /// The first temperature
    #[arg(long, value_name = "T", default_value_t = usual().start_temperature, value_parser = positive)]
    start_temperature: f64,
    /// The last temperature
    #[arg(long, value_name = "T", default_value_t = usual().end_temperature, value_parser = positive)]
    end_temperature: f64,
    /// How much the temperature falls at each step
    #[arg(long, value_name = "T", default_value_t = usual().cooling_step, value_parser = positive)]
    cooling_step: f64,
    /// The candidates scored at each step
    #[arg(long, value_name = "N", default_value_t = usual().neighbours, value_parser = count_up_to(MOST_NEIGHBOURS))]
    neighbours: usize,
    /// The Boltzmann constant: the larger, the more readily a worse candidate is taken
    #[arg(long, value_name = "K", default_value_t = usual().boltzmann, value_parser = positive)]
    boltzmann: f64,
    /// End a chain after this many steps without a better score
    #[arg(long, value_name = "N", default_value_t = usual().patience, value_parser = count_up_to(u32::MAX.into()))]
    patience: usize,
    /// The most vectors in a candidate
    #[arg(long, value_name = "N", default_value_t = Annealing::default().mutations.longest)]
    #[arg(value_parser = count_up_to(MOST_VECTORS))]
    longest: usize,
}

impl ScheduleArgs {
    pub fn schedule(&self) -> Result<Schedule, CliError> {
        let Self { start_temperature, end_temperature, cooling_step, neighbours, boltzmann, patience, .. } = *self;
        if end_temperature > start_temperature {
            return Err(CliError::Usage("--end-temperature is above --start-temperature".to_owned()));
        }
        Ok(Schedule { start_temperature, end_temperature, cooling_step, neighbours, boltzmann, patience })
    }

    pub fn mutations(&self) -> Mutations {
        Mutations { longest: self.longest, ..Mutations::default() }
    }
}
