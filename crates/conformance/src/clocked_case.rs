//! Seeded jobs with clock gates, latches, several clocks and resets from logic, and with tests that are waveforms.

use stuckat_netlist::{
    Circuit, CircuitBuilder, Clocking, Control, Driver, Logic, NetId, NetRole, SplitMix64, Steps, Test, Trigger,
    Vectors,
};

use crate::{Case, Shape, random_circuit, reference};

const VALID: &str = "each net is driven once, from earlier nets";

/// Adds clocks to the gates of a random circuit.
struct Clocker<'a> {
    builder: CircuitBuilder,
    plain: &'a Circuit,
    random: &'a mut SplitMix64,
    clocks: Vec<NetId>,
    /// Those of the clock gates' latches, which come after the circuit's own flip-flops.
    gate_controls: Vec<Control>,
    /// The chance that a clock or a reset reads any net at all, which makes loops likely.
    wildness: f64,
}

impl Clocker<'_> {
    fn pick(&mut self, nets: &[NetId]) -> NetId {
        nets[self.random.below(nets.len())]
    }

    fn any_net(&mut self) -> NetId {
        NetId::from_index(self.random.below(self.plain.net_count()))
    }

    /// An input or a flip-flop before that one, or sometimes any net.
    fn net_before(&mut self, element: usize) -> NetId {
        let tame = [self.plain.inputs(), &self.plain.flip_flops()[..element]].concat();
        if self.random.chance(self.wildness) { self.any_net() } else { self.pick(&tame) }
    }

    fn gate(&mut self, role: NetRole, driver: Driver, pins: &[NetId]) -> NetId {
        let net = self.builder.new_net(&format!("c{}", self.builder.net_count()), role);
        self.builder.drive(net, driver, pins).expect(VALID);
        net
    }

    fn clock_gate_cell(&mut self, clock: NetId) -> NetId {
        let enable = self.any_net();
        let [clock, enable] = [clock, enable].map(|net| self.gate(NetRole::Pin, Driver::Buf, &[net]));
        let latch = self.gate(NetRole::Inner, Driver::FlipFlop, &[enable]);
        let is_low = self.gate(NetRole::Inner, Driver::Not, &[clock]);
        self.gate_controls.push(Control { trigger: Trigger::Level, clock: is_low, clear: None, preset: None });
        self.gate(NetRole::Pin, Driver::And, &[latch, clock])
    }

    /// One of the clocks so far, or a new one that is derived from one of them.
    fn clock(&mut self, element: usize) -> NetId {
        let (clock, other) = (self.pick(&self.clocks.clone()), self.net_before(element));
        let derived = match self.random.below(16) {
            0 | 1 => self.gate(NetRole::Wire, Driver::Not, &[clock]),
            2..5 => self.clock_gate_cell(clock),
            5 => self.gate(NetRole::Wire, Driver::And, &[clock, other]),
            6 => self.gate(NetRole::Wire, Driver::Or, &[other, clock]),
            7 => self.gate(NetRole::Wire, Driver::Mux, &[other, clock, self.clocks[0]]),
            8 => other,
            _ => return clock,
        };
        self.clocks.push(derived);
        derived
    }

    fn control(&mut self, element: usize, latches: f64) -> Control {
        let clock = self.clock(element);
        let [clear, preset] = [0.3, 0.15].map(|chance| {
            let pins = [self.plain.inputs()[0], self.net_before(element)];
            self.random.chance(chance).then(|| self.gate(NetRole::Wire, Driver::And, &pins))
        });
        let net = self.plain.flip_flops()[element];
        let mut data = if self.random.chance(0.05) { clock } else { self.plain.pins(net)[0] };
        let trigger = if self.random.chance(latches) { Trigger::Level } else { Trigger::Edge };
        if trigger == Trigger::Level && self.random.chance(0.7) {
            data = self.net_before(element);
        }
        if let Some(preset) = preset {
            data = self.gate(NetRole::Inner, Driver::Or, &[data, preset]);
        }
        if let Some(clear) = clear {
            let not_cleared = self.gate(NetRole::Inner, Driver::Not, &[clear]);
            data = self.gate(NetRole::Inner, Driver::And, &[data, not_cleared]);
        }
        self.builder.set_data(net, data);
        Control { trigger, clock, clear, preset }
    }
}

/// A random circuit in its clocked form. Its last input may be a second clock.
pub fn random_clocked_circuit(shape: Shape, random: &mut SplitMix64) -> Circuit {
    let plain = &random_circuit(shape, random);
    let mut builder = CircuitBuilder::copy_of(plain);
    let main_clock = builder.net("clock");
    builder.assume(main_clock, random.chance(0.2)).expect(VALID);
    let other_clocks: Vec<NetId> = plain.inputs().last().copied().filter(|_| random.chance(0.3)).into_iter().collect();
    let (wildness, latches) = ([0.0, 0.0, 0.3][random.below(3)], [0.0, 0.2, 0.5][random.below(3)]);
    let clocks = [&[main_clock][..], &other_clocks].concat();
    let mut clocker = Clocker { builder, plain, random, clocks, gate_controls: Vec::new(), wildness };
    let mut controls: Vec<_> = (0..shape.flip_flops).map(|element| clocker.control(element, latches)).collect();
    let Clocker { mut builder, gate_controls, .. } = clocker;
    controls.extend(gate_controls);
    plain.flip_flops().iter().filter(|_| random.chance(0.4)).for_each(|&net| builder.output(net));
    builder.set_clocking(Clocking { main_clock, other_clocks, controls, needs_waves: true });
    builder.finish().expect(VALID).with_clock_faults()
}

/// A waveform through those vectors: a dump that begins at either level of the clock, or a tester's cycles, with
/// pulses left out and outputs masked. Inputs change at the edges and between them.
pub fn random_waveform(circuit: &Circuit, vectors: &Vectors, random: &mut SplitMix64) -> Test {
    let (idle, outputs) = (circuit.clock_idles_high(), circuit.outputs().len());
    let (is_dump, begins_active, glitches) = (random.next_bool(), random.next_bool(), [0.0, 0.2][random.below(2)]);
    let (mut rows, mut ends) = (Vectors::new(vectors.width() + 1 + outputs), Vec::new());
    for vector in 0..vectors.len() {
        let mut levels = match is_dump {
            true if vector > 0 || begins_active => vec![!idle, idle],
            false if random.chance(0.8) => vec![idle, !idle, idle],
            _ => vec![idle],
        };
        while random.chance(glitches) {
            let place = random.below(levels.len());
            levels.insert(place, levels[place]);
        }
        let strobe = |_| match random.below(10) {
            _ if is_dump => Some(levels.len() - 1),
            0 => None,
            1 => Some(random.below(levels.len())),
            _ => Some(0),
        };
        let strobes: Vec<Option<usize>> = (0..outputs).map(strobe).collect();
        for (step, &level) in levels.iter().enumerate() {
            let inputs = vectors.row(vector).map(|value| if random.chance(glitches) { !value } else { value });
            let rest = std::iter::once(level).chain(strobes.iter().map(|&strobe| strobe == Some(step)));
            rows.push(&inputs.chain(rest.map(Logic::from)).collect::<Vec<_>>());
        }
        ends.push(rows.len() as u32);
    }
    Test::with_steps(vectors.clone(), Steps::new(vectors.width(), rows, ends))
}

impl Case {
    /// A small case on a clocked circuit, with the faults of its clocks. Half have a waveform for a test.
    pub fn clocked(seed: u64) -> Self {
        let mut random = SplitMix64::new(seed);
        let shape = Shape {
            inputs: 2 + random.below(4),
            flip_flops: 1 + random.below(8),
            gates: random.below(24),
            outputs: 1 + random.below(3),
            undriven: false,
        };
        let vectors = [1 + random.below(5), 1 + random.below(30), 70][random.below(3)];
        let mut case = Self::on_circuit(random_clocked_circuit(shape, &mut random), vectors, &mut random);
        if random.next_bool() {
            case.test = random_waveform(&case.circuit, case.test.vectors(), &mut random);
        }
        case
    }

    /// The case with only those faults whose responses the meaning of the waves decides: where no clock is ever X.
    #[must_use]
    pub fn without_unknown_clocks(mut self) -> Self {
        let is_decided = |fault| !reference::waves(&self.circuit, &self.test, &self.start, fault).had_unknown_clock;
        let is_good_decided = is_decided(None);
        self.faults = self.faults.iter().copied().filter(|&fault| is_good_decided && is_decided(Some(fault))).collect();
        self
    }
}
