//! The meaning of transition faults, upsets, observers, alarms and counted detections.

use stuckat_netlist::{AnyFault, Circuit, Goal, Logic, MemoryArray, Observers, Probe, Sightings, Status, Test};

use super::waves::{Waves, waves_and_values};

/// What a test shows of a fault, or `None` if a clock is ever X, which leaves a simulator free to know more.
pub fn answers<'a>(
    (circuit, test, start): (&'a Circuit, &'a Test, &'a [Logic]),
    observers: &'a Observers,
    goal: Goal,
) -> impl Fn(AnyFault) -> Option<(Status, Sightings)> + 'a {
    let good = waves_and_values(circuit, test, start, None, |_| {});
    move |fault| {
        let faulty = waves_and_values(circuit, test, start, Some(fault), |_| {});
        let [observed, alarms] = [&observers.observed, &observers.alarms];
        let [mut good_rows, faulty_rows] = [&good, &faulty].map(|run| seen_at(run, observed));
        for (vector, row) in good_rows.iter_mut().enumerate() {
            if observers.vectors.as_ref().is_some_and(|vectors| !vectors[vector]) {
                row.fill(Logic::X);
            }
        }
        let status = super::status(&good_rows, &faulty_rows);
        let detections = opposite_vectors(&good_rows, &faulty_rows).count() as u32;
        let is_in_time = |&ring: &u32| match status {
            Status::Detected { vector } => ring <= vector || ring - vector <= goal.alarm_within,
            _ => true,
        };
        let alarm = opposite_vectors(&seen_at(&good, alarms), &seen_at(&faulty, alarms)).find(is_in_time);
        let differs = |(place, (good, faulty))| good != faulty && !MemoryArray::any_owns(circuit.memories(), place);
        let is_latent = matches!(fault, AnyFault::Upset { .. })
            && status == Status::Undetected
            && good.state.iter().zip(&faulty.state).enumerate().any(differs);
        let sightings = Sightings::new(detections.min(goal.detections), alarm, is_latent);
        (!good.had_unknown_clock && !faulty.had_unknown_clock).then_some((status, sightings))
    }
}

fn seen_at(run: &Waves, probes: &[Probe]) -> Vec<Vec<Logic>> {
    let value = |vector: usize, probe| match probe {
        Probe::Output(column) => run.responses[vector][column as usize],
        Probe::Net(net) => run.nets[vector][net.index()],
    };
    (0..run.responses.len()).map(|vector| probes.iter().map(|&probe| value(vector, probe)).collect()).collect()
}

fn opposite_vectors<'a>(good: &'a [Vec<Logic>], faulty: &'a [Vec<Logic>]) -> impl Iterator<Item = u32> + 'a {
    let is_opposite = |vector: &u32| {
        good[*vector as usize].iter().zip(&faulty[*vector as usize]).any(|(&good, &faulty)| good ^ faulty == Logic::One)
    };
    (0..good.len() as u32).filter(is_opposite)
}

/// The outputs at the test's last vector, and then the storage after it.
pub fn last_response_and_state(circuit: &Circuit, test: &Test, start: &[Logic], fault: Option<AnyFault>) -> Vec<Logic> {
    let Waves { mut responses, state, .. } = waves_and_values(circuit, test, start, fault, |_| {});
    [responses.pop().unwrap_or_default(), state].concat()
}
