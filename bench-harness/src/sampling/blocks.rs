//! Samples blocks of rows until their ratios are known well enough, or the time is up.

use anyhow::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::context::Context;
use crate::statistics::Samples;

/// A few samples that happen to agree must not end the sampling.
const FEWEST_TO_STOP_EARLY: usize = 8;
/// Keeps a record small, however fast its rows are.
const MOST_ROUNDS: usize = 60;

/// On a slow machine the first rounds may use up the budget. The quick blocks then still get this share of that time.
const RESERVE: f64 = 0.15;

/// One sample of a row.
pub(crate) trait Timed: Serialize + DeserializeOwned {
    fn seconds(&self) -> f64;
}

impl Timed for f64 {
    fn seconds(&self) -> f64 {
        *self
    }
}

/// Rows that are set against each other. A *round* samples each once, back to back, so its samples are pairs.
pub(crate) struct Block<'a, T> {
    name: String,
    rows: Vec<Row<'a, T>>,
}

struct Row<'a, T> {
    take: Box<dyn Fn() -> Result<T> + 'a>,
    /// The earlier row with which it forms a ratio.
    baseline: Option<usize>,
}

impl<'a, T: Timed> Block<'a, T> {
    /// The name must be its own within the section.
    pub(crate) fn new(name: String) -> Self {
        Self { name, rows: Vec::new() }
    }

    pub(crate) fn add(&mut self, baseline: Option<usize>, take: impl Fn() -> Result<T> + 'a) {
        self.rows.push(Row { take: Box::new(take), baseline });
    }

    /// Every other round runs backwards, so that no row always follows the same one.
    fn round(&self, number: usize) -> Result<Vec<T>> {
        let take = |row: &Row<'a, T>| (row.take)();
        if number.is_multiple_of(2) {
            return self.rows.iter().map(take).collect();
        }
        let mut samples = self.rows.iter().rev().map(take).collect::<Result<Vec<_>>>()?;
        samples.reverse();
        Ok(samples)
    }
}

/// For each row of a block, its samples.
pub(crate) type Rounds<T> = Vec<Vec<T>>;

struct Sampling<'a, T> {
    block: &'a Block<'a, T>,
    samples: Rounds<T>,
    rounds: usize,
    seconds: f64,
    is_precise: bool,
}

impl<'a, T: Timed> Sampling<'a, T> {
    fn new(block: &'a Block<'a, T>) -> Self {
        let samples = block.rows.iter().map(|_| Vec::new()).collect();
        Self { block, samples, rounds: 0, seconds: 0.0, is_precise: false }
    }

    fn seconds_for_a_round(&self) -> f64 {
        self.seconds / self.rounds.max(1) as f64
    }

    fn take_round(&mut self, context: &Context) -> Result<()> {
        let name = format!("{}, round {}", self.block.name, self.rounds + 1);
        let (round, seconds) = context.timed_step(&name, || self.block.round(self.rounds))?;
        self.samples.iter_mut().zip(round).for_each(|(samples, sample)| samples.push(sample));
        self.rounds += 1;
        self.seconds += seconds;
        self.is_precise =
            self.rounds >= FEWEST_TO_STOP_EARLY && self.widest_interval() <= context.options.target_width();
        Ok(())
    }

    fn widest_interval(&self) -> f64 {
        let time = |samples: &Vec<T>| samples.iter().map(T::seconds).collect::<Samples>().typical(&self.block.name);
        let times: Vec<_> = self.samples.iter().map(time).collect();
        let ratios = self.block.rows.iter().zip(&times).filter_map(|(row, time)| Some(&times[row.baseline?] / time));
        ratios.map(|ratio| ratio.relative_width()).fold(0.0, f64::max)
    }
}

/// How long it will take to bring every block to so many rounds. One that has none yet is taken to be like the others.
fn seconds_owed<T: Timed>(all: &[Sampling<'_, T>], rounds: usize) -> f64 {
    let begun = || all.iter().filter(|sampling| sampling.rounds > 0);
    let usual = begun().map(Sampling::seconds_for_a_round).sum::<f64>() / begun().count().max(1) as f64;
    let owed = |sampling: &Sampling<'_, T>| {
        let for_a_round = if sampling.rounds > 0 { sampling.seconds_for_a_round() } else { usual };
        (rounds - sampling.rounds) as f64 * for_a_round
    };
    all.iter().map(owed).sum()
}

/// Samples every block a few times. What is left of the section's time then goes, in equal parts, to the blocks whose
/// intervals are still too wide. So this comes last in a section.
pub(crate) fn sample<T: Timed>(context: &Context, blocks: &[Block<'_, T>]) -> Result<Vec<Rounds<T>>> {
    let mut all: Vec<_> = blocks.iter().map(Sampling::new).collect();
    let fewest = context.options.fewest_rounds();
    for _ in 0..fewest {
        for place in 0..all.len() {
            context.expect_at_least(seconds_owed(&all, fewest));
            all[place].take_round(context)?;
        }
    }
    let first_rounds: f64 = all.iter().map(|sampling| sampling.seconds).sum();
    let reserve = if context.options.minutes.is_none() { RESERVE * first_rounds } else { 0.0 };
    let end = context.seconds_spent() + context.seconds_left().max(reserve);
    context.expect_at_least(reserve);
    while context.options.samples.is_none() {
        let seconds_left = end - context.seconds_spent();
        let is_due = |sampling: &&mut Sampling<'_, T>| {
            !sampling.is_precise && sampling.rounds < MOST_ROUNDS && sampling.seconds_for_a_round() <= seconds_left
        };
        let Some(next) = all.iter_mut().filter(is_due).min_by(|a, b| a.seconds.total_cmp(&b.seconds)) else { break };
        next.take_round(context)?;
    }
    Ok(all.into_iter().map(|sampling| sampling.samples).collect())
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::options::Options;

    /// Samples a block of two rows, whose samples follow from the number of samples before them.
    fn two_rows(options: Options, sample_at: fn(u32) -> f64) -> Rounds<f64> {
        let (folder, taken) = (tempfile::tempdir().unwrap(), Cell::new(0));
        let mut block = Block::new("block".to_owned());
        for baseline in [None, Some(0)] {
            block.add(baseline, || Ok(sample_at(taken.replace(taken.get() + 1))));
        }
        sample(&Context::for_test(options, folder.path()), &[block]).unwrap().remove(0)
    }

    #[test]
    fn rounds_alternate_in_direction() {
        let samples = two_rows(Options { samples: Some(3), ..Options::default() }, f64::from);
        assert_eq!(samples, [[0.0, 3.0, 4.0], [1.0, 2.0, 5.0]]);
    }

    #[test]
    fn sampling_ends_at_a_narrow_interval_or_when_the_time_is_up() {
        let drifting = |taken| f64::from(1 + taken / 2);
        let noisy = |taken| f64::from(1 + taken * taken % 7);
        assert_eq!(two_rows(Options::default(), drifting)[0].len(), FEWEST_TO_STOP_EARLY);
        assert_eq!(two_rows(Options::default(), noisy)[0].len(), MOST_ROUNDS);
        let hurried = Options { minutes: Some(0.0), ..Options::default() };
        assert_eq!(two_rows(hurried.clone(), noisy)[0].len(), hurried.fewest_rounds());
    }
}
