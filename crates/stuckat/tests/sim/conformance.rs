//! Every scheme on every executor gives the one answer.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use stuckat::{Executor, Job, Outcome, RunError, Scheme, Simulation, executor_named, executor_names, schemes};
use stuckat_testkit::{Case, assert_same_statuses, check_scheme, reference};

use crate::common::Folder;

fn executors(threads: usize) -> impl Iterator<Item = Box<dyn Executor>> {
    executor_names().iter().map(move |name| executor_named(name, threads).unwrap())
}

/// The schemes take the executors in turn. Over the three turns with several threads, each scheme meets each executor.
fn check_all(threads: usize, turn: usize) {
    let executors: Vec<_> = executors(threads).collect();
    for (place, &scheme) in schemes().iter().enumerate() {
        check_scheme(scheme, &*executors[(place + turn) % executors.len()]);
    }
}

#[test]
fn every_scheme_on_one_thread() {
    check_all(1, 0);
}

#[test]
fn every_scheme_on_two_threads() {
    check_all(2, 0);
}

#[test]
fn every_scheme_on_three_threads() {
    check_all(3, 1);
}

#[test]
fn every_scheme_on_eight_threads() {
    check_all(8, 2);
}

#[test]
fn far_more_threads_than_cores_faults_or_vectors_end_with_the_same_answer() {
    let case = Case::large(5);
    let right = reference::statuses(&case.job());
    for executor in executors(200) {
        for scheme in schemes() {
            assert_same_statuses(
                &case.job(),
                &scheme.run(&case.job(), &*executor).unwrap().statuses,
                &right,
                scheme.name(),
            );
        }
    }
}

#[test]
fn every_task_runs_once_on_a_worker_of_the_executor() {
    for executor in executors(3) {
        let runs: Vec<AtomicUsize> = (0..100).map(|_| AtomicUsize::new(0)).collect();
        let task = |worker, index: usize| _ = runs[index].fetch_add(if worker < 3 { 1 } else { 1000 }, SeqCst);
        executor.tasks(runs.len(), &task).unwrap();
        assert!(runs.iter().all(|runs| runs.load(SeqCst) == 1), "{}", executor.name());
    }
}

#[test]
fn a_panic_ends_tasks_and_teams_with_an_error() {
    let failure = Err(RunError::WorkerPanicked("on purpose".to_owned()));
    for executor in [1, 2, 8].into_iter().flat_map(executors) {
        assert_eq!(executor.tasks(20, &|_, index| assert!(index != 7, "on purpose")), failure);
        let result = executor.team(8, &|member| {
            member.barrier();
            assert!(member.index() + 1 != member.size(), "on purpose");
            member.barrier();
        });
        assert_eq!(result, failure, "{}", executor.name());
    }
}

#[test]
fn an_unbroken_sequence_redoes_faults_and_a_restarted_one_does_not() {
    // `q` holds what the first vector sets, for longer than any warm-up, and only the last vector shows it.
    let circuit = "INPUT(set)\nINPUT(show)\nOUTPUT(y)\nq = DFF(d)\nd = OR(q, set)\ny = AND(q, show)\n";
    let folder = Folder::with(&[("c.bench", circuit), ("set.faults", "set /0\n")]);
    let detected_and_redone = |middle: &str| {
        let rest = "00\n".repeat(1199);
        folder.write("t.test", format!("10\n{rest}{middle}{rest}01\n"));
        let job = "sim c.bench --patterns t.test --faults set.faults --init 0";
        let report = folder.json(&format!("{job} --scheme test-sequence --threads 2"));
        [&report["detected"], &report["statistics"]["redone_faults"]].map(|count| count.as_u64().unwrap())
    };
    assert_eq!(detected_and_redone("00\n"), [1, 1]);
    assert_eq!(detected_and_redone("RESTART\n10\n"), [1, 0]);
}

/// A scheme from outside the workspace, on the public API alone.
struct Halves {
    keeps: usize,
}

impl Scheme for Halves {
    fn name(&self) -> &str {
        "halves"
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        let mut statuses = Vec::new();
        for half in job.faults().chunks(job.faults().len().div_ceil(2)).take(self.keeps) {
            statuses.extend(schemes()[0].run(&job.with_faults(half)?, executor)?.statuses);
        }
        Ok(Outcome::new(statuses))
    }
}

#[test]
fn a_scheme_of_the_users_own_runs_and_is_checked() {
    let case = Case::large(2);
    let simulation = Simulation::new(&case.circuit, &case.test);
    let grade = simulation.clone().scheme(&Halves { keeps: 2 }).run().unwrap();
    assert_eq!(grade.statuses(), simulation.run().unwrap().statuses());
    assert!(matches!(simulation.scheme(&Halves { keeps: 1 }).run(), Err(RunError::InvalidJob(_))));
}

#[test]
fn the_library_gives_the_same_reasons_whether_or_not_the_scheme_saw_the_good_values() {
    let case = Case::large(2);
    let simulation = Simulation::new(&case.circuit, &case.test).init(stuckat::Logic::Zero);
    let grades = [simulation.run().unwrap(), simulation.clone().scheme(&Halves { keeps: 2 }).run().unwrap()];
    assert!(grades[0].outcome().good_values.is_some() && grades[1].outcome().good_values.is_none());
    let [seen, simulated] = grades.each_ref().map(|grade| simulation.explain(grade).unwrap());
    assert_eq!(seen.reasons(), simulated.reasons());
    let counts = grades[0].counts();
    assert_eq!(stuckat::Reason::ALL.iter().map(|&reason| seen.count(reason)).sum::<usize>(), counts.undetected);
    assert!(seen.untestable() > 0 && seen.test_coverage() > counts.coverage());
}
