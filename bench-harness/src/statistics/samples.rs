//! Repeated measurements, and their bootstrap.

use serde::{Deserialize, Serialize};
use stuckat_netlist::SplitMix64;

use super::estimate::{Estimate, REPLICATES};

/// One sample in this many is left out at each end, so that a few interruptions do not move the mean.
const TRIM: usize = 5;
/// The normal distribution's two-sided 95% point.
const NORMAL_95: f64 = 1.96;

/// Measurements of one thing, one from each round of its block, in the order taken.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Samples(pub(crate) Vec<f64>);

impl Samples {
    /// Times to the nanosecond, which keeps a record short.
    pub(crate) fn of_seconds(times: impl IntoIterator<Item = f64>) -> Self {
        times.into_iter().map(|seconds| (seconds * 1e9).round() / 1e9).collect()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The trimmed geometric mean, for times.
    ///
    /// The bootstrap draws whole rounds, and draws the same ones for all samples of the same `block`. So a slow spell
    /// that fell on two rows alike cancels in their ratio.
    pub(crate) fn typical(&self, block: &str) -> Estimate {
        let logarithms: Self = self.0.iter().map(|sample| sample.ln()).collect();
        logarithms.trimmed_mean(block).map(f64::exp)
    }

    /// The same for shares and counts, which may be 0 or less.
    pub(crate) fn trimmed_mean(&self, block: &str) -> Estimate {
        self.bootstrap(block, self.len() / TRIM)
    }

    /// The plain mean, for samples that have no outliers to fear.
    pub(crate) fn mean(&self, block: &str) -> Estimate {
        self.bootstrap(block, 0)
    }

    fn bootstrap(&self, block: &str, trim: usize) -> Estimate {
        let count = self.len();
        let mut rising: Vec<(usize, f64)> = self.0.iter().copied().enumerate().collect();
        rising.sort_by(|a, b| a.1.total_cmp(&b.1));
        let value = mean_of_middle(&rising, &vec![1; count], trim);
        if count < 2 {
            return Estimate::rough(value);
        }
        let (mut random, mut times_drawn) = (SplitMix64::new(seed_of(block)), vec![0; count]);
        let widening = small_sample_widening(count, count - 2 * trim);
        let replicate = |_| {
            times_drawn.fill(0);
            (0..count).for_each(|_| times_drawn[random.below(count)] += 1);
            value + widening * (mean_of_middle(&rising, &times_drawn, trim) - value)
        };
        Estimate::new(value, (0..REPLICATES).map(replicate).collect())
    }
}

impl FromIterator<f64> for Samples {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

/// The mean of a draw, without its `trim` lowest and highest values. `rising` has each sample with its round.
fn mean_of_middle(rising: &[(usize, f64)], times_drawn: &[usize], trim: usize) -> f64 {
    let middle = trim..rising.len() - trim;
    let (mut place, mut sum) = (0, 0.0);
    for &(round, sample) in rising {
        let end = place + times_drawn[round];
        sum += sample * end.min(middle.end).saturating_sub(place.max(middle.start)) as f64;
        place = end;
    }
    sum / middle.len() as f64
}

/// A plain bootstrap interval is too narrow for few samples. This factor makes it as wide as Student's.
fn small_sample_widening(count: usize, kept: usize) -> f64 {
    const STUDENT_95: [f64; 9] = [12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26];
    let freedom = kept - 1;
    let student = STUDENT_95.get(freedom - 1).copied().unwrap_or(NORMAL_95 + 2.7 / freedom as f64);
    student / NORMAL_95 * (count as f64 / (count - 1) as f64).sqrt()
}

/// The standard library's hashes may change between releases, and a page must follow from its record alone.
fn seed_of(block: &str) -> u64 {
    block.bytes().fold(0, |seed, byte| SplitMix64::new(seed ^ u64::from(byte)).next_u64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outlier_does_not_move_the_figure() {
        assert!((Samples(vec![1000.0, 2.0, 8.0, 1.0, 4.0]).typical("").value() - 4.0).abs() < 1e-12);
        assert_eq!(Samples(vec![1000.0, 2.0, 8.0, 1.0, 4.0]).mean("").value(), 203.0);
        assert!(Samples::default().typical("").is_missing());
        assert!(Samples(vec![1.0]).typical("").interval().is_none());
    }

    #[test]
    fn a_drift_cancels_within_a_block_and_not_between_two() {
        let drifting = Samples(vec![1.0, 1.5, 1.1, 2.0, 1.3, 1.7]);
        let doubled: Samples = drifting.0.iter().map(|seconds| 2.0 * seconds).collect();
        assert!((&doubled.typical("a") / &drifting.typical("a")).relative_width() < 1e-9);
        assert!((&doubled.typical("a") / &drifting.typical("b")).relative_width() > 0.3);
    }

    #[test]
    fn intervals_hold_the_true_ratio_about_95_times_in_100() {
        const TRIALS: usize = 200;
        let mut random = SplitMix64::new(1);
        for rounds in [3, 5, 12] {
            let holds = |_: &usize| {
                let mut noise = || (0.1 * (0..6).map(|_| random.unit() - 0.5).sum::<f64>()).exp();
                let drifts: Vec<f64> = (0..rounds).map(|_| noise()).collect();
                let mut row = |truth: f64| drifts.iter().map(|drift| truth * drift * noise()).collect::<Samples>();
                let ratio = &row(1.8).typical("block") / &row(1.0).typical("block");
                !ratio.is_surely_above(1.8) && !ratio.is_surely_below(1.8)
            };
            let held = (0..TRIALS).filter(holds).count();
            assert!((182..TRIALS).contains(&held), "{held} of {TRIALS} with {rounds} rounds");
        }
    }
}
