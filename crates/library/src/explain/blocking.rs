//! Where a difference stops: a gate that has it on a pin and not on its output, and the input that decides that.

use stuckat_netlist::{Circuit, Driver, Line, Logic, NetId, NetRole, Reader};

use super::replay::Moment;

/// A gate that kept a difference from passing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Blocking {
    pub vector: usize,
    /// The nearest net with a name at or after the gate's output.
    pub gate: NetId,
    /// The input that decided it, with its value in the faulty circuit. There is none if two differences cancel.
    pub input: Option<(NetId, Logic)>,
}

pub(super) struct Blocker<'a> {
    circuit: &'a Circuit,
    /// The pin that the fault sits on, if it is on a branch.
    faulty_pin: Option<Reader>,
    /// For each net, the most gates on a path to it.
    depths: Vec<u32>,
}

impl<'a> Blocker<'a> {
    pub fn new(circuit: &'a Circuit, line: Line) -> Self {
        let mut depths = vec![0; circuit.net_count()];
        for &gate in circuit.order().iter().filter(|&&net| circuit.driver(net).is_gate()) {
            depths[gate.index()] = 1 + circuit.pins(gate).iter().map(|pin| depths[pin.index()]).max().unwrap_or(0);
        }
        Self { circuit, faulty_pin: if let Line::Branch(reader) = line { Some(reader) } else { None }, depths }
    }

    /// Of the gates that stop a difference at this vector, the one furthest from the inputs and the flip-flops.
    pub fn deepest(&mut self, moment: &mut Moment<'_, '_>, is_excited: bool) -> Option<Blocking> {
        let circuit = self.circuit;
        let readers = moment.differing.iter().flat_map(|&(net, _)| circuit.readers(net)).copied();
        let stops = |reader| match reader {
            Reader::Pin { gate, pin } if circuit.pins(gate).len() > 1 && moment.difference(gate).is_none() => {
                Some((gate, pin))
            }
            _ => None,
        };
        let stops = readers.chain(self.faulty_pin.filter(|_| is_excited)).filter_map(stops);
        let (gate, pin) = stops.max_by_key(|&(gate, _)| self.depths[gate.index()])?;
        let input = self.deciding_pin(moment, gate, Some(pin as usize)).map(|net| self.named_before(moment, net));
        let input = input.map(|net| (net, moment.faulty(net)));
        Some(Blocking { vector: moment.vector, gate: self.named_after(gate), input })
    }

    /// The net on the pin that decides the gate, other than the `ignored` one: a select, a controlling value, or an X.
    fn deciding_pin(&self, moment: &mut Moment<'_, '_>, gate: NetId, ignored: Option<usize>) -> Option<NetId> {
        let (driver, pins) = (self.circuit.driver(gate), self.circuit.pins(gate));
        if driver == Driver::Mux {
            return Some(pins[usize::from(ignored == Some(0))]);
        }
        let others = || (0..pins.len()).filter(|&pin| Some(pin) != ignored).map(|pin| pins[pin]);
        let controlling = driver.controlling_value().map(Logic::from);
        let decides = others().find(|&net| Some(moment.faulty(net)) == controlling);
        decides.or_else(|| others().find(|&net| moment.faulty(net) == Logic::X))
    }

    /// Goes back out of a cell's inside, along what decides each gate.
    fn named_before(&self, moment: &mut Moment<'_, '_>, mut net: NetId) -> NetId {
        while self.circuit.role(net) == NetRole::Inner && self.circuit.driver(net).is_gate() {
            net = self.deciding_pin(moment, net, None).unwrap_or(self.circuit.pins(net)[0]);
        }
        net
    }

    fn named_after(&self, mut net: NetId) -> NetId {
        while self.circuit.role(net) == NetRole::Inner
            && self.circuit.driver(net) != Driver::FlipFlop
            && let [Reader::Pin { gate, .. }, ..] = self.circuit.readers(net)
        {
            net = *gate;
        }
        net
    }
}
