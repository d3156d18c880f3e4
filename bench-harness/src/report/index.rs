//! The summary of a run, as the index page and for a terminal.

use super::verdict::{RULE, Summary, Verdict};
use super::{Cell, INDEX, Page, Table, distinct, escape};
use crate::record::Provenance;
use crate::section::AnySection;
use crate::workload::HOW_TO_FETCH;

const TERMINAL_WIDTH: usize = 100;

const TERMS: &str = "\
- `1.82 (1.79 to 1.86)` is a figure with its 95% bootstrap interval. No figure has more digits than that supports.
- T is the time in seconds, and p the number of threads or processes that work.
- S = T1 / Tp is the speed-up of a method over itself on one worker. E = S / p is its efficiency, and \
  f = (p / S - 1) / (p - 1) its serial fraction. A paper's E and f are worked out from its S in the same way.
- *Gain* is the time of the fastest serial run over Tp. S flatters a slow method, and the gain does not.
- The *ceiling* is the S that the machine allows: that of p whole serial runs side by side.

`cargo xtask reproduce-tables` wrote these pages from the records beside them. `docs/tables.md` gives the method, \
and `data/README.md` names the papers.
";

/// One sentence on where a record comes from.
pub(crate) fn describe(provenance: &Provenance) -> String {
    let Provenance { commit, machine, quick, seconds, .. } = provenance;
    format!("A {} run of {seconds:.0} s at commit {commit}, on {machine}.", if *quick { "quick" } else { "full" })
}

/// Writes the top of a section's page.
pub(super) fn open_page(section: &dyn AnySection, provenance: &Provenance, page: &mut Page) {
    page.text(format!("# {}", section.title()));
    let mut text = escape(&describe(provenance));
    text += if provenance.pinned { " Threads were pinned." } else { " Threads were not pinned." };
    text.extend(provenance.load.map(|load| format!(" Meanwhile {load}.")));
    text.extend(provenance.target_width.map(|width| {
        let percent = (1e4 * width).round() / 100.0;
        format!(" Rows were sampled until each ratio's interval was {percent}% of it wide, or the time was up.")
    }));
    let name = section.name();
    page.text(format!(
        "{text} The raw samples are in [{name}.json]({name}.json), and the terms in the [index]({INDEX})."
    ));
    if provenance.stand_ins {
        page.text(format!("**Generated circuits stand in for missing benchmarks.** {HOW_TO_FETCH}."));
    }
}

#[derive(Default)]
pub(super) struct Index {
    sections: Vec<(&'static dyn AnySection, Provenance)>,
    /// Each with its section's name.
    verdicts: Vec<(&'static str, Verdict)>,
    best: Vec<String>,
    checks: Vec<String>,
}

impl Index {
    pub(super) fn add(&mut self, section: &'static dyn AnySection, provenance: Provenance, summary: Summary) {
        self.verdicts.extend(summary.verdicts.into_iter().map(|verdict| (section.name(), verdict)));
        self.verdicts.sort_by_key(|(_, verdict)| verdict.paper);
        self.best.extend(summary.best);
        self.checks.extend(summary.checks);
        self.sections.push((section, provenance));
    }

    /// The sections' own checks, and then what their records say against them.
    fn all_checks(&self) -> Vec<String> {
        let warning = |text: &str, is_due: fn(&Provenance) -> bool| {
            let due = self.sections.iter().filter(|(_, provenance)| is_due(provenance));
            let names: Vec<_> = due.map(|(section, _)| section.name()).collect();
            (!names.is_empty()).then(|| format!("{text}: {}.", names.join(", ")))
        };
        let warnings = [
            warning("The machine was busy with other work during", |it| it.load.is_some_and(|load| load.is_busy())),
            warning("Generated circuits stand in for missing benchmarks in", |it| it.stand_ins),
            warning("These are from a quick run, with few cases and samples", |it| it.quick),
        ];
        // By their text, since the memory that a machine reports can change by a page when it restarts.
        let machines = distinct(self.sections.iter().map(|(_, it)| format!("Machine: {}.", it.machine)));
        self.checks.iter().cloned().chain(warnings.into_iter().flatten()).chain(machines).collect()
    }

    pub(super) fn to_markdown(&self) -> String {
        let mut table = Table::new(["Paper", "Claim", "Our figure", "Verdict", "Why", "Page"]);
        for (section, Verdict { paper, claim, ours, finding, why }) in &self.verdicts {
            table
                .row()
                .cell(usize::from(*paper))
                .cells([claim.as_str(), ours, finding.name(), why])
                .cell(Cell::Page(section));
        }
        let mut page = format!("# Measurements\n\n## Verdicts\n\n{}\n{RULE}\n", table.to_markdown());
        for (heading, lines) in [("Best on this machine", &self.best), ("How far to trust them", &self.all_checks())] {
            if !lines.is_empty() {
                page += &format!("\n## {heading}\n\n");
                page.extend(lines.iter().map(|line| format!("- {}\n", escape(line))));
            }
        }
        page += "\n## Details\n\n";
        for (section, Provenance { commit, seconds, .. }) in &self.sections {
            page += &format!(
                "- [{}]({}.md): {seconds:.0} s at commit {}\n",
                section.title(),
                section.name(),
                escape(commit)
            );
        }
        page + "\n## Terms\n\n" + TERMS
    }

    pub(super) fn to_text(&self) -> String {
        let mut text = String::from("\nVerdicts\n");
        for (_, Verdict { paper, claim, ours, finding, why }) in &self.verdicts {
            text += &wrapped(&format!("  {:<15} ", finding.name()), &format!("Paper {paper}: {claim}"));
            let ours = if ours.is_empty() { String::new() } else { format!("Ours: {ours}. ") };
            text += &wrapped(&" ".repeat(18), &(ours + why));
        }
        for (heading, lines) in [("Best on this machine", &self.best), ("How far to trust them", &self.all_checks())] {
            if !lines.is_empty() {
                text += &format!("\n{heading}\n");
                text.extend(lines.iter().map(|line| wrapped("  - ", line)));
            }
        }
        text
    }
}

/// The text in lines that fit a terminal, all indented as far as the lead.
fn wrapped(lead: &str, text: &str) -> String {
    let (mut lines, mut line) = (String::new(), lead.to_owned());
    for word in text.split(|symbol: char| symbol == ' ' || symbol.is_control()) {
        if line.len() > lead.len() && line.chars().count() + word.chars().count() > TERMINAL_WIDTH {
            lines.extend([line.trim_end(), "\n"]);
            line = " ".repeat(lead.len());
        }
        line.extend([word, " "]);
    }
    lines + line.trim_end() + "\n"
}
