//! The meaning of a clocked circuit: every gate and every element, in every wave of every step.

use stuckat_netlist::{AnyFault, Circuit, Clocking, Control, Fault, Logic, MOST_WAVES, NetId, Test, Trigger};

use super::gates::Gates;

/// What a run in waves gives.
#[derive(Clone, Debug)]
pub struct Waves {
    /// The outputs at each vector. One that is not observed there is X.
    pub responses: Vec<Vec<Logic>>,
    /// Whether some clock or enable was ever X. Only then is a simulator free to know more than this one does.
    pub had_unknown_clock: bool,
    /// Each net's value at each vector's observation. They are X at a vector where the test compares nothing.
    pub(super) nets: Vec<Vec<Logic>>,
    /// The storage at the end of the test.
    pub(super) state: Vec<Logic>,
}

struct Step {
    inputs: Vec<Logic>,
    clock: Logic,
    strobes: Vec<bool>,
}

fn steps(circuit: &Circuit, test: &Test, vector: usize) -> Vec<Step> {
    let Some(steps) = test.steps() else {
        let (idle, outputs) = (Logic::from(circuit.clock_idles_high()), circuit.outputs().len());
        let step = |(clock, strobe)| Step {
            inputs: test.vectors().row(vector).collect(),
            clock,
            strobes: vec![strobe; outputs],
        };
        return [(idle, true), (!idle, false), (idle, false)].map(step).into();
    };
    let step = |step| {
        let mut row = steps.rows().row(step);
        let (inputs, clock) = (row.by_ref().take(steps.clock_column()).collect(), row.next().unwrap_or(Logic::X));
        Step { inputs, clock, strobes: row.map(|strobe| strobe == Logic::One).collect() }
    };
    steps.of_vector(vector).map(step).collect()
}

/// The first step with a strobe, or else the last before the main clock's pulse, or else the last.
fn observation(circuit: &Circuit, steps: &[Step]) -> usize {
    let is_idle = |step: &Step| step.clock == circuit.clock_idles_high().into();
    let before_pulse = steps.windows(2).position(|pair| is_idle(&pair[0]) && !is_idle(&pair[1]));
    steps.iter().position(|step| step.strobes.contains(&true)).or(before_pulse).unwrap_or(steps.len() - 1)
}

struct Machine<'a> {
    gates: Gates<'a>,
    clocking: &'a Clocking,
    state: Vec<Logic>,
    /// Each element's clock and data in the wave before, unless this is the first.
    before: Option<Vec<(Logic, Logic)>>,
    had_unknown_clock: bool,
    /// What a slow line's driver gave at the last observation. It takes effect as storage does, after the next wave.
    sampled: Option<Logic>,
}

impl Machine<'_> {
    fn run_step(&mut self, step: &Step) {
        for wave in 0.. {
            self.gates.settle(&step.inputs, &self.state, Some((self.clocking.main_clock, step.clock)));
            let storage = self.gates.circuit.flip_flops().iter().zip(&self.clocking.controls);
            let now: Vec<_> =
                storage.map(|(&net, control)| (self.value(control.clock), self.gates.evaluate(net))).collect();
            self.had_unknown_clock |= now.iter().any(|&(clock, _)| clock == Logic::X);
            let next = |(element, &held): (usize, &Logic)| {
                let before = self.before.as_ref().map(|before| before[element]);
                let next = self.next_value(&self.clocking.controls[element], held, before, now[element]);
                if wave >= MOST_WAVES && next != held { Logic::X } else { next }
            };
            let next: Vec<Logic> = self.state.iter().enumerate().map(next).collect();
            self.before = Some(now);
            if std::mem::replace(&mut self.gates.before, self.sampled) == self.sampled && next == self.state {
                return;
            }
            self.state = next;
        }
    }

    fn value(&self, net: NetId) -> Logic {
        self.gates.values[net.index()]
    }

    fn next_value(&self, control: &Control, held: Logic, before: Option<(Logic, Logic)>, now: (Logic, Logic)) -> Logic {
        let (clock, data) = now;
        let loaded = match (control.trigger, before) {
            (Trigger::Edge, None) => held,
            (Trigger::Edge, Some((clock_before, data_before))) => Logic::mux(!clock_before & clock, held, data_before),
            (Trigger::Level, _) => Logic::mux(clock, held, data),
        };
        let forced = |value, by: Option<NetId>, to| by.map_or(value, |net| Logic::mux(self.value(net), value, to));
        forced(forced(loaded, control.preset, Logic::One), control.clear, Logic::Zero)
    }
}

/// Simulates the good circuit, or one with a fault. Every clock that stays X counts as a possible edge in every wave.
pub fn waves(circuit: &Circuit, test: &Test, start: &[Logic], fault: Option<Fault>) -> Waves {
    waves_and_values(circuit, test, start, fault.map(AnyFault::from), |_| {})
}

/// Like [`waves`], and shows `visit` every net's value at the end of each step.
pub(super) fn waves_and_values(
    circuit: &Circuit,
    test: &Test,
    start: &[Logic],
    fault: Option<AnyFault>,
    mut visit: impl FnMut(&[Logic]),
) -> Waves {
    let (clocked, start) = (circuit.with_clock_tree(), &circuit.lowered_start(start));
    let circuit = clocked.with_memories_lowered();
    let clocking = circuit.clocking().expect("it has the clocked form");
    let gates = Gates::new(circuit, fault);
    let mut machine =
        Machine { gates, clocking, state: start.to_vec(), before: None, had_unknown_clock: false, sampled: None };
    let mut responses = vec![vec![Logic::X; circuit.outputs().len()]; test.len()];
    let mut nets = vec![vec![Logic::X; circuit.net_count()]; test.len()];
    for (vector, response) in responses.iter_mut().enumerate() {
        if test.restarts_at(vector) {
            (machine.state, machine.before) = (start.to_vec(), None);
            (machine.gates.before, machine.sampled) = (None, None);
        }
        let steps = steps(circuit, test, vector);
        for (number, step) in steps.iter().enumerate() {
            machine.run_step(step);
            if number == observation(circuit, &steps) {
                if let Some(AnyFault::Upset { storage, vector: strike }) = fault
                    && strike as usize == vector
                {
                    let element = circuit.flip_flops().iter().position(|&net| net == storage).expect("it is storage");
                    machine.state[element] = !machine.state[element];
                    machine.run_step(step);
                }
                machine.sampled = machine.gates.slow_driver();
                if step.strobes.contains(&true) {
                    nets[vector].clone_from(&machine.gates.values);
                }
            }
            visit(&machine.gates.values);
            for (column, value) in response.iter_mut().enumerate().filter(|(column, _)| step.strobes[*column]) {
                *value = machine.gates.output(column);
            }
        }
    }
    Waves { responses, had_unknown_clock: machine.had_unknown_clock, nets, state: machine.state }
}
