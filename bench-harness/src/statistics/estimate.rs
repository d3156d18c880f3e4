//! A figure with its uncertainty.

use std::ops::{Div, Mul, Sub};

/// How many times the bootstrap draws the samples anew.
pub(super) const REPLICATES: usize = 1000;
/// The replicates that fall outside a 95% interval, on each side.
const TAIL: usize = REPLICATES / 40;

/// A figure, and what it came to in each bootstrap replicate.
///
/// Arithmetic is done on the figure and on each replicate alike. So a ratio, a mean or any other formula gets its
/// interval with no further statistics.
#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    value: f64,
    /// Empty if the spread is unknown, as it is of a single sample.
    replicates: Vec<f64>,
}

impl Estimate {
    /// What was not measured. Anything that is worked out from it is missing too.
    pub(crate) const MISSING: Self = Self::rough(f64::NAN);

    pub(super) fn new(value: f64, replicates: Vec<f64>) -> Self {
        Self { value, replicates }
    }

    /// A figure whose spread is unknown.
    pub(crate) const fn rough(value: f64) -> Self {
        Self { value, replicates: Vec::new() }
    }

    pub(crate) fn exact(value: f64) -> Self {
        Self { value, replicates: vec![value; REPLICATES] }
    }

    pub(crate) fn value(&self) -> f64 {
        self.value
    }

    pub(crate) fn is_missing(&self) -> bool {
        !self.value.is_finite()
    }

    /// The ends of the 95% interval.
    pub(crate) fn interval(&self) -> Option<[f64; 2]> {
        if self.replicates.is_empty() || self.is_missing() {
            return None;
        }
        let mut replicates = self.replicates.clone();
        let mut at = |place| *replicates.select_nth_unstable_by(place, f64::total_cmp).1;
        Some([at(TAIL).min(self.value), at(REPLICATES - 1 - TAIL).max(self.value)])
    }

    /// The interval's width over the figure, which is infinite if there is no interval.
    pub(crate) fn relative_width(&self) -> f64 {
        self.interval().map_or(f64::INFINITY, |[low, high]| (high - low) / self.value.abs())
    }

    pub(crate) fn is_surely_above(&self, bound: f64) -> bool {
        self.interval().is_some_and(|[low, _]| low > bound)
    }

    pub(crate) fn is_surely_below(&self, bound: f64) -> bool {
        self.interval().is_some_and(|[_, high]| high < bound)
    }

    pub(crate) fn map(&self, formula: impl Fn(f64) -> f64) -> Self {
        Self::new(formula(self.value), self.replicates.iter().map(|&replicate| formula(replicate)).collect())
    }

    pub(crate) fn zip(&self, other: &Self, formula: impl Fn(f64, f64) -> f64) -> Self {
        let replicates = self.replicates.iter().zip(&other.replicates).map(|(&a, &b)| formula(a, b));
        Self::new(formula(self.value, other.value), replicates.collect())
    }

    /// The same, with its replicates in another order. Two runs' blocks of one name must not count as pairs.
    pub(crate) fn unpaired(&self) -> Self {
        Self::new(self.value, self.replicates.iter().rev().copied().collect())
    }

    /// The mean, which is missing if there is nothing.
    pub(crate) fn mean(estimates: impl IntoIterator<Item = Self>) -> Self {
        let add = |(sum, count): (Self, f64), estimate: Self| (sum.zip(&estimate, |a, b| a + b), count + 1.0);
        let (sum, count) = estimates.into_iter().fold((Self::exact(0.0), 0.0), add);
        sum.map(|sum| sum / count)
    }

    pub(crate) fn geometric_mean(estimates: impl IntoIterator<Item = Self>) -> Self {
        Self::mean(estimates.into_iter().map(|estimate| estimate.map(f64::ln))).map(f64::exp)
    }
}

impl Div for &Estimate {
    type Output = Estimate;

    fn div(self, other: Self) -> Estimate {
        self.zip(other, f64::div)
    }
}

impl Mul for &Estimate {
    type Output = Estimate;

    fn mul(self, other: Self) -> Estimate {
        self.zip(other, f64::mul)
    }
}

impl Sub for &Estimate {
    type Output = Estimate;

    fn sub(self, other: Self) -> Estimate {
        self.zip(other, f64::sub)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_leaves_out_a_fortieth_on_each_side() {
        let estimate = Estimate::new(500.0, (0..REPLICATES).rev().map(|place| place as f64).collect());
        assert_eq!(estimate.interval(), Some([25.0, 974.0]));
        assert!(estimate.is_surely_above(24.0) && !estimate.is_surely_above(25.0));
        assert!(estimate.is_surely_below(975.0) && !estimate.is_surely_below(974.0));
    }

    #[test]
    fn what_is_unknown_of_a_part_is_unknown_of_the_whole() {
        let mean = Estimate::geometric_mean([Estimate::exact(2.0), Estimate::rough(8.0)]);
        assert!((mean.value() - 4.0).abs() < 1e-12 && mean.interval().is_none());
        assert!(Estimate::mean([Estimate::exact(2.0), Estimate::MISSING]).is_missing());
        assert!(Estimate::mean([]).is_missing());
    }
}
