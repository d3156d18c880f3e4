//! The suite that every scheme must pass, on every executor.

use std::sync::LazyLock;

use stuckat_core::{Executor, GoodValues, Job, Scheme, Settings};
use stuckat_netlist::{Status, Test, Vectors};

use crate::{Case, reference};

static CASES: LazyLock<Vec<(Case, Vec<Status>, GoodValues)>> = LazyLock::new(|| {
    let mut cases: Vec<Case> = (1000..1040).map(Case::random).chain([1, 2, 3].map(Case::large)).collect();
    let (some, width) = (Case::large(4), 12);
    cases.push(Case { faults: Vec::new(), ..some.clone() });
    cases.push(Case { faults: some.faults[..1].to_vec(), ..some.clone() });
    cases.extend([0, 1].map(|count| Case { test: Test::from(Vectors::random(width, count, 1)), ..some.clone() }));
    // Longer than any window of the good circuit.
    cases.extend((2000..2003).map(Case::random).map(|case| {
        let mut vectors = Vectors::new(case.circuit.inputs().len());
        let row = |vector: usize| case.test.vectors().row(vector / 61 % case.test.len()).collect::<Vec<_>>();
        (0..4200).for_each(|vector| vectors.push(&row(vector)));
        Case { test: vectors.into(), faults: case.faults.iter().copied().step_by(5).collect(), ..case }
    }));
    let with_answers = |case: Case| {
        let (statuses, values) = (reference::statuses(&case.job()), reference::good_values(&case.job()));
        (case, statuses, values)
    };
    let mut cases: Vec<_> = cases.into_iter().map(with_answers).collect();
    // Enough faults for every thread to have several groups.
    let (case, right, values) = with_answers(some);
    let copies = 7000 / case.faults.len() + 1;
    cases.push((Case { faults: case.faults.repeat(copies), ..case }, right.repeat(copies), values));
    cases
});

/// Panics with the first fault whose status is wrong.
pub fn assert_same_statuses(job: &Job<'_>, found: &[Status], right: &[Status], context: &str) {
    assert_eq!(found.len(), right.len(), "{context}: the number of statuses");
    for ((&fault, found), right) in job.faults().iter().zip(found).zip(right) {
        assert_eq!(found, right, "{context}: fault {}", job.circuit().fault_name(fault));
    }
}

/// Checks a scheme against the reference on random jobs, with and without screens and dropping, and on jobs with
/// fewer faults or vectors than threads.
pub fn check_scheme(scheme: &dyn Scheme, executor: &dyn Executor) {
    for (index, (case, right, values)) in CASES.iter().enumerate() {
        let mut settings = Settings::default();
        settings.screen = (index + executor.threads()).is_multiple_of(2);
        settings.drop_detected = index % 7 != 3;
        let context = format!("{} on {} x {}, case {index}", scheme.name(), executor.name(), executor.threads());
        let job = case.job().with_settings(settings).expect("the default SIMD path is available");
        let outcome = scheme.run(&job, executor).unwrap_or_else(|error| panic!("{context}: {error}"));
        assert_same_statuses(&job, &outcome.statuses, right, &context);
        assert!(outcome.good_values.is_none_or(|found| found == *values), "{context}: the good circuit's values");
    }
}
