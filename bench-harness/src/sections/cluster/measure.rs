//! Which jobs and settings are measured.

use std::cell::OnceCell;

use anyhow::{Result, ensure};

use super::launch::{Launcher, Run, Setting};
use super::projection::projected_seconds;
use super::{Case, Data, Row};
use crate::context::Context;
use crate::job::{Conditions, Job};
use crate::published::Published;
use crate::sampling::{Block, sample};

const PAPER_CONDITIONS: Conditions = Conditions::random(1000, Some('0'), true);
const PAPER_SETTINGS: [Setting; 4] = [Setting::Threads, Setting::Tcp, Setting::SharedMemory, Setting::Hosts];
const LONG_SETTINGS: [Setting; 4] = [Setting::Threads, Setting::Tcp, Setting::TcpOnDemand, Setting::HostsOnDemand];
/// The long job has a copy of its circuit for this many workers.
const WORKERS_FOR_A_COPY: usize = 8;
/// A quick run takes the first two.
const PROJECTED_RANKS: [usize; 5] = [2, 8, 4, 16, 64];

struct Plan {
    name: String,
    job: Job,
    /// Each row's setting and workers. The first is one thread.
    rows: Vec<(Setting, usize)>,
    /// The status file of the first run.
    answer: OnceCell<String>,
}

impl Plan {
    fn new(kind: &str, job: Job, rows: Vec<(Setting, usize)>) -> Self {
        Self { name: format!("{kind}, {}", job.workload.name), job, rows, answer: OnceCell::new() }
    }

    fn run(&self, launcher: &Launcher, setting: Setting, workers: usize) -> Result<Run> {
        if setting.is_projected() {
            return Ok(Run { seconds: projected_seconds(&self.job, workers)?, ..Run::default() });
        }
        let (run, answer) = launcher.run(setting, workers, &self.job)?;
        let is_same = *self.answer.get_or_init(|| answer.clone()) == answer;
        ensure!(is_same, "{}: {} on {workers} workers gave another answer", self.name, setting.name());
        Ok(run)
    }

    fn block<'a>(&'a self, launcher: &'a Launcher) -> Block<'a, Run> {
        let mut block = Block::new(self.name.clone());
        for &(setting, workers) in &self.rows {
            let alone = self.rows.iter().position(|&row| row == (setting, 1)).filter(|_| workers > 1);
            block.add(alone.or(Some(0)), move || self.run(launcher, setting, workers));
        }
        block
    }
}

fn rows(context: &Context, launcher: &Launcher, settings: &[Setting]) -> Vec<(Setting, usize)> {
    let counts = |&setting| launcher.counts(context, setting).into_iter().map(move |workers| (setting, workers));
    settings.iter().flat_map(counts).collect()
}

fn long_job(context: &Context, launcher: &Launcher) -> Result<Plan> {
    let (options, mut rows) = (&context.options, rows(context, launcher, &LONG_SETTINGS));
    let mut ranks: Vec<_> = rows.iter().map(|&(_, workers)| workers).filter(|&workers| workers > 1).collect();
    let mut workload = context.catalogue.workload(options.quick_or("b14", "b20"))?;
    if options.circuits.is_empty() {
        workload = workload.copies(ranks.iter().max().map_or(1, |most| most.div_ceil(WORKERS_FOR_A_COPY)))?;
    }
    ranks.extend(options.quick_or(&PROJECTED_RANKS[..2], &PROJECTED_RANKS));
    ranks.sort_unstable();
    ranks.dedup();
    rows.extend(ranks.into_iter().map(|ranks| (Setting::Projected, ranks)));
    let conditions = Conditions { vectors: options.quick_or(1000, 4000), ..PAPER_CONDITIONS };
    Ok(Plan::new("long", Job::new(workload, conditions.chosen_by(options))?, rows))
}

pub(super) fn measure(context: &Context) -> Result<Data> {
    let Some(launcher) = Launcher::new(context)? else {
        let absent = Some("the `stuckat` program is not built; `cargo xtask` builds it".to_owned());
        return Ok(Data { absent, paper: Vec::new(), long: None });
    };
    launcher.absent().iter().for_each(|why| context.say(format_args!("note: no processes are measured: {why}")));
    let (circuits, mut plans) = (Published::FAULT_LIST.circuits(), Vec::new());
    for workload in context.catalogue.workloads(context.options.quick_or(&circuits[..1], &circuits))? {
        let job = Job::new(workload, PAPER_CONDITIONS.chosen_by(&context.options))?;
        plans.push(Plan::new("paper", job, rows(context, &launcher, &PAPER_SETTINGS)));
    }
    plans.push(long_job(context, &launcher)?);

    let blocks: Vec<_> = plans.iter().map(|plan| plan.block(&launcher)).collect();
    let mut paper = Vec::new();
    for (plan, samples) in plans.iter().zip(sample(context, &blocks)?) {
        let rows = plan.rows.iter().zip(samples).map(|(&(setting, workers), runs)| Row { setting, workers, runs });
        paper.push(Case { job: plan.job.facts()?, rows: rows.collect() });
    }
    Ok(Data { absent: launcher.absent().map(str::to_owned), long: paper.pop(), paper })
}
