//! Processes and clusters: paper 2's three settings, and a projection to many ranks.

mod format_1;
mod launch;
mod measure;
mod projection;
mod render;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use self::launch::{Run, Setting};
use crate::context::Context;
use crate::job::JobFacts;
use crate::record::Provenance;
use crate::report::Page;
use crate::section::{Section, Timing};
use crate::statistics::{Estimate, Samples};

pub(super) struct Cluster;

#[derive(Serialize, Deserialize)]
pub(super) struct Data {
    /// Why there are no rows for processes, if there are none.
    absent: Option<String>,
    /// The paper's circuits and test length.
    paper: Vec<Case>,
    /// A job that is long enough to be worth a cluster.
    long: Option<Case>,
}

/// Rows that were sampled together.
#[derive(Serialize, Deserialize)]
struct Case {
    job: JobFacts,
    rows: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
struct Row {
    setting: Setting,
    workers: usize,
    runs: Vec<Run>,
}

impl Case {
    fn time(&self, row: &Row, pick: fn(&Run) -> f64) -> Estimate {
        row.runs.iter().map(pick).collect::<Samples>().typical(&self.job.to_string())
    }

    fn seconds(&self, setting: Setting, workers: usize) -> Estimate {
        let row = self.rows.iter().find(|row| (row.setting, row.workers) == (setting, workers));
        row.map_or(Estimate::MISSING, |row| self.time(row, |run| run.seconds))
    }

    fn speed_up(&self, setting: Setting, workers: usize) -> Estimate {
        &self.seconds(setting, 1) / &self.seconds(setting, workers)
    }

    /// The fastest serial run is that of one thread, with no messages.
    fn gain(&self, setting: Setting, workers: usize) -> Estimate {
        &self.seconds(Setting::Threads, 1) / &self.seconds(setting, workers)
    }
}

impl Section for Cluster {
    const NAME: &'static str = "cluster";
    const TITLE: &'static str = "Processes and clusters";
    const BUDGETS: [f64; 2] = [15.0, 120.0];
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        measure::measure(context)
    }

    fn render(&self, data: &Data, provenance: &Provenance, page: &mut Page) -> Result<()> {
        render::render(data, provenance.machine.cores, page)
    }

    fn timings(&self, data: &Data) -> Vec<Timing> {
        let rows = data.paper.iter().chain(&data.long).flat_map(|case| case.rows.iter().map(move |row| (case, row)));
        let timing = |(case, &Row { setting, workers, .. }): (&Case, &Row)| Timing {
            job: case.job.to_string(),
            method: setting.name().to_owned(),
            workers,
            seconds: case.seconds(setting, workers),
            speed_up: if workers == 1 { Estimate::MISSING } else { case.speed_up(setting, workers) },
        };
        rows.filter(|(_, row)| !row.setting.is_projected()).map(timing).collect()
    }

    fn upgrade(&self, format_1: &Value) -> serde_json::Result<Data> {
        format_1::Data::deserialize(format_1).map(Data::from)
    }
}
