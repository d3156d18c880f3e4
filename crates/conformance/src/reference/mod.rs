//! The meaning of every answer, written as plainly as possible: each gate, for each vector, for one fault at a time.

mod campaign;
mod gates;
mod memories;
mod waves;

use stuckat_core::GoodValues;
use stuckat_netlist::{AnyFault, Circuit, Fault, Logic, Status, Test};
use stuckat_run::{Job, MismatchKind};

pub use self::campaign::{answers, last_response_and_state};
use self::gates::Gates;
use self::memories::Memories;
pub use self::waves::{Waves, waves};

/// The outputs at each vector, of the good circuit or of one with a fault.
pub fn responses(circuit: &Circuit, test: &Test, start: &[Logic], fault: Option<Fault>) -> Vec<Vec<Logic>> {
    responses_and_values(circuit, test, start, fault, |_| {})
}

/// Like [`responses`], and shows `visit` every net's value at each vector.
fn responses_and_values(
    circuit: &Circuit,
    test: &Test,
    start: &[Logic],
    fault: Option<Fault>,
    mut visit: impl FnMut(&[Logic]),
) -> Vec<Vec<Logic>> {
    let fault = fault.map(AnyFault::from);
    if circuit.clocking().is_some() || test.steps().is_some() {
        return waves::waves_and_values(circuit, test, start, fault, visit).responses;
    }
    let mut gates = Gates::new(circuit, fault);
    let (mut state, mut memories) = (start.to_vec(), Memories::new(circuit, start));
    let mut responses = Vec::with_capacity(test.len());
    for vector in 0..test.len() {
        if test.restarts_at(vector) {
            (state, memories) = (start.to_vec(), Memories::new(circuit, start));
        }
        let inputs: Vec<Logic> = test.vectors().row(vector).collect();
        gates.settle(&inputs, &state, None);
        // No address depends on its own word, so this ends.
        while memories.read(&gates, &mut state) {
            gates.settle(&inputs, &state, None);
        }
        visit(&gates.values);
        responses.push((0..circuit.outputs().len()).map(|column| gates.output(column)).collect());
        state = circuit.flip_flops().iter().map(|&flip_flop| gates.evaluate(flip_flop)).collect();
        memories.write(circuit, &state);
    }
    responses
}

/// A fault's status, from the good and the faulty responses.
pub fn status(good: &[Vec<Logic>], faulty: &[Vec<Logic>]) -> Status {
    let mut status = Status::Undetected;
    for (vector, (good, faulty)) in (0..).zip(good.iter().zip(faulty)) {
        for (&good, &faulty) in good.iter().zip(faulty) {
            match (good.known(), faulty.known()) {
                (Some(good), Some(faulty)) if good != faulty => return Status::Detected { vector },
                (Some(_), None) => status = Status::Potential,
                _ => {}
            }
        }
    }
    status
}

/// The right answer to a job.
pub fn statuses(job: &Job<'_>) -> Vec<Status> {
    let run = |fault| responses(job.circuit(), job.test(), job.start(), fault);
    let good = run(None);
    job.faults().iter().map(|&fault| status(&good, &run(Some(fault)))).collect()
}

/// For each fault, every vector and output at which it is observed, and how.
pub fn syndromes(job: &Job<'_>) -> Vec<Vec<(usize, usize, MismatchKind)>> {
    let run = |fault| responses(job.circuit(), job.test(), job.start(), fault);
    let good = run(None);
    let syndrome = |&fault: &Fault| {
        let mut mismatches = Vec::new();
        for (vector, (good, faulty)) in good.iter().zip(run(Some(fault))).enumerate() {
            for (output, (&good, faulty)) in good.iter().zip(faulty).enumerate() {
                if good != Logic::X && faulty != good {
                    let kind = if faulty == Logic::X { MismatchKind::Unknown } else { MismatchKind::Opposite };
                    mismatches.push((vector, output, kind));
                }
            }
        }
        mismatches
    };
    job.faults().iter().map(syndrome).collect()
}

/// The values that the job's test gives the good circuit.
pub fn good_values(job: &Job<'_>) -> GoodValues {
    let mut held = vec![[false; 2]; job.circuit().net_count()];
    let responses = responses_and_values(job.circuit(), job.test(), job.start(), None, |values| {
        for (held, value) in held.iter_mut().zip(values) {
            value.known().into_iter().for_each(|value| held[usize::from(value)] = true);
        }
    });
    GoodValues::new(held, responses.last().map_or(0, |row| row.iter().filter(|&&value| value == Logic::X).count()))
}
