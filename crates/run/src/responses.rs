//! Questions about the good circuit alone, each answered by one pass over the test.

use stuckat_core::GoodValues;
use stuckat_kernel::good::{BLOCK, ValuesSeen};
use stuckat_netlist::{Logic, NetId};

use crate::job::Job;
use crate::lowered::LoweredJob;

/// Simulates the good circuit alone, and shows `visit` its outputs at each vector. An output that the test does not
/// observe there is X. It never holds more than a window of them.
pub fn for_each_response<E>(job: &Job<'_>, mut visit: impl FnMut(usize, &[Logic]) -> Result<(), E>) -> Result<(), E> {
    let lowered = LoweredJob::new(job);
    let mut machine = lowered.good_machine();
    while let Some(trace) = machine.next_window() {
        trace.vectors().try_for_each(|vector| visit(vector, &trace.response(lowered.program(), vector)))?;
    }
    Ok(())
}

/// The values that the job's test gives the good circuit, for an outcome that came without them.
pub fn good_values(job: &Job<'_>) -> GoodValues {
    let lowered = LoweredJob::new(job);
    let (program, mut machine) = (lowered.program(), lowered.good_machine());
    let mut values = ValuesSeen::new(program, job.test().len());
    while let Some(trace) = machine.next_window() {
        values.see(program, &trace);
    }
    lowered.values(values.values(program).expect("every window was seen"))
}

/// The first vector at which the net is 1 in the good circuit. The windows after that one are not simulated.
pub fn first_vector_with_one(job: &Job<'_>, net: NetId) -> Option<usize> {
    let lowered = LoweredJob::new(job);
    let mut machine = lowered.good_machine();
    std::iter::from_fn(|| machine.next_window())
        .find_map(|trace| trace.vectors().find(|&vector| lowered.value(&trace, net, vector) == Logic::One))
}

/// For each vector, whether the net is 1 in the good circuit.
pub fn vectors_with_one(job: &Job<'_>, net: NetId) -> Vec<bool> {
    let lowered = LoweredJob::new(job);
    let (mut machine, mut ones) = (lowered.good_machine(), Vec::with_capacity(job.test().len()));
    while let Some(trace) = machine.next_window() {
        ones.extend(trace.vectors().map(|vector| lowered.value(&trace, net, vector) == Logic::One));
    }
    ones
}

/// For each of the nets, whether it ever rises from one observation to the next in the good circuit, and whether it
/// falls. With a `launch` cycle, the observation before is that of the net so many places on.
pub fn edges_seen(job: &Job<'_>, nets: &[NetId], launch: Option<usize>) -> Vec<[bool; 2]> {
    let lowered = LoweredJob::new(job);
    let (mut machine, mut edges, mut carried) =
        (lowered.good_machine(), vec![[false; 2]; nets.len()], vec![[0; 2]; nets.len()]);
    while let Some(trace) = machine.next_window() {
        for (block, first) in trace.vectors().step_by(BLOCK).enumerate() {
            let restarts = job.test().restarts_within(first..first + BLOCK);
            let follows = restarts.iter().fold(u64::MAX, |bits, vector| bits & !(1 << (vector - first)));
            for ((&net, edges), carried) in nets.iter().zip(&mut edges).zip(&mut carried) {
                let now = lowered.rails(&trace, net, block);
                let before = match launch {
                    Some(offset) => lowered.rails(&trace, NetId::from_index(net.index() + offset), block),
                    None => [0, 1].map(|rail| (now[rail] << 1 | carried[rail]) & follows),
                };
                *carried = now.map(|rail| rail >> (BLOCK - 1));
                (0..2).for_each(|rail| edges[rail] |= now[rail] & before[1 - rail] != 0);
            }
        }
    }
    edges
}
