//! The good circuit on its own.

use stuckat_core::{Job, Unknowns};
use stuckat_kernel::{GoodMachine, Program, Trace};
use stuckat_netlist::Vectors;

fn for_each_window(job: &Job<'_>, mut visit: impl FnMut(&Program, &Trace)) {
    let program = Program::new(job.circuit());
    let mut machine = GoodMachine::new(&program, job.test(), job.start());
    while let Some(trace) = machine.next_window() {
        visit(&program, &trace);
    }
}

pub(crate) fn good_responses(job: &Job<'_>) -> Vectors {
    let outputs = job.circuit().outputs();
    let (mut responses, mut row) = (Vectors::new(outputs.len()), Vec::new());
    for_each_window(job, |program, trace| {
        for vector in trace.vectors() {
            row.clear();
            row.extend(outputs.iter().map(|&net| trace.value(program, net, vector)));
            responses.push(&row);
        }
    });
    responses
}

pub(crate) fn unknowns(job: &Job<'_>) -> Unknowns {
    let mut unknowns = Unknowns::at_start(job.start());
    for_each_window(job, |program, trace| trace.note_unknowns(program, job.test().len(), &mut unknowns));
    unknowns
}
