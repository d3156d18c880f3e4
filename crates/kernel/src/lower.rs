//! Turns a circuit's gates into a [`Program`], keeping a spot for every fault.

use stuckat_netlist::{Circuit, Driver, NetId, Reader};

use crate::program::{FALSE, FIRST_INPUT, Literal, Node, Program, READER_PADDING, Spot, TRUE, UNKNOWN, node_of};

/// A signal on its way to a pin.
#[derive(Clone, Copy, Default)]
struct Wire {
    literal: Literal,
    /// Nothing else reads the node, so a fault on the wire is a fault on the node.
    exclusive: bool,
}

/// What decides a node's final number.
#[derive(Clone, Copy)]
enum Role {
    Source(u32),
    Gate,
    Data(u32),
    Output(u32),
}

struct Draft {
    a: Literal,
    b: Literal,
    level: u32,
    role: Role,
}

/// The nodes so far, in depth-first order.
struct Lowering<'a> {
    circuit: &'a Circuit,
    drafts: Vec<Draft>,
    wires: Vec<Wire>,
    first_pins: Vec<u32>,
    pin_spots: Vec<Spot>,
    output_literals: Vec<Literal>,
    operands: Vec<Literal>,
}

fn spot_on(literal: Literal) -> Spot {
    Spot { node: literal >> 1, pin: None, inverted: literal & 1 == 1 }
}

pub(crate) fn lower(circuit: &Circuit) -> Program {
    let mut first_pins = Vec::with_capacity(circuit.net_count());
    let pin_count = circuit.nets().fold(0, |count, net| {
        first_pins.push(count as u32);
        count + circuit.pins(net).len()
    });
    let mut lowering = Lowering {
        circuit,
        drafts: Vec::with_capacity(pin_count + circuit.inputs().len() + circuit.outputs().len() + FIRST_INPUT),
        wires: vec![Wire::default(); circuit.net_count()],
        first_pins,
        pin_spots: vec![Spot::default(); pin_count],
        output_literals: vec![FALSE; circuit.outputs().len()],
        operands: Vec::new(),
    };
    let mut columns = vec![0; circuit.net_count()];
    for (column, net) in (FIRST_INPUT as u32..).zip(circuit.inputs().iter().chain(circuit.flip_flops())) {
        columns[net.index()] = column;
    }
    lowering.source(0);
    lowering.source(1);
    for &net in circuit.order() {
        lowering.lower_net(net, &columns);
    }
    let net_spots = lowering.resolve_spots();
    lowering.renumber(net_spots)
}

impl Lowering<'_> {
    fn push(&mut self, a: Literal, b: Literal, role: Role) -> Literal {
        let level = 1 + self.drafts[node_of(a)].level.max(self.drafts[node_of(b)].level);
        self.drafts.push(Draft { a, b, level, role });
        2 * (self.drafts.len() as u32 - 1)
    }

    fn source(&mut self, number: u32) -> Literal {
        let literal = 2 * self.drafts.len() as u32;
        self.drafts.push(Draft { a: literal, b: TRUE, level: 0, role: Role::Source(number) });
        literal
    }

    fn and(&mut self, a: Literal, b: Literal) -> Literal {
        self.push(a, b, Role::Gate)
    }

    fn or(&mut self, a: Literal, b: Literal) -> Literal {
        self.and(a ^ 1, b ^ 1) ^ 1
    }

    fn make_exclusive(&mut self, wire: Wire) -> Literal {
        if wire.exclusive { wire.literal } else { self.and(wire.literal, TRUE) }
    }

    fn pin_wire(&self, net: NetId) -> Wire {
        let wire = self.wires[net.index()];
        Wire { exclusive: wire.exclusive && self.circuit.readers(net).len() == 1, ..wire }
    }

    fn pin_spot(&mut self, gate: NetId, pin: usize) -> &mut Spot {
        &mut self.pin_spots[self.first_pins[gate.index()] as usize + pin]
    }

    /// A pin that several ANDs will read needs a node of its own to carry its faults.
    fn shared_pin(&mut self, gate: NetId, pin: usize) -> Literal {
        let literal = self.make_exclusive(self.pin_wire(self.circuit.pins(gate)[pin]));
        *self.pin_spot(gate, pin) = spot_on(literal);
        literal
    }

    fn lower_net(&mut self, net: NetId, columns: &[u32]) {
        let circuit = self.circuit;
        let (driver, pins) = (circuit.driver(net), circuit.pins(net));
        let own = |literal| Wire { literal, exclusive: true };
        let mut wire = match driver {
            Driver::Input | Driver::FlipFlop => own(self.source(columns[net.index()])),
            Driver::Undriven => own(self.and(UNKNOWN, TRUE)),
            Driver::Constant(value) => own(self.and(Literal::from(value), TRUE)),
            _ if pins.len() == 1 => self.pin_wire(pins[0]),
            Driver::Xor | Driver::Xnor => own(self.parity(net)),
            Driver::Mux => own(self.multiplexer(net)),
            Driver::Or | Driver::Nor => own(self.conjunction(net, true) ^ 1),
            _ => own(self.conjunction(net, false)),
        };
        wire.literal ^= Literal::from(driver.inverts());
        if circuit.readers(net).len() != 1 {
            wire = own(self.make_exclusive(wire));
        }
        self.wires[net.index()] = wire;

        for &reader in circuit.readers(net) {
            match reader {
                Reader::Output(column) => {
                    self.output_literals[column as usize] = self.push(wire.literal, TRUE, Role::Output(column));
                }
                Reader::Pin { gate, .. } if circuit.driver(gate) == Driver::FlipFlop => {
                    let flip_flop = columns[gate.index()] - (FIRST_INPUT + circuit.inputs().len()) as u32;
                    let data = self.push(wire.literal, TRUE, Role::Data(flip_flop));
                    *self.pin_spot(gate, 0) = spot_on(data);
                }
                Reader::Pin { .. } => {}
            }
        }
    }

    /// A balanced tree of ANDs: operands pair off from the front, and results join the back.
    fn conjunction(&mut self, gate: NetId, invert_pins: bool) -> Literal {
        let pins = self.circuit.pins(gate);
        self.operands.clear();
        self.operands.extend(pins.iter().map(|pin| self.wires[pin.index()].literal ^ Literal::from(invert_pins)));
        let mut result = FALSE;
        for first in (0..2 * (pins.len() - 1)).step_by(2) {
            result = self.and(self.operands[first], self.operands[first + 1]);
            self.operands.push(result);
            for pin in first..pins.len().min(first + 2) {
                *self.pin_spot(gate, pin) = Spot { node: result >> 1, pin: Some(pin != first), inverted: invert_pins };
            }
        }
        result
    }

    fn parity(&mut self, gate: NetId) -> Literal {
        let count = self.circuit.pins(gate).len();
        self.operands.clear();
        for pin in 0..count {
            let literal = self.shared_pin(gate, pin);
            self.operands.push(literal);
        }
        let mut result = FALSE;
        for first in (0..2 * (count - 1)).step_by(2) {
            let (a, b) = (self.operands[first], self.operands[first + 1]);
            let (only_a, only_b) = (self.and(a, b ^ 1), self.and(a ^ 1, b));
            result = self.or(only_a, only_b);
            self.operands.push(result);
        }
        result
    }

    /// The third term keeps the output known where the data inputs agree and the select is X.
    fn multiplexer(&mut self, gate: NetId) -> Literal {
        let [select, if_zero, if_one] = [0, 1, 2].map(|pin| self.shared_pin(gate, pin));
        let terms = [(select ^ 1, if_zero), (select, if_one), (if_zero, if_one)].map(|(a, b)| self.and(a, b));
        let chosen = self.or(terms[0], terms[1]);
        self.or(chosen, terms[2])
    }

    /// Inverters and buffers have no node, so their faults go to the next node up or down their wire.
    fn resolve_spots(&mut self) -> Vec<Spot> {
        let circuit = self.circuit;
        let mut net_spots = vec![Spot::default(); circuit.net_count()];
        for &net in circuit.order().iter().rev() {
            let wire = self.wires[net.index()];
            let spot = match circuit.readers(net) {
                [Reader::Pin { gate, pin }] if !wire.exclusive => *self.pin_spot(*gate, *pin as usize),
                [Reader::Output(column)] if !wire.exclusive => spot_on(self.output_literals[*column as usize]),
                _ => spot_on(wire.literal),
            };
            net_spots[net.index()] = spot;
            let driver = circuit.driver(net);
            if driver.is_gate() && circuit.pins(net).len() == 1 {
                *self.pin_spot(net, 0) = Spot { inverted: spot.inverted != driver.inverts(), ..spot };
            }
        }
        net_spots
    }

    fn renumber(self, mut net_spots: Vec<Spot>) -> Program {
        let Self { circuit, drafts, wires, first_pins, mut pin_spots, .. } = self;
        let (inputs, flip_flops, outputs) =
            (circuit.inputs().len(), circuit.flip_flops().len(), circuit.outputs().len());
        let gates = || drafts.iter().filter(|draft| matches!(draft.role, Role::Gate));
        let depth = gates().map(|draft| draft.level as usize).max().unwrap_or(0);
        let mut level_starts = vec![0; depth + 4];
        level_starts[1] = (FIRST_INPUT + inputs + flip_flops) as u32;
        gates().for_each(|draft| level_starts[draft.level as usize + 1] += 1);
        level_starts[depth + 2..].copy_from_slice(&[flip_flops as u32, outputs as u32]);
        for level in 1..level_starts.len() {
            level_starts[level] += level_starts[level - 1];
        }

        let mut free = level_starts.clone();
        let mut numbers = Vec::with_capacity(drafts.len());
        let mut places = vec![0; drafts.len()];
        let mut nodes = vec![Node { a: FALSE, b: TRUE, first_reader: 0, reader_count: 0 }; drafts.len()];
        let renamed = |numbers: &[u32], literal: Literal| 2 * numbers[node_of(literal)] + (literal & 1);
        for (place, draft) in (0..).zip(&drafts) {
            let number = match draft.role {
                Role::Source(number) => number,
                Role::Data(index) => level_starts[depth + 1] + index,
                Role::Output(index) => level_starts[depth + 2] + index,
                Role::Gate => {
                    free[draft.level as usize] += 1;
                    free[draft.level as usize] - 1
                }
            };
            numbers.push(number);
            places[number as usize] = place;
            let node = &mut nodes[number as usize];
            (node.a, node.b) = (renamed(&numbers, draft.a), renamed(&numbers, draft.b));
        }
        for spot in net_spots.iter_mut().chain(&mut pin_spots) {
            spot.node = numbers[spot.node as usize];
        }
        let readers = index_readers(&mut nodes, level_starts[1] as usize);
        let net_literals = wires.iter().map(|wire| renamed(&numbers, wire.literal)).collect();
        Program {
            nodes,
            readers,
            level_starts,
            places,
            inputs,
            flip_flops,
            outputs,
            net_literals,
            net_spots,
            first_pins,
            pin_spots,
            choices: Default::default(),
            routes: Default::default(),
        }
    }
}

/// Lists each node's readers. The constant never changes, so it needs none.
fn index_readers(nodes: &mut [Node], sources: usize) -> Vec<u32> {
    let operands = |node: Node| [node_of(node.a), node_of(node.b)].into_iter().filter(|&operand| operand != 0);
    for reader in sources..nodes.len() {
        operands(nodes[reader]).for_each(|operand| nodes[operand].reader_count += 1);
    }
    let mut total = 0;
    for node in nodes.iter_mut() {
        total += node.reader_count;
        node.first_reader = total;
    }
    let mut readers = vec![0; total as usize + READER_PADDING];
    for reader in (sources..nodes.len()).rev() {
        for operand in operands(nodes[reader]) {
            nodes[operand].first_reader -= 1;
            readers[nodes[operand].first_reader as usize] = reader as u32;
        }
    }
    readers
}
