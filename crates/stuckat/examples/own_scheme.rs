//! A scheme of your own, on the public API alone: `cargo run --release --example own_scheme -- CIRCUIT`.

use std::error::Error;
use std::sync::OnceLock;

use stuckat::{Executor, Job, Outcome, RunError, Scheme, Simulation, Test, Vectors};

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

fn main() -> Result<(), Box<dyn Error>> {
    let circuit = stuckat::read_circuit(std::env::args_os().nth(1).ok_or("name a circuit file")?)?;
    let test = Test::from(Vectors::random(circuit.inputs().len(), 1000, 1));
    let simulation = Simulation::new(&circuit, &test);

    let grade = simulation.clone().scheme(&Slices { len: 500 }).run()?;
    assert_eq!(grade.statuses(), simulation.run()?.statuses(), "every scheme gives the one answer");

    let (counts, explanation) = (grade.counts(), simulation.explain(&grade)?);
    println!("{} of {} faults detected, {} untestable", counts.detected, counts.faults(), explanation.untestable());
    Ok(())
}
