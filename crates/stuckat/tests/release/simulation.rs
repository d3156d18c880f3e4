//! Grading a test through the library.

use std::time::Duration;

use stuckat::Logic::{One, X, Zero};
use stuckat::{
    Circuit, Executor, Explanation, Fault, GoodValues, Grade, Job, Logic, Outcome, Progress, Reason, RunError, Scheme,
    Settings, Simd, Simulation, Status, Test, Vectors,
};

use crate::circuits::timer;
use crate::folder::{rows, sample, stored};

/// The job whose result is stored in `responses.status`.
pub fn stored_job() -> (Circuit, Test) {
    (timer(), Test::from(Vectors::random(4, 48, 3)))
}

pub fn assert_is_stored_result(circuit: &Circuit, grade: &Grade) {
    let mut table = "fault\tstatus\tvector\n".to_owned();
    for (fault, status) in grade.iter() {
        let vector = if let Status::Detected { vector } = status { (vector + 1).to_string() } else { String::new() };
        table += &format!("{}\t{}\t{vector}\n", circuit.fault_name(fault), status.name());
    }
    assert_eq!(rows(&table), rows(&stored("responses.status")));
}

#[test]
fn every_scheme_and_executor_is_found_by_its_name() -> Result<(), RunError> {
    let (circuit, test) = stored_job();
    let (schemes, executors): (&'static [&'static dyn Scheme], &'static [&'static str]) =
        (stuckat::schemes(), stuckat::executor_names());
    assert_eq!([schemes[0].name(), executors[0]], ["auto", "std"]);
    assert_eq!(executors.contains(&"rayon"), cfg!(feature = "rayon"));
    assert_eq!(executors.contains(&"deque"), cfg!(feature = "deque"));
    for (scheme, name) in schemes.iter().zip(executors.iter().cycle()) {
        let scheme: &'static dyn Scheme = stuckat::scheme_named(scheme.name()).unwrap();
        let executor: Box<dyn Executor> = stuckat::executor_named(name, 2usize)?;
        assert_eq!((executor.name(), executor.threads()), (*name, 2));
        let grade = Simulation::new(&circuit, &test).scheme(scheme).executor(&*executor).run()?;
        assert_is_stored_result(&circuit, &grade);
    }
    assert!(stuckat::scheme_named("none").is_none());
    assert!(matches!(stuckat::executor_named("none", 1), Err(RunError::InvalidJob(_))));
    Ok(())
}

#[test]
fn a_grade_has_counts_reasons_and_measurements() -> Result<(), RunError> {
    let (circuit, test) = stored_job();
    let progress = Progress::default();
    let mut settings = Settings::default();
    settings.screen = false;
    settings.drop_detected = false;
    let simulation = Simulation::new(&circuit, &test).settings(settings).simd(Simd::Scalar).threads(2usize);
    let grade: Grade = simulation.clone().progress(&progress).run()?;
    assert_is_stored_result(&circuit, &grade);
    assert_eq!(progress.fraction(), 1.0);
    let (faults, statuses): (&[Fault], &[Status]) = (grade.faults(), grade.statuses());
    assert_eq!([faults.len(), statuses.len(), grade.iter().len(), grade.counts().faults()], [174; 4]);

    let explanation: Explanation = simulation.explain(&grade)?;
    let reasons: &[Option<Reason>] = explanation.reasons();
    assert_eq!(reasons.iter().flatten().count(), grade.counts().undetected);
    assert_eq!([explanation.count(Reason::NeverExcited), explanation.untestable()], [30usize, 1]);
    assert_eq!(explanation.test_coverage(), 20.0f64 / 173.0);

    let expected = stuckat::read_patterns(sample("timer.responses"), &circuit).unwrap().expected;
    assert_eq!(Some(simulation.responses()?), expected);

    let outcome: &Outcome = grade.outcome();
    let phases: &Vec<(&'static str, Duration)> = &outcome.phases;
    let chosen: &Option<String> = &outcome.chosen_scheme;
    assert!(!phases.is_empty() && chosen.is_some());
    assert_eq!(outcome.statuses, statuses);
    Ok(())
}

#[test]
fn start_values_and_faults_can_be_chosen() -> Result<(), RunError> {
    let circuit = stuckat::read_circuit(sample("pair.bench")).unwrap();
    let mut vectors = Vectors::new(2);
    vectors.push(&[One, Zero]);
    let (test, faults) = (Test::from(vectors), [circuit.find_fault("y /0").unwrap()]);
    let simulation = || Simulation::new(&circuit, &test).faults(&faults);
    assert_eq!(simulation().init(One).run()?.statuses(), [Status::Detected { vector: 0 }]);
    assert_eq!(simulation().init(None).run()?.statuses(), [Status::Undetected]);
    assert!(simulation().init(Some(X)).state(&[(0usize, One)]).responses()?.row(0).eq([One, X]));
    assert!(matches!(simulation().state(&[(3, One)]).run(), Err(RunError::InvalidJob(_))));

    let grade = Simulation::new(&circuit, &test).run()?;
    let values: &GoodValues = grade.outcome().good_values.as_ref().unwrap();
    let [a, q] = ["a", "q"].map(|name| circuit.find_net(name).unwrap());
    assert_eq!([values.net_count(), values.unknown_outputs_at_end()], [circuit.net_count(), 2]);
    assert!(values.has_held(a, true) && !values.has_held(a, false) && values.stayed_unknown(q));
    Ok(())
}

#[test]
fn a_job_can_be_given_to_a_scheme_directly() -> Result<(), RunError> {
    /// What a job lends lives as long as its parts, and not only as long as the job.
    fn parts<'a>(job: Job<'a>) -> (&'a Circuit, &'a Test, &'a [Logic], &'a [Fault], Option<&'a Progress>) {
        (job.circuit(), job.test(), job.start(), job.faults(), job.progress())
    }
    let (circuit, test) = stored_job();
    let (start, faults, progress) = (circuit.start_state(None), circuit.collapsed_faults(), Progress::default());
    let mut settings = Settings::default();
    settings.simd = Simd::Scalar;
    let job = Job::new(&circuit, &test, &start, &[])?.with_faults(&faults)?.with_settings(settings)?;
    let lent = parts(job.with_progress(&progress));
    assert_eq!((lent.0.name(), lent.1, lent.2, lent.3), ("timer", &test, &start[..], &faults[..]));
    assert!(lent.4.is_some() && job.progress().is_none() && job.settings() == settings);

    let outcome = stuckat::schemes()[0].run(&job, &*stuckat::executor_named("std", 1)?)?;
    assert_eq!(outcome.statuses, Simulation::new(&circuit, &test).run()?.statuses());

    assert!(matches!(Job::new(&circuit, &test, &[], &faults), Err(RunError::InvalidJob(_))));
    settings.simd = *Simd::ALL.iter().find(|simd| !simd.is_available()).unwrap();
    assert_eq!(job.with_settings(settings).unwrap_err(), RunError::SimdUnavailable(settings.simd));
    Ok(())
}

#[test]
fn an_outcome_carries_figures() {
    let outcome = Outcome::new(vec![Status::Potential]).with_statistic("cut", 7u64);
    let statistics: &Vec<(&'static str, u64)> = &outcome.statistics;
    assert_eq!(statistics, &[("cut", 7)]);
    assert_eq!([outcome.statistic("cut"), Outcome::default().statistic("cut")], [Some(7), None]);
}
