//! Test generation: what each search reaches in the same time, how the models scale, and what the provers settle.

mod measure;
mod proofs;
mod render;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::record::Provenance;
use crate::report::Page;
use crate::section::{Section, Timing};
use crate::statistics::{Estimate, Samples};

/// The paper's model, and the name of its runs on one thread.
const MASTER_WORKER: &str = "master-worker";
const ON_ONE_THREAD: &str = "master-worker, one thread";

pub(super) struct Atpg;

#[derive(Serialize, Deserialize)]
pub(super) struct Data {
    threads: usize,
    circuits: Vec<CircuitRuns>,
    scaling_circuit: String,
    scaling_generations: u64,
    scaling: Vec<Rate>,
    #[serde(default)]
    settled: Vec<proofs::Settled>,
}

#[derive(Serialize, Deserialize)]
struct CircuitRuns {
    name: String,
    faults: usize,
    ceiling: Option<usize>,
    /// With neither, the flip-flops start at X.
    starts_at_zero: bool,
    #[serde(default)]
    starts_at_one: bool,
    time_limit: f64,
    /// Each method has one for each seed, in the same order.
    runs: Vec<Run>,
}

#[derive(Serialize, Deserialize)]
struct Run {
    method: String,
    detected: usize,
    vectors: usize,
    seconds: f64,
    /// The seconds at which the count of detected faults rose, and to what.
    history: Vec<(f64, usize)>,
}

#[derive(Serialize, Deserialize)]
struct Rate {
    model: String,
    threads: usize,
    seconds_per_million: Samples,
}

impl Data {
    fn seconds_per_million(&self, model: &str, threads: usize) -> Estimate {
        let rate = self.scaling.iter().find(|rate| rate.model == model && rate.threads == threads);
        rate.map_or(Estimate::MISSING, |rate| rate.seconds_per_million.typical(model))
    }

    fn speed_up(&self, model: &str, threads: usize) -> Estimate {
        &self.seconds_per_million(model, 1) / &self.seconds_per_million(model, threads)
    }
}

impl Section for Atpg {
    const NAME: &'static str = "atpg";
    const TITLE: &'static str = "Test generation";
    const BUDGETS: [f64; 2] = [14.0, 290.0];
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        measure::measure(context)
    }

    fn render(&self, data: &Data, provenance: &Provenance, page: &mut Page) -> Result<()> {
        render::coverage(data, page)?;
        render::scaling(data, provenance.machine.cores, page)?;
        proofs::render(&data.settled, page);
        Ok(())
    }

    fn timings(&self, data: &Data) -> Vec<Timing> {
        let timing = |&Rate { ref model, threads, .. }| Timing {
            job: format!("{}, a million individuals", data.scaling_circuit),
            method: model.clone(),
            workers: threads,
            seconds: data.seconds_per_million(model, threads),
            speed_up: if threads == 1 { Estimate::MISSING } else { data.speed_up(model, threads) },
        };
        data.scaling.iter().map(timing).collect()
    }
}
