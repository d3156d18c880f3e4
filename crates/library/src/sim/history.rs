//! What earlier tests found, and how a further test adds to it.

use std::collections::HashMap;
use std::path::Path;

use stuckat_core::RunError;
use stuckat_formats::{Printable, ReadError, Source, StatusRow, parse_status_table};
use stuckat_netlist::{AnyFault, FaultModel, Sightings, Status};
use stuckat_reasons::Reason;
use stuckat_report::{Findings, TestRecord};
use stuckat_shard::text_digest;

use super::selection::invalid;
use crate::dut::Dut;

/// What the tests so far did with one fault.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub status: Status,
    pub sightings: Sightings,
    /// Whether some test excited it. No other reason carries over, since it may have been for other observers.
    pub was_excited: bool,
    /// The test that its status and its alarm come from.
    pub test: u32,
}

impl Record {
    fn of(status: Status, sightings: Sightings, reason: Option<Reason>, test: u32) -> Self {
        Self { status, sightings, was_excited: reason == Some(Reason::NeverObserved), test }
    }

    /// A status and an alarm belong together, so both come from the first test that shows the most.
    fn then(self, later: Self) -> Self {
        let weight = |record: Self| match record.status {
            Status::Detected { .. } => 3,
            Status::Potential => 2,
            Status::Undetected => u8::from(record.sightings.alarm.is_some()),
        };
        let mut record = if weight(later) > weight(self) { later } else { self };
        record.sightings.detections = self.sightings.detections.saturating_add(later.sightings.detections);
        Self { was_excited: self.was_excited || later.was_excited, ..record }
    }
}

/// The results of earlier tests of one design. A simulation that comes [after](super::Simulation::after) them leaves
/// out the faults that they detected, and its report is of all the tests together.
#[derive(Clone, Debug, Default)]
pub struct History {
    records: HashMap<AnyFault, Record>,
    pub(super) tests: Vec<TestRecord>,
    /// A digest of each file or job that it comes from.
    pub(super) sources: Vec<String>,
    /// A test that ran with no alarms, if any did.
    without_alarms: Option<String>,
}

impl History {
    /// Reads status files, as `--previous` does. One that names a fault which the device lacks is refused.
    pub fn read(dut: &Dut, paths: &[impl AsRef<Path>]) -> Result<Self, ReadError> {
        let mut history = Self::default();
        paths.iter().try_for_each(|path| history.add_file(dut, &Source::read(path.as_ref())?))?;
        Ok(history)
    }

    fn add_file(&mut self, dut: &Dut, source: &Source) -> Result<(), ReadError> {
        let (circuit, rows) = (dut.circuit().with_clock_tree(), parse_status_table(source)?);
        let mut tests = HashMap::new();
        for &StatusRow { line, fault, status, reason, detections, alarm, test } in &rows {
            let fault = circuit
                .find_any_fault(fault)
                .map_err(|cause| source.error(line, format!("this is a run of another design: {cause}")))?;
            // A fault that no test showed has none to its name, and any will do.
            let is_shown = status != Status::Undetected || alarm.flatten().is_some();
            let name = test.filter(|name| !name.is_empty()).unwrap_or(source.name());
            let test = if is_shown || test.is_none() {
                *tests.entry(name).or_insert_with(|| self.add_earlier_run(name))
            } else {
                0
            };
            if let Status::Detected { vector } = status {
                let vectors = &mut self.tests[test as usize].vectors;
                *vectors = (vector as usize + 1).max(*vectors);
            }
            if alarm.is_none() {
                self.without_alarms.get_or_insert_with(|| source.name().to_owned());
            }
            let sightings = Sightings::new(detections.unwrap_or(status.is_detected().into()), alarm.flatten(), false);
            let record = Record::of(status, sightings, reason.and_then(Reason::named), test);
            self.records.entry(fault).and_modify(|earlier| *earlier = earlier.then(record)).or_insert(record);
        }
        if tests.is_empty() {
            self.add_earlier_run(source.name());
        }
        self.sources.push(text_digest(source.text()));
        Ok(())
    }

    fn add_earlier_run(&mut self, name: &str) -> u32 {
        self.tests.push(TestRecord { name: Printable(name).to_string(), vectors: 0, is_earlier_run: true });
        self.tests.len() as u32 - 1
    }

    /// All that a report knows. `sources` stands for the jobs behind it.
    pub(super) fn of(findings: &Findings, sources: Vec<String>) -> Self {
        let record = |(row, fault)| {
            let test = findings.test_of.get(row).copied().unwrap_or(0);
            (fault, Record::of(findings.statuses[row], findings.sightings(row), findings.reasons[row], test))
        };
        let without_alarms = findings.tests.last().filter(|_| !findings.has_alarms).map(|test| test.name.clone());
        Self {
            records: findings.faults.iter().enumerate().map(record).collect(),
            tests: findings.tests.clone(),
            sources,
            without_alarms,
        }
    }

    /// Fails if a campaign of that kind cannot go on from it.
    pub(super) fn check(&self, model: FaultModel, has_alarms: bool) -> Result<(), RunError> {
        if model == FaultModel::Upset {
            return Err(invalid(
                "an upset belongs to one test, so upsets take neither --previous nor a second --patterns".to_owned(),
            ));
        }
        if let Some(other) = self.records.keys().map(|fault| fault.model()).find(|&other| other != model) {
            return Err(invalid(format!(
                "--previous has {} faults, but this run is of {} faults",
                other.name(),
                model.name()
            )));
        }
        match self.without_alarms.as_ref().filter(|_| has_alarms) {
            Some(name) => Err(invalid(format!("`{name}` is of a run without --alarm, so its faults have no class"))),
            None => Ok(()),
        }
    }

    /// Whether the fault has so many detections already.
    pub(super) fn has_settled(&self, fault: AnyFault, detections: u32) -> bool {
        self.records
            .get(&fault)
            .is_some_and(|record| record.status.is_detected() && record.sightings.detections >= detections)
    }

    /// Puts it before the findings of one further test. Gives, for each fault, whether an earlier test excited it.
    pub(super) fn add_to(&self, findings: &mut Findings) -> Vec<bool> {
        if self.tests.is_empty() {
            return Vec::new();
        }
        let (count, last) = (findings.statuses.len(), self.tests.len() as u32);
        findings.tests.splice(..0, self.tests.iter().cloned());
        findings.sightings.resize(count, Sightings::NONE);
        let mut was_excited = Vec::with_capacity(count);
        for row in 0..count {
            let new = Record::of(findings.statuses[row], findings.sightings(row), None, last);
            let mut record = self.records.get(&findings.faults.get(row)).map_or(new, |earlier| earlier.then(new));
            record.sightings.detections = record.sightings.detections.min(findings.detections.unwrap_or(1));
            record.sightings.alarm = record.sightings.alarm.filter(|_| findings.has_alarms);
            (findings.statuses[row], findings.sightings[row]) = (record.status, record.sightings);
            findings.test_of.push(record.test);
            was_excited.push(record.was_excited);
        }
        was_excited
    }
}
