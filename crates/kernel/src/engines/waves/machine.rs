//! Takes a group of clocked circuits through the vectors of a test.

use std::sync::Arc;

use stuckat_core::Simd;
use stuckat_netlist::{Logic, NetId};

use super::circuits::Circuits;
use super::program::WaveProgram;
use super::step::{History, RunStep};
use super::stimulus::{Step, Stimulus};
use crate::engines::Trits;
use crate::faults::{LaneGroup, LiveFault, Observations, Strike};
use crate::simd::{Lanes, dispatch};

/// A good clocked circuit, and up to [`Self::CAPACITY`] faulty ones.
#[derive(Debug)]
pub struct WaveMachine {
    program: Arc<WaveProgram>,
    stimulus: Arc<Stimulus>,
    simd: Simd,
    circuits: Circuits,
    group: LaneGroup,
    /// The upsets among the faults that were loaded, each with its lane.
    strikes: Vec<(usize, Strike)>,
}

/// The lanes in which each rail differs from that value's.
fn flips(lanes: Trits, value: Logic) -> [Lanes; 2] {
    let all = Trits::all(value);
    [lanes.ones ^ all.ones, lanes.zeros ^ all.zeros]
}

fn flipped(value: Trits, [ones, zeros]: [Lanes; 2]) -> Trits {
    Trits { ones: value.ones ^ ones, zeros: value.zeros ^ zeros }
}

impl WaveMachine {
    /// The faults that it can take.
    pub const CAPACITY: usize = Lanes::COUNT - 1;

    /// A machine with no faults, before the test's first vector.
    pub fn new(program: &Arc<WaveProgram>, stimulus: &Arc<Stimulus>, simd: Simd, observations: Observations) -> Self {
        let group = LaneGroup::with_state_bits(&program.gates, program.state_bits(), observations);
        let circuits = Circuits::new(program);
        Self {
            program: Arc::clone(program),
            stimulus: Arc::clone(stimulus),
            simd,
            circuits,
            group,
            strikes: Vec::new(),
        }
    }

    fn storage(&mut self) -> &mut [Trits] {
        &mut self.circuits.sources[self.program.gates.flip_flop_nodes()]
    }

    fn go_to_start(&mut self) {
        let stimulus = Arc::clone(&self.stimulus);
        self.storage().iter_mut().zip(&stimulus.start).for_each(|(held, &start)| *held = Trits::all(start));
        self.circuits.wake_all(&self.program);
    }

    /// Takes faults that stand just before a vector.
    pub(super) fn load(&mut self, faults: &[&mut LiveFault], vector: usize) {
        self.group.load(faults);
        self.circuits.good_lane = faults.len();
        let strikes = faults.iter().enumerate().filter_map(|(lane, fault)| Some((lane, fault.pending_strike()?)));
        self.strikes = strikes.filter(|(_, strike)| strike.vector >= vector).collect();
        if self.stimulus.begins_afresh(vector) {
            return;
        }
        self.go_to_start();
        let storage = &mut self.circuits.sources[self.program.gates.flip_flop_nodes()];
        for (bit, &flips) in self.group.states.iter() {
            // Every fault has the good circuit's state, and any one of them will do.
            let in_every_lane = flips.map(|lanes| if lanes.is_empty() { Lanes::NONE } else { Lanes::ALL });
            let (element, flips) = bit.checked_sub(storage.len()).map_or((bit, flips), |good| (good, in_every_lane));
            storage[element] = flipped(storage[element], flips);
        }
        let stimulus = Arc::clone(&self.stimulus);
        stimulus.with_steps(vector - 1, self.program.clock_idles_high, |steps| {
            self.run_step(steps[steps.len() - 1], History::Recalled);
        });
    }

    /// Gives the faults their statuses and states back.
    pub(super) fn unload(&mut self, faults: &mut [&mut LiveFault]) {
        let storage = &self.circuits.sources[self.program.gates.flip_flop_nodes()];
        self.group.states.clear();
        for (element, (&held, &start)) in storage.iter().zip(&self.stimulus.start).enumerate() {
            let good = held.get(self.circuits.good_lane);
            for (bit, flips) in
                [(element, flips(held, good)), (storage.len() + element, flips(Trits::all(good), start))]
            {
                if !(flips[0] | flips[1]).is_empty() {
                    self.group.states.push(bit, flips);
                }
            }
        }
        self.group.unload(faults);

        // An upset whose storage is good again is over, and needs no copy of the good circuit's.
        for (lane, fault) in faults.iter_mut().enumerate().filter(|(_, fault)| fault.site.is_nowhere()) {
            let is_good = fault.flipped_flip_flops().next().is_none_or(|(bit, _)| bit >= storage.len());
            if is_good && self.strikes.iter().all(|&(waiting, _)| waiting != lane) {
                fault.clear_state();
            }
        }
    }

    /// Makes faults upsets, each of that element at that vector. The machine has no faults, and stands before `vector`.
    pub fn arm<'f>(&self, upsets: impl Iterator<Item = (&'f mut LiveFault, (NetId, usize))>, vector: usize) {
        let (gates, elements) = (&self.program.gates, self.stimulus.start.len());
        let mut good = LiveFault::new(0, self.program.nowhere());
        for (element, (held, start)) in self.good_state().zip(&self.stimulus.start).enumerate() {
            let differing = (0..2).filter(|&rail| vector > 0 && held.rails()[rail] != start.rails()[rail]);
            differing.for_each(|rail| good.flip_rail(elements + element, rail));
        }
        for (fault, (storage, strike)) in upsets {
            let element = gates.net_literal(storage).node() - gates.flip_flop_nodes().start;
            fault.set_pending_strike(Strike { element, vector: strike });
            fault.set_next_vector(vector);
            fault.state.clone_from(&good.state);
        }
    }

    /// Inverts the elements whose upsets strike at that vector, and lets their circuits settle.
    fn strike(&mut self, vector: usize, step: Step<'_>) {
        let mut struck = Lanes::NONE;
        for (lane, Strike { element, .. }) in self.strikes.extract_if(.., |(_, strike)| strike.vector == vector) {
            let (node, mut own) = (self.program.gates.flip_flop_nodes().start + element, Lanes::NONE);
            own.set(lane);
            let held = &mut self.circuits.sources[node];
            *held = flipped(*held, [own & (held.ones | held.zeros); 2]);
            self.circuits.due_nodes.insert(node);
            self.circuits.due_elements.insert(element);
            struck.set(lane);
        }
        self.run_step(step, History::Struck(struck));
    }

    pub(super) fn has_live_faults(&self) -> bool {
        !self.group.alive().is_empty()
    }

    fn run_step(&mut self, step: Step<'_>, history: History) {
        let Self { program, circuits, group, .. } = self;
        dispatch(self.simd, RunStep { circuits, program, group, step, history });
    }

    /// Simulates the next vector of the good circuit. `visit` is given each output that the test observes, with its value.
    pub fn run_vector(&mut self, vector: usize, mut visit: impl FnMut(&Self, usize, Logic)) {
        self.run_steps(vector, |machine, output| visit(machine, output, machine.circuits.outputs[output].get(0)));
    }

    /// Simulates the next vector, and compares the faulty circuits with the run's good `response`.
    ///
    /// Under a clock that is X, that may be known where this machine's own good circuit is not. An X in a faulty circuit
    /// then says nothing about its fault.
    pub(super) fn grade_vector(&mut self, vector: usize, response: &[Logic]) {
        self.run_steps(vector, |machine, output| {
            let (value, good) = (machine.circuits.outputs[output], response[output]);
            let is_own_known = value.get(machine.circuits.good_lane) != Logic::X;
            let telling = if is_own_known { Lanes::ALL } else { value.ones | value.zeros };
            machine.group.observations.observe(
                vector,
                output,
                good != Logic::X,
                flips(value, good).map(|rail| rail & telling),
            );
        });
        self.group.observations.end_vector();
    }

    fn run_steps(&mut self, vector: usize, mut observe: impl FnMut(&mut Self, usize)) {
        let stimulus = Arc::clone(&self.stimulus);
        let mut history = History::Known;
        if stimulus.begins_afresh(vector) {
            self.go_to_start();
            history = History::None;
        }
        let has_strike = self.strikes.iter().any(|(_, strike)| strike.vector == vector);
        let struck_step = has_strike.then(|| stimulus.observation(vector, self.program.clock_idles_high));
        stimulus.with_steps(vector, self.program.clock_idles_high, |steps| {
            for (number, &step) in steps.iter().enumerate() {
                self.run_step(step, std::mem::replace(&mut history, History::Known));
                if struck_step == Some(number) {
                    self.strike(vector, step);
                }
                (0..self.program.outputs)
                    .filter(|&output| step.observes(output))
                    .for_each(|output| observe(self, output));
            }
        });
    }

    /// What the good circuit's storage holds.
    pub fn good_state(&self) -> impl Iterator<Item = Logic> {
        self.circuits.sources[self.program.gates.flip_flop_nodes()].iter().map(|held| held.get(self.circuits.good_lane))
    }

    /// For each net, whether it has been 0 in some wave, and whether 1. The machine must never have had faults.
    pub fn values_held(&self) -> Vec<[bool; 2]> {
        let seen = &self.circuits.seen;
        self.program.gates.net_literals.iter().map(|&literal| [seen[(!literal).rail()], seen[literal.rail()]]).collect()
    }
}
