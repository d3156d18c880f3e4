//! Runs each search with several seeds, and the models on each number of threads.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use stuckat::{Grade, Job, Logic, Settings, Simulation, Status, Test, Vectors};
use stuckat_atpg::{Algorithm, Control, Generated, Options, PopulationModel, generate};

use super::{CircuitRuns, Data, ON_ONE_THREAD, Rate, Run};
use crate::context::Context;
use crate::sampling::{Block, sample};
use crate::statistics::Samples;
use crate::workload::Workload;

pub(super) const CIRCUITS: [&str; 8] = ["s382", "s298", "s526", "s820", "s1196", "s1423", "s5378", "s35932"];
const SEEDS: u64 = 5;
const SCALING_CIRCUIT: &str = "s1423";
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

fn scaling_generations(context: &Context) -> u64 {
    context.options.quick_or(12, 60)
}

pub(super) fn settings(context: &Context) -> Settings {
    let mut settings = Settings::default();
    settings.screen = context.options.screen().unwrap_or(settings.screen);
    settings
}

/// Sets what a search says that its test detects against the simulator's grade of that test.
pub(super) fn check_claim(circuit: &str, claimed: usize, grade: &Grade) -> Result<()> {
    let found = grade.counts().detected;
    ensure!(claimed == found, "{circuit}: the test was said to detect {claimed} faults, but detects {found}");
    Ok(())
}

/// A circuit, and where its tests start.
struct Bench<'a> {
    context: &'a Context,
    workload: &'a Workload,
    init: Logic,
}

pub(super) fn measure(context: &Context) -> Result<Data> {
    let workloads = context.catalogue.workloads(context.options.quick_or(&CIRCUITS[..1], &CIRCUITS))?;
    let threads = context.most_threads();
    let circuits = workloads.iter().map(|workload| Bench::new(context, workload)?.compare_methods(threads));
    let circuits = circuits.collect::<Result<_>>()?;
    let settled = super::proofs::measure(context)?;
    let workload = context.catalogue.workload(SCALING_CIRCUIT)?;
    let scaling = Bench::new(context, &workload)?.rates()?;
    let scaling_circuit = workload.name;
    Ok(Data { threads, circuits, scaling_circuit, scaling_generations: scaling_generations(context), scaling, settled })
}

impl<'a> Bench<'a> {
    /// Unless the user chose a start, it is X, or 0 for a circuit that random vectors do not bring out of X.
    fn new(context: &'a Context, workload: &'a Workload) -> Result<Self> {
        let chosen = context.options.init.and_then(Logic::from_char);
        let bench = Self { context, workload, init: chosen.unwrap_or(Logic::X) };
        let will_do = chosen.is_some() || bench.grade(&workload.dut.random_test(100, 1), 1)?.counts().coverage() > 0.02;
        Ok(if will_do { bench } else { Self { init: Logic::Zero, ..bench } })
    }

    fn grade(&self, test: &Test, threads: usize) -> Result<Grade> {
        let executor = self.context.main_executor(threads)?;
        Ok(Simulation::on(&self.workload.dut, test)
            .init(self.init)
            .settings(settings(self.context))
            .executor(&executor)
            .run()?)
    }

    /// Generates a test, and checks its coverage with the simulator.
    fn generate(&self, options: &Options, threads: usize) -> Result<Generated> {
        let (circuit, name) = (self.workload.circuit(), &self.workload.name);
        let (nothing, faults) = (Test::from(Vectors::new(circuit.inputs().len())), circuit.collapsed_faults());
        let start = circuit.start_state(Some(self.init));
        let job = Job::new(circuit, &nothing, &start, &faults)?.with_settings(settings(self.context))?;
        let executor = self.context.main_executor(threads)?;
        let generated =
            self.context.placement.lead(threads, || generate(&job, options, &executor, None, &Control::new()))?;
        check_claim(name, generated.detected, &self.grade(&generated.vectors.clone().into(), threads)?)?;
        Ok(generated)
    }

    fn search(&self, method: &str, options: &Options, threads: usize) -> Result<Run> {
        let generated = self.generate(options, threads)?;
        Ok(Run {
            method: method.to_owned(),
            detected: generated.detected,
            vectors: generated.vectors.len(),
            seconds: (generated.search_time + generated.compaction_time).as_secs_f64(),
            history: generated.history.iter().map(|at| (at.time.as_micros() as f64 / 1e6, at.detected)).collect(),
        })
    }

    fn compare_methods(&self, threads: usize) -> Result<CircuitRuns> {
        let (circuit, name, context) = (self.workload.circuit(), &self.workload.name, self.context);
        let time_limit = context.options.quick_or(0.15, if circuit.gate_count() > SMALL_GATES { 1.0 } else { 0.3 });
        let mut methods: Vec<_> =
            PopulationModel::ALL.iter().map(|&model| (model.name(), Algorithm::Full, model, threads)).collect();
        let plain_model = PopulationModel::MasterWorker;
        methods.extend([Algorithm::Anneal, Algorithm::Plain].map(|other| (other.name(), other, plain_model, threads)));
        methods.push((ON_ONE_THREAD, Algorithm::Full, plain_model, 1));
        let mut runs = Vec::new();
        for seed in (0..SEEDS).map(|offset| context.options.seed().wrapping_add(offset)) {
            let step = |method: &str| format!("{name}, {method}, seed {seed}");
            for &(method, algorithm, model, threads) in &methods {
                let mut options = Options::default();
                options.algorithm = algorithm;
                options.model = model;
                options.seed = seed;
                options.time_limit = Some(Duration::from_secs_f64(time_limit));
                runs.push(context.step(&step(method), || self.search(method, &options, threads))?);
            }
            runs.push(context.step(&step("random"), || self.random_vectors(time_limit, seed, threads))?);
        }
        let ceiling = CEILINGS.iter().find(|known| known.0 == name && self.init == Logic::X).map(|known| known.1);
        let (starts_at_zero, starts_at_one) = (self.init == Logic::Zero, self.init == Logic::One);
        let faults = circuit.collapsed_faults().len();
        Ok(CircuitRuns { name: name.clone(), faults, ceiling, starts_at_zero, starts_at_one, time_limit, runs })
    }

    /// Ever longer random tests, each timed by itself, until one takes about the time limit.
    fn random_vectors(&self, time_limit: f64, seed: u64, threads: usize) -> Result<Run> {
        let most = RANDOM_BYTES / (16 * self.workload.circuit().inputs().len().div_ceil(64).max(1));
        let (mut count, mut history) = (16, Vec::new());
        loop {
            let began = Instant::now();
            let grade = self.grade(&self.workload.dut.random_test(count, seed), threads)?;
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

    fn seconds_per_million(&self, model: PopulationModel, threads: usize) -> Result<f64> {
        let mut options = Options::default();
        options.model = model;
        options.seed = self.context.options.seed();
        options.generations = Some(scaling_generations(self.context));
        let generated = self.generate(&options, threads)?;
        Ok(1e6 * generated.search_time.as_secs_f64() / generated.individuals.max(1) as f64)
    }

    fn rates(&self) -> Result<Vec<Rate>> {
        let counts = self.context.threads();
        let block = |&model: &PopulationModel| {
            let mut block = Block::new(format!("speed-up of {}", model.name()));
            for &threads in &counts {
                block.add((threads > 1).then_some(0), move || self.seconds_per_million(model, threads));
            }
            block
        };
        let blocks: Vec<_> = PopulationModel::ALL.iter().map(block).collect();
        let mut rates = Vec::new();
        for (model, samples) in PopulationModel::ALL.iter().zip(sample(self.context, &blocks)?) {
            rates.extend(counts.iter().zip(samples).map(|(&threads, samples)| Rate {
                model: model.name().to_owned(),
                threads,
                seconds_per_million: Samples::of_seconds(samples),
            }));
        }
        Ok(rates)
    }
}
