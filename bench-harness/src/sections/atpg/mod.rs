//! Test generation: what each search reaches in the same time, and how the models scale.

mod measure;
mod render;

use serde::{Deserialize, Serialize};

use crate::{Context, Page, Provenance, Result, Samples, Section};

pub(super) struct Atpg;

#[derive(Serialize, Deserialize)]
pub(super) struct Data {
    threads: usize,
    circuits: Vec<CircuitRuns>,
    scaling_circuit: String,
    scaling_generations: u64,
    scaling: Vec<Rate>,
}

#[derive(Serialize, Deserialize)]
struct CircuitRuns {
    name: String,
    faults: usize,
    ceiling: Option<usize>,
    /// Whether the flip-flops start at 0, because the circuit never leaves X.
    starts_at_zero: bool,
    time_limit: f64,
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

impl Section for Atpg {
    const NAME: &'static str = "atpg";
    const TITLE: &'static str = "Test generation";
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        measure::measure(context)
    }

    fn render(&self, data: &Data, provenance: &Provenance, page: &mut Page) -> Result<()> {
        render::coverage(data, page)?;
        render::scaling(data, provenance.machine.cores, page);
        Ok(())
    }

    fn timings(&self, data: &Data) -> Vec<(String, Samples)> {
        let label = |rate: &Rate| {
            format!("{}, {}, {} threads, a million individuals", data.scaling_circuit, rate.model, rate.threads)
        };
        data.scaling.iter().map(|rate| (label(rate), rate.seconds_per_million.clone())).collect()
    }
}
