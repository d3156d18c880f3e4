//! The paper's second experiment: a fixed number of candidates, with both circuits on one thread or one on each.

use std::sync::OnceLock;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use stuckat::Executor;
use stuckat_core::StdThreads;
use stuckat_equiv::{Matching, Method, Outcome, Pair, Settings, Start, check};

use crate::context::Context;
use crate::published::Published;
use crate::report::{Cell, Finding, Mark, Page, Plot, Scale, Series, Table, Verdict};
use crate::sampling::{Block, sample, timed};
use crate::statistics::{Estimate, Samples, Scaling};
use crate::workload::Workload;

/// About two chains, so that starting a thread is no part of the time to speak of.
const CANDIDATES: u64 = 65_536;
/// The candidates are 64 vectors long in the first chain, and 256 in the second.
const LONGEST: usize = 8192;

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) circuit: String,
    gates: usize,
    #[serde(default = "candidates_of_format_1")]
    pub(super) candidates: u64,
    /// On one thread, and on two.
    seconds: [Samples; 2],
    /// Two threads that each did the whole search.
    #[serde(default)]
    side_by_side: Samples,
}

fn candidates_of_format_1() -> u64 {
    16_384
}

impl Row {
    pub(super) fn time(&self, threads: usize) -> Estimate {
        self.seconds[threads - 1].typical(&self.circuit)
    }

    pub(super) fn speed_up(&self) -> Estimate {
        &self.time(1) / &self.time(2)
    }

    fn ceiling(&self) -> Estimate {
        (&self.time(1) / &self.side_by_side.typical(&self.circuit)).map(|ratio| 2.0 * ratio)
    }
}

/// The circuit is set against itself, so that no difference cuts a search short.
fn search(pair: &Pair, seed: u64, executor: &dyn Executor) -> Result<()> {
    let mut settings = Settings { method: Method::Anneal, seed, ..Settings::default() };
    settings.annealing.most_candidates = Some(CANDIDATES);
    settings.annealing.split_circuits = true;
    settings.annealing.mutations.longest = LONGEST;
    let Outcome { verdict, candidates, .. } = check(pair, &settings, executor)?;
    ensure!(verdict == stuckat_equiv::Verdict::Undecided && candidates == CANDIDATES, "a search ended early");
    Ok(())
}

fn searches_side_by_side(pair: &Pair, seed: u64, executor: &dyn Executor) -> Result<()> {
    let failure = OnceLock::new();
    executor.team(2, &|_| {
        if let Err(error) = search(pair, seed, &StdThreads::new(1)) {
            _ = failure.set(error);
        }
    })?;
    failure.into_inner().map_or(Ok(()), Err)
}

pub(super) fn measure(context: &Context, workloads: &[Workload]) -> Result<Vec<Row>> {
    type Search = fn(&Pair, u64, &dyn Executor) -> Result<()>;
    let pairs = workloads.iter().map(|workload| Pair::new([workload.circuit(); 2], Matching::Name, Start::All(false)));
    let pairs = pairs.collect::<Result<Vec<_>, _>>()?;
    let mut blocks = Vec::new();
    for (workload, pair) in workloads.iter().zip(&pairs) {
        let mut block = Block::new(format!("{}, two threads", workload.name));
        for (threads, run) in [(1, search as Search), (2, search), (2, searches_side_by_side)] {
            block.add((threads > 1).then_some(0), move || {
                let executor = context.main_executor(threads)?;
                let run = || run(pair, context.options.seed(), &executor);
                context.placement.lead(threads, || timed(context.shortest_sample(), run, Ok))
            });
        }
        blocks.push(block);
    }
    let row = |(workload, samples): (&Workload, Vec<Vec<f64>>)| {
        let [one, two, side_by_side] = [0, 1, 2].map(|place| Samples::of_seconds(samples[place].iter().copied()));
        let (circuit, gates) = (workload.name.clone(), workload.circuit().gate_count());
        Row { circuit, gates, candidates: CANDIDATES, seconds: [one, two], side_by_side }
    };
    Ok(workloads.iter().zip(sample(context, &blocks)?).map(row).collect())
}

fn verdict(rows: &[Row]) -> Verdict {
    let published =
        Estimate::mean(Published::ANNEALING.rows(["S"]).iter().map(|(_, [speed_up])| Estimate::exact(*speed_up)));
    let claim = format!("A thread for each of the two circuits gives a mean S of {:.2}.", published.value());
    let (ours, ceiling) =
        (Estimate::mean(rows.iter().map(Row::speed_up)), Estimate::mean(rows.iter().map(Row::ceiling)));
    let slowed = rows.iter().filter(|row| row.speed_up().is_surely_below(1.0)).count();
    let mut why = format!("Two threads are surely slower than one on {slowed} of {} circuits.", rows.len());
    if !ceiling.is_missing() {
        why += &format!(" The ceiling on the same searches is {ceiling}, and our mean is {} of it.", &ours / &ceiling);
    }
    Verdict { paper: 4, claim, ours: format!("S = {ours}"), finding: Finding::reaches(&ours, published.value()), why }
}

pub(super) fn render(rows: &[Row], page: &mut Page) -> Result<()> {
    let Some(Row { candidates, .. }) = rows.first() else { return Ok(()) };
    page.summary.verdicts.push(verdict(rows));
    page.heading("A thread for each circuit");
    page.text(format!(
        "Each circuit is set against itself for {candidates} candidates, where the paper has 2,381. Unlike the paper's, \
         the simulation takes 512 candidates at once."
    ));
    let mut table = Table::new(["Circuit", "Gates", "Samples", "T1", "T2"]).and(Scaling::COLUMNS);
    table = table.and(["Ceiling", "Paper's S", "Paper's E", "Paper's f"]);
    for row in rows {
        let published = Scaling::new(Estimate::exact(Published::ANNEALING.value(&row.circuit, "S")), 2);
        let cells =
            table.row().cell(&row.circuit).cells([row.gates, row.seconds[0].len()]).cells([row.time(1), row.time(2)]);
        cells.cells(Scaling::new(row.speed_up(), 2).figures()).cell(row.ceiling());
        cells.cells(published.figures().map(|figure| Cell::fixed(figure.value(), 2)));
    }
    page.table("two-threads", &table);
    let axes = [("Gates", Scale::Log10), ("Serial fraction f", Scale::Linear)];
    let mut plot = Plot::new("A thread for each circuit", axes[0], axes[1]).with_level("ideal", 0.0);
    let paper =
        Published::ANNEALING.rows(["gates", "f"]).into_iter().map(|(_, [gates, f])| (gates, Estimate::exact(f)));
    plot.add(Series::scatter("paper 4", Mark::numbered(0), paper).hollow());
    let ours = rows.iter().map(|row| (row.gates as f64, Scaling::new(row.speed_up(), 2).serial_fraction));
    plot.add(Series::scatter("measured", Mark::numbered(1), ours));
    page.plot("serial-fraction", &plot)
}
