//! The X screen: which faults have filled their circuit with so much X that they can never be detected?
//!
//! For each node it gathers what the rest of the test *may* do: give the faulty circuit a 1, or a 0, and do either
//! where the good circuit has the opposite. It starts from the present state and from every value that the inputs still
//! take, and clocks until nothing is added. An output that may never be opposite cannot detect the fault.

use std::collections::BTreeMap;

use stuckat_netlist::Logic;

use super::inputs_ahead::InputsAhead;
use crate::bits::SparseQueue;
use crate::faults::LiveFault;
use crate::program::{Effect, Injector, Literal, Program, Shape};

/// A bit for each fault of a batch. The highest has no fault, and so follows the good circuit.
type Circuits = u128;
const BATCH: usize = Circuits::BITS as usize - 1;

/// The circuits in which a signal may be 1 and may be 0, and those in which the good circuit may then be opposite.
#[derive(Clone, Copy, Default, PartialEq)]
struct Possible {
    known: [Circuits; 2],
    opposite: [Circuits; 2],
}

fn all_if(condition: bool) -> Circuits {
    Circuits::from(condition).wrapping_neg()
}

impl Possible {
    fn everywhere(rails: [bool; 2]) -> Self {
        Self { known: rails.map(all_if), opposite: [0; 2] }
    }

    /// A bit that a memory gives. It may be anything, but opposite only in those circuits.
    fn any_word(opposite: Circuits) -> Self {
        Self { known: [Circuits::MAX; 2], opposite: [opposite; 2] }
    }

    /// All circuits, if the good one may have that rail set.
    fn good(self, rail: usize) -> Circuits {
        all_if(self.known[rail] >> BATCH == 1)
    }

    fn or_else(self, other: Self) -> Self {
        let either = |a: [Circuits; 2], b: [Circuits; 2]| [a[0] | b[0], a[1] | b[1]];
        Self { known: either(self.known, other.known), opposite: either(self.opposite, other.opposite) }
    }

    fn within(self, circuits: Circuits) -> Self {
        Self { known: self.known.map(|rail| rail & circuits), opposite: self.opposite.map(|rail| rail & circuits) }
    }

    fn inverted_if(&self, inverts: bool) -> Self {
        let rails = [usize::from(inverts), usize::from(!inverts)];
        Self { known: rails.map(|rail| self.known[rail]), opposite: rails.map(|rail| self.opposite[rail]) }
    }

    fn and(self, other: Self) -> Self {
        Self {
            known: [self.known[0] & other.known[0], self.known[1] | other.known[1]],
            opposite: [
                self.opposite[0] & other.known[0] | other.opposite[0] & self.known[0],
                self.opposite[1] & other.good(0) | other.opposite[1] & self.good(0),
            ],
        }
    }

    /// Taken AND by AND, a select that may be either would seem able to shut out both inputs at once.
    /// The inputs of an XOR never agree, so it is X wherever its select is.
    fn select(self, if_zero: Self, if_one: Self, may_agree: bool) -> Self {
        let [is_one, is_zero] = self.known;
        let shows_zero = |rail: usize| is_zero | if_one.known[rail] & all_if(may_agree);
        let shows_one = |rail: usize| is_one | if_zero.known[rail] & all_if(may_agree);
        let known = |rail: usize| if_zero.known[rail] & shows_zero(rail) | if_one.known[rail] & shows_one(rail);
        let opposite = |rail: usize| {
            let passed = if_zero.opposite[rail] & shows_zero(rail) | if_one.opposite[rail] & shows_one(rail);
            let chosen_wrongly = self.opposite[0] & if_one.known[rail] & if_zero.good(1 - rail)
                | self.opposite[1] & if_zero.known[rail] & if_one.good(1 - rail);
            passed | chosen_wrongly
        };
        Self { known: [known(0), known(1)], opposite: [opposite(0), opposite(1)] }
    }
}

/// The circuits that have each effect on one node.
#[derive(Clone, Default)]
struct NodeFaults([Circuits; Effect::ALL.len()]);

impl Injector for NodeFaults {
    type Value = Possible;

    fn and(&mut self, a: Possible, b: Possible) -> Possible {
        a.and(b)
    }

    fn force(&mut self, mut signal: Possible, effect: Effect, level: bool) -> Possible {
        let (circuits, set, cleared) = (self.0[effect as usize], usize::from(!level), usize::from(level));
        signal.opposite[set] |= circuits & signal.good(cleared);
        signal.known[set] |= circuits;
        signal.opposite[cleared] &= !circuits;
        signal.known[cleared] &= !circuits;
        signal
    }
}

/// The X screen at one vector of a test.
pub struct UnknownScreen<'a> {
    program: &'a Program,
    good_state: Vec<Logic>,
    /// What the flip-flops may hold after a restart, if one is to come.
    restart_state: Option<&'a [Logic]>,
    /// What the sources may be, before any fault on them acts.
    sources: Vec<Possible>,
    signals: Vec<Possible>,
    /// The faults of the batch in hand.
    sites: BTreeMap<usize, NodeFaults>,
    has_fault: Vec<bool>,
    /// The nodes that may have more to gain.
    queue: SparseQueue,
}

impl<'a> UnknownScreen<'a> {
    /// A screen for faults that stand before that vector, where the good circuit has that state.
    pub fn new(
        program: &'a Program,
        (vector, good_state): (usize, Vec<Logic>),
        inputs: &InputsAhead,
        start: &'a [Logic],
    ) -> Self {
        let constants = [Logic::Zero, Logic::X].map(Logic::rails);
        let sources = constants.into_iter().chain(inputs.rails_from(vector)).map(Possible::everywhere).collect();
        let restart_state = inputs.has_restart_after(vector).then_some(start);
        let count = program.node_count();
        let (signals, has_fault, queue) =
            (vec![Possible::default(); count], vec![false; count], SparseQueue::new(count));
        Self { program, good_state, restart_state, sources, signals, sites: BTreeMap::new(), has_fault, queue }
    }

    /// Tells each fault if the rest of the test cannot detect it.
    pub fn screen(&mut self, faults: &mut [&mut LiveFault]) {
        for batch in faults.chunks_mut(BATCH) {
            let undetectable = self.undetectable(batch);
            for (circuit, fault) in batch.iter_mut().enumerate() {
                fault.is_undetectable |= undetectable >> circuit & 1 == 1;
            }
        }
    }

    fn undetectable(&mut self, batch: &[&mut LiveFault]) -> Circuits {
        let program = self.program;
        self.load_sites(batch);
        self.load_states(batch);
        for node in (0..program.node_count()).filter(|&node| program.shapes[node] != Shape::Inner) {
            self.signals[node] = self.evaluate(node);
        }
        let mut open = (1 << batch.len()) - 1;
        loop {
            for output in &self.signals[program.output_nodes()] {
                open &= !(output.opposite[0] | output.opposite[1]);
            }
            if open == 0 || !self.clock(open | 1 << BATCH) {
                return open;
            }
            self.settle();
        }
    }

    fn load_sites(&mut self, batch: &[&mut LiveFault]) {
        std::mem::take(&mut self.sites).into_keys().for_each(|node| self.has_fault[node] = false);
        for (circuit, site) in batch.iter().map(|fault| fault.site).enumerate() {
            self.sites.entry(site.node()).or_default().0[site.effect as usize] |= 1 << circuit;
            self.has_fault[site.node()] = true;
        }
    }

    fn load_states(&mut self, batch: &[&mut LiveFault]) {
        let first = self.program.flip_flop_nodes().start;
        self.sources.truncate(first);
        self.sources.extend(self.good_state.iter().map(|value| Possible::everywhere(value.rails())));
        let states = &mut self.sources[first..];
        for (circuit, fault) in batch.iter().enumerate() {
            for (flip_flop, flips) in fault.flipped_flip_flops() {
                (0..2).for_each(|rail| states[flip_flop].known[rail] ^= Circuits::from(flips[rail]) << circuit);
            }
        }
        for state in states.iter_mut() {
            state.opposite = [state.known[0] & state.good(1), state.known[1] & state.good(0)];
        }
        for (state, start) in states.iter_mut().zip(self.restart_state.unwrap_or_default()) {
            *state = state.or_else(Possible::everywhere(start.rails()));
        }
        for read in &self.program.memories.reads {
            let array = &self.program.memories()[read.memory];
            let has_opposite =
                |fault: &LiveFault| fault.words.as_ref().is_some_and(|it| it[read.memory].may_have_opposite(array));
            let opposite = batch.iter().rev().fold(0, |all, fault| all << 1 | Circuits::from(has_opposite(fault)));
            states[read.word.clone()].fill(Possible::any_word(opposite));
        }
    }

    /// Adds what the data inputs may be to what the flip-flops may be, and gives whether those circuits gained by it.
    fn clock(&mut self, circuits: Circuits) -> bool {
        let program = self.program;
        for (flip_flop, data) in program.flip_flop_nodes().zip(program.data_nodes()) {
            self.grow(flip_flop, self.signals[data].within(circuits));
        }
        // Accesses that are nowhere opposite could be the same access, and so cannot give opposite words.
        for read in &program.memories.reads {
            let address = read.address.iter().map(|bit| program.memories.address_nodes[bit.node()].node as usize);
            let writes = program.memories()[read.memory].writes.iter().flat_map(|port| port.pins()).flatten();
            let pins = address.chain(writes.map(|taker| program.data_nodes().start + taker));
            let opposite = pins.fold(0, |all, pin| all | self.signals[pin].opposite[0] | self.signals[pin].opposite[1]);
            for word in read.word.clone() {
                self.grow(program.flip_flop_nodes().start + word, Possible::any_word(opposite & circuits));
            }
        }
        !self.queue.is_empty()
    }

    fn grow(&mut self, flip_flop: usize, more: Possible) {
        let state = &mut self.sources[flip_flop];
        let grown = state.or_else(more);
        if std::mem::replace(state, grown) != grown {
            self.queue.insert(flip_flop);
        }
    }

    fn settle(&mut self) {
        let mut node = 0;
        while let Some(next) = self.queue.pop(node) {
            node = next;
            if self.program.shapes[node] != Shape::Inner {
                let signal = self.evaluate(node);
                if std::mem::replace(&mut self.signals[node], signal) == signal {
                    continue;
                }
            }
            self.program.readers_of(node).iter().for_each(|&reader| self.queue.insert(reader as usize));
        }
    }

    #[inline(always)]
    fn evaluate(&self, node: usize) -> Possible {
        let read = |literal: Literal| self.signals[literal.node()].inverted_if(literal.is_inverted());
        let always = Possible::everywhere([true, false]);
        let [a, b] = match self.program.shapes[node] {
            Shape::And if node < self.sources.len() => [self.sources[node], always],
            Shape::And | Shape::Inner => self.program.operands(node).map(read),
            shape @ (Shape::Xor | Shape::Multiplexer) => {
                let [select, if_zero, if_one] = self.program.as_multiplexer(node).map(read);
                [select.select(if_zero, if_one, shape == Shape::Multiplexer), always]
            }
        };
        if self.has_fault[node] { self.sites[&node].clone().faulty_and(a, b) } else { a.and(b) }
    }
}
