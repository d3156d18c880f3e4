//! The gates of one circuit, with or without a fault.

use stuckat_netlist::{Circuit, Driver, Fault, Line, Logic, NetId, Reader};

pub(super) struct Gates<'a> {
    pub circuit: &'a Circuit,
    fault: Option<Fault>,
    /// Each net's value.
    pub values: Vec<Logic>,
}

impl<'a> Gates<'a> {
    pub fn new(circuit: &'a Circuit, fault: Option<Fault>) -> Self {
        Self { circuit, fault, values: vec![Logic::X; circuit.net_count()] }
    }

    fn on_line(&self, line: Line, value: Logic) -> Logic {
        self.fault.filter(|fault| fault.line == line).map_or(value, |fault| fault.stuck_at.into())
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
            self.values[net.index()] = self.on_line(Line::Net(net), value);
        }
    }

    pub fn output(&self, column: usize) -> Logic {
        self.read(Reader::Output(column as u32))
    }
}
