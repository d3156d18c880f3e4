//! The result, as Markdown.

use super::Variant;
use super::case::Case;
use crate::process::Counts;

pub struct Row {
    pub case: Case,
    /// Our counts: those of a run that differs from HOPE, if any did.
    pub counts: Counts,
    pub hope_counts: Counts,
    pub hope_seconds: f64,
    /// Our median time in each variant.
    pub seconds: Vec<f64>,
    pub peak_megabytes: f64,
}

impl Row {
    pub fn agrees(&self) -> bool {
        self.counts == self.hope_counts
    }

    fn name(&self) -> String {
        let plain = |symbol: char| symbol.is_alphanumeric() || " .-".contains(symbol);
        let escaped = |symbol: char| if plain(symbol) { symbol.into() } else { format!("&#{};", u32::from(symbol)) };
        self.case.name.chars().map(escaped).collect()
    }

    fn ratio(&self, variant: usize) -> f64 {
        self.hope_seconds / self.seconds[variant]
    }
}

impl Variant<'_> {
    fn label(&self) -> String {
        format!("{}, {} thread{}", self.simd, self.threads, if self.threads == 1 { "" } else { "s" })
    }
}

pub fn markdown(variants: &[Variant<'_>], rows: &[Row]) -> String {
    let mut text = "| Circuit | Init | Faults | Detected | HOPE (s) |".to_owned();
    text.extend(variants.iter().map(|variant| format!(" {} (s) | Ratio |", variant.label())));
    text += &format!(" Peak (MB) |\n|---|---|{}\n", "--:|".repeat(4 + 2 * variants.len()));
    for row in rows {
        let Counts { faults, detected } = row.counts;
        text += &format!("| {} | {} | {faults} | {detected} | {:.3} |", row.name(), row.case.init, row.hope_seconds);
        text.extend((0..variants.len()).map(|index| format!(" {:.4} | {:.1} |", row.seconds[index], row.ratio(index))));
        text += &format!(" {:.0} |\n", row.peak_megabytes);
    }
    if !rows.iter().all(Row::agrees) {
        for row in rows.iter().filter(|row| !row.agrees()) {
            let Counts { faults, detected } = row.hope_counts;
            let (name, init) = (row.name(), row.case.init);
            text += &format!("\n**The counts differ** on {name} from {init}: HOPE detects {detected} of {faults}.\n");
        }
        return text;
    }
    text += "\nThe counts agree in every run. The ratio is HOPE's time over ours.\n\n";
    for (index, variant) in variants.iter().enumerate() {
        let ratios = || rows.iter().map(|row| row.ratio(index));
        let mean = (ratios().map(f64::ln).sum::<f64>() / rows.len() as f64).exp();
        let (lowest, highest) = (ratios().fold(f64::INFINITY, f64::min), ratios().fold(0.0, f64::max));
        text += &format!("- {}: geometric mean {mean:.1}, lowest {lowest:.1}, highest {highest:.1}\n", variant.label());
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_is_geometric_and_given_only_if_the_counts_agree() {
        let case = Case::list(&[format!("{}/../data/circuits/cpu.bench:0", env!("CARGO_MANIFEST_DIR"))]).unwrap();
        let counts = Counts { faults: 9, detected: 5 };
        let row = |hope_seconds| Row {
            case: Case { name: "a|b".to_owned(), ..case[0].clone() },
            counts,
            hope_counts: counts,
            hope_seconds,
            seconds: vec![0.5],
            peak_megabytes: 1.0,
        };
        let (variants, mut rows) = ([Variant { simd: "auto", threads: 1 }], [row(1.0), row(16.0)]);
        let text = markdown(&variants, &rows);
        assert!(text.contains("| a&#124;b | 0 | 9 | 5 | 16.000 | 0.5000 | 32.0 | 1 |\n"), "{text}");
        assert!(text.ends_with("- auto, 1 thread: geometric mean 8.0, lowest 2.0, highest 32.0\n"), "{text}");

        rows[1].hope_counts.detected = 6;
        let text = markdown(&variants, &rows);
        assert!(text.ends_with("HOPE detects 6 of 9.\n") && !text.contains("mean"), "{text}");
    }
}
