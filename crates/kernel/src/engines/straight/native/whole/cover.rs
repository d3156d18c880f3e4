//! The circuit as gates of up to three pins, on which every fault is a *forcing*: some lines held at 0 or 1.

use crate::program::{Effect, FIRST_INPUT, Literal, Program, Shape, Site, Terminal};

/// A gate's lines are its three pins, and then this.
pub(super) const OUTPUT: usize = 3;

/// A bit for each line and level. A pin's level is that of the node which it reads, before any inversion.
pub(super) type Forcing = u8;

pub(super) fn forcing(line: usize, level: bool) -> Forcing {
    1 << (2 * line + usize::from(level))
}

/// What holds a signal at 0, and what holds it at 1.
type Forcings = [Forcing; 2];

fn inverted_if([at_zero, at_one]: Forcings, inverts: bool) -> Forcings {
    if inverts { [at_one, at_zero] } else { [at_zero, at_one] }
}

fn of_line(line: usize) -> Forcings {
    [false, true].map(|level| forcing(line, level))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    /// An input or a flip-flop, which has no pins.
    Source,
    Buffer,
    And,
    /// The AND of the third pin with that of the first two, which may be inverted.
    NestedAnd {
        inverts_pair: bool,
    },
    Xor,
    /// The select, the input for 0 and the input for 1.
    Multiplexer,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    /// The node whose value it gives. It also stands for those that nothing else reads.
    pub(super) root: u32,
    pub(super) function: Function,
    /// A spare pin is the constant.
    pub(super) pins: [Literal; 3],
    pub(super) inverts_output: bool,
}

/// The gate that a node is part of, and what each effect on the node comes to there.
#[derive(Clone, Copy, Debug, Default)]
struct Part {
    root: u32,
    forcings: [Forcing; Effect::ALL.len()],
}

/// Where each fault goes.
#[derive(Debug)]
pub(super) struct Parts(Vec<Part>);

impl Parts {
    /// The root of the fault's gate, and its forcing. That is empty if the node feeds no output and no flip-flop.
    pub(super) fn of(&self, site: Site) -> (u32, Forcing) {
        let part = self.0[site.node()];
        (part.root, part.forcings[site.effect as usize])
    }
}

/// The gates that feed an output or a flip-flop, in depth-first order.
pub(super) fn cover(program: &Program) -> (Vec<Gate>, Parts) {
    let count = program.node_count();
    let mut covering = Covering { program, root: 0, parts: vec![Part::default(); count] };
    let (mut is_root, mut gates) = (vec![false; count], Vec::new());
    is_root[program.data_nodes().start..].fill(true);
    for node in program.schedule(1).into_iter().rev() {
        if is_root[node as usize] && node as usize >= FIRST_INPUT {
            let gate = covering.gate(node);
            gate.pins.iter().for_each(|pin| is_root[pin.node()] = true);
            gates.push(gate);
        }
    }
    gates.reverse();
    (gates, Parts(covering.parts))
}

struct Covering<'a> {
    program: &'a Program,
    root: u32,
    parts: Vec<Part>,
}

impl Covering<'_> {
    fn gate(&mut self, root: u32) -> Gate {
        self.root = root;
        // The buffers at the output are part of the gate, and so is the one node that only they read.
        let mut top = Literal::of(root as usize);
        while self.is_buffer(top.node()) && self.has_one_reader(self.program.operands(top.node())[0].node()) {
            self.note(top.node(), inverted_if(of_line(OUTPUT), top.is_inverted()), [[0; 2]; 2]);
            top = self.program.operands(top.node())[0].inverted_if(top.is_inverted());
        }
        let (node, mut pins) = (top.node(), [Literal::FALSE; 3]);
        let (mut sides, operands) = ([[0; 2]; 2], self.program.operands(node));
        let function = match self.program.shapes[node] {
            _ if node < self.program.source_count() => Function::Source,
            _ if self.is_buffer(node) => {
                pins[0] = operands[0];
                Function::Buffer
            }
            Shape::And | Shape::Inner => self.and(operands, &mut pins, &mut sides),
            shape @ (Shape::Xor | Shape::Multiplexer) => {
                let (function, count) =
                    if shape == Shape::Xor { (Function::Xor, 2) } else { (Function::Multiplexer, 3) };
                for (line, literal) in self.program.as_multiplexer(node).into_iter().enumerate().take(count) {
                    // Several nodes of the gate read such a pin, but nothing else does.
                    (pins[line], _) = self.pin(line, literal, true);
                }
                function
            }
        };
        self.note(node, inverted_if(of_line(OUTPUT), top.is_inverted()), sides);
        Gate { root, function, pins, inverts_output: top.is_inverted() }
    }

    /// Fills in the pins of an AND, and the forcings of its two operands.
    fn and(&mut self, operands: [Literal; 2], pins: &mut [Literal; 3], sides: &mut [Forcings; 2]) -> Function {
        let is_pair =
            |node| self.has_one_reader(node) && self.program.shapes[node] == Shape::And && !self.is_buffer(node);
        let Some(side) = operands.iter().rposition(|operand| is_pair(operand.node())) else {
            *sides = self.pair(operands, pins);
            return Function::And;
        };
        let inner = operands[side];
        let [a, b] = self.pair(self.program.operands(inner.node()), pins);
        let output = [a[0], a[1] | b[1]];
        self.note(inner.node(), output, [a, b]);
        sides[side] = inverted_if(output, inner.is_inverted());
        (pins[2], sides[1 - side]) = self.pin(2, operands[1 - side], false);
        Function::NestedAnd { inverts_pair: inner.is_inverted() }
    }

    fn pair(&mut self, operands: [Literal; 2], pins: &mut [Literal; 3]) -> [Forcings; 2] {
        [0, 1].map(|line| {
            let forcings;
            (pins[line], forcings) = self.pin(line, operands[line], false);
            forcings
        })
    }

    /// Gives what a pin reads, past a buffer that only it does, and the forcings of the literal.
    fn pin(&mut self, line: usize, literal: Literal, is_exclusive: bool) -> (Literal, Forcings) {
        let (node, mut pin) = (literal.node(), literal);
        if self.is_buffer(node) && (is_exclusive || self.has_one_reader(node)) {
            let buffered = self.program.operands(node)[0];
            self.note(node, inverted_if(of_line(line), buffered.is_inverted()), [[0; 2]; 2]);
            pin = buffered.inverted_if(literal.is_inverted());
        }
        (pin, inverted_if(of_line(line), pin.is_inverted()))
    }

    fn note(&mut self, node: usize, output: Forcings, [a, b]: [Forcings; 2]) {
        self.parts[node].root = self.root;
        for effect in Effect::ALL {
            let (terminal, level) = effect.stuck();
            let forcings = match terminal {
                Terminal::PinA => a,
                Terminal::PinB => b,
                Terminal::Output => output,
            };
            self.parts[node].forcings[effect as usize] = forcings[usize::from(level)];
        }
    }

    fn is_buffer(&self, node: usize) -> bool {
        node >= self.program.source_count() && self.program.operands(node)[1] == Literal::TRUE
    }

    fn has_one_reader(&self, node: usize) -> bool {
        node >= self.program.source_count() && self.program.readers_of(node).len() == 1
    }
}
