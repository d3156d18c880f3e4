use super::{CircuitRuns, Data, Run};
use crate::{LinePlot, Page, Result, Scale, Scaling, Series, Table, escape, fixed, percent, seconds};

/// How many circuits get a plot, counted from the last.
const PLOTS: usize = 3;

pub(super) fn coverage(data: &Data, page: &mut Page) -> Result<()> {
    page.text(format!(
        "Each method had the same time, on {} threads, and ran once with seed 1. The three models run the full \
         algorithm. `anneal` puts annealing in the population's place, and `plain` is the published genetic \
         algorithm, with our compaction. `random` is the longest uniform random test that could be simulated in that \
         time, cut after its last detection. The simulator checked every count. The ceiling is the most that any \
         test is known to be able to detect. Tests start from X, unless the circuit is marked.",
        data.threads
    ));
    page.heading("Faults detected");
    let ceiling = |circuit: &CircuitRuns| circuit.ceiling.map(|count| count.to_string()).unwrap_or_default();
    let facts = |circuit: &CircuitRuns| vec![circuit.faults.to_string(), ceiling(circuit), seconds(circuit.time_limit)];
    page.table(
        "detected",
        &by_method(data, &["faults", "ceiling", "limit (s)"], facts, |run| run.detected.to_string()),
    );
    page.heading("Vectors in the test");
    page.table("length", &by_method(data, &[], |_| Vec::new(), |run| run.vectors.to_string()));
    page.heading("Seconds until the last new fault");
    page.table("time", &by_method(data, &[], |_| Vec::new(), |run| seconds(last_gain(run))));

    let mut all =
        Table::new(["circuit", "method", "detected", "coverage", "vectors", "last new fault (s)", "total (s)"]);
    for circuit in &data.circuits {
        for run in &circuit.runs {
            let [detected, vectors] = [run.detected, run.vectors].map(|count| count.to_string());
            let (share, last) = (percent(share(circuit, run.detected)), seconds(last_gain(run)));
            all.row([label(circuit), run.method.clone(), detected, share, vectors, last, seconds(run.seconds)]);
        }
    }
    page.linked_table("runs", "Every run, with its coverage and its total time", &all);

    page.heading("Coverage against time");
    for (place, circuit) in data.circuits.iter().rev().take(PLOTS).enumerate() {
        page.line_plot(&format!("coverage-{}", place + 1), &plot(circuit))?;
    }
    Ok(())
}

fn label(circuit: &CircuitRuns) -> String {
    format!("{}{}", circuit.name, if circuit.starts_at_zero { " (from 0)" } else { "" })
}

fn share(circuit: &CircuitRuns, detected: usize) -> f64 {
    detected as f64 / circuit.faults.max(1) as f64
}

fn last_gain(run: &Run) -> f64 {
    run.history.last().map_or(f64::NAN, |point| point.0)
}

/// A row for each circuit, with some facts about it and then a column for each method.
fn by_method(
    data: &Data,
    headings: &[&str],
    facts: impl Fn(&CircuitRuns) -> Vec<String>,
    cell: impl Fn(&Run) -> String,
) -> Table {
    let methods = data.circuits.iter().take(1).flat_map(|circuit| &circuit.runs).map(|run| run.method.as_str());
    let mut table = Table::new(["circuit"].iter().chain(headings).copied().chain(methods));
    for circuit in &data.circuits {
        table.row([label(circuit)].into_iter().chain(facts(circuit)).chain(circuit.runs.iter().map(&cell)));
    }
    table
}

fn plot(circuit: &CircuitRuns) -> LinePlot {
    let mut plot = LinePlot::new(label(circuit), "seconds", "coverage (%)").scales(Scale::Log10, Scale::Linear);
    let point = |(time, detected): (f64, usize)| (time, 100.0 * share(circuit, detected));
    let gains = |run: &'_ Run| run.history.iter().copied().filter(|gain| gain.1 > 0).collect::<Vec<_>>();
    for run in &circuit.runs {
        plot.add(Series::new(&run.method, gains(run).into_iter().chain([(run.seconds, run.detected)]).map(point)));
    }
    if let Some(ceiling) = circuit.ceiling {
        let first = circuit.runs.iter().flat_map(gains).fold(circuit.time_limit, |first, gain| first.min(gain.0));
        plot.add(Series::new("ceiling", [(first, ceiling), (circuit.time_limit, ceiling)].map(point)).dashed());
    }
    plot
}

pub(super) fn scaling(data: &Data, cores: usize, page: &mut Page) {
    page.heading("Speed-up of the models");
    page.text(format!(
        "{} generations on {}. The rate is of the whole search: breeding, scoring, simulating and dropping, and the \
         compactions between rounds. E and f take p as the threads, up to the machine's {cores} cores.",
        data.scaling_generations,
        escape(&data.scaling_circuit)
    ));
    let mut table = Table::new(["model", "threads", "individuals a second", "spread", "S", "E", "f"]);
    for rates in data.scaling.chunk_by(|a, b| a.model == b.model) {
        for rate in rates {
            let (time, spread) = (rate.seconds_per_million.median(), rate.seconds_per_million.spread());
            let Scaling { speed_up, efficiency, serial_fraction } =
                Scaling::new(rates[0].seconds_per_million.median() / time, rate.threads.min(cores));
            let figures = [fixed(speed_up, 2), fixed(efficiency, 2), fixed(serial_fraction, 3)];
            let row = [rate.model.clone(), rate.threads.to_string(), fixed(1e6 / time, 0), percent(spread)];
            table.row(row.into_iter().chain(figures));
        }
    }
    page.table("scaling", &table);
}
