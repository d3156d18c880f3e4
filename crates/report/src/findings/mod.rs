//! All that is known of each fault, and the figures that follow.

mod interval;
mod json;
mod summary;
mod upsets;

use std::io::{self, Write};

use stuckat_netlist::{FaultTable, Sightings, Status};
use stuckat_reasons::{Class, Classes, Reason};

pub use self::interval::Sample;
pub use self::json::add_findings;
pub use self::summary::{classes_summary, findings_summary};
pub(crate) use self::upsets::{Latencies, weakest_storage};

/// One of the tests that a report covers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TestRecord {
    /// Its file, or that of its results.
    pub name: String,
    /// Its length. For an earlier run, that is known only up to its last detection.
    pub vectors: usize,
    /// Whether its results were read from a status file.
    pub is_earlier_run: bool,
}

/// The rows of a status file. Each list has an entry for each fault, unless it says otherwise.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// The faults.
    pub faults: FaultTable,
    /// Their statuses.
    pub statuses: Vec<Status>,
    /// Why they escaped.
    pub reasons: Vec<Option<Reason>>,
    /// Empty unless detections are counted, there are alarms, or they are upsets.
    pub sightings: Vec<Sightings>,
    /// For upsets under alarms, whether no path leads to an observed output. Their reasons do not say.
    pub is_out_of_sight: Vec<bool>,
    /// The place in `tests` of the one that gave each status. It is empty if there is only one.
    pub test_of: Vec<u32>,
    /// The tests, in order.
    pub tests: Vec<TestRecord>,
    /// Up to how many detections are counted, if they are.
    pub detections: Option<u32>,
    /// Whether there are alarms, and so classes.
    pub has_alarms: bool,
    /// What the faults are a sample of, if they are one.
    pub sample: Option<Sample>,
}

impl Findings {
    /// One fault's sightings. A detected fault has at least one detection.
    pub fn sightings(&self, row: usize) -> Sightings {
        self.sightings.get(row).copied().unwrap_or_default().with_status(self.statuses[row])
    }

    /// One fault's class, if there are alarms.
    pub fn class(&self, row: usize) -> Option<Class> {
        let is_untestable =
            || self.reasons[row].is_some_and(Reason::is_untestable) || self.is_out_of_sight.get(row) == Some(&true);
        self.has_alarms.then(|| Class::of(self.statuses[row], self.sightings(row).alarm.is_some(), is_untestable()))
    }

    /// The count of each class, if there are alarms.
    pub fn classes(&self) -> Option<Classes> {
        self.has_alarms.then(|| (0..self.statuses.len()).filter_map(|row| self.class(row)).collect())
    }

    /// How many faults have all the detections that were asked for.
    pub(crate) fn fully_detected(&self, wanted: u32) -> usize {
        (0..self.statuses.len()).filter(|&row| self.sightings(row).detections >= wanted).count()
    }

    /// Each test with the faults that it is the first to detect, if there are several.
    pub(crate) fn gains(&self) -> Vec<(&TestRecord, usize)> {
        let mut gains: Vec<_> = self.tests.iter().filter(|_| self.tests.len() > 1).map(|test| (test, 0)).collect();
        for (&test, status) in self.test_of.iter().zip(&self.statuses) {
            gains[test as usize].1 += usize::from(status.is_detected());
        }
        gains
    }

    /// The columns of the status file after `vector`.
    pub fn columns(&self) -> Vec<&'static str> {
        let (has_counts, has_tests) = (self.detections.is_some(), self.tests.len() > 1);
        let all =
            [("detections", has_counts), ("alarm", self.has_alarms), ("class", self.has_alarms), ("test", has_tests)];
        std::iter::once("reason").chain(all.into_iter().filter(|column| column.1).map(|column| column.0)).collect()
    }

    /// Appends one row's cells for those, each after a tab.
    pub fn write_cells(&self, row: usize, text: &mut Vec<u8>) -> io::Result<()> {
        text.push(b'\t');
        text.extend_from_slice(self.reasons[row].map_or("", Reason::name).as_bytes());
        if self.detections.is_some() {
            write!(text, "\t{}", self.sightings(row).detections)?;
        }
        if let Some(class) = self.class(row) {
            text.push(b'\t');
            self.sightings(row).alarm.iter().try_for_each(|vector| write!(text, "{}", vector + 1))?;
            write!(text, "\t{}", class.name())?;
        }
        if let Some(&test) = self.test_of.get(row) {
            let has_shown = self.statuses[row] != Status::Undetected || self.sightings(row).alarm.is_some();
            write!(text, "\t{}", if has_shown { &self.tests[test as usize].name } else { "" })?;
        }
        Ok(())
    }

    /// The two letters for one fault's status in Standard Fault Format: what the observed outputs showed, and then
    /// whether an alarm rang.
    pub fn sff_status(&self, row: usize) -> &'static str {
        match (self.statuses[row], self.sightings(row).alarm.is_some(), self.reasons[row]) {
            (Status::Detected { .. }, has_alarm, _) => ["ON", "OD"][usize::from(has_alarm)],
            (Status::Potential, has_alarm, _) => ["PN", "PD"][usize::from(has_alarm)],
            (_, true, _) => "ND",
            (_, _, Some(Reason::NoPath)) => "UU",
            (_, _, Some(Reason::Tied)) => "UT",
            (_, _, Some(Reason::Redundant)) => "UR",
            (_, _, Some(Reason::NeverExcited)) => "NC",
            _ => "NN",
        }
    }
}
