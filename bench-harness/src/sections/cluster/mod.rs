//! Processes and clusters: paper 2's three settings, and a projection to many ranks.

mod launch;
mod projection;
mod tables;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use self::launch::{Launcher, Run, Setting};
use self::projection::Projection;
use crate::{Context, Page, Provenance, Published, Result, Samples, Section, Workload, interleave};

pub(super) struct Cluster;

#[derive(Serialize, Deserialize)]
pub(super) struct Data {
    /// Why there are no rows for processes, if there are none.
    absent: Option<String>,
    /// The paper's circuits and test length.
    paper: Vec<Case>,
    /// A job that is long enough to be worth a cluster.
    long: Option<Case>,
    projection: Option<Projection>,
}

#[derive(Serialize, Deserialize)]
struct Case {
    circuit: String,
    vectors: usize,
    rows: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
struct Row {
    setting: Setting,
    workers: usize,
    runs: Vec<Run>,
}

impl Row {
    fn samples(&self, figure: impl Fn(&Run) -> f64) -> Samples {
        Samples(self.runs.iter().map(figure).collect())
    }
}

impl Section for Cluster {
    const NAME: &'static str = "cluster";
    const TITLE: &'static str = "Processes and clusters";
    type Data = Data;

    fn measure(&self, context: &Context) -> Result<Data> {
        let Some(launcher) = Launcher::new(context)? else {
            let absent = Some("the `stuckat` program is not built; `cargo xtask` builds it".to_owned());
            return Ok(Data { absent, paper: Vec::new(), long: None, projection: None });
        };
        launcher
            .absent()
            .into_iter()
            .for_each(|why| context.say(format_args!("note: no processes are measured: {why}")));
        let published: Vec<&str> = Published::FAULT_LIST.rows([]).into_iter().map(|(name, [])| name).collect();
        let workloads = context.workloads(&published[..context.quick_or(1, published.len())])?;
        let paper = workloads.iter().map(|workload| {
            let settings = [Setting::Hosts, Setting::Tcp, Setting::SharedMemory, Setting::Threads];
            measure_case(context, &launcher, (workload, 1000), &settings, context.samples(1, 3))
        });
        let paper = paper.collect::<Result<_>>()?;

        let workload = context.workloads(&[context.quick_or("b14", "b22")])?.pop().expect("there is a default");
        let job = (&workload, context.quick_or(1000, 20_000));
        let settings = [Setting::HostsOnDemand, Setting::Tcp, Setting::TcpOnDemand, Setting::Threads];
        let long = measure_case(context, &launcher, job, &settings, context.samples(1, 1))?;
        let projection = Projection::measure(context, &launcher, job, &long)?;
        Ok(Data { absent: launcher.absent().map(str::to_owned), paper, long: Some(long), projection })
    }

    fn render(&self, data: &Data, provenance: &Provenance, page: &mut Page) -> Result<()> {
        tables::render(data, provenance, page)?;
        data.projection.as_ref().map_or(Ok(()), |projection| projection.render(page))
    }

    fn timings(&self, data: &Data) -> Vec<(String, Samples)> {
        let rows = data.paper.iter().chain(&data.long).flat_map(|case| case.rows.iter().map(move |row| (case, row)));
        let label = |case: &Case, row: &Row| {
            format!("{}, {} vectors, {}, {}", case.circuit, case.vectors, row.setting.name(), row.workers)
        };
        rows.map(|(case, row)| (label(case, row), row.samples(|run| run.seconds))).collect()
    }
}

fn measure_case(
    context: &Context,
    launcher: &Launcher,
    job @ (workload, vectors): (&Workload, usize),
    settings: &[Setting],
    samples: usize,
) -> Result<Case> {
    context.say(format_args!("cluster: {}, {vectors} vectors", workload.name));
    let counts = |&setting| launcher.counts(context, setting).into_iter().map(move |workers| (setting, workers));
    let rows = settings.iter().flat_map(counts).map(|(setting, workers)| Row { setting, workers, runs: Vec::new() });
    let mut rows: Vec<Row> = rows.collect();
    let mut first_answer = None;
    interleave(samples, &(0..rows.len()).collect::<Vec<_>>(), |&index| {
        let Row { setting, workers, runs } = &mut rows[index];
        let (run, answer) = launcher.run(*setting, *workers, job, &[])?;
        let is_same = *first_answer.get_or_insert_with(|| answer.clone()) == answer;
        ensure!(is_same, "{}: {} on {workers} workers gave another answer", workload.name, setting.name());
        let seconds = run.seconds;
        runs.push(run);
        Ok(seconds)
    })?;
    Ok(Case { circuit: workload.name.clone(), vectors, rows })
}
