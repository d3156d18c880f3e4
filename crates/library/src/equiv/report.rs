//! The verdict: as data, for people and as JSON.

use std::io::{self, Write};
use std::time::Duration;

use serde_json::json;
use stuckat_equiv::{Method, Outcome, Pair, Reset, Unsettled};
use stuckat_formats::Printable;
use stuckat_report::{JSON_FORMAT, Thousands};

use super::advice::{advise, describe_start};
use super::difference::Difference;
use super::options::Options;
use super::side::Side;
use super::unknown_source::UnknownSource;
use super::warning::Warning;

/// The summary names at most this many sources of X.
const MOST_SOURCES: usize = 5;

/// The answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is proved that no sequence of any length makes an output differ, whatever the undriven nets do.
    Equivalent,
    /// An output is 0 in one circuit and 1 in the other. The simulator has replayed the [`Difference`].
    Different,
    /// Neither was shown.
    Undecided,
}

impl Verdict {
    /// The word that the summary and the JSON use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Equivalent => "equivalent",
            Self::Different => "different",
            Self::Undecided => "undecided",
        }
    }
}

/// The verdict, and what else was learnt.
#[derive(Debug)]
pub struct Report<'a> {
    pub(super) sides: [Side<'a>; 2],
    pub(super) pair: Pair<'a>,
    pub(super) options: Options,
    pub(super) warnings: Vec<Warning>,
    pub(super) outcome: Outcome,
    pub(super) time: Duration,
}

impl Report<'_> {
    /// The answer.
    pub fn verdict(&self) -> Verdict {
        match self.outcome.verdict {
            stuckat_equiv::Verdict::Equivalent => Verdict::Equivalent,
            stuckat_equiv::Verdict::Different(_) => Verdict::Different,
            stuckat_equiv::Verdict::Undecided => Verdict::Undecided,
        }
    }

    /// The sequence that tells the circuits apart, if they are different.
    pub fn difference(&self) -> Option<Difference<'_>> {
        let stuckat_equiv::Verdict::Different(found) = &self.outcome.verdict else { return None };
        Some(Difference { sides: &self.sides, pair: &self.pair, matching: self.options.matching, found })
    }

    /// The engine that gave the verdict, unless that is undecided.
    pub fn decided_by(&self) -> Option<&str> {
        self.outcome.decided_by
    }

    /// It was proved that no sequence of this many vectors or fewer, after any reset, makes an output 0 against 1.
    pub fn bound(&self) -> usize {
        self.outcome.bound
    }

    /// Whether simulation saw a flip-flop or a checkpoint differ.
    pub fn inner_difference(&self) -> bool {
        self.outcome.inner_difference
    }

    /// Whether an output depends on an undriven net or a constant X, which rules out a proof.
    pub fn depends_on_undriven(&self) -> bool {
        self.outcome.depends_on_undriven
    }

    /// Whether a step of either circuit needs more waves than the check can unroll, which rules out a proof.
    pub fn runs_out_of_waves(&self) -> bool {
        self.outcome.unsettled.is_some()
    }

    /// If an output [depends on an X](Self::depends_on_undriven): where that may come from.
    pub fn unknown_sources(&self) -> Vec<UnknownSource> {
        let sides = self.sides.iter().filter(|_| self.depends_on_undriven());
        let mut sources: Vec<_> = sides.flat_map(UnknownSource::all_in).collect();
        sources.sort();
        sources.dedup();
        sources
    }

    /// How many sequences annealing scored.
    pub fn candidates(&self) -> u64 {
        self.outcome.candidates
    }

    /// The warnings that the comparison had.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What `stuckat equiv` prints.
    pub fn summary(&self) -> String {
        let finding = match self.difference() {
            Some(difference) => difference.to_string(),
            None if self.verdict() == Verdict::Undecided => self.why_undecided(),
            None if self.options.resets.is_empty() => "no input sequence makes an output differ".to_owned(),
            None => "no input sequence makes an output differ after the reset".to_owned(),
        };
        let mut summary =
            format!("{}: {finding}\nstart  {}\n", self.verdict().name(), describe_start(&self.pair, &self.options));
        summary.extend(self.decided_by().map(|engine| format!("by     {engine}\n")));
        summary += &format!("time   {:.2} s\n", self.time.as_secs_f64());
        let advice = self.difference().and_then(|difference| advise(&difference, &self.options));
        summary.extend(advice.map(|advice| format!("note   {advice}\n")));
        summary
    }

    /// Writes the JSON object that `docs/equiv.md` describes.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let reset = |Reset { input, value, vectors, .. }: &Reset| json!({ "input": input, "value": u8::from(*value), "vectors": vectors });
        let mut json = json!({
            "format": JSON_FORMAT,
            "verdict": self.verdict().name(),
            "method": self.options.method.name(),
            "decided_by": self.decided_by(),
            "inner_difference": self.inner_difference(),
            "init": self.options.start.name(),
            "after_reset": self.options.resets.iter().map(reset).collect::<Vec<_>>(),
            "candidates": self.candidates(),
            "seed": self.options.budget.seed,
            "threads": self.options.thread_count(),
            "seconds": self.time.as_secs_f64(),
            "warnings": self.warnings.iter().map(Warning::to_string).collect::<Vec<_>>(),
        });
        if let Some(difference) = self.difference() {
            json["output"] = difference.output_names()[0].into();
            json["vector"] = difference.vector().into();
        } else if self.verdict() == Verdict::Undecided {
            json["bound"] = self.bound().into();
            json["depends_on_undriven"] = self.depends_on_undriven().into();
            json["runs_out_of_waves"] = self.runs_out_of_waves().into();
            json["unknown_sources"] = self.unknown_sources().iter().map(UnknownSource::to_string).collect();
        }
        writeln!(out, "{json:#}")
    }

    fn why_undecided(&self) -> String {
        if let Some(Unsettled { side, waves }) = self.outcome.unsettled {
            let label = Printable(&self.sides[side].label);
            format!(
                "the storage of {label} can still change after {waves} waves in one step, and no output was found to be 0 against 1"
            )
        } else if self.depends_on_undriven() {
            let sources = self.unknown_sources();
            let mut names: Vec<_> = sources.iter().take(MOST_SOURCES).map(UnknownSource::to_string).collect();
            if sources.len() > MOST_SOURCES {
                names.push(format!("{} more", Thousands(sources.len() - MOST_SOURCES)));
            }
            format!("an output depends on {}, and none was found to be 0 against 1", names.join(" or "))
        } else if matches!(self.options.method, Method::Anneal | Method::Random) {
            let seen = if self.inner_difference() { "only inner nets differed" } else { "nothing differed" };
            format!("{seen} in {} candidates, which proves nothing", Thousands(self.candidates() as usize))
        } else {
            format!("time ran out, with no difference within a bound of {} vectors", Thousands(self.bound()))
        }
    }
}
