//! Prints an estimate with no more digits than its interval supports.

use std::fmt;

use super::Estimate;

/// The significant digits of a figure that has no interval.
const ROUGH_DIGITS: i32 = 2;
/// The most that any figure gets.
const MOST_DIGITS: i32 = 4;
/// Less than this is the arithmetic's own error.
const ROUNDING_ERROR: f64 = 1e-9;

/// An estimate's figure and the ends of its interval, as text. What is unknown is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Digits {
    pub(crate) figure: String,
    pub(crate) low: String,
    pub(crate) high: String,
}

impl Digits {
    pub(crate) fn with_unit(&self, unit: &str) -> String {
        let Self { figure, low, high } = self;
        if figure.is_empty() {
            String::new()
        } else if low == high {
            format!("{figure}{unit}")
        } else {
            format!("{figure}{unit} ({low} to {high})")
        }
    }
}

/// The power of ten of a number's first digit.
fn magnitude(number: f64) -> i32 {
    if number == 0.0 { 0 } else { (number.abs().log10() + ROUNDING_ERROR).floor() as i32 }
}

/// The number as a multiple of ten to that power.
fn rounded(number: f64, power: i32, round: impl Fn(f64) -> f64) -> String {
    let unit = 10_f64.powi(power);
    // Adding zero turns a negative zero into a plain one.
    format!("{:.*}", (-power).max(0) as usize, round(number / unit) * unit + 0.0)
}

impl Estimate {
    /// The last digit printed is the first in which the interval's half-width is not 0. The ends round outwards.
    pub(crate) fn digits(&self) -> Digits {
        let value = self.value();
        if self.is_missing() {
            return Digits::default();
        }
        let Some([low, high]) = self.interval() else {
            let figure = rounded(value, magnitude(value) + 1 - ROUGH_DIGITS, f64::round);
            return Digits { figure, ..Digits::default() };
        };
        let finest = magnitude(value) + 1 - MOST_DIGITS;
        if high - low <= ROUNDING_ERROR * value.abs() {
            let is_whole = (value - value.round()).abs() <= ROUNDING_ERROR * value.abs();
            let exact = rounded(value, if is_whole { 0 } else { finest + 1 }, f64::round);
            return Digits { figure: exact.clone(), low: exact.clone(), high: exact };
        }
        // A count keeps its units, and even the widest interval leaves the figure its first digit.
        let power = magnitude((high - low) / 2.0).max(finest.min(0));
        let power = if low > 0.0 { power.min(magnitude(value)) } else { power };
        Digits {
            figure: rounded(value, power, f64::round),
            low: rounded(low, power, |units| (units + ROUNDING_ERROR).floor()),
            high: rounded(high, power, |units| (units - ROUNDING_ERROR).ceil()),
        }
    }

    /// A share as text, such as `12% (9 to 15)`.
    pub(crate) fn as_percent(&self) -> String {
        self.map(|share| 100.0 * share).digits().with_unit("%")
    }

    /// The figure without its interval, for a sentence that has many.
    pub(crate) fn figure(&self) -> String {
        self.digits().figure
    }

    /// The same for a share.
    pub(crate) fn figure_as_percent(&self) -> String {
        self.map(|share| 100.0 * share).figure() + "%"
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.digits().with_unit(""))
    }
}

#[cfg(test)]
mod tests {
    use super::super::estimate::REPLICATES;
    use super::*;

    fn between(value: f64, low: f64, high: f64) -> Estimate {
        Estimate::new(value, (0..REPLICATES).map(|place| if place % 2 == 0 { low } else { high }).collect())
    }

    #[test]
    fn digits_end_where_the_interval_begins() {
        for (estimate, text) in [
            (between(1.8234, 1.791, 1.852), "1.82 (1.79 to 1.86)"),
            (between(1.8234, 1.51, 2.24), "1.8 (1.5 to 2.3)"),
            (between(0.01234, 0.0121, 0.0126), "0.0123 (0.0121 to 0.0126)"),
            (between(138_792.0, 131_000.0, 144_100.0), "139000 (131000 to 145000)"),
            (between(35_101.2, 35_100.6, 35_101.9), "35101 (35100 to 35102)"),
            (between(0.43, 0.02, 9.1), "0.4 (0.0 to 9.1)"),
            (between(-0.001, -0.04, 0.031), "0.00 (-0.04 to 0.04)"),
            (Estimate::rough(1.8234), "1.8"),
            (Estimate::exact(1.0), "1"),
            (Estimate::exact(1.0 / 3.0), "0.333"),
            (Estimate::MISSING, ""),
        ] {
            assert_eq!(estimate.to_string(), text);
        }
        assert_eq!(between(0.123, 0.09, 0.148).as_percent(), "12% (9 to 15)");
    }
}
