//! The first step of compiling: writes a cone as two-valued gates. Faults become ANDs with constant masks.
//!
//! A signal that may be X takes two gates, one for each of its [`Bounds`]. To keep that local, the code may *assume*
//! that a node which the good circuit knows throughout is known in every lane. It checks that wherever an X could
//! arrive, and a lane that fails the check is a *stray*, which has to be simulated again without the assumption.

use super::code::{Bounds, Code};
use super::gates::Gates;
use crate::faults::LaneGroup;
use crate::good::ConstantRails;
use crate::program::{Effect, Injector, Literal, Program, Shape};
use crate::simd::Lanes;

/// The entry of a node that has not been translated. No signal is 1 at least and 0 at most.
const UNSEEN: Bounds = Bounds { low: Literal::TRUE, high: Literal::FALSE };

/// What a group is compiled from.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) program: &'a Program,
    pub(super) group: &'a LaneGroup,
    pub(super) constants: &'a ConstantRails,
    pub(super) assumes_known: bool,
}

/// A fixed value, and the literal that the clock writes to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Register {
    pub(super) value: usize,
    pub(super) next: Literal,
}

#[derive(Debug)]
pub(super) struct Translator {
    pub(super) gates: Gates,
    pub(super) registers: Vec<Register>,
    /// Each node's signal. All are [`UNSEEN`] between groups.
    signals: Vec<Bounds>,
    good_nodes: Vec<u32>,
    /// The checks for strays, as a tree that is ORed together while it grows, so that few values stay alive.
    checks: Vec<Literal>,
    check_count: usize,
}

impl Translator {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            gates: Gates::default(),
            registers: Vec::new(),
            signals: vec![UNSEEN; program.node_count()],
            good_nodes: Vec::new(),
            checks: Vec::new(),
            check_count: 0,
        }
    }

    /// Makes the gates and the registers, and all of the code but its operations.
    pub(super) fn translate(&mut self, source: Source<'_>, cone: &[u32], code: &mut Code) {
        let Source { program, group, .. } = source;
        self.gates.reset();
        self.registers.clear();
        code.masks.clear();
        code.flip_flops.clear();
        code.outputs.clear();
        let (flip_flops, data) = (program.flip_flop_nodes(), program.data_nodes());
        for node in cone.iter().map(|&node| node as usize) {
            let [a, b] = match program.shapes[node] {
                Shape::Inner => continue,
                Shape::And if flip_flops.contains(&node) => {
                    let state = self.flip_flop(source, node - flip_flops.start);
                    code.flip_flops.push(((node - flip_flops.start) as u32, state));
                    [state, Bounds::TRUE]
                }
                Shape::And => {
                    let [a, b] = program.operands(node);
                    [self.signal(source, a), self.signal(source, b)]
                }
                Shape::Xor | Shape::Multiplexer => {
                    let pins = program.as_multiplexer(node).map(|pin| self.signal(source, pin));
                    [self.multiplexer(pins), Bounds::TRUE]
                }
            };
            let mut signal = match group.sites.get(node) {
                None => self.and(a, b),
                Some(&lanes) => {
                    MaskedAnd { translator: self, code, group, lanes: lanes & *group.alive() }.faulty_and(a, b)
                }
            };
            if !signal.is_binary() && source.assumes_known && source.constants.is_always_known(node) {
                signal = self.checked_to_be_known(signal);
            }
            self.signals[node] = signal;
            if node >= data.end {
                code.outputs.push(((node - data.end) as u32, signal.map(|literal| self.gates.kept(literal))));
            }
        }
        for &(flip_flop, state) in &code.flip_flops {
            let next = self.signal(source, Literal::of(data.start + flip_flop as usize));
            self.add_register(state.low, next.low);
            if !state.is_binary() {
                self.add_register(state.high, next.high);
            }
        }
        let strays = self.checks.drain(..).fold(Literal::FALSE, |all, check| self.gates.or(all, check));
        code.strays = self.gates.kept(strays);
        self.check_count = 0;
        cone.iter().copied().chain(self.good_nodes.drain(..)).for_each(|node| self.signals[node as usize] = UNSEEN);
    }

    #[inline(always)]
    fn signal(&mut self, source: Source<'_>, literal: Literal) -> Bounds {
        if self.signals[literal.node()] == UNSEEN {
            self.add_good_node(source.constants, literal.node());
        }
        self.signals[literal.node()].inverted_if(literal.is_inverted())
    }

    /// Translates a node outside the cone, which has its good value in every lane.
    fn add_good_node(&mut self, constants: &ConstantRails, node: usize) {
        let mut rail = |rail: Literal| constants.constant(rail).unwrap_or_else(|| self.gates.good(rail));
        let low = rail(Literal::of(node));
        let high = if constants.is_always_known(node) { low } else { !rail(!Literal::of(node)) };
        self.signals[node] = Bounds { low, high };
        // The constant is read by every buffer, and never changes.
        self.good_nodes.extend((node != Literal::FALSE.node()).then_some(node as u32));
    }

    /// A flip-flop is stored inverted if its data input is, so that the last gate can write straight to it.
    fn flip_flop(&mut self, Source { program, constants, assumes_known, .. }: Source<'_>, flip_flop: usize) -> Bounds {
        let (node, data) = (program.flip_flop_nodes().start + flip_flop, program.data_nodes().start + flip_flop);
        let is_binary = assumes_known && constants.is_always_known(node) && constants.is_always_known(data);
        let low = self.gates.fixed();
        let high = if is_binary { low } else { self.gates.fixed() };
        Bounds { low, high }.inverted_if(program.operands(data)[0].is_inverted())
    }

    fn add_register(&mut self, state: Literal, next: Literal) {
        let next = self.gates.kept(next.inverted_if(state.is_inverted()));
        self.registers.push(Register { value: state.node(), next });
    }

    #[inline(always)]
    fn and(&mut self, a: Bounds, b: Bounds) -> Bounds {
        let low = self.gates.and(a.low, b.low);
        Bounds { low, high: if a.is_binary() && b.is_binary() { low } else { self.gates.and(a.high, b.high) } }
    }

    #[inline]
    fn multiplexer(&mut self, [select, if_zero, if_one]: [Bounds; 3]) -> Bounds {
        let gates = &mut self.gates;
        if select.is_binary() {
            let low = gates.multiplexer(select.low, if_zero.low, if_one.low);
            let is_binary = if_zero.is_binary() && if_one.is_binary();
            let high = if is_binary { low } else { gates.multiplexer(select.low, if_zero.high, if_one.high) };
            return Bounds { low, high };
        }
        // It is surely 1 if each input that may be chosen is, and it may be 1 if one of those may.
        let low = [gates.or(if_zero.low, select.low), gates.or(if_one.low, !select.high)];
        let high = [gates.and(if_zero.high, !select.low), gates.and(if_one.high, select.high)];
        Bounds { low: gates.and(low[0], low[1]), high: gates.or(high[0], high[1]) }
    }

    fn checked_to_be_known(&mut self, signal: Bounds) -> Bounds {
        let mut check = self.gates.and(signal.high, !signal.low);
        for _ in 0..self.check_count.trailing_ones() {
            let earlier = self.checks.pop().expect("there is one for each bit of the count");
            check = self.gates.or(earlier, check);
        }
        self.checks.push(check);
        self.check_count += 1;
        Bounds::binary(signal.low)
    }
}

/// Writes the gates for a node that has faults in these lanes.
struct MaskedAnd<'a> {
    translator: &'a mut Translator,
    code: &'a mut Code,
    group: &'a LaneGroup,
    lanes: Lanes,
}

impl Injector for MaskedAnd<'_> {
    type Value = Bounds;

    #[inline]
    fn and(&mut self, a: Bounds, b: Bounds) -> Bounds {
        self.translator.and(a, b)
    }

    #[inline]
    fn force(&mut self, signal: Bounds, effect: Effect, level: bool) -> Bounds {
        let lanes = self.lanes & self.group.effects[effect as usize];
        if lanes.is_empty() {
            return signal;
        }
        let mask = self.translator.gates.fixed();
        self.code.masks.push((mask, lanes));
        // An AND with the inverted mask forces 0. Between two inverters it forces 1.
        self.and(signal.inverted_if(level), Bounds::binary(!mask)).inverted_if(level)
    }
}
