//! Runs one engine on each structure, and checks every answer.

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use serde::{Deserialize, Serialize};
use stuckat::engines::{Deductive as Engine, Parallel};
use stuckat::{Counts, Grade};
use stuckat_set_flp::PooledSet;

use super::{Data, Deductive, Measured, OUR_POOL, PARALLEL, SMALL_SETS, Setting, watch};
use crate::child::in_child;
use crate::context::Context;
use crate::job::{Conditions, Job};
use crate::registry::Registry;
use crate::sampling::{Block, Rounds, sample, timed};
use crate::statistics::Samples;
use crate::workload::Workload;

const CIRCUITS: [&str; 5] = ["s1423", "s5378", "c7552", "s9234", "s15850"];
const CONDITIONS: Conditions = Conditions::random(1000, Some('0'), false);
/// `flp` changes its ways at 32,768 faults. The first has a few less, and the others more.
const LARGE_CIRCUITS: [&str; 4] = ["s38417", "s38584", "s35932", "b17"];
const LARGE_CONDITIONS: Conditions = Conditions::random(100, Some('0'), false);

/// `flp` with each of the pool's ideas turned off.
pub(super) static ABLATIONS: [Engine; 3] = [
    Engine::on::<PooledSet<false, true, true>>("no reuse"),
    Engine::on::<PooledSet<true, false, true>>("no size bounds"),
    Engine::on::<PooledSet<true, true, false>>("no fusion"),
];

type Contender<'a> = (&'static str, &'a dyn stuckat::engines::Engine);

/// The structures, then the parallel engine.
fn contenders(registry: &Registry) -> Vec<Contender<'_>> {
    let structures = registry.structures.iter().map(|structure| (structure.name(), &structure.engine as _));
    structures.chain([(PARALLEL, &Parallel::DEFAULT as _)]).collect()
}

fn simulate(job: &Job, setting: Setting, engine: &dyn stuckat::engines::Engine) -> Result<Grade> {
    let mut settings = job.settings();
    settings.screen = setting != Setting::NoScreen;
    settings.drop_detected = setting != Setting::NoDrop;
    Ok(job.simulation().settings(settings).threads(1).engine(engine).run()?)
}

fn take_sample(context: &Context, job: &Job, setting: Setting, (name, engine): Contender<'_>) -> Result<f64> {
    timed(context.shortest_sample(), || simulate(job, setting, engine), |grade| job.check(&grade, name))
}

/// One run in a process of its own.
#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    circuit: PathBuf,
    liberty: Vec<PathBuf>,
    conditions: Conditions,
    setting: Setting,
    contender: String,
}

/// Gives the number of detected faults.
pub(super) fn answer(request: Request, registry: &Registry) -> Result<usize> {
    let job = Job::new(Workload::read(None, &request.circuit, &request.liberty)?, request.conditions)?;
    let found = contenders(registry).into_iter().find(|(name, _)| *name == request.contender);
    Ok(simulate(&job, request.setting, found.context("no such contender")?.1)?.counts().detected)
}

/// A job, with the contenders in each of its settings.
struct Plan<'a> {
    job: Job,
    settings: Vec<(Setting, Vec<Contender<'a>>)>,
}

impl<'a> Plan<'a> {
    fn peak_bytes(&self, contender: &str) -> Result<Option<u64>> {
        let Job { workload: Workload { name, path, liberty, .. }, conditions, .. } = &self.job;
        let (circuit, liberty, conditions) = (path.clone(), liberty.clone(), conditions.clone());
        let request =
            Request { circuit, liberty, conditions, setting: self.settings[0].0, contender: contender.to_owned() };
        let run = in_child::<_, usize>(&Deductive, &request)?;
        ensure!(run.reply == Counts::of(self.job.answer()?).detected, "{contender} detects other faults on {name}");
        Ok(run.peak_bytes)
    }

    fn looks(&self, context: &Context, watched: &Engine) -> Result<[u64; 2]> {
        self.job.answer()?;
        let (setting, contender) = (self.settings[0].0, (watched.sets(), watched as _));
        let (result, looks) = watch::looks_during(|| take_sample(context, &self.job, setting, contender));
        result.map(|_| looks)
    }

    /// What needs only one run of each contender. The times are yet to come.
    fn measure_once(&self, context: &Context, is_watched: bool) -> Result<Measured> {
        let workload = &self.job.workload;
        let (mut peak_bytes, mut looks) = (Vec::new(), Vec::new());
        for (name, _) in contenders(&context.registry) {
            let step = format!("{}, memory of {name}", workload.name);
            peak_bytes.push((name.to_owned(), context.step(&step, || self.peak_bytes(name))?));
        }
        for structure in context.registry.structures.iter().filter(|_| is_watched) {
            let step = format!("{}, time in {}", workload.name, structure.name());
            looks.push((structure.name().to_owned(), context.step(&step, || self.looks(context, &structure.watched))?));
        }
        let (gates, faults) = (workload.circuit().gate_count(), self.job.answer()?.len());
        let conditions = self.job.facts()?.conditions;
        Ok(Measured { name: workload.name.clone(), conditions, gates, faults, times: Vec::new(), peak_bytes, looks })
    }

    fn blocks(&'a self, context: &'a Context) -> impl Iterator<Item = Block<'a, f64>> {
        self.settings.iter().map(move |&(setting, ref contenders)| {
            let mut block = Block::new(format!("{}, {}", self.job.workload.name, setting.name()));
            for &contender in contenders {
                block.add(Some(0), move || {
                    context.placement.lead(1, || take_sample(context, &self.job, setting, contender))
                });
            }
            block
        })
    }

    /// Takes the samples of its blocks.
    fn times(&self, samples: &mut impl Iterator<Item = Rounds<f64>>) -> Vec<(Setting, String, Samples)> {
        let mut times = Vec::new();
        for ((setting, contenders), rounds) in self.settings.iter().zip(samples) {
            let rows = contenders.iter().zip(rounds);
            times.extend(rows.map(|((name, _), samples)| (*setting, name.to_string(), Samples::of_seconds(samples))));
        }
        times
    }
}

/// The plans of the usual jobs, and of the large ones.
fn plans(context: &Context) -> Result<[Vec<Plan<'_>>; 2]> {
    let (options, catalogue) = (&context.options, &context.catalogue);
    let is_chosen = |setting: &Setting| options.screen().is_none_or(|screen| screen == (*setting != Setting::NoScreen));
    let mut settings: Vec<_> =
        Setting::ALL.into_iter().filter(is_chosen).map(|it| (it, contenders(&context.registry))).collect();
    settings.truncate(options.quick_or(1, usize::MAX));
    let large_settings = settings[..1].to_vec();
    if settings[0].1.iter().any(|(name, _)| *name == OUR_POOL) {
        settings[0].1.extend(ABLATIONS.iter().map(|engine| (engine.sets(), engine as _)));
    }
    let usual = catalogue.workloads(options.quick_or(&CIRCUITS[..2], &CIRCUITS))?;
    let large = if options.quick || !options.circuits.is_empty() {
        Vec::new()
    } else {
        catalogue.workloads(&LARGE_CIRCUITS)?
    };
    let [usual, large] = [(usual, CONDITIONS, settings), (large, LARGE_CONDITIONS, large_settings)].map(
        |(workloads, conditions, settings)| {
            let plan = |workload| {
                Ok(Plan { job: Job::new(workload, conditions.clone().chosen_by(options))?, settings: settings.clone() })
            };
            workloads.into_iter().map(plan).collect::<Result<Vec<_>>>()
        },
    );
    Ok([usual?, large?])
}

pub(super) fn measure(context: &Context) -> Result<Data> {
    let ([usual, large], structures) = (plans(context)?, &context.registry.structures);
    let plans = || usual.iter().chain(&large);
    let once = plans().enumerate().map(|(place, plan)| plan.measure_once(context, place < usual.len()));
    let mut circuits = once.collect::<Result<Vec<_>>>()?;

    let mut small_sets = Block::new(SMALL_SETS.to_owned());
    for structure in structures {
        small_sets.add(Some(0), || Ok(context.placement.lead(1, structure.time_small_sets)));
    }
    let blocks: Vec<_> = plans().flat_map(|plan| plan.blocks(context)).chain([small_sets]).collect();
    let mut samples = sample(context, &blocks)?.into_iter();
    circuits.iter_mut().zip(plans()).for_each(|(measured, plan)| measured.times = plan.times(&mut samples));
    let structures: Vec<String> = structures.iter().map(|structure| structure.name().to_owned()).collect();
    let small_sets = structures.iter().cloned().zip(samples.flatten().map(Samples)).collect();
    Ok(Data { structures, large: circuits.split_off(usual.len()), circuits, small_sets })
}
