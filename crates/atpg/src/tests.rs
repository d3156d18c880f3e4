//! Whole searches on random circuits, checked by the reference simulator.

use std::sync::atomic::Ordering;
use std::sync::{Barrier, Mutex};
use std::time::Duration;

use crate::{Algorithm, Control, Generated, Options, Peers, PopulationModel, Stop, generate};
use stuckat_core::{Settings, Simd, StdThreads};
use stuckat_netlist::{Counts, Logic, SplitMix64, Test, Vectors};
use stuckat_run::Job;
use stuckat_testkit::{Case, Shape, reference};

const SEARCHES: [(Algorithm, PopulationModel); 5] = [
    (Algorithm::Full, PopulationModel::MasterWorker),
    (Algorithm::Full, PopulationModel::Cellular),
    (Algorithm::Full, PopulationModel::Islands),
    (Algorithm::Plain, PopulationModel::MasterWorker),
    (Algorithm::Anneal, PopulationModel::MasterWorker),
];

fn small((algorithm, model): (Algorithm, PopulationModel)) -> Options {
    Options { algorithm, model, population: 40, phase_generations: 4, generations: Some(24), ..Options::default() }
}

/// A circuit with more than one word of inputs, and no test yet.
pub(crate) fn wide_case() -> Case {
    let shape = Shape { inputs: 70, flip_flops: 20, gates: 200, outputs: 8, undriven: false };
    let case = Case::with_shape(shape, 1, &mut SplitMix64::new(5));
    Case { test: Vectors::new(shape.inputs).into(), start: vec![Logic::Zero; shape.flip_flops], ..case }
}

pub(crate) fn run(job: &Job<'_>, options: &Options, threads: usize) -> Generated {
    generate(job, options, &StdThreads::new(threads), None, &Control::new()).unwrap()
}

pub(crate) fn detected_by(case: &Case, vectors: &Vectors) -> usize {
    let test = Test::with_restarts(vectors.clone(), case.test.restarts().iter().copied());
    Counts::of(&reference::statuses(&Case { test, ..case.clone() }.job())).detected
}

#[test]
fn every_search_reports_what_the_reference_finds_and_keeps_the_given_test() {
    for (seed, search) in (0..40).zip(SEARCHES.into_iter().cycle()) {
        let case = Case::random(seed);
        let generated = run(&case.job(), &Options { seed, compact: seed % 3 > 0, ..small(search) }, 1);
        assert_eq!(generated.detected, detected_by(&case, &generated.vectors), "seed {seed}");
        assert!(generated.test().first(case.test.len()) == case.test, "seed {seed}");
    }
}

#[test]
fn every_search_beats_random_vectors_of_its_length_and_holds_its_inputs() {
    let case = wide_case();
    for search in SEARCHES {
        let generated = run(&case.job(), &small(search), 1);
        assert!(
            generated.detected > detected_by(&case, &Vectors::random(70, generated.vectors.len(), 1)),
            "{search:?}"
        );
        assert_eq!((generated.stop, generated.generations), (Stop::Generations, 24), "{search:?}");

        let vectors = run(&case.job(), &Options { held: vec![(2, true), (69, false)], ..small(search) }, 1).vectors;
        let is_held = |row| (vectors.get(row, 2), vectors.get(row, 69)) == (Logic::One, Logic::Zero);
        assert!(vectors.len() > 1 && (0..vectors.len()).all(is_held), "{search:?}");
    }
}

#[test]
fn the_seed_decides_the_test_and_neither_threads_nor_instructions_do() {
    let case = wide_case();
    let mut scalar = Settings::default();
    scalar.simd = Simd::Scalar;
    for search in SEARCHES {
        let options = Options { population: 1030, generations: Some(12), ..small(search) };
        let alone = run(&case.job(), &options, 1).vectors;
        assert_eq!(alone, run(&case.job().with_settings(scalar).unwrap(), &options, 3).vectors, "{search:?}");
        assert_ne!(alone, run(&case.job(), &Options { seed: 2, ..options }, 1).vectors, "{search:?}");
    }
}

/// A thread that stands in for a process.
struct Rank<'a> {
    rank: usize,
    messages: &'a Mutex<Vec<Vec<u8>>>,
    barrier: &'a Barrier,
}

const RANKS: usize = 3;

impl Peers for Rank<'_> {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        RANKS
    }

    fn all_gather(&self, message: Vec<u8>) -> Vec<Vec<u8>> {
        self.messages.lock().unwrap()[self.rank] = message;
        self.barrier.wait();
        let all = self.messages.lock().unwrap().clone();
        self.barrier.wait();
        all
    }
}

pub(crate) fn run_ranks(job: &Job<'_>, options: &Options, controls: &[Control; RANKS]) -> [Generated; RANKS] {
    let (messages, barrier) = (&Mutex::new(vec![Vec::new(); RANKS]), &Barrier::new(RANKS));
    std::thread::scope(|scope| {
        let work = move |rank| {
            generate(job, options, &StdThreads::new(1), Some(&Rank { rank, messages, barrier }), &controls[rank])
        };
        std::array::from_fn(|rank| scope.spawn(move || work(rank))).map(|thread| thread.join().unwrap().unwrap())
    })
}

#[test]
fn processes_end_with_the_test_that_one_finds_alone() {
    let case = wide_case();
    for search in SEARCHES {
        let options = Options { population: 1030, generations: Some(12), ..small(search) };
        let alone = run(&case.job(), &options, 1).vectors;
        let together = run_ranks(&case.job(), &options, &Default::default());
        assert!(together.iter().all(|generated| generated.vectors == alone), "{search:?}");
    }
}

#[test]
fn interrupting_one_process_ends_them_all() {
    let controls: [Control; RANKS] = Default::default();
    controls[1].interrupt_flag().store(true, Ordering::Relaxed);
    let together = run_ranks(&wide_case().job(), &Options::default(), &controls);
    assert!(together.iter().all(|generated| generated.stop == Stop::Interrupted));
}

#[test]
fn the_count_is_right_wherever_the_time_limit_falls() {
    let case = wide_case();
    for micros in [0, 300, 1000, 3000, 10_000, 30_000] {
        let options =
            Options { time_limit: Some(Duration::from_micros(micros)), stall: u64::MAX, ..Options::default() };
        let generated = run(&case.job(), &options, 2);
        assert_eq!((generated.stop, generated.detected), (Stop::TimeLimit, detected_by(&case, &generated.vectors)));
    }
}

#[test]
fn islands_that_would_never_meet_still_heed_the_time_limit() {
    // The first phase has no target to detect, so only the clock can end it.
    let (endless, time_limit) = (usize::MAX >> 16, Some(Duration::from_millis(200)));
    let lasting = Options { phase_generations: endless, migration_interval: endless, ..small(SEARCHES[2]) };
    let generated = run(&wide_case().job(), &Options { generations: None, time_limit, ..lasting }, 1);
    assert_eq!(generated.stop, Stop::TimeLimit);
}

#[test]
fn a_search_with_no_limit_stalls_or_completes() {
    let mut case = wide_case();
    let options = Options { generations: None, stall: 2, ..small(SEARCHES[0]) };
    assert_eq!(run(&case.job(), &options, 1).stop, Stop::Stalled);
    case.faults.clear();
    assert_eq!(run(&case.job(), &options, 1).stop, Stop::Complete);
}
