//! Tests in the order of what each adds, as `stuckat rank` gives them.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use serde_json::json;
use stuckat_formats::{Printable, ReadError, Source, parse_status_table};
use stuckat_report::{JSON_FORMAT, Thousands, counted, percent};

/// One test's place in a [`Ranking`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RankedTest {
    /// Its status file.
    pub name: String,
    /// The faults that it detects.
    pub detected: usize,
    /// Those of them that no test before it in the ranking does.
    pub adds: usize,
}

/// Some tests, each followed by the one that adds the most to those so far.
#[derive(Clone, Debug)]
pub struct Ranking {
    tests: Vec<RankedTest>,
    faults: usize,
}

/// Ranks tests by their status files. Of two that add the same, the one that was given first goes first.
pub fn rank(paths: &[impl AsRef<Path>]) -> Result<Ranking, ReadError> {
    let (mut numbers, mut left) = (HashMap::new(), Vec::new());
    for path in paths {
        let source = Source::read(path.as_ref())?;
        let rows = parse_status_table(&source)?;
        let shared = rows.iter().filter(|row| numbers.contains_key(row.fault)).count();
        // Lists of one design may differ by a glob or a sample, but one of two has mostly the other's faults.
        if 2 * shared < rows.len().min(numbers.len()) {
            let cause = "most of its faults are not in the files before it: it is of another design or fault list";
            return Err(ReadError::new(source.name(), None, cause));
        }
        let mut detected = Vec::new();
        for row in rows {
            let next = numbers.len();
            let number = *numbers.entry(row.fault.to_owned()).or_insert(next);
            detected.extend(row.status.is_detected().then_some(number));
        }
        detected.sort_unstable();
        detected.dedup();
        left.push((RankedTest { name: source.name().to_owned(), detected: detected.len(), adds: 0 }, detected));
    }
    let (mut tests, mut is_covered) = (Vec::new(), vec![false; numbers.len()]);
    while let Some(best) = (0..left.len()).rev().max_by_key(|&test| left[test].1.len()) {
        let (test, new) = left.remove(best);
        new.iter().for_each(|&fault| is_covered[fault] = true);
        left.iter_mut().for_each(|(_, faults)| faults.retain(|&fault| !is_covered[fault]));
        tests.push(RankedTest { adds: new.len(), ..test });
    }
    Ok(Ranking { tests, faults: numbers.len() })
}

impl Ranking {
    /// The tests, the most useful first. Those that add nothing come last.
    pub fn tests(&self) -> &[RankedTest] {
        &self.tests
    }

    /// Each test with the faults that it and those before it detect.
    fn totals(&self) -> impl Iterator<Item = (&RankedTest, usize)> {
        self.tests.iter().scan(0, |total, test| {
            *total += test.adds;
            Some((test, *total))
        })
    }

    fn idle(&self) -> impl Iterator<Item = &str> {
        self.tests.iter().filter(|test| test.adds == 0).map(|test| test.name.as_str())
    }

    /// What `stuckat rank` prints.
    pub fn summary(&self) -> String {
        let mut text = format!("{:>4} {:>10} {:>10} {:>9}  Test\n", "Rank", "Detects", "Adds", "Coverage");
        for (rank, (test, total)) in (1..).zip(self.totals()).filter(|(_, (test, _))| test.adds > 0) {
            let (detected, adds, coverage) =
                (Thousands(test.detected), Thousands(test.adds), percent(total, self.faults));
            text += &format!("{rank:>4} {detected:>10} {adds:>10} {coverage:>9}  {}\n", Printable(&test.name));
        }
        text += &format!("The coverage is of {}, with the tests above.\n", counted(self.faults, "fault"));
        text.extend(self.idle().map(|name| format!("Adds nothing: {}\n", Printable(name))));
        text
    }

    /// Writes the same as JSON.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let coverage = |detected: usize| detected as f64 / self.faults.max(1) as f64;
        let tests = self.totals().map(|(test, total)| {
            json!({"test": test.name, "detected": test.detected, "adds": test.adds, "coverage": coverage(total)})
        });
        let detected = self.tests.iter().map(|test| test.adds).sum();
        let json = json!({
            "format": JSON_FORMAT,
            "faults": self.faults,
            "detected": detected,
            "coverage": coverage(detected),
            "tests": tests.collect::<Vec<_>>(),
            "add_nothing": self.idle().collect::<Vec<_>>(),
        });
        writeln!(out, "{json:#}")
    }
}
