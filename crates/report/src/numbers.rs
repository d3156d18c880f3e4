//! Numbers as people read them.

use std::fmt;

/// Displays a number with commas between its thousands.
#[derive(Clone, Copy, Debug)]
pub struct Thousands(pub usize);

impl fmt::Display for Thousands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = self.0.to_string();
        (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
        f.pad(&digits)
    }
}

/// A share with two decimals, which shows 100.00% only when nothing is missing.
pub fn percent(part: usize, whole: usize) -> String {
    let share = 100.0 * part as f64 / whole.max(1) as f64;
    format!("{:.2}%", if part < whole { share.min(99.99) } else { share })
}

/// The same, but a share of nothing is not 0%.
pub(crate) fn share(part: usize, whole: usize) -> String {
    if whole == 0 { "n/a".to_owned() } else { percent(part, whole) }
}

/// A count with its noun, which takes an `s` unless the count is 1.
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if noun.ends_with("ch") { "es" } else { "s" };
    format!("{} {noun}{}", Thousands(count), if count == 1 { "" } else { plural })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_commas_between_thousands() {
        let shown = [0, 999, 1000, 31_180, 1_234_567].map(|number| Thousands(number).to_string());
        assert_eq!(shown, ["0", "999", "1,000", "31,180", "1,234,567"]);
    }

    #[test]
    fn one_missing_fault_is_never_rounded_up_to_all() {
        assert_eq!([percent(999_999, 1_000_000), percent(7, 7), percent(0, 0)], ["99.99%", "100.00%", "0.00%"]);
    }
}
