//! What only a long test reaches: differences that rest, strays, widened marks and the X screen.

use stuckat_core::{Simd, StdThreads};
use stuckat_kernel::engines::Strategy;
use stuckat_netlist::{Logic, SplitMix64, Status, Test, Vectors};
use stuckat_run::{Batches, Job, Memory, Parallel, Plan, Run};
use stuckat_testkit::{Case, assert_same_statuses, assert_same_syndromes, reference};

use crate::{STRATEGIES, settings, simulate};

/// A random case whose inputs change one at a time, about once in so many vectors.
fn slow_case(seed: u64, len: usize, vectors_per_change: usize) -> Case {
    slowed(Case::random(seed), seed, len, vectors_per_change)
}

pub fn slowed(case: Case, seed: u64, len: usize, vectors_per_change: usize) -> Case {
    let mut random = SplitMix64::new(seed);
    let mut row: Vec<Logic> = case.test.vectors().row(0).collect();
    let mut vectors = Vectors::new(row.len());
    for _ in 0..len {
        if random.below(vectors_per_change) == 0 {
            let input = random.below(row.len());
            row[input] =
                if seed.is_multiple_of(3) && random.chance(0.1) { Logic::X } else { random.next_bool().into() };
        }
        vectors.push(&row);
    }
    let restarts = seed.is_multiple_of(4).then(|| random.below(len));
    Case { test: Test::with_restarts(vectors, restarts), ..case }
}

fn every_simd() -> impl Iterator<Item = Simd> {
    Simd::available().collect::<Vec<_>>().into_iter().cycle()
}

fn start_run<'a>(job: &Job<'a>, plan: Plan<'a>) -> Run<'a> {
    static ONE_THREAD: StdThreads = StdThreads::new(1);
    Run::new(job, plan, &ONE_THREAD).unwrap()
}

/// No fault is dropped, so every one goes through the long rounds, and each of its mismatches is compared.
#[test]
fn resting_differences_give_whole_syndromes() {
    let (mut remembered, mut fresh) = (0, 0);
    for (seed, simd) in (0..45).zip(every_simd()) {
        let case = slow_case(seed, 400, [2, 5, 20][seed as usize / 3 % 3]);
        let job = case.job().with_settings(settings(simd, seed % 2 == 0)).unwrap();
        let engine = Parallel::with_strategy(Strategy::Events);
        // A round of 64 vectors is too short to remember anything.
        for (events, longest_round) in [(&mut remembered, usize::MAX), (&mut fresh, 64)] {
            let mut run = start_run(&job, Plan::new(Batches::ONE_PER_THREAD).on_engine(&engine).recording_syndromes());
            run.advance(128).unwrap();
            let events_so_far = |run: &Run<'_>| run.measurements().statistic("events").unwrap_or(0);
            let before = events_so_far(&run);
            while run.position() < job.test().len() {
                run.advance(longest_round).unwrap();
            }
            *events += events_so_far(&run) - before;
            assert_same_syndromes(&job, run.take_syndromes(), &format!("seed {seed}"));
        }
    }
    assert!(2 * remembered < fresh, "{remembered} events, and {fresh} afresh: differences no longer rest");
}

/// With few faults, a group stays on one rail until a difference meets an X, and assumes the most.
#[test]
fn a_few_faults_that_meet_an_x_late_match_on_every_kernel() {
    let (mut strays, mut late) = (0, 0);
    for (seed, simd) in (0..600).zip(every_simd()) {
        let (case, mut random) = (slow_case(seed, 500, [10, 40][seed as usize % 2]), SplitMix64::new(seed));
        let faults = (0..1 + random.below(12)).map(|_| case.faults[random.below(case.faults.len())]).collect();
        let case = Case { faults, ..case };
        let right = reference::statuses(&case.job());
        late += right.iter().filter(|status| matches!(status, Status::Detected { vector: 128.. })).count();
        for (strategy, screen) in STRATEGIES.into_iter().flat_map(|strategy| [(strategy, false), (strategy, true)]) {
            let (job, engine) =
                (case.job().with_settings(settings(simd, screen)).unwrap(), Parallel::with_strategy(strategy));
            let outcome = start_run(&job, Plan::new(Batches::ONE_PER_THREAD).on_engine(&engine)).finish().unwrap();
            assert_same_statuses(
                &job,
                &outcome.statuses,
                &right,
                &format!("seed {seed}, {strategy:?}, screen {screen}"),
            );
            strays += outcome.statistic("strays").unwrap_or(0);
        }
    }
    assert!(strays > 20 && late > 100, "{strays} strays and {late} late detections are too few");
}

/// The longest tests take several stretches, and the shortest have short segments. Threads cut a stretch into parts.
#[test]
fn widened_marks_rule_out_no_fault_too_early() {
    let mut ended_early = 0;
    for (seed, simd) in (0..36).zip(every_simd()) {
        let len = if seed % 20 == 1 { 34_000 } else { [520, 1100, 4700][seed as usize % 3] };
        let mut case = slow_case(seed, len, len / 12);
        case.faults = case.faults.iter().copied().step_by(1 + len / 1000).collect();
        let job = case.job().with_settings(settings(simd, true)).unwrap();
        let executor = StdThreads::new([1, 2, 1, 8][seed as usize % 4]);
        let run = Run::new(&job, Plan::new(Batches::ONE_PER_THREAD).in_windows_of(256), &executor).unwrap();
        ended_early += run.live_faults().iter().filter(|fault| (fault.observable_until() as usize) < len / 2).count();
        assert_same_statuses(
            &job,
            &run.finish().unwrap().statuses,
            &reference::statuses(&job),
            &format!("seed {seed}"),
        );
    }
    assert!(ended_early > 60, "only {ended_early} faults have their last conflict early");
}

/// The faults that are potential after some vectors, and those of them that are still simulated.
fn potential_faults(mut run: Run<'_>) -> [usize; 2] {
    run.advance(100).unwrap();
    let potential = run.statuses().into_iter().filter(|&status| status == Status::Potential).count();
    [potential, run.live_faults().iter().filter(|fault| fault.status() == Status::Potential).count()]
}

#[test]
fn the_x_screen_ends_only_faults_that_stay_potential() {
    let (mut ended, mut detected_later) = (0, 0);
    for (seed, simd) in (0..500).zip(every_simd()) {
        let case = slow_case(seed, 2200, [8, 60, 300][seed as usize / 4 % 3]);
        let mut case = Case { start: vec![Logic::X; case.start.len()], ..case };
        let early = simulate(&Case { test: case.test.first(64), ..case.clone() }.job(), Strategy::Adaptive).0;
        let mut early = early.into_iter();
        case.faults.retain(|_| early.next() == Some(Status::Potential));
        let job = case.job().with_settings(settings(simd, true)).unwrap();
        let right = reference::statuses(&job);
        assert_same_statuses(&job, &simulate(&job, Strategy::Adaptive).0, &right, &format!("seed {seed}"));
        detected_later += right.iter().filter(|status| status.is_detected()).count();

        // Neither of these has the support screen, so only the X screen can end a potential fault.
        let (executor, plan) = (StdThreads::new(1), || Plan::new(Batches::ONE_PER_THREAD));
        let unscreened = start_run(&job.with_settings(settings(simd, false)).unwrap(), plan());
        let [[potential, live], open_ended] = [false, true].map(|is_open_ended| {
            let mut run = Run::empty(&job, plan(), &executor, Memory { is_open_ended, ..Memory::default() }).unwrap();
            run.load(unscreened.live_faults().to_vec());
            potential_faults(run)
        });
        assert_eq!(open_ended, [potential; 2], "seed {seed}: a later test could still detect them");
        ended += potential - live;
    }
    assert!(ended > 100 && detected_later > 100, "{ended} faults are ended, and {detected_later} detected later");
}
