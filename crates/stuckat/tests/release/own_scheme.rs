//! The scheme of the release's example. It has only `name` and `run`, and calls another scheme from inside a task.

use std::sync::OnceLock;

use stuckat::{Executor, Job, Outcome, RunError, Scheme, Simulation};

use crate::simulation::{assert_is_stored_result, stored_job};

/// Cuts the fault list into slices, and gives each to the serial scheme on whichever thread is free.
struct Slices {
    len: usize,
}

impl Scheme for Slices {
    fn name(&self) -> &str {
        "slices"
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        // The serial scheme never calls the executor, so it may run inside a task.
        let serial = stuckat::scheme_named("serial").expect("a built-in scheme");
        let slices: Vec<_> = job.faults().chunks(self.len).map(|faults| (faults, OnceLock::new())).collect();
        executor.tasks(slices.len(), &|_worker, index| {
            let (faults, outcome) = &slices[index];
            outcome.get_or_init(|| serial.run(&job.with_faults(faults)?, executor));
        })?;
        let mut statuses = Vec::new();
        for (_, outcome) in slices {
            statuses.extend(outcome.into_inner().expect("every task has run")?.statuses);
        }
        Ok(Outcome::new(statuses))
    }
}

#[test]
fn it_gives_the_one_answer_on_every_executor() -> Result<(), RunError> {
    let (circuit, test) = stored_job();
    for name in stuckat::executor_names() {
        let executor = stuckat::executor_named(name, 3)?;
        let simulation = Simulation::new(&circuit, &test).scheme(&Slices { len: 40 }).executor(&*executor);
        let grade = simulation.run()?;
        assert_is_stored_result(&circuit, &grade);
        assert_eq!(simulation.explain(&grade)?.untestable(), 1);
    }
    Ok(())
}
