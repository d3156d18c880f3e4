use std::time::{Duration, Instant};

use anyhow::{Context as _, ensure};
use stuckat::{Grade, Job, Logic, Simulation, Status, Test, Vectors};
use stuckat_atpg::{Algorithm, Control, Generated, Options, PopulationModel, generate};

use super::{CircuitRuns, Data, Rate, Run};
use crate::{Context, Result, Workload, interleave};

/// The most collapsed faults that a test is known to be able to detect from the all-X state. Each of the others was
/// proved undetectable by ABC's `pdr` on a two-rail miter, but for 3 of s382, 4 of s444 and 10 of s526.
const CEILINGS: [(&str, usize); 14] = [
    ("s298", 265),
    ("s344", 329),
    ("s382", 364),
    ("s386", 314),
    ("s444", 424),
    ("s526", 454),
    ("s641", 404),
    ("s713", 476),
    ("s820", 814),
    ("s832", 818),
    ("s1196", 1239),
    ("s1238", 1283),
    ("s1488", 1444),
    ("s1494", 1453),
];
/// Circuits with more gates than this get more time.
const SMALL_GATES: usize = 600;
/// The most memory that the random vectors may take.
const RANDOM_BYTES: usize = 512 << 20;

/// A circuit, and where its tests start.
struct Bench<'a> {
    context: &'a Context,
    workload: &'a Workload,
    init: Logic,
}

pub(super) fn measure(context: &Context) -> Result<Data> {
    let all = ["s298", "s382", "s526", "s820", "s1196", "s5378", "s35932", "s1423"];
    let workloads = context.workloads(context.quick_or(&["s382", "s1423"], &all))?;
    let benches = workloads.iter().map(|workload| Bench::new(context, workload)).collect::<Result<Vec<_>>>()?;
    let threads = context.machine.cores;
    let circuits = benches.iter().map(|bench| bench.compare_methods(threads)).collect::<Result<_>>()?;
    let (last, scaling_generations) = (benches.last().context("there is no circuit")?, context.quick_or(30, 120));
    let (scaling_circuit, scaling) = (last.workload.name.clone(), last.rates(scaling_generations)?);
    Ok(Data { threads, circuits, scaling_circuit, scaling_generations, scaling })
}

impl<'a> Bench<'a> {
    fn new(context: &'a Context, workload: &'a Workload) -> Result<Self> {
        let from_x = Self { context, workload, init: Logic::X };
        let leaves_x = from_x.grade(&workload.random_test(100), 1)?.counts().coverage() > 0.02;
        Ok(if leaves_x { from_x } else { Self { init: Logic::Zero, ..from_x } })
    }

    fn grade(&self, test: &Test, threads: usize) -> Result<Grade> {
        Ok(Simulation::new(&self.workload.circuit, test).init(self.init).threads(threads).run()?)
    }

    /// Generates a test, and checks its coverage with the simulator.
    fn generate(&self, options: &Options, threads: usize) -> Result<Generated> {
        let Workload { circuit, name, .. } = self.workload;
        let (nothing, faults) = (Test::from(Vectors::new(circuit.inputs().len())), circuit.collapsed_faults());
        let start = circuit.start_state(Some(self.init));
        let executor = self.context.options.executors.first().map_or(stuckat::executor_names()[0], String::as_str);
        let (job, executor) =
            (Job::new(circuit, &nothing, &start, &faults)?, stuckat::executor_named(executor, threads)?);
        let generated = generate(&job, options, &*executor, None, &Control::new())?;
        let (claimed, found) =
            (generated.detected, self.grade(&generated.vectors.clone().into(), threads)?.counts().detected);
        ensure!(claimed == found, "{name}: the test was said to detect {claimed} faults, but detects {found}");
        Ok(generated)
    }

    fn compare_methods(&self, threads: usize) -> Result<CircuitRuns> {
        let Workload { circuit, name, .. } = self.workload;
        let time_limit = self.context.quick_or(0.4, if circuit.gate_count() > SMALL_GATES { 4.0 } else { 1.5 });
        self.context.say(format_args!("atpg: {name}, {time_limit} s for each method"));
        let models = PopulationModel::ALL.iter().map(|&model| (model.name(), Algorithm::Full, model));
        let others =
            [Algorithm::Anneal, Algorithm::Plain].map(|other| (other.name(), other, PopulationModel::MasterWorker));
        let mut runs = Vec::new();
        for (method, algorithm, model) in models.chain(others) {
            let mut options = Options::default();
            options.algorithm = algorithm;
            options.model = model;
            options.time_limit = Some(Duration::from_secs_f64(time_limit));
            let generated = self.generate(&options, threads)?;
            runs.push(Run {
                method: method.to_owned(),
                detected: generated.detected,
                vectors: generated.vectors.len(),
                seconds: (generated.search_time + generated.compaction_time).as_secs_f64(),
                history: generated.history.iter().map(|at| (at.time.as_secs_f64(), at.detected)).collect(),
            });
        }
        runs.push(self.random_vectors(time_limit, threads)?);
        let starts_at_zero = self.init == Logic::Zero;
        let ceiling = CEILINGS.iter().find(|known| known.0 == name && !starts_at_zero).map(|known| known.1);
        let faults = circuit.collapsed_faults().len();
        Ok(CircuitRuns { name: name.clone(), faults, ceiling, starts_at_zero, time_limit, runs })
    }

    /// Ever longer random tests, each timed by itself, until one takes about the time limit.
    fn random_vectors(&self, time_limit: f64, threads: usize) -> Result<Run> {
        let most = RANDOM_BYTES / (16 * self.workload.circuit.inputs().len().div_ceil(64).max(1));
        let (mut count, mut history) = (16, Vec::new());
        loop {
            let began = Instant::now();
            let grade = self.grade(&self.workload.random_test(count), threads)?;
            let (seconds, detected) = (began.elapsed().as_secs_f64(), grade.counts().detected);
            if history.last().is_none_or(|&(_, before)| before < detected) {
                history.push((seconds, detected));
            }
            if seconds > 0.7 * time_limit || count == most {
                let needed =
                    |status: &Status| if let Status::Detected { vector } = status { *vector as usize + 1 } else { 0 };
                let vectors = grade.statuses().iter().map(needed).max().unwrap_or(0);
                return Ok(Run { method: "random".to_owned(), detected, vectors, seconds, history });
            }
            count = most.min((count as f64 * (time_limit / seconds).min(8.0)) as usize);
        }
    }

    fn rates(&self, generations: u64) -> Result<Vec<Rate>> {
        self.context.say(format_args!("atpg: the models' speed-up on {}", self.workload.name));
        let counts = self.context.threads();
        let cases: Vec<_> =
            PopulationModel::ALL.iter().flat_map(|&model| counts.iter().map(move |&count| (model, count))).collect();
        let samples = interleave(self.context.samples(1, 3), &cases, |&(model, threads)| {
            let mut options = Options::default();
            options.model = model;
            options.generations = Some(generations);
            let generated = self.generate(&options, threads)?;
            Ok(1e6 * generated.search_time.as_secs_f64() / generated.individuals.max(1) as f64)
        })?;
        let rate = |((model, threads), seconds_per_million): ((PopulationModel, usize), _)| Rate {
            model: model.name().to_owned(),
            threads,
            seconds_per_million,
        };
        Ok(cases.into_iter().zip(samples).map(rate).collect())
    }
}
