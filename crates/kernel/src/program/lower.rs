//! The first half of compiling: turns each gate into two-input ANDs, and keeps a line for every fault.

use stuckat_netlist::{Circuit, Driver, NetId, Reader};

use super::effect::Terminal;
use super::graph::{CompiledLine, FIRST_INPUT, Program, Shape};
use super::literal::Literal;
use super::memories::Memories;
use super::numbering::{Role, Unnumbered, UnnumberedNode};

impl Program {
    /// Compiles the circuit.
    pub fn new(circuit: &Circuit) -> Self {
        let mut lowering = Lowering::new(circuit);
        circuit.order().iter().for_each(|&net| lowering.lower_net(net));
        let program = lowering
            .finish()
            .number_by_level([circuit.inputs(), circuit.flip_flops(), circuit.outputs()].map(<[_]>::len));
        Self { memories: Memories::new(&program, circuit.memories()), ..program }
    }
}

/// A net's value on its way to a pin.
#[derive(Clone, Copy, Default)]
struct Wire {
    literal: Literal,
    /// Whether nothing else reads the node, so that a fault on the wire is a fault on the node.
    is_exclusive: bool,
}

impl Wire {
    fn exclusive(literal: Literal) -> Self {
        Self { literal, is_exclusive: true }
    }
}

fn output_line(literal: Literal) -> CompiledLine {
    CompiledLine { node: literal.node() as u32, terminal: Terminal::Output, inverted: literal.is_inverted() }
}

/// The nodes so far, in depth-first order.
struct Lowering<'a> {
    circuit: &'a Circuit,
    nodes: Vec<UnnumberedNode>,
    wires: Vec<Wire>,
    /// For the net of each input and flip-flop, the number that its node will have.
    source_numbers: Vec<u32>,
    first_pins: Vec<u32>,
    pin_lines: Vec<CompiledLine>,
    output_literals: Vec<Literal>,
    /// Scratch memory for the tree of a wide gate.
    operands: Vec<Literal>,
}

impl<'a> Lowering<'a> {
    fn new(circuit: &'a Circuit) -> Self {
        let mut first_pins = Vec::with_capacity(circuit.net_count());
        let mut pin_count = 0;
        for net in circuit.nets() {
            first_pins.push(pin_count as u32);
            pin_count += circuit.pins(net).len();
        }
        let mut source_numbers = vec![0; circuit.net_count()];
        for (number, net) in (FIRST_INPUT as u32..).zip(circuit.inputs().iter().chain(circuit.flip_flops())) {
            source_numbers[net.index()] = number;
        }
        let mut lowering = Self {
            circuit,
            nodes: Vec::with_capacity(pin_count + circuit.inputs().len() + circuit.outputs().len() + FIRST_INPUT),
            wires: vec![Wire::default(); circuit.net_count()],
            source_numbers,
            first_pins,
            pin_lines: vec![CompiledLine::default(); pin_count],
            output_literals: vec![Literal::FALSE; circuit.outputs().len()],
            operands: Vec::new(),
        };
        (0..FIRST_INPUT as u32).for_each(|constant| _ = lowering.source(constant));
        lowering
    }

    fn push(&mut self, a: Literal, b: Literal, role: Role) -> Literal {
        self.nodes.push(UnnumberedNode::and(&self.nodes, [a, b], role));
        Literal::of(self.nodes.len() - 1)
    }

    fn source(&mut self, number: u32) -> Literal {
        self.nodes.push(UnnumberedNode::source(&self.nodes, number));
        Literal::of(self.nodes.len() - 1)
    }

    fn and(&mut self, a: Literal, b: Literal) -> Literal {
        self.push(a, b, Role::Gate)
    }

    fn or(&mut self, a: Literal, b: Literal) -> Literal {
        !self.and(!a, !b)
    }

    fn buffer(&mut self, literal: Literal) -> Literal {
        self.and(literal, Literal::TRUE)
    }

    /// A node that has the wire's value and that nothing else reads.
    fn own_node(&mut self, wire: Wire) -> Literal {
        if wire.is_exclusive { wire.literal } else { self.buffer(wire.literal) }
    }

    /// A net's wire as one of its readers sees it.
    fn branch_of(&self, net: NetId) -> Wire {
        let wire = self.wires[net.index()];
        Wire { is_exclusive: wire.is_exclusive && self.circuit.readers(net).len() == 1, ..wire }
    }

    fn pin_line(&mut self, gate: NetId, pin: usize) -> &mut CompiledLine {
        &mut self.pin_lines[self.first_pins[gate.index()] as usize + pin]
    }

    /// A pin that several ANDs will read needs a node of its own to carry its faults.
    fn shared_pin(&mut self, gate: NetId, pin: usize) -> Literal {
        let literal = self.own_node(self.branch_of(self.circuit.pins(gate)[pin]));
        *self.pin_line(gate, pin) = output_line(literal);
        literal
    }

    fn lower_net(&mut self, net: NetId) {
        let circuit = self.circuit;
        let driver = circuit.driver(net);
        let mut wire = match (driver, circuit.pins(net)) {
            (Driver::Input | Driver::FlipFlop, _) => Wire::exclusive(self.source(self.source_numbers[net.index()])),
            (Driver::Undriven, _) => Wire::exclusive(self.buffer(Literal::UNKNOWN)),
            (Driver::Constant(value), _) => Wire::exclusive(self.buffer(Literal::FALSE.inverted_if(value))),
            (_, &[only]) => self.branch_of(only),
            (Driver::Xor | Driver::Xnor, _) => Wire::exclusive(self.parity(net)),
            (Driver::Mux, _) => Wire::exclusive(self.multiplexer(net)),
            (Driver::Or | Driver::Nor, _) => Wire::exclusive(!self.conjunction(net, true)),
            _ => Wire::exclusive(self.conjunction(net, false)),
        };
        wire.literal = wire.literal.inverted_if(driver.inverts());
        // The faults of a fanout stem, or of a dangling net, cannot move down to a reader.
        if circuit.readers(net).len() != 1 {
            wire = Wire::exclusive(self.own_node(wire));
        }
        self.wires[net.index()] = wire;
        self.add_end_buffers(net, wire.literal);
    }

    /// Adds a buffer for each output and each flip-flop that reads the net.
    fn add_end_buffers(&mut self, net: NetId, literal: Literal) {
        let circuit = self.circuit;
        for &reader in circuit.readers(net) {
            match reader {
                Reader::Output(column) => {
                    self.output_literals[column as usize] = self.push(literal, Literal::TRUE, Role::Output(column));
                }
                Reader::Pin { gate, .. } if circuit.driver(gate) == Driver::FlipFlop => {
                    let flip_flop = self.source_numbers[gate.index()] - (FIRST_INPUT + circuit.inputs().len()) as u32;
                    let data = self.push(literal, Literal::TRUE, Role::Data(flip_flop));
                    *self.pin_line(gate, 0) = output_line(data);
                }
                Reader::Pin { .. } => {}
            }
        }
    }

    /// A balanced tree of ANDs: operands pair off from the front of a list, and results join its back.
    fn conjunction(&mut self, gate: NetId, invert_pins: bool) -> Literal {
        let pins = self.circuit.pins(gate);
        self.operands.clear();
        self.operands.extend(pins.iter().map(|pin| self.wires[pin.index()].literal.inverted_if(invert_pins)));
        let mut result = Literal::FALSE;
        for first in (0..2 * (pins.len() - 1)).step_by(2) {
            result = self.and(self.operands[first], self.operands[first + 1]);
            self.operands.push(result);
            for (pin, terminal) in (first..pins.len()).zip([Terminal::PinA, Terminal::PinB]) {
                let node = result.node() as u32;
                *self.pin_line(gate, pin) = CompiledLine { node, terminal, inverted: invert_pins };
            }
        }
        result
    }

    /// A balanced tree of XORs, built in the same way.
    fn parity(&mut self, gate: NetId) -> Literal {
        let count = self.circuit.pins(gate).len();
        self.operands.clear();
        for pin in 0..count {
            let literal = self.shared_pin(gate, pin);
            self.operands.push(literal);
        }
        let mut result = Literal::FALSE;
        for first in (0..2 * (count - 1)).step_by(2) {
            let [a, b] = [self.operands[first], self.operands[first + 1]];
            let first_node = self.nodes.len();
            result = self.choose(a, b, !b);
            self.give_shape(first_node, Shape::Xor);
            self.operands.push(result);
        }
        result
    }

    fn multiplexer(&mut self, gate: NetId) -> Literal {
        let [select, if_zero, if_one] = [0, 1, 2].map(|pin| self.shared_pin(gate, pin));
        let first_node = self.nodes.len();
        let chosen = self.choose(select, if_zero, if_one);
        // The consensus term keeps the output known where the data inputs agree and the select is X.
        let consensus = self.and(if_zero, if_one);
        let output = self.or(chosen, consensus);
        self.give_shape(first_node, Shape::Multiplexer);
        output
    }

    /// [`Program::as_multiplexer`] reads the three signals back from these nodes.
    fn choose(&mut self, select: Literal, if_zero: Literal, if_one: Literal) -> Literal {
        let from_zero = self.and(!select, if_zero);
        let from_one = self.and(select, if_one);
        self.or(from_zero, from_one)
    }

    /// Says that the nodes from that one on form one gate.
    fn give_shape(&mut self, first_node: usize, shape: Shape) {
        let (last, inner) = self.nodes[first_node..].split_last_mut().expect("the gate has nodes");
        inner.iter_mut().for_each(|node| node.shape = Shape::Inner);
        last.shape = shape;
    }

    /// Inverters and buffers have no node, so their faults move to the next node up or down their wire.
    fn finish(mut self) -> Unnumbered {
        let circuit = self.circuit;
        let mut net_lines = vec![CompiledLine::default(); circuit.net_count()];
        for &net in circuit.order().iter().rev() {
            let wire = self.wires[net.index()];
            let line = match *circuit.readers(net) {
                [Reader::Pin { gate, pin }] if !wire.is_exclusive => *self.pin_line(gate, pin as usize),
                [Reader::Output(column)] if !wire.is_exclusive => output_line(self.output_literals[column as usize]),
                _ => output_line(wire.literal),
            };
            net_lines[net.index()] = line;
            let driver = circuit.driver(net);
            if driver.is_gate() && circuit.pins(net).len() == 1 {
                *self.pin_line(net, 0) = CompiledLine { inverted: line.inverted != driver.inverts(), ..line };
            }
        }
        Unnumbered {
            nodes: self.nodes,
            net_literals: self.wires.iter().map(|wire| wire.literal).collect(),
            net_lines,
            first_pins: self.first_pins,
            pin_lines: self.pin_lines,
        }
    }
}
