//! One kind of axis for every plot, so that the drawing code need not be generic.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

/// The room beyond the last tick of a logarithmic axis, in powers. It is the same for all, so that two can share a scale.
const LOG_MARGIN: f64 = 0.15;

/// How values are spaced along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    /// Evenly, with 0 in view.
    Linear,
    /// By powers of two, for thread counts and speed-ups.
    Log2,
    /// Evenly, over the values alone.
    Close,
    /// By powers of ten.
    Log10,
}

impl Scale {
    /// The value's place along the axis, which is not finite if it has none.
    pub(super) fn place(self, value: f64) -> f64 {
        match self {
            Self::Linear | Self::Close => value,
            Self::Log2 => value.log2(),
            Self::Log10 => value.log10(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Axis {
    scale: Scale,
    pub(super) ends: Range<f64>,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis that holds the values, with ticks at round numbers.
    pub(super) fn around(scale: Scale, values: impl Iterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.filter(|&value| scale.place(value).is_finite()).collect();
        let values_are_counts = values.iter().all(|value| value.fract() == 0.0);
        let places = || values.iter().map(|&value| scale.place(value));
        let [low, high] = [f64::min, f64::max].map(|pick| places().reduce(pick).unwrap_or(0.0));
        let (ends, ticks) = if matches!(scale, Scale::Linear | Scale::Close) {
            let (low, high) = if scale == Scale::Linear { (low.min(0.0), high.max(0.0)) } else { (low, high) };
            let margin = if low == high { 1.0 } else { 0.05 * (high - low) };
            let ends = if low == 0.0 { low } else { low - margin }..high + margin;
            let mut ticks = RangedCoordf64::from(ends.clone()).key_points(9);
            ticks.retain(|tick| !values_are_counts || (tick - tick.round()).abs() < 1e-9);
            (ends, ticks)
        } else {
            let base: f64 = if scale == Scale::Log2 { 2.0 } else { 10.0 };
            let (low, high) = (low.floor(), high.ceil().max(low.floor() + 1.0));
            // Where there are few powers, some round numbers between them get ticks too.
            let between: &[f64] = match (scale, high - low) {
                _ if values_are_counts => &[1.0],
                (Scale::Log2, ..=2.0) => &[1.0, 1.25, 1.5, 1.75],
                (Scale::Log10, ..=2.0) => &[1.0, 2.0, 5.0],
                _ => &[1.0],
            };
            let from_power = |power| between.iter().map(move |factor| factor * base.powi(power));
            let ticks = (low as i32..high as i32).flat_map(from_power).chain([base.powf(high)]).collect();
            (base.powf(low - LOG_MARGIN)..base.powf(high + LOG_MARGIN), ticks)
        };
        let label = |tick: f64| format!("{tick:.9}").trim_end_matches('0').trim_end_matches('.').to_owned();
        Self { scale, ends, ticks: ticks.into_iter().map(|tick| (tick, label(tick + 0.0))).collect() }
    }

    /// Its length, in the units of its scale.
    pub(super) fn span(&self) -> f64 {
        self.scale.place(self.ends.end) - self.scale.place(self.ends.start)
    }

    /// The nearest value that is in view.
    pub(super) fn clamp(&self, value: f64) -> f64 {
        value.clamp(self.ends.start, self.ends.end)
    }

    /// An axis with bare ticks at 0, 1, 2 and so on, one for each category.
    pub(super) fn of_categories(count: usize) -> Self {
        let ticks = (0..count).map(|index| (index as f64, String::new())).collect();
        Self { scale: Scale::Linear, ends: -0.5..count.max(1) as f64 - 0.5, ticks }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let [value, low, high] = [*value, self.ends.start, self.ends.end].map(|value| self.scale.place(value));
        from + ((value - low) / (high - low) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.iter().map(|tick| tick.0).collect() }
    }

    fn range(&self) -> Range<f64> {
        self.ends.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|tick| tick.0 == *value).map(|tick| tick.1.clone()).unwrap_or_default()
    }
}
