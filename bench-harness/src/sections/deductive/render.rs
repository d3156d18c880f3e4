//! The tables and plots of the comparison.

use super::{ABLATIONS, Data, Measured, PARALLEL, Setting};
use crate::{LinePlot, Page, Result, Scale, Series, Table, fixed, geometric_mean, megabytes, percent, seconds};

const POOL: &str = "flp";

impl Setting {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::NoScreen => "no-screen",
            Self::Default => "default",
            Self::NoDrop => "no-drop",
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::NoScreen => "With `--no-screen`, every fault is simulated until it is detected, as in the paper.",
            Self::Default => "By default the screen first rules out faults that cannot show, so the sets are smaller.",
            Self::NoDrop => "With `--no-drop`, the faults that pass the screen stay to the end, as for a dictionary.",
        }
    }
}

impl Measured {
    fn time(&self, setting: Setting, contender: &str) -> f64 {
        let found = self.times.iter().find(|(other, name, _)| *other == setting && name == contender);
        found.map_or(f64::NAN, |(_, _, samples)| samples.median())
    }

    fn peak(&self, contender: &str) -> Option<u64> {
        self.peak_bytes.iter().find(|(name, _)| name == contender)?.1
    }

    fn share_in_sets(&self, structure: &str) -> f64 {
        let found = self.looks.iter().find(|(name, _)| name == structure);
        found.map_or(f64::NAN, |&(_, [inside, looks])| inside as f64 / looks as f64)
    }
}

impl Data {
    /// The geometric mean of a contender's time over the pool's.
    fn against_pool(&self, setting: Setting, contender: &str) -> f64 {
        geometric_mean(
            self.circuits.iter().map(|circuit| circuit.time(setting, contender) / circuit.time(setting, POOL)),
        )
    }

    /// A row for each circuit, and a column for each contender.
    fn table(&self, contenders: &[&str], cell: impl Fn(&Measured, &str) -> String) -> Table {
        let mut table = Table::new(["Circuit", "Gates", "Faults"].iter().chain(contenders));
        for circuit in &self.circuits {
            let about = [circuit.name.clone(), circuit.gates.to_string(), circuit.faults.to_string()];
            table.row(about.into_iter().chain(contenders.iter().map(|contender| cell(circuit, contender))));
        }
        table
    }

    fn times(&self, setting: Setting, contenders: &[&str]) -> Table {
        let mut table = self.table(contenders, |circuit, contender| seconds(circuit.time(setting, contender)));
        let ratios = contenders.iter().map(|contender| fixed(self.against_pool(setting, contender), 2));
        table.row(["Time over flp's, geometric mean", "", ""].map(String::from).into_iter().chain(ratios));
        table
    }

    fn plot(&self, title: &str, unit: &str, contenders: &[&str], value: impl Fn(&Measured, &str) -> f64) -> LinePlot {
        let mut plot = LinePlot::new(title, "Gates", unit).scales(Scale::Log10, Scale::Log10);
        let mut circuits: Vec<&Measured> = self.circuits.iter().collect();
        circuits.sort_by_key(|circuit| circuit.gates);
        for &contender in contenders {
            plot.add(Series::new(contender, circuits.iter().map(|it| (it.gates as f64, value(it, contender)))));
        }
        plot
    }
}

pub(super) fn page(data: &Data, page: &mut Page) -> Result<()> {
    let structures: Vec<&str> = data.structures.iter().map(String::as_str).collect();
    let contenders = [&structures[..], &[PARALLEL]].concat();
    page.text(format!(
        "One deductive engine on each structure for its sets, after Zaychenko, Parfentiy and Kteiman, who report \
         that the fault list pool (flp) is 3 to 4 times as fast as the best of the others. Each run is one thread, \
         {} random vectors and the all-zero start state. Times are medians in seconds, without reading the circuit.",
        data.vectors
    ));
    for setting in Setting::ALL {
        page.heading(&format!("Time: {}", setting.title()));
        page.text(format!("{} {}", setting.description(), verdict(data, setting, &structures)));
        page.table(&format!("time-{}", setting.title()), &data.times(setting, &contenders));
    }
    let time = |circuit: &Measured, contender: &str| circuit.time(Setting::NoScreen, contender);
    page.line_plot("time", &data.plot("Time without the screen", "Seconds", &contenders, time))?;

    page.heading("Peak memory");
    page.text("Megabytes resident in a process of its own, with the circuit and the test, and without the screen.");
    page.table("memory", &data.table(&contenders, |circuit, contender| megabytes(circuit.peak(contender))));
    let peak = |circuit: &Measured, contender: &str| circuit.peak(contender).map_or(f64::NAN, |it| it as f64 / 1e6);
    if data.circuits.iter().any(|circuit| circuit.peak(POOL).is_some()) {
        page.line_plot("memory", &data.plot("Peak memory without the screen", "Megabytes", &contenders, peak))?;
    }

    page.heading("Time in set operations");
    page.text(
        "The paper gives about 70%. Here a second thread samples a flag that each operation raises, in runs without \
         the screen. Comparing a result with the net's last set counts as part of the operation.",
    );
    page.table("set-share", &data.table(&structures, |circuit, structure| percent(circuit.share_in_sets(structure))));

    page.heading("What each idea of the pool is worth");
    page.text(
        "Without the screen. With no reuse, every result gets a new block from the allocator. With no size bounds, \
         every line of either operand is visited, and a result grows when it runs out of room. With no fusion, a \
         gate's own faults are added in a second pass.",
    );
    let variants: Vec<&str> = [POOL].into_iter().chain(ABLATIONS.iter().map(|engine| engine.sets())).collect();
    page.table("pool-ideas", &data.times(Setting::NoScreen, &variants));
    Ok(())
}

fn verdict(data: &Data, setting: Setting, structures: &[&str]) -> String {
    let rivals = structures.iter().filter(|&&name| name != POOL).map(|name| (name, data.against_pool(setting, name)));
    let Some((rival, ratio)) = rivals.min_by(|a, b| a.1.total_cmp(&b.1)) else { return String::new() };
    let parallel = data.against_pool(setting, PARALLEL);
    let (faster, by) = if parallel < 1.0 { ("parallel", 1.0 / parallel) } else { ("deductive", parallel) };
    format!(
        "The pool's best rival is {}, which takes {} times as long. Of the two engines, the {faster} one is {} times \
         as fast.",
        crate::escape(rival),
        fixed(ratio, 2),
        fixed(by, 2)
    )
}
