//! The result, as Markdown.

use super::Variant;
use super::case::Group;
use super::markdown::{Table, escaped};
use super::row::{Peer, Row, Runs};
use crate::process::Counts;

pub struct Report<'a> {
    pub variants: &'a [Variant<'a>],
    pub rows: &'a [Row],
}

/// Whose runs a figure is of.
#[derive(Clone, Copy)]
enum Program {
    Ours { variant: usize },
    Peer(Peer),
}

impl Program {
    fn runs(self, row: &Row) -> &Runs {
        match self {
            Self::Ours { variant } => &row.ours[variant],
            Self::Peer(peer) => row.peer(peer),
        }
    }
}

impl Report<'_> {
    pub fn markdown(&self) -> String {
        let rest =
            if self.rows.iter().all(Row::agrees) { self.means() + &self.cell_costs() } else { self.differences() };
        self.table() + &rest
    }

    fn our_variants(&self) -> impl Iterator<Item = (String, Program)> {
        (0..).zip(self.variants).map(|(variant, way)| (escaped(&way.label()), Program::Ours { variant }))
    }

    fn table(&self) -> String {
        let mut table = Table::of(self.rows);
        table.text("Circuit", |row| row.case.title());
        table.text("Init", |row| row.case.init.to_owned());
        table.figures("Faults", 0, |row| Some(row.counts().faults as f64));
        table.figures("Detected", 0, |row| Some(row.counts().detected as f64));
        table.figures("HOPE (s)", 3, |row| row.hope.seconds());
        table.figures("Baseline (s)", 4, |row| row.baseline.seconds());
        for (label, ours) in self.our_variants() {
            table.figures(&format!("{label} (s)"), 4, |row| ours.runs(row).seconds());
            table.figures("HOPE ratio", 1, |row| row.hope.over(ours.runs(row)));
            table.figures("Baseline ratio", 2, |row| row.baseline.over(ours.runs(row)));
        }
        table.figures("Coverage (%)", 1, |row| Some(row.counts().percent_detected()));
        table.figures("Peak (MB)", 0, |row| row.ours.iter().filter_map(Runs::peak_megabytes).reduce(f64::max));
        table.figures("Baseline peak (MB)", 0, |row| row.baseline.peak_megabytes());
        table.finish()
    }

    fn differences(&self) -> String {
        let describe = |Counts { faults, detected, potential }| {
            let potential = potential.map(|count| format!(", with {count} potential")).unwrap_or_default();
            format!("detects {detected} of {faults}{potential}")
        };
        let ours = self.our_variants().map(|(label, program)| (format!("stuckat ({label})"), program));
        let programs: Vec<_> = ours.chain(Peer::ALL.map(|peer| (peer.name().into(), Program::Peer(peer)))).collect();
        let mut text = String::new();
        for row in self.rows {
            for (name, program) in &programs {
                if let Some((number, counts)) = program.runs(row).first_to_differ(row.counts()) {
                    let (title, init) = (escaped(&row.case.title()), row.case.init);
                    text += &format!("\n**The counts differ** on {title} from {init}: {name} {} ", describe(counts));
                    text += &format!("in its run {number}. Our first run {}.\n", describe(row.counts()));
                }
            }
        }
        text
    }

    fn means(&self) -> String {
        let mut text = "\nThe counts agree in every run. A ratio is the other program's time over ours.\n\n".to_owned();
        for (group, peer) in Group::ALL.into_iter().flat_map(|group| Peer::ALL.map(|peer| (group, peer))) {
            for (label, ours) in self.our_variants() {
                let rows = self.rows.iter().filter(|row| row.case.group == group);
                if let Some(spread) = spread(rows.filter_map(|row| Some((row.peer(peer).over(ours.runs(row))?, row)))) {
                    text += &format!("- {}, {} over {label}: {spread}\n", group.title(), peer.name());
                }
            }
        }
        text
    }

    /// What cells and an X start cost each stuckat, and the good circuit, which no thread count divides.
    fn cell_costs(&self) -> String {
        let rows: Vec<&Row> = self.rows.iter().filter(|row| row.case.group == Group::Cells).collect();
        if rows.is_empty() {
            return String::new();
        }
        let mut table = Table::of(&rows);
        table.text("Cells", |row| row.case.title());
        table.text("Init", |row| row.case.init.to_owned());
        let mut means = String::new();
        for (label, program) in self.our_variants().chain([("Baseline".to_owned(), Program::Peer(Peer::Baseline))]) {
            for (cost, init, simpler) in [("cells over twin", "0", Group::Twins), ("X over 0", "x", Group::Cells)] {
                let ratio = |row: &Row| {
                    let is_simpler = |other: &&Row| {
                        other.case.name == row.case.name && other.case.group == simpler && other.case.init == "0"
                    };
                    let other = self.rows.iter().find(is_simpler).filter(|_| row.case.init == init)?;
                    program.runs(row).over(program.runs(other))
                };
                table.figures(&format!("{label}: {cost}"), 2, |row| ratio(row));
                if let Some(spread) = spread(rows.iter().filter_map(|&row| Some((ratio(row)?, row)))) {
                    means += &format!("- {label}, {cost}: {spread}\n");
                }
            }
            table.figures(&format!("{label}: good (s)"), 4, |row| program.runs(row).good_seconds());
        }
        format!("\n{}\n{means}", table.finish())
    }
}

/// The mean of the cases' ratios, and the extremes with their coverage. Nothing, if there is no ratio.
fn spread<'a>(ratios: impl Iterator<Item = (f64, &'a Row)>) -> Option<String> {
    let mut ratios: Vec<_> = ratios.collect();
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    let describe =
        |(ratio, row): &(f64, &Row)| format!("{ratio:.2} ({:.1}% coverage)", row.counts().percent_detected());
    let (lowest, highest) = (describe(ratios.first()?), describe(ratios.last()?));
    let mean = (ratios.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    Some(format!("geometric mean {mean:.2}, lowest {lowest}, highest {highest}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::versus::case::{Case, Files};
    use crate::versus::row::Run;

    fn runs(times: &[f64]) -> Runs {
        let counts = Counts { faults: 8, detected: 6, potential: Some(1) };
        let run = |&seconds: &f64| Run { seconds, good_seconds: Some(seconds / 4.0), peak_megabytes: seconds, counts };
        Runs(times.iter().map(run).collect())
    }

    fn row(name: &str, init: &'static str, group: Group, ours: f64, hope: &[f64], baseline: &[f64]) -> Row {
        let case = Case { name: name.to_owned(), init, group, files: Files::Bench("".into()) };
        Row { case, ours: vec![runs(&[ours])], hope: runs(hope), baseline: runs(baseline) }
    }

    fn markdown(rows: &[Row]) -> String {
        Report { variants: &[Variant { simd: "auto", threads: 1 }], rows }.markdown()
    }

    #[test]
    fn the_mean_is_geometric_and_given_only_if_the_counts_agree() {
        let mut rows = [[1.0, 1.0, 1.0], [99.0, 16.0, 2.0]].map(|hope| row("a|b", "0", Group::Named, 0.5, &hope, &[]));
        let text = markdown(&rows);
        assert!(text.contains("| a&#124;b | 0 | 8 | 6 | 16.000 | 0.5000 | 32.0 | 75.0 | 0 |\n"), "{text}");
        let mean = "thread: geometric mean 8.00, lowest 2.00 (75.0% coverage), highest 32.00 (75.0% coverage)\n";
        assert!(text.ends_with(mean) && !text.contains("Baseline"), "{text}");

        rows[1].hope.0[2].counts = Counts { faults: 8, detected: 5, potential: None };
        let text = markdown(&rows);
        assert!(text.contains("HOPE detects 5 of 8 in its run 3.") && !text.contains("mean"), "{text}");
    }

    #[test]
    fn cells_are_set_against_their_own_twin_and_their_own_zero_start() {
        let text = markdown(&[
            row("a", "x", Group::Cells, 6.0, &[], &[48.0]),
            row("a", "0", Group::Cells, 2.0, &[], &[4.0]),
            row("a", "0", Group::Twins, 1.0, &[10.0], &[1.0]),
            row("b", "0", Group::Cells, 16.0, &[], &[64.0]),
            row("b", "0", Group::Twins, 2.0, &[80.0], &[18.0]),
        ]);
        for wanted in [
            "| a | x | 8 | 6 |  | 48.0000 | 6.0000 |  | 8.00 | 75.0 | 6 | 48 |\n",
            "- Processor set, cells, Baseline over auto, 1 thread: geometric mean 4.00,",
            "- Processor set, twins, Baseline over auto, 1 thread: geometric mean 3.00,",
            "- Processor set, twins, HOPE over auto, 1 thread: geometric mean 20.00,",
            "| a | x |  | 3.00 | 1.5000 |  | 12.00 | 12.0000 |\n| a | 0 | 2.00 |  | 0.5000 | 4.00 |  | 1.0000 |\n",
            "- auto, 1 thread, cells over twin: geometric mean 4.00,",
            "- Baseline, X over 0: geometric mean 12.00,",
        ] {
            assert!(text.contains(wanted), "{wanted}\n{text}");
        }
        assert!(!text.contains("cells, HOPE"), "{text}");
    }
}
