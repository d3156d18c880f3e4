//! The section's record in format 1, which has one list of rows, all on the papers' kind of job.

use serde::Deserialize;

use super::data::{self, Block, Experiment, Times};
use super::replay::Replay;
use crate::job::{Conditions, JobFacts};
use crate::report::distinct;

#[derive(Deserialize)]
pub(super) struct Data {
    vectors: usize,
    restart_every: usize,
    circuits: Vec<CircuitFacts>,
    main_executor: String,
    rows: Vec<Row>,
    /// For each circuit, one thread and then several that each did the whole job.
    #[serde(default)]
    copies: Vec<Row>,
    projection: Option<Projection>,
}

#[derive(Deserialize)]
struct CircuitFacts {
    name: String,
    gates: usize,
    flip_flops: usize,
    faults: usize,
    detected: usize,
}

#[derive(Deserialize)]
struct Row {
    circuit: String,
    restarts: bool,
    #[serde(flatten)]
    row: data::Row,
}

#[derive(Deserialize)]
struct Projection {
    circuit: String,
    vectors: usize,
    schemes: Vec<ProjectedScheme>,
}

#[derive(Deserialize)]
struct ProjectedScheme {
    scheme: String,
    /// Real runs on one thread and on two.
    measured: [Times; 2],
    replays: Vec<Replayed>,
}

#[derive(Deserialize)]
struct Replayed {
    threads: usize,
    #[serde(flatten)]
    times: Times,
    pieces: u64,
}

/// Its rows had no serial run of their own, so the job's fastest run on one thread leads every block.
fn blocks(experiment: Experiment, job: &JobFacts, rows: &[data::Row]) -> Vec<Block> {
    let time = |row: &&data::Row| row.times.seconds.typical("").value();
    let alone = || rows.iter().filter(|row| row.threads == 1);
    let serial =
        alone().find(|row| row.scheme == "serial").or_else(|| alone().min_by(|a, b| time(a).total_cmp(&time(b))));
    let block = |scheme: &String| {
        let own = rows.iter().filter(|row| row.scheme == *scheme);
        Block {
            name: format!("{experiment:?}, {job}, {scheme}"),
            experiment,
            case: job.circuit.clone(),
            job: job.clone(),
            rows: serial.into_iter().chain(own).cloned().collect(),
        }
    };
    distinct(rows.iter().map(|row| &row.scheme)).into_iter().map(block).collect()
}

impl Data {
    fn job(&self, circuit: &str, vectors: usize, restarts: bool) -> JobFacts {
        let restart_every = restarts.then_some(self.restart_every);
        let conditions = Conditions { restart_every, ..Conditions::random(vectors, None, false) };
        let facts = self.circuits.iter().find(|facts| facts.name == circuit);
        JobFacts {
            gates: facts.map(|facts| facts.gates),
            flip_flops: facts.map(|facts| facts.flip_flops),
            faults: facts.map(|facts| facts.faults),
            detected: facts.filter(|_| vectors == self.vectors && !restarts).map(|facts| facts.detected),
            ..JobFacts::bare(circuit.to_owned(), conditions)
        }
    }

    fn blocks_by_job(&self, experiment: Experiment, rows: &[Row]) -> Vec<Block> {
        let of_job = |(circuit, restarts): (&String, bool)| {
            let rows = rows.iter().filter(|row| (&row.circuit, row.restarts) == (circuit, restarts));
            let rows: Vec<_> = rows.map(|row| row.row.clone()).collect();
            blocks(experiment, &self.job(circuit, self.vectors, restarts), &rows)
        };
        distinct(rows.iter().map(|row| (&row.circuit, row.restarts))).into_iter().flat_map(of_job).collect()
    }

    fn projected_blocks(&self, projection: &Projection) -> Vec<Block> {
        let mut rows = Vec::new();
        for ProjectedScheme { scheme, measured, replays } in &projection.schemes {
            let row = |executor: &str, threads, times: &Times, pieces: Option<u64>| data::Row {
                scheme: scheme.clone(),
                executor: executor.to_owned(),
                threads,
                times: times.clone(),
                statistics: pieces.map(|pieces| (Replay::PIECES.to_owned(), pieces)).into_iter().collect(),
            };
            rows.extend((1..).zip(measured).map(|(threads, times)| row(&self.main_executor, threads, times, None)));
            rows.extend(replays.iter().map(|it| row(Replay::NAME, it.threads, &it.times, Some(it.pieces))));
        }
        blocks(Experiment::Projection, &self.job(&projection.circuit, projection.vectors, false), &rows)
    }
}

impl From<Data> for data::Data {
    fn from(old: Data) -> Self {
        let mut blocks = old.blocks_by_job(Experiment::Papers, &old.rows);
        blocks.extend(old.blocks_by_job(Experiment::Ceiling, &old.copies));
        blocks.extend(old.projection.iter().flat_map(|projection| old.projected_blocks(projection)));
        Self { main_executor: old.main_executor, blocks }
    }
}
