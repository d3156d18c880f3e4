//! The good circuit on its own.

use stuckat_core::Job;
use stuckat_kernel::{GoodMachine, Program};
use stuckat_netlist::Vectors;

/// The outputs of the good circuit at each vector.
pub fn good_responses(job: &Job<'_>) -> Vectors {
    let (program, outputs) = (Program::new(job.circuit()), job.circuit().outputs());
    let mut machine = GoodMachine::new(&program, job.test(), job.start());
    let (mut responses, mut row) = (Vectors::new(outputs.len()), Vec::new());
    while let Some(trace) = machine.next_window() {
        for vector in trace.vectors() {
            row.clear();
            row.extend(outputs.iter().map(|&net| trace.value(&program, net, vector)));
            responses.push(&row);
        }
    }
    responses
}
