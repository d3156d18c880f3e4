//! The gates of one circuit, with or without a fault.

use stuckat_netlist::{AnyFault, Circuit, Driver, Line, Logic, NetId, Reader};

pub(super) struct Gates<'a> {
    pub circuit: &'a Circuit,
    fault: Option<AnyFault>,
    /// Each net's value.
    pub values: Vec<Logic>,
    /// What each net's driver gives, before any fault on the net.
    driven: Vec<Logic>,
    /// For a transition fault, what its line's driver gave at the observation before, if there was one.
    pub before: Option<Logic>,
}

impl<'a> Gates<'a> {
    pub fn new(circuit: &'a Circuit, fault: Option<AnyFault>) -> Self {
        let values = vec![Logic::X; circuit.net_count()];
        Self { circuit, fault, driven: values.clone(), values, before: None }
    }

    fn on_line(&self, line: Line, value: Logic) -> Logic {
        match (self.fault.filter(|fault| fault.carrier().line == line), self.before) {
            (Some(AnyFault::StuckAt(fault)), _) => fault.stuck_at.into(),
            (Some(AnyFault::Transition { falls: false, .. }), Some(before)) => value & before,
            (Some(AnyFault::Transition { falls: true, .. }), Some(before)) => value | before,
            _ => value,
        }
    }

    /// What the driver of a transition fault's line gives now.
    pub fn slow_driver(&self) -> Option<Logic> {
        let Some(AnyFault::Transition { line, .. }) = self.fault else { return None };
        Some(self.driven[self.circuit.net_of(line).index()])
    }

    fn read(&self, reader: Reader) -> Logic {
        self.on_line(Line::Branch(reader), self.values[self.circuit.net_read_by(reader).index()])
    }

    /// What a gate gives, or what the data input of a flip-flop or latch is.
    pub fn evaluate(&self, gate: NetId) -> Logic {
        let pins = (0..self.circuit.pins(gate).len() as u32).map(|pin| self.read(Reader::Pin { gate, pin }));
        self.circuit.driver(gate).evaluate(pins)
    }

    /// Evaluates every gate. `clock` is the main clock's net and level, if it is a net.
    pub fn settle(&mut self, inputs: &[Logic], state: &[Logic], clock: Option<(NetId, Logic)>) {
        let circuit = self.circuit;
        let given = circuit.inputs().iter().zip(inputs).chain(circuit.flip_flops().iter().zip(state));
        given.for_each(|(net, &value)| self.values[net.index()] = value);
        for &net in circuit.order() {
            let value = match (circuit.driver(net), clock) {
                (Driver::Input | Driver::FlipFlop, _) => self.values[net.index()],
                (_, Some((clock, level))) if clock == net => level,
                _ => self.evaluate(net),
            };
            self.driven[net.index()] = value;
            self.values[net.index()] = self.on_line(Line::Net(net), value);
        }
    }

    pub fn output(&self, column: usize) -> Logic {
        self.read(Reader::Output(column as u32))
    }
}
