//! What is made of a grade: the reasons, the totals, and every report.

use std::borrow::Cow;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use serde_json::Value;
use stuckat_core::{GoodValues, RunError};
use stuckat_formats::{write_sff, write_status_table};
use stuckat_netlist::{Counts, FaultModel, Logic, NetId, Status};
use stuckat_reasons::{Classes, Reason, Totals, class_sizes};
use stuckat_report::{
    ClockFaults, Findings, Page, SearchEnd, SimReport, Tally, add_findings, counted, findings_summary, sim_json,
    sim_summary, write_html, write_plot,
};

use super::campaign::Campaign;
use super::choices::FaultChoice;
use super::grade::{Explanation, Grade};
use super::history::History;
use super::warning::Warning;
use crate::surroundings;
use crate::text::clock_line;

/// A grade with its explanation, ready to be written in every format. [`Campaign::report`] makes one.
pub struct Report<'a> {
    pub(super) campaign: &'a Campaign<'a>,
    grade: &'a Grade,
    findings: Findings,
    explanation: Explanation,
    /// `None` if no fault escaped and no flip-flop starts at X, since nothing then asks for them.
    values: Option<Cow<'a, GoodValues>>,
    tally: Tally<'static>,
    reasons_time: Duration,
    /// When the caller began, and how long it took to read the files.
    timing: Option<(Instant, Duration)>,
}

impl Campaign<'_> {
    /// Explains a grade that this campaign gave.
    pub fn report<'r>(&'r self, grade: &'r Grade) -> Result<Report<'r>, RunError> {
        if grade.faults != *self.simulated() {
            return Err(RunError::InvalidJob("the grade is of other faults".to_owned()));
        }
        if (grade.conditions.0, &grade.conditions.1) != (self.choices.test.len(), &self.start) {
            return Err(RunError::InvalidJob("the grade is of another test or start state".to_owned()));
        }
        Ok(self.unchecked_report(grade))
    }

    pub(super) fn unchecked_report<'r>(&'r self, grade: &'r Grade) -> Report<'r> {
        let began = Instant::now();
        let has_escapes = self.own.model() != FaultModel::Upset && grade.statuses().contains(&Status::Undetected);
        let values = (has_escapes || self.start.contains(&Logic::X)).then(|| self.good_values(grade));
        let findings = self.findings(grade, values.as_deref());
        let (tally, explanation) = self.tally(&findings);
        Report {
            campaign: self,
            grade,
            findings,
            explanation,
            values,
            tally,
            reasons_time: began.elapsed(),
            timing: None,
        }
    }

    fn tally(&self, Findings { statuses, reasons, .. }: &Findings) -> (Tally<'static>, Explanation) {
        let totals = Totals::of(statuses, reasons);
        let kind = match (&self.choices.faults, self.own.model()) {
            (FaultChoice::Collapsed, FaultModel::Upset) => FaultChoice::Uncollapsed.name(),
            (choice, _) => choice.name(),
        };
        let of_grade = self
            .simulated_rows
            .as_ref()
            .map_or_else(|| reasons.clone(), |rows| rows.iter().map(|&row| reasons[row]).collect());
        (Tally { kind, totals, other: self.other_totals(statuses, reasons) }, Explanation { reasons: of_grade, totals })
    }

    /// The totals of the uncollapsed list if the collapsed one was simulated, and the other way round.
    fn other_totals(&self, statuses: &[Status], reasons: &[Option<Reason>]) -> Option<(&'static str, Totals)> {
        let (other, weights) = match self.choices.faults {
            _ if !self.has_usual_classes() || !self.choices.narrowing.keeps_all() => return None,
            FaultChoice::Collapsed => {
                (FaultChoice::Uncollapsed, class_sizes(self.dut().circuit(), self.own.carriers()).collect())
            }
            FaultChoice::Uncollapsed => {
                // The collapsed list is a part of the other, in the same order.
                let collapsed = self.dut().collapsed_faults();
                let mut collapsed = collapsed.iter().peekable();
                let names_class = |fault| u32::from(collapsed.next_if_eq(&fault).is_some());
                let all: Vec<u32> = self.all.carriers().iter().map(names_class).collect();
                let own = self.rows.as_ref().map(|rows| rows.iter().map(|&row| all[row]).collect());
                (FaultChoice::Collapsed, own.unwrap_or(all))
            }
            FaultChoice::Listed(_) => return None,
        };
        Some((other.name(), Totals::weighted(statuses, reasons, weights)))
    }
}

impl Report<'_> {
    /// Makes the total time count from `began`, and says how much of it went to reading files. Otherwise it is the sum
    /// of the phases.
    #[must_use]
    pub fn timed_from(self, began: Instant, read_time: Duration) -> Self {
        Self { timing: Some((began, read_time)), ..self }
    }

    /// The places of the faults that are neither detected nor untestable.
    pub(super) fn unresolved_rows(&self) -> Vec<usize> {
        let (statuses, reasons) = (&self.findings.statuses, &self.findings.reasons);
        let is_settled = |row: usize| statuses[row].is_detected() || reasons[row].is_some_and(Reason::is_untestable);
        (0..statuses.len()).filter(|&row| !is_settled(row)).collect()
    }

    /// Calls the faults at those places redundant, which must be unresolved.
    pub(crate) fn with_redundant(mut self, rows: &[usize]) -> Self {
        if rows.is_empty() {
            return self;
        }
        let (statuses, reasons) = (&self.findings.statuses, &mut self.findings.reasons);
        assert!(rows.iter().all(|&row| !statuses[row].is_detected()), "the simulator contradicts a proof");
        rows.iter().for_each(|&row| reasons[row] = Some(Reason::Redundant));
        (self.tally, self.explanation) = self.campaign.tally(&self.findings);
        self
    }

    /// How many faults have each status, over the earlier tests too.
    pub fn counts(&self) -> Counts {
        Counts::of(&self.findings.statuses)
    }

    /// How many faults are in each safety class, if there are alarms.
    pub fn classes(&self) -> Option<Classes> {
        self.findings.classes()
    }

    /// For a sample, the ends of a 95% interval for the coverage of the whole list.
    pub fn coverage_interval(&self) -> Option<[f64; 2]> {
        self.findings.sample.map(|sample| sample.interval(self.tally.totals.detected, self.tally.totals.faults()))
    }

    /// All that it knows, for a further test to come [after](super::Simulation::after).
    pub fn history(&self) -> History {
        History::of(&self.findings, vec![self.campaign.identity().to_string()])
    }

    pub(crate) fn into_findings(self) -> Findings {
        self.findings
    }

    /// The vectors of its test and of those before it, apart from those of earlier runs.
    fn vectors(&self) -> usize {
        self.findings.tests.iter().filter(|test| !test.is_earlier_run).map(|test| test.vectors).sum()
    }

    /// Why each undetected fault escaped.
    pub fn explanation(&self) -> &Explanation {
        &self.explanation
    }

    pub(super) fn into_explanation(self) -> Explanation {
        self.explanation
    }

    /// The flip-flops that were X at every vector.
    pub fn unknown_flip_flops(&self) -> Vec<NetId> {
        self.values.as_ref().map_or_else(Vec::new, |values| self.campaign.unknown_flip_flops(values))
    }

    /// What is doubtful about the result. [`Campaign::warnings`] has what was known beforehand.
    pub fn warnings(&self) -> Vec<Warning> {
        self.values.as_ref().and_then(|values| self.campaign.warning_of_unknowns(values)).into_iter().collect()
    }

    fn figures(&self) -> SimReport<'_> {
        let (campaign, outcome) = (self.campaign, self.grade.outcome());
        let of_phases = || outcome.phases.iter().map(|phase| phase.1).sum::<Duration>() + self.reasons_time;
        let engine = outcome.engine.unwrap_or(campaign.choices.engine.engine_name());
        // Format 1 of the JSON has the deductive engine's name for its two plainest schemes, and scripts rely on that.
        let scheme = match (engine, campaign.scheme().name()) {
            ("deductive", "serial" | "fault-list") => engine,
            (_, name) => name,
        };
        SimReport {
            circuit: campaign.dut().circuit(),
            vectors: self.vectors(),
            tally: self.tally,
            outcome,
            scheme,
            engine,
            executor: campaign.executor().name(),
            threads: campaign.executor().threads(),
            simd: campaign.choices.settings.simd,
            read_time: self.timing.map_or(Duration::ZERO, |(_, read_time)| read_time),
            reasons_time: self.reasons_time,
            total_time: self.timing.map_or_else(of_phases, |(began, _)| began.elapsed()),
        }
    }

    /// What `stuckat sim` prints.
    pub fn summary(&self) -> String {
        let mut summary = sim_summary(&self.figures());
        let (dut, model) = (self.campaign.dut(), self.findings.faults.model());
        summary.extend((model != FaultModel::StuckAt).then(|| format!("Model       {}\n", model.name())));
        summary += &findings_summary(dut.circuit(), &self.findings);
        summary.extend(
            dut.file()
                .filter(|_| model == FaultModel::StuckAt)
                .map(|file| clock_line(file, dut.circuit().lists_clock_faults())),
        );
        summary.extend(dut.file().map(|file| surroundings::lines(&file.surroundings)));
        if let Some(shard) = self.campaign.choices.shard {
            let (number, count) = (shard.number(), shard.count());
            summary += &format!("Shard       {number} of {count}; the counts are of its faults alone\n");
        }
        summary
    }

    /// The counts and the times.
    pub fn json(&self) -> Value {
        let mut json = sim_json(&self.figures());
        json["unknown_flip_flops"] = self.unknown_flip_flops().len().into();
        self.campaign.dut().file().inspect(|file| surroundings::add_to_json(&file.surroundings, &mut json));
        if let Some(clock) = self.clock_faults() {
            json["clock"] = clock.clock.into();
            json["clock_faults"] = clock.count.into();
        }
        if let Some(shard) = self.campaign.choices.shard {
            json["shard"] = shard.number().into();
            json["shards"] = shard.count().into();
        }
        add_findings(self.campaign.dut().circuit(), &self.findings, &mut json);
        json
    }

    fn clock_faults(&self) -> Option<ClockFaults<'_>> {
        let clock = self.campaign.dut().file()?.clock.as_ref()?;
        Some(ClockFaults { clock: &clock.name, count: clock.faults })
    }

    /// Writes the [JSON](Self::json).
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{:#}", self.json())
    }

    /// Writes a status file. A shard's also identifies its job, for [`merge`](crate::shard::merge).
    pub fn write_status(&self, out: &mut dyn Write) -> io::Result<()> {
        let campaign = self.campaign;
        let write_table = |out: &mut dyn Write| {
            let (findings, cells) = (&self.findings, |row, text: &mut _| self.findings.write_cells(row, text));
            write_status_table(
                (campaign.dut().circuit(), &findings.faults, &findings.statuses),
                &findings.columns(),
                cells,
                out,
            )
        };
        let Some((shard, rows)) = campaign.choices.shard.zip(campaign.rows.as_ref()) else { return write_table(out) };
        let mut table = Vec::new();
        write_table(&mut table)?;
        shard.write_table(&campaign.identity(), campaign.all.len(), rows, &table, out)
    }

    /// Writes the faults with their statuses as a list in Standard Fault Format.
    pub fn write_sff(&self, out: &mut dyn Write) -> io::Result<()> {
        let faults = self.findings.faults.iter().enumerate().map(|(row, fault)| (fault, self.findings.sff_status(row)));
        write_sff(self.campaign.dut().circuit(), faults, out)
    }

    /// Writes one web page, which needs no other file and no network.
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_page(None, out)
    }

    /// Writes that page's plot of coverage against vectors, as an SVG image.
    pub fn write_plot(&self, out: &mut dyn Write) -> io::Result<()> {
        write_plot(&self.findings, out)
    }

    /// `search_end` says why test generation stopped, if that made the test.
    pub(crate) fn write_page(&self, search_end: Option<SearchEnd>, out: &mut dyn Write) -> io::Result<()> {
        let (campaign, circuit) = (self.campaign, self.campaign.dut().circuit());
        let start = match &campaign.start[..] {
            [] if circuit.flip_flops().is_empty() => None,
            [] => Some("full scan".to_owned()),
            [first, rest @ ..] if rest.iter().all(|other| other == first) => {
                Some(format!("flip-flops start at {first}"))
            }
            _ => Some("flip-flops start at values of their own".to_owned()),
        };
        let shard = campaign.choices.shard.map(|shard| format!("the faults of shard {shard} alone"));
        let overridden = campaign.overridden_start_values();
        let overridden =
            (overridden > 0).then(|| format!("{} overridden", counted(overridden, "declared start value")));
        let origin = search_end.map(|_| "a test from stuckat atpg".to_owned());
        let model = Some(self.findings.faults.model()).filter(|&model| model != FaultModel::StuckAt);
        let model = model.map(|model| format!("{} faults", model.name()));
        let observers = campaign.observers.as_ref().map(|observers| {
            format!(
                "{} and {}",
                counted(observers.observed.len(), "observed net"),
                counted(observers.alarms.len(), "alarm")
            )
        });
        let page = Page {
            circuit,
            vectors: self.vectors(),
            findings: &self.findings,
            tally: self.tally,
            unknown_flip_flops: &self.unknown_flip_flops(),
            clock_faults: self.clock_faults(),
            search_end,
            conditions: &[model, observers, start, overridden, shard, origin].into_iter().flatten().collect::<Vec<_>>(),
        };
        write_html(&page, out)
    }
}
