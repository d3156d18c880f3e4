//! The section's page.

use anyhow::Result;

use super::{CircuitRuns, Data, MASTER_WORKER, ON_ONE_THREAD, Run};
use crate::report::{Cell, Finding, Mark, Page, Plot, Scale, Series, Table, Verdict, distinct, escape};
use crate::statistics::{Estimate, Samples, Scaling};

/// How many circuits get a plot, counted from the last.
const PLOTS: usize = 3;
/// The times of a plot's points, as shares of the time limit.
const PLOTTED_SHARES: [f64; 6] = [0.03, 0.06, 0.125, 0.25, 0.5, 1.0];
/// A loss of coverage that counts as none.
const NO_LOSS: f64 = 0.001;

impl CircuitRuns {
    fn label(&self) -> String {
        let start = match (self.starts_at_zero, self.starts_at_one) {
            (true, _) => " (from 0)",
            (_, true) => " (from 1)",
            _ => "",
        };
        format!("{}{start}", self.name)
    }

    /// The mean over the seeds.
    fn mean(&self, method: &str, figure: impl Fn(&Run) -> f64) -> Estimate {
        let samples: Samples = self.runs.iter().filter(|run| run.method == method).map(figure).collect();
        // With one seed there is no interval, but a count is still exact.
        if let [count] = samples.0[..]
            && count.fract() == 0.0
        {
            Estimate::exact(count)
        } else {
            samples.mean(&self.name)
        }
    }

    fn share(&self, detected: usize) -> f64 {
        detected as f64 / self.faults.max(1) as f64
    }
}

impl Data {
    fn methods(&self) -> Vec<&str> {
        distinct(self.circuits.iter().flat_map(|circuit| &circuit.runs).map(|run| run.method.as_str()))
    }

    /// The mean over the circuits and the seeds.
    fn coverage(&self, method: &str) -> Estimate {
        Estimate::mean(self.circuits.iter().map(|circuit| circuit.mean(method, |run| circuit.share(run.detected))))
    }

    /// A row for each circuit, and a column for each method.
    fn by_method(&self, figure: impl Fn(&Run) -> f64) -> Table {
        let mut table = Table::new(["Circuit"]).and(self.methods());
        for circuit in &self.circuits {
            table.row().cell(circuit.label()).cells(self.methods().iter().map(|method| circuit.mean(method, &figure)));
        }
        table
    }
}

fn last_gain(run: &Run) -> f64 {
    run.history.last().map_or(0.0, |point| point.0)
}

fn coverage_verdict(data: &Data) -> Verdict {
    let claim = "With a master and workers, coverage is no worse than on one processor.";
    let change = &data.coverage(MASTER_WORKER) - &data.coverage(ON_ONE_THREAD);
    if change.is_missing() || data.threads == 1 {
        return Verdict::not_measured(3, claim, "It needs runs on one thread and on several.");
    }
    let others = ["islands", "cellular"]
        .map(|model| (&data.coverage(model) - &data.coverage(MASTER_WORKER)).map(|it| 100.0 * it));
    let why = format!(
        "{} threads against one, in the same time. The range is from {} points up. The models that the paper only \
         describes differ from this one by {} points (islands) and {} (cellular).",
        data.threads,
        -100.0 * NO_LOSS,
        others[0],
        others[1],
    );
    let ours = format!("{} points more", change.map(|change| 100.0 * change));
    Verdict { paper: 3, claim: claim.to_owned(), ours, finding: Finding::within(&change, -NO_LOSS, f64::INFINITY), why }
}

fn plot(circuit: &CircuitRuns, methods: &[&str]) -> Plot {
    let title = format!("{}: coverage against time", circuit.label());
    let mut plot = Plot::new(title, ("Seconds", Scale::Log10), ("Coverage (%)", Scale::Close));
    if let Some(ceiling) = circuit.ceiling {
        plot = plot.with_level("most that is possible", 100.0 * circuit.share(ceiling));
    }
    for (number, &method) in methods.iter().enumerate().filter(|(_, method)| **method != ON_ONE_THREAD) {
        let point = |share: f64| {
            let time = share * circuit.time_limit;
            let detected = |run: &Run| run.history.iter().rfind(|point| point.0 <= time).map_or(0, |point| point.1);
            (time, circuit.mean(method, |run| 100.0 * circuit.share(detected(run))))
        };
        let points = PLOTTED_SHARES.map(point).into_iter().filter(|(_, coverage)| coverage.value() > 0.0);
        plot.add(Series::line(method, Mark::numbered(number), points));
    }
    plot
}

pub(super) fn coverage(data: &Data, page: &mut Page) -> Result<()> {
    let methods = data.methods();
    let seeds = data.circuits.first().map_or(0, |circuit| circuit.runs.len() / methods.len().max(1));
    page.summary.verdicts.push(coverage_verdict(data));
    page.text(format!(
        "Each method had the same time, on {} threads, and each figure is the mean over its seeds ({seeds}). The three \
         models run the full algorithm. `anneal` puts annealing in the population's place, and `plain` is the published \
         genetic algorithm, with our compaction. `random` is the longest uniform random test that could be simulated in \
         that time, cut after its last detection. The simulator checked every count. Tests start from X, unless the \
         circuit is marked.",
        data.threads
    ));
    let mut facts = Table::new(["Circuit", "Faults", "Most that any test is known to detect", "Time limit (s)"]);
    let mut runs = Table::new(["Circuit", "Method", "Detected", "Vectors", "Last new fault (s)", "Total (s)"]);
    for circuit in &data.circuits {
        facts
            .row()
            .cell(circuit.label())
            .cell(circuit.faults)
            .cell(circuit.ceiling)
            .cell(Cell::fixed(circuit.time_limit, 2));
        for run in &circuit.runs {
            let row = runs.row().cell(circuit.label()).cell(&run.method).cells([run.detected, run.vectors]);
            row.cells([last_gain(run), run.seconds].map(Estimate::rough));
        }
    }
    page.table("circuits", &facts);
    page.heading("Faults detected");
    page.table("detected", &data.by_method(|run| run.detected as f64));
    page.heading("Vectors in the test");
    page.table("length", &data.by_method(|run| run.vectors as f64));
    page.heading("Seconds until the last new fault");
    page.table("time", &data.by_method(last_gain));
    page.linked_table("runs", "Every run", &runs);
    page.heading("Coverage against time");
    let mut plotted = data.circuits.iter().rev().take(PLOTS);
    plotted.try_for_each(|circuit| page.plot(&format!("coverage-{}", circuit.name), &plot(circuit, &methods)))
}

fn scaling_verdict(data: &Data, cores: usize) -> Verdict {
    let claim = "Workers that score the individuals make the search faster.";
    let Some(threads) = data.scaling.iter().map(|rate| rate.threads).filter(|count| (2..=cores).contains(count)).max()
    else {
        return Verdict::not_measured(3, claim, "It needs two cores.");
    };
    let [ours, islands, cellular] = [MASTER_WORKER, "islands", "cellular"].map(|model| data.speed_up(model, threads));
    let why = format!(
        "The range is above 1. On {} islands give {islands}, and the cellular model {cellular}.",
        data.scaling_circuit
    );
    let finding = Finding::within(&ours, 1.0, f64::INFINITY);
    Verdict { paper: 3, claim: claim.to_owned(), ours: format!("S = {ours} on {threads} threads"), finding, why }
}

pub(super) fn scaling(data: &Data, cores: usize, page: &mut Page) -> Result<()> {
    page.summary.verdicts.push(scaling_verdict(data, cores));
    page.heading("Speed-up of the models");
    page.text(format!(
        "{} generations on {}. The rate is of the whole search: breeding, scoring, simulating and dropping, and the \
         compactions between rounds.",
        data.scaling_generations,
        escape(&data.scaling_circuit)
    ));
    let mut table = Table::new(["Model", "Threads", "Samples", "Individuals a second"]).and(Scaling::COLUMNS);
    let mut plot = Plot::of_speed_up(format!("Test generation on {}", data.scaling_circuit), "Threads", "Speed-up S");
    for (number, rates) in data.scaling.chunk_by(|a, b| a.model == b.model).enumerate() {
        let model = &rates[0].model;
        for rate in rates {
            let row = table.row().cell(model).cells([rate.threads, rate.seconds_per_million.len()]);
            row.cell(data.seconds_per_million(model, rate.threads).map(|seconds| 1e6 / seconds));
            row.cells(Scaling::new(data.speed_up(model, rate.threads), rate.threads).figures());
        }
        let points = rates.iter().map(|rate| (rate.threads as f64, data.speed_up(model, rate.threads)));
        plot.add(Series::line(model, Mark::numbered(number), points));
    }
    page.table("scaling", &table);
    page.plot("speed-up", &plot)
}
