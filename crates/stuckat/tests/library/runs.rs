//! One model for many runs, and a run that is stepped, watched, cancelled and saved.

use std::sync::Mutex;

use stuckat::cluster::Coordinator;
use stuckat::scheme::{Batches, LiveFault, Plan, Policy, Window};
use stuckat::{Dut, Error, Job, Logic, Model, Progress, ReadOptions, RunError, Scheme, Simulation, Status};

use crate::example;

fn uart() -> Dut {
    Dut::read(example("uart.bench"), &ReadOptions::default()).unwrap()
}

/// A scheme whose policy is a function.
struct Calling<F>(F);

impl<F: Fn(&Window<'_>, &mut [LiveFault]) -> Result<(), RunError> + Send + Sync> Scheme for Calling<F> {
    fn name(&self) -> &str {
        "calling"
    }

    fn plan<'a>(&'a self, _: &Job<'a>, _: usize) -> Option<Plan<'a>> {
        Some(Plan::new(Calling(&self.0)))
    }
}

impl<F: Fn(&Window<'_>, &mut [LiveFault]) -> Result<(), RunError>> Policy for Calling<F> {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        self.0(window, faults)
    }
}

fn plainly(window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
    Batches::of_at_most(300).advance(window, faults)
}

#[test]
fn a_thousand_tests_on_four_threads_share_one_compilation() {
    let (dut, models) = (uart(), Mutex::new(Vec::new()));
    let scheme = Calling(|window: &Window<'_>, faults: &mut [LiveFault]| {
        models.lock().unwrap().push(window.job().model());
        plainly(window, faults)
    });
    let grade =
        |seed| Simulation::on(&dut, &dut.random_test(8, seed)).init(Logic::Zero).scheme(&scheme).threads(1).run();
    std::thread::scope(|scope| {
        for first in 0..4 {
            scope.spawn(move || (first..1000).step_by(4).for_each(|seed| _ = grade(seed).unwrap()));
        }
    });
    let models = models.into_inner().unwrap();
    assert_eq!(models.len(), 1000);
    assert!(models.iter().all(|model| model.is_clone_of(dut.model())));
    assert!(!Model::new(dut.circuit()).is_clone_of(dut.model()));
}

#[test]
fn each_step_of_a_run_has_the_answer_for_the_test_so_far() {
    let dut = uart();
    let test = dut.random_test(300, 2);
    let campaign = Simulation::on(&dut, &test).init(Logic::Zero).campaign().unwrap();
    let (mut run, responses) = (campaign.begin().unwrap(), campaign.responses());
    for (step, position) in [(0, 0), (1, 1), (70, 71), (1000, 300)] {
        run.advance(step).unwrap();
        assert_eq!(run.position(), position);
        let so_far = Simulation::on(&dut, &test.first(position)).init(Logic::Zero).run().unwrap();
        assert_eq!(run.statuses(), so_far.statuses());
        let vector = position.saturating_sub(1);
        assert!(dut.circuit().outputs().iter().map(|&net| run.good_value(net, vector)).eq(responses.row(vector)));
    }
    assert_eq!(run.snapshot().unwrap().statuses(), Some(run.statuses()));
}

#[test]
fn a_cancelled_run_ends_with_an_error_and_its_checkpoint_resumes() {
    let (dut, folder) = (uart(), tempfile::tempdir().unwrap());
    let (test, checkpoint) = (dut.random_test(5000, 3), folder.path().join("checkpoint"));
    let simulation = Simulation::on(&dut, &test).init(Logic::Zero).threads(1);
    let (for_run, for_checkpoint) = (Progress::default(), Progress::default());
    let cancelling = |progress| {
        Calling(move |window: &Window<'_>, faults: &mut [LiveFault]| {
            Progress::cancel(progress);
            plainly(window, faults)
        })
    };
    let scheme = cancelling(&for_run);
    assert_eq!(simulation.clone().scheme(&scheme).progress(&for_run).run().err(), Some(RunError::Cancelled));
    assert!(for_run.fraction() < 0.5);
    assert_eq!(simulation.clone().progress(&for_run).run().err(), Some(RunError::Cancelled));

    let scheme = cancelling(&for_checkpoint);
    let campaign = simulation.clone().scheme(&scheme).progress(&for_checkpoint).campaign().unwrap();
    let result = Coordinator::alone(&campaign, Some(&checkpoint)).unwrap().run_here();
    assert!(matches!(result, Err(Error::Run(RunError::Cancelled))));

    let campaign = simulation.campaign().unwrap();
    let coordinator = Coordinator::alone(&campaign, Some(&checkpoint)).unwrap();
    assert!(coordinator.has_resumed() && coordinator.snapshot().fault_vectors() > 0);
    assert_eq!(coordinator.run_here().unwrap().statuses(), campaign.run().unwrap().statuses());
}

#[test]
fn a_scheme_that_leaves_a_fault_behind_or_panics_gives_no_answer() {
    let dut = uart();
    let test = dut.random_test(100, 4);
    let simulation = Simulation::on(&dut, &test).init(Logic::Zero).threads(2);
    let forgetful = Calling(|window: &Window<'_>, faults: &mut [LiveFault]| plainly(window, &mut faults[1..]));
    let campaign = simulation.clone().scheme(&forgetful).campaign().unwrap();
    let mut run = campaign.begin().unwrap();
    assert!(matches!(run.advance(10), Err(RunError::InvalidJob(cause)) if cause.contains("left a fault at vector 1")));
    assert!(run.snapshot().is_err() && run.finish().is_err());

    let overreaching = Calling(|window: &Window<'_>, faults: &mut [LiveFault]| {
        window.for_each(&mut [faults], |worker, faults| worker.advance(0..101, faults.iter_mut()))
    });
    assert!(matches!(simulation.scheme(&overreaching).run(), Err(RunError::WorkerPanicked(_))));
}

#[test]
fn a_fork_is_joined_only_where_its_guess_was_right() {
    let dut = uart();
    let test = dut.random_test(60, 5);
    let simulation = Simulation::on(&dut, &test).init(Logic::Zero).threads(1);
    let joined = Mutex::new([0, 0]);
    let halves = Calling(|window: &Window<'_>, faults: &mut [LiveFault]| {
        let mut forks: Vec<_> = faults.iter().map(|fault| fault.fork_at(30)).collect();
        assert!(!faults[0].join(forks[0].clone()), "it has not come that far");
        window.for_each(&mut [&mut *faults], |worker, faults| {
            worker.advance(0..30, faults.iter_mut());
            // The true faults and their forks share groups, though their states differ.
            let mut copies = faults.to_vec();
            worker.advance(30..60, copies.iter_mut().chain(&mut forks.clone()));
            let mut alone = faults.to_vec();
            worker.advance(30..60, &mut alone);
            assert!(copies.iter().map(LiveFault::status).eq(alone.iter().map(LiveFault::status)));
        })?;
        window.for_each(&mut [&mut forks], |worker, forks| worker.advance(30..60, forks.iter_mut()))?;
        faults
            .iter_mut()
            .zip(forks)
            .for_each(|(fault, fork)| joined.lock().unwrap()[usize::from(fault.join(fork))] += 1);
        window.for_each(&mut [faults], |worker, faults| worker.advance(30..60, faults.iter_mut()))
    });
    let right = simulation.run().unwrap();
    assert!(right.statuses().iter().any(|status| matches!(status, Status::Detected { vector: 30.. })));
    let deductive = simulation.clone().engine(&stuckat::engines::deductive()[0]);
    for simulation in [simulation, deductive] {
        assert_eq!(simulation.scheme(&halves).run().unwrap().statuses(), right.statuses());
    }
    assert!(joined.into_inner().unwrap().iter().all(|&count| count > 10));
}
