//! The circuit's ports, as they are looked for in a VCD file.

use hashbrown::{HashMap, HashSet};
use stuckat_netlist::{Circuit, NetRole, Reader};

use super::levels::Role;
use crate::port_names::{BusRange, bus_bit};

/// What the clock may be called, if the circuit's file does not say.
const USUAL_CLOCKS: [&str; 6] = ["clk", "CLK", "clock", "CLOCK", "ck", "CK"];

#[derive(Clone, Copy)]
pub(super) struct Port<'a> {
    pub name: &'a str,
    pub bit: Option<BusBit<'a>>,
    /// Whether another port's name differs from this one's, or from its bus's, only in case.
    pub needs_case: bool,
}

/// What a name such as `d[3]` says.
#[derive(Clone, Copy)]
pub(super) struct BusBit<'a> {
    pub bus: &'a str,
    pub index: i32,
    /// The range that the netlist declares. If it only lists bits, and none is missing: from the highest down.
    pub range: Option<BusRange>,
    pub is_declared: bool,
}

pub(super) struct Ports<'a> {
    /// An `inout` port stands here for each of its two inputs.
    pub inputs: Vec<Port<'a>>,
    pub outputs: Vec<Port<'a>>,
    /// The inputs that are outputs of black boxes, which a dump need not hold. Each has the wire on its pin, if any.
    pub of_black_boxes: HashMap<usize, Option<Port<'a>>>,
    /// Those of the inputs, the clock and the outputs.
    pub roles: Vec<Role>,
    /// The circuit's clock, if vectors are taken at its edges.
    pub clock: Option<Port<'a>>,
    /// What may stand in for it, if they are and the circuit names none. With a period: the clock, if the circuit
    /// has a use for it.
    pub possible_clocks: Vec<Port<'a>>,
    pub needs_clock: bool,
}

impl<'a> Ports<'a> {
    pub fn new(circuit: &'a Circuit, samples_at_edges: bool) -> Self {
        let inputs = || (0..circuit.inputs().len()).map(|input| circuit.input_name(input));
        let outputs = || circuit.outputs().iter().map(|&net| circuit.net_name(net));
        let clock = circuit.clock().map(|(name, _)| name);
        let wire_on = |input: usize| match circuit.readers(circuit.inputs()[input]) {
            &[Reader::Pin { gate, .. }] if circuit.role(gate) != NetRole::Inner => Some(circuit.net_name(gate)),
            _ => None,
        };
        let of_black_boxes = || (0..circuit.inputs().len()).filter(|&input| circuit.is_black_box_output(input));
        let mut indices = HashMap::<&str, HashSet<i32>>::new();
        for name in inputs().chain(outputs()).chain(clock).chain(of_black_boxes().filter_map(wire_on)) {
            let (stem, index) = bus_bit(name).map_or((name, None), |(bus, index)| (bus, Some(index)));
            indices.entry(stem).or_default().extend(index);
        }
        let mut spellings = HashMap::<String, usize>::new();
        indices.keys().for_each(|stem| *spellings.entry(stem.to_ascii_lowercase()).or_default() += 1);
        let listed: HashMap<_, _> = indices.iter().map(|(&bus, indices)| (bus, unbroken_range(indices))).collect();
        let port = |name: &'a str| {
            let bit = bus_bit(name).map(|(bus, index)| {
                let declared = circuit.bus_range(bus).map(|(left, right)| BusRange { left, right });
                let declared = declared.filter(|range| range.bit_of(index).is_some());
                BusBit { bus, index, range: declared.or(listed[bus]), is_declared: declared.is_some() }
            });
            let stem = bit.map_or(name, |bit| bit.bus);
            Port { name, bit, needs_case: spellings[&stem.to_ascii_lowercase()] > 1 }
        };
        let usual = USUAL_CLOCKS.into_iter().filter(|_| samples_at_edges && clock.is_none());
        let usual = usual.map(|name| Port { name, bit: None, needs_case: true });
        let optional = clock.filter(|_| !samples_at_edges && circuit.plain_form().is_none()).map(port);
        Self {
            roles: roles(circuit),
            inputs: inputs().map(port).collect(),
            outputs: outputs().map(port).collect(),
            of_black_boxes: of_black_boxes().map(|input| (input, wire_on(input).map(port))).collect(),
            clock: clock.filter(|_| samples_at_edges).map(port),
            possible_clocks: usual.chain(optional).collect(),
            needs_clock: samples_at_edges,
        }
    }

    /// Those without which there are no vectors.
    pub fn needed(&self) -> impl Iterator<Item = &Port<'a>> {
        let is_needed = |input: &usize| self.roles[*input] != Role::Release && !self.of_black_boxes.contains_key(input);
        (0..self.inputs.len()).filter(is_needed).map(|input| &self.inputs[input]).chain(&self.clock)
    }

    /// The pins and the wires from which the outputs of black boxes may be taken. Their names are paths.
    pub fn inner(&self) -> impl Iterator<Item = &Port<'a>> {
        self.of_black_boxes.iter().flat_map(|(&input, wire)| [&self.inputs[input]].into_iter().chain(wire))
    }
}

fn roles(circuit: &Circuit) -> Vec<Role> {
    let first_output = circuit.inputs().len() + 1;
    let mut roles = vec![Role::Input; first_output];
    roles.resize(first_output + circuit.outputs().len(), Role::Output);
    for inout in circuit.inouts() {
        roles[inout.input] = Role::Driven;
        roles[inout.release] = Role::Release;
        roles[first_output + inout.output] = Role::Net;
    }
    roles
}

fn unbroken_range(indices: &HashSet<i32>) -> Option<BusRange> {
    let range = BusRange { left: *indices.iter().max()?, right: *indices.iter().min()? };
    (range.width() == indices.len() as u64).then_some(range)
}

/// Ports under the names, in lower case, that their variables may have: their own, and their bus's.
pub(super) type PortsByVariable<'a> = HashMap<String, Vec<&'a Port<'a>>>;

pub(super) fn by_variable<'a>(ports: impl IntoIterator<Item = &'a Port<'a>>) -> PortsByVariable<'a> {
    let mut index = PortsByVariable::new();
    for port in ports {
        for name in [port.name].into_iter().chain(port.bit.map(|bit| bit.bus)) {
            index.entry(name.to_ascii_lowercase()).or_default().push(port);
        }
    }
    index
}
