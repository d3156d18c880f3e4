//! The parallel schemes of papers 1 and 2.

mod copies;
mod data;
mod figures;
mod format_1;
mod jobs;
mod measure;
mod meter;
mod plan;
mod render;
mod replay;
mod runs;

use anyhow::Result;
use serde::Deserialize;
use serde_json::Value;

use self::data::{Data, Experiment};
use self::figures::{Figure, figures};
use crate::context::Context;
use crate::record::Provenance;
use crate::report::Page;
use crate::section::{Section, Timing};
use crate::statistics::Estimate;

pub(super) struct Schemes;

impl Section for Schemes {
    const NAME: &'static str = "schemes";
    const TITLE: &'static str = "Parallel schemes";
    const BUDGETS: [f64; 2] = [45.0, 1080.0];
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        measure::measure(context)
    }

    fn render(&self, data: &Data, provenance: &Provenance, page: &mut Page) -> Result<()> {
        render::render(data, provenance.machine.cores, page)
    }

    fn timings(&self, data: &Data) -> Vec<Timing> {
        let timing = |figure: Figure<'_>| {
            let data::Row { scheme, executor, threads, .. } = figure.row;
            let is_default = executor == stuckat::executor_names()[0];
            Timing {
                job: figure.block.job.to_string(),
                method: if is_default { scheme.clone() } else { format!("{scheme} with {executor}") },
                workers: *threads,
                seconds: figure.seconds,
                speed_up: if *threads == 1 { Estimate::MISSING } else { figure.speed_up },
            }
        };
        let is_compared = |figure: &Figure<'_>| Experiment::FIXED_JOBS.contains(&figure.block.experiment);
        figures(data).into_iter().filter(is_compared).map(timing).collect()
    }

    fn upgrade(&self, format_1: &Value) -> serde_json::Result<Data> {
        format_1::Data::deserialize(format_1).map(Data::from)
    }
}
