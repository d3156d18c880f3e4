//! Takes the samples, within a budget of time.

use std::time::{Duration, Instant};

use anyhow::{Context as _, Result};
use stuckat::Test;

use super::bench::Bench;
use super::copies::Copies;
use super::data::{CircuitFacts, Data, Row, Times};
use super::plan::{self, Extent, Series};
use super::projection::project;
use crate::Context;

const RESTART_EVERY: usize = 250;
/// After the samples that every row must have, more are taken until the section has lasted this long.
const BUDGET: Duration = Duration::from_secs(600);
/// A headline series gets this many times another's share of the budget.
const HEADLINE_SHARE: f64 = 8.0;

struct Sampling<'a> {
    bench: &'a Bench<'a>,
    series: Series,
    rows: Vec<Row>,
    rounds: usize,
    spent: Duration,
}

impl<'a> Sampling<'a> {
    fn new(circuit: &str, bench: &'a Bench<'a>, series: Series) -> Self {
        let row = |&(executor, threads): &(&str, usize)| Row {
            circuit: circuit.to_owned(),
            restarts: series.restarts,
            scheme: series.scheme.name().to_owned(),
            executor: executor.to_owned(),
            threads,
            times: Times::default(),
            statistics: Default::default(),
        };
        Self { bench, rows: series.rows.iter().map(row).collect(), series, rounds: 0, spent: Duration::ZERO }
    }

    /// Samples each row once: backwards every other time, so that no row is always first.
    fn round(&mut self, at_least: Duration) -> Result<()> {
        let began = Instant::now();
        let mut rows: Vec<&mut Row> = self.rows.iter_mut().collect();
        if self.rounds % 2 == 1 {
            rows.reverse();
        }
        for row in rows {
            let (time, statistics) = self.bench.sample(self.series.scheme, &row.executor, row.threads, at_least)?;
            row.times.push(time);
            row.statistics = statistics;
        }
        self.rounds += 1;
        self.spent += began.elapsed();
        Ok(())
    }

    fn fewest_rounds(&self, context: &Context) -> usize {
        context.samples(2, if self.series.is_headline { 5 } else { 2 })
    }

    fn most_rounds(&self, context: &Context) -> usize {
        context.samples(2, if self.series.is_headline { 21 } else { 7 })
    }

    fn share_spent(&self) -> f64 {
        self.spent.as_secs_f64() / if self.series.is_headline { HEADLINE_SHARE } else { 1.0 }
    }
}

fn sample_all(context: &Context, all: &mut [Sampling<'_>], at_least: Duration, began: Instant) -> Result<()> {
    let rounds = all.iter().map(|sampling| sampling.fewest_rounds(context)).max().unwrap_or(0);
    for round in 0..rounds {
        context.say(format_args!("  round {} of {rounds}", round + 1));
        let mut due = all.iter_mut().filter(|sampling| round < sampling.fewest_rounds(context));
        due.try_for_each(|sampling| sampling.round(at_least))?;
    }
    loop {
        let fits = |sampling: &&mut Sampling<'_>| {
            sampling.rounds < sampling.most_rounds(context)
                && began.elapsed() + sampling.spent / sampling.rounds as u32 <= BUDGET
        };
        let next = all.iter_mut().filter(fits).min_by(|a, b| a.share_spent().total_cmp(&b.share_spent()));
        let Some(sampling) = next else { return Ok(()) };
        sampling.round(at_least)?;
    }
}

pub(super) fn measure(context: &Context) -> Result<Data> {
    let began = Instant::now();
    let vectors = context.options.vectors.unwrap_or(context.quick_or(64, 1000));
    let restart_every = RESTART_EVERY.min(vectors / 4);
    let at_least = Duration::from_millis(context.quick_or(20, 100));
    let circuits = plan::circuits(context)?;

    let (mut benches, mut facts) = (Vec::new(), Vec::new());
    for (workload, _) in &circuits {
        let (circuit, test) = (&workload.circuit, workload.random_test(vectors));
        let restarting = Test::with_restarts(test.vectors().clone(), (0..vectors).step_by(restart_every));
        let pair = [Bench::new(circuit, test)?, Bench::new(circuit, restarting)?];
        let (name, counts) = (workload.name.clone(), pair[0].counts());
        let (gates, flip_flops) = (circuit.gate_count(), circuit.flip_flops().len());
        facts.push(CircuitFacts { name, gates, flip_flops, faults: counts.faults(), detected: counts.detected });
        benches.push(pair);
    }
    let mut all = Vec::new();
    for ((workload, extent), pair) in circuits.iter().zip(&benches) {
        let sampling = |series: Series| Sampling::new(&workload.name, &pair[usize::from(series.restarts)], series);
        all.extend(plan::series(context, *extent).into_iter().map(sampling));
    }

    let headline = circuits.iter().find(|(_, extent)| *extent == Extent::Headline);
    let (projected, _) = headline.or(circuits.first()).context("there is no circuit to measure")?;
    let projection = project(context, projected, (vectors / 4).max(vectors.min(32)), at_least)?;
    sample_all(context, &mut all, at_least, began)?;
    let (copies, rows) = all.into_iter().flat_map(|sampling| sampling.rows).partition(|row| row.scheme == Copies::NAME);
    Ok(Data {
        vectors,
        restart_every,
        circuits: facts,
        main_executor: plan::executors(context)[0].to_owned(),
        rows,
        copies,
        projection,
    })
}
