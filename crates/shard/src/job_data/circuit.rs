//! A circuit as plain data. Nets keep their numbers, whatever file they came from, and lose their names.

use serde::{Deserialize, Serialize};
use stuckat_netlist::{BuildError, Circuit, CircuitBuilder, Clocking, Control, Driver, Inout, NetId, NetRole, Trigger};

use super::memory::MemoryData;

const ROLES: [NetRole; 5] = [NetRole::Wire, NetRole::Alias, NetRole::Pin, NetRole::Branch, NetRole::Inner];

#[derive(Serialize, Deserialize)]
struct NetData {
    /// Its place in [`Driver::ALL`].
    driver: u8,
    /// Its place in [`ROLES`].
    role: u8,
    pins: u32,
}

fn place_in<T: PartialEq>(all: &[T], item: &T) -> u8 {
    all.iter().position(|known| known == item).expect("every kind is listed") as u8
}

impl NetData {
    fn new(circuit: &Circuit, net: NetId) -> Self {
        let (driver, role) = (place_in(Driver::ALL, &circuit.driver(net)), place_in(&ROLES, &circuit.role(net)));
        Self { driver, role, pins: circuit.pins(net).len() as u32 }
    }

    fn driver(&self) -> Driver {
        Driver::ALL[usize::from(self.driver)]
    }
}

#[derive(Serialize, Deserialize)]
struct ControlData {
    is_latch: bool,
    clock: usize,
    clear: Option<usize>,
    preset: Option<usize>,
}

impl ControlData {
    fn new(&Control { trigger, clock, clear, preset }: &Control) -> Self {
        let [clear, preset] = [clear, preset].map(|net| net.map(NetId::index));
        Self { is_latch: trigger == Trigger::Level, clock: clock.index(), clear, preset }
    }

    fn build(&self) -> Control {
        let [clear, preset] = [self.clear, self.preset].map(|net| net.map(NetId::from_index));
        let trigger = if self.is_latch { Trigger::Level } else { Trigger::Edge };
        Control { trigger, clock: NetId::from_index(self.clock), clear, preset }
    }
}

#[derive(Serialize, Deserialize)]
struct ClockingData {
    main_clock: usize,
    other_clocks: Vec<usize>,
    controls: Vec<ControlData>,
    needs_waves: bool,
    plain_form: Option<Box<CircuitData>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct CircuitData {
    nets: Vec<NetData>,
    pins: Vec<usize>,
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    flip_flops: Vec<usize>,
    inouts: Vec<[usize; 3]>,
    memories: Vec<MemoryData>,
    clocking: Option<ClockingData>,
}

pub(super) fn numbers(nets: &[NetId]) -> Vec<usize> {
    nets.iter().map(|net| net.index()).collect()
}

impl CircuitData {
    pub fn new(circuit: &Circuit) -> Self {
        let clocking = |clocking: &Clocking| ClockingData {
            main_clock: clocking.main_clock.index(),
            other_clocks: numbers(&clocking.other_clocks),
            controls: clocking.controls.iter().map(ControlData::new).collect(),
            needs_waves: clocking.needs_waves,
            plain_form: circuit.plain_form().filter(|_| !clocking.needs_waves).map(|plain| Box::new(Self::new(plain))),
        };
        Self {
            nets: circuit.nets().map(|net| NetData::new(circuit, net)).collect(),
            pins: circuit.nets().flat_map(|net| circuit.pins(net)).map(|net| net.index()).collect(),
            inputs: numbers(circuit.inputs()),
            outputs: numbers(circuit.outputs()),
            flip_flops: numbers(circuit.flip_flops()),
            inouts: circuit.inouts().iter().map(|inout| [inout.input, inout.release, inout.output]).collect(),
            memories: circuit.memories().iter().map(MemoryData::new).collect(),
            clocking: circuit.clocking().map(clocking),
        }
    }

    pub fn build(&self) -> Result<Circuit, BuildError> {
        let gates = self.gates()?;
        let Some(data) = &self.clocking else { return Ok(gates) };
        let clocking = Clocking {
            main_clock: NetId::from_index(data.main_clock),
            other_clocks: data.other_clocks.iter().copied().map(NetId::from_index).collect(),
            controls: data.controls.iter().map(ControlData::build).collect(),
            needs_waves: data.needs_waves,
        };
        Ok(gates.with_clocking(clocking, data.plain_form.as_deref().map(Self::build).transpose()?))
    }

    fn gates(&self) -> Result<Circuit, BuildError> {
        let mut builder = CircuitBuilder::with_capacity("", self.nets.len());
        let new_net =
            |(number, net): (usize, &NetData)| builder.distinct_net(&number.to_string(), ROLES[usize::from(net.role)]);
        let nets: Vec<NetId> = self.nets.iter().enumerate().map(new_net).collect();
        let all_pins: Vec<NetId> = self.pins.iter().map(|&net| nets[net]).collect();
        let mut rest = &all_pins[..];
        let pins: Vec<&[NetId]> = self.nets.iter().filter_map(|net| rest.split_off(..net.pins as usize)).collect();
        // Inputs and flip-flops are listed in the order in which they are driven.
        let is_listed = |net: &usize| matches!(self.nets[*net].driver(), Driver::Input | Driver::FlipFlop);
        let listed = self.inputs.iter().chain(&self.flip_flops).copied();
        for net in listed.chain((0..nets.len()).filter(|net| !is_listed(net))) {
            builder.drive(nets[net], self.nets[net].driver(), pins[net])?;
        }
        self.outputs.iter().for_each(|&net| builder.output(nets[net]));
        self.inouts.iter().for_each(|&[input, release, output]| builder.inout(Inout { input, release, output }));
        self.memories.iter().for_each(|memory| builder.add_array(memory.build()));
        builder.finish()
    }
}
