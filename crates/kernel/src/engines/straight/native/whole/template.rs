//! The whole circuit's code with no fault in it, and what is needed to put faults in.

use std::ops::Range;

use stuckat_core::Simd;

use super::cover::{Function, Gate, OUTPUT, Parts, cover};
use crate::engines::straight::code::{Bounds, Code};
use crate::engines::straight::native::listing::{Bank, Listing, Operand};
use crate::engines::straight::native::registers::{Instruction, RegisterAllocator};
use crate::engines::straight::native::steps::{NO_PIN, NOT_KEPT, NOWHERE, PIN_TABLES, Step, Steps, inverted_if};
use crate::program::{Literal, Program, Table};
use crate::simd::{Lanes, with_simd};

/// For each pin of a step and for its result, the line of its gate that it is, if any.
pub(super) type Lines = [Option<u8>; 4];

#[derive(Debug)]
pub(super) struct Template {
    /// It has a mark at each end, and one on each side of each step's own instruction.
    pub(super) listing: Listing,
    pub(super) instructions: Vec<Instruction>,
    pub(super) lines: Vec<Lines>,
    /// For each node, the steps of the gate whose root it is. A flip-flop has none, and they come before all others.
    pub(super) steps_by_root: Vec<Range<u32>>,
    pub(super) parts: Parts,
    pub(super) code: Code,
}

impl Template {
    /// If it does not `follow_unknown`, each signal takes one value and must never be X.
    pub(super) fn of(program: &Program, follows_unknown: bool) -> &Self {
        let table = if follows_unknown { Table::WholeOnTwoRails } else { Table::WholeOnOneRail };
        program.derived.get(table, || Self::new(program, 1 + usize::from(follows_unknown)))
    }

    fn new(program: &Program, rails: usize) -> Self {
        let (mut gates, parts) = cover(program);
        // A gate that holds or loads a flip-flop goes last, so that it can write in place.
        let (flip_flops, data) = (program.flip_flop_nodes(), program.data_nodes());
        let is_hold = |gate: &mut Gate| {
            let reads = |flip_flop| gate.pins.iter().any(|pin| pin.node() == flip_flop);
            data.contains(&(gate.root as usize)) && reads(gate.root as usize - data.start + flip_flops.start)
        };
        let holds: Vec<_> = gates.extract_if(.., is_hold).collect();

        let mut writer = Writer::new(program, rails);
        let mut steps_by_root = vec![0..0; program.node_count()];
        for gate in gates.iter().chain(&holds).filter(|gate| !flip_flops.contains(&(gate.root as usize))) {
            let first = writer.lines.len() as u32;
            writer.add(gate);
            steps_by_root[gate.root as usize] = first..writer.lines.len() as u32;
        }
        let Writer { steps, lines, mut code, .. } = writer;
        let (mut listing, mut instructions) = (Listing::new(size_of::<Lanes>()), Vec::with_capacity(lines.len()));
        listing.mark();
        code.slot_count = with_simd(
            Simd::Avx512,
            #[inline(always)]
            || RegisterAllocator::default().assemble(&steps, &mut listing, Some(&mut instructions)),
        );
        listing.mark();
        Self { listing, instructions, lines, steps_by_root, parts, code }
    }
}

/// Gives a step's table from those of its pins.
type OfThreeTables = fn([u8; 3]) -> u8;

/// One of the [`Bounds`] of something that a step reads.
#[derive(Clone, Copy)]
struct Term {
    value: u32,
    is_inverted: bool,
    line: Option<u8>,
}

impl Term {
    const NONE: Self = Self::inner(NO_PIN);

    const fn inner(value: u32) -> Self {
        Self { value, is_inverted: false, line: None }
    }
}

struct Writer<'a> {
    program: &'a Program,
    rails: usize,
    steps: Steps,
    lines: Vec<Lines>,
    code: Code,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, rails: usize) -> Self {
        let mut writer = Self { program, rails, steps: Steps::default(), lines: Vec::new(), code: Code::default() };
        writer.steps.places.resize(1 + rails * program.node_count(), NOWHERE);
        let [zeros, ones] = [(); 2].map(|()| writer.steps.new_slot());
        writer.code.masks.push((Literal::of(ones.index as usize), Lanes::ALL));
        for (constant, high) in [(Literal::FALSE, zeros), (Literal::UNKNOWN, ones)] {
            writer.place(constant.node(), [zeros, high]);
        }
        writer.code.flip_flops = (0..program.flip_flops as u32).map(|number| (number, Bounds::TRUE)).collect();
        // Slots are given out in the order of their use, which the cache can foresee.
        let mut flip_flops: Vec<_> = program.flip_flop_nodes().enumerate().collect();
        flip_flops.sort_unstable_by_key(|&(_, node)| program.place(node));
        for (number, node) in flip_flops {
            let (slots, bounds) = writer.new_slots();
            writer.place(node, slots);
            writer.code.flip_flops[number].1 = bounds;
        }
        writer
    }

    fn value(&self, node: usize, is_high: bool) -> u32 {
        (1 + self.rails * node + usize::from(is_high) % self.rails) as u32
    }

    fn place(&mut self, node: usize, [low, high]: [Operand; 2]) {
        for (value, place) in [(self.value(node, true), high), (self.value(node, false), low)] {
            self.steps.places[value as usize] = place;
        }
    }

    fn new_slots(&mut self) -> ([Operand; 2], Bounds) {
        let low = self.steps.new_slot();
        let slots = [low, if self.rails == 2 { self.steps.new_slot() } else { low }];
        let [low, high] = slots.map(|slot| Literal::of(slot.index as usize));
        (slots, Bounds { low, high })
    }

    fn add(&mut self, gate: &Gate) {
        let (root, data) = (gate.root as usize, self.program.data_nodes());
        let flip_flops = self.program.flip_flop_nodes();
        let kept_in = if root >= data.end {
            let (slots, bounds) = self.new_slots();
            self.code.outputs.push(((root - data.end) as u32, bounds));
            slots.map(|slot| self.steps.new_value(slot))
        } else if root >= data.start {
            [false, true].map(|is_high| self.value(root - data.start + flip_flops.start, is_high))
        } else {
            [NOT_KEPT; 2]
        };
        for is_high in [false, true].into_iter().take(self.rails) {
            let (terms, table) = self.bound(gate, is_high != gate.inverts_output);
            let step = self.step(self.value(root, is_high), terms, table, Some(OUTPUT as u8));
            step.table = inverted_if(step.table, gate.inverts_output);
            step.kept_in = kept_in[usize::from(is_high)];
        }
    }

    /// One bound of a gate before its output is inverted, as a function of three terms.
    fn bound(&mut self, gate: &Gate, is_high: bool) -> ([Term; 3], OfThreeTables) {
        let pin = |line: usize, inverts: bool, is_high: bool| {
            let is_inverted = gate.pins[line].is_inverted() != inverts;
            Term {
                value: self.value(gate.pins[line].node(), is_high != is_inverted),
                is_inverted,
                line: Some(line as u8),
            }
        };
        let [first, second, third] = [0, 1, 2].map(|line| pin(line, false, is_high));
        match gate.function {
            Function::Source => {
                let is_inverted = is_high && self.rails == 2;
                let place = Operand { bank: Bank::Good, index: self.code.good_rails.len() as u32 };
                self.code.good_rails.push(Literal::of(gate.root as usize).inverted_if(is_inverted));
                let good = Term { is_inverted, ..Term::inner(self.steps.new_value(place)) };
                ([Term::NONE, good, good], |[_, _, c]| c)
            }
            Function::Buffer => ([Term::NONE, first, first], |[_, _, c]| c),
            Function::And => ([Term::NONE, first, second], |[_, b, c]| b & c),
            Function::NestedAnd { inverts_pair: false } => ([first, second, third], |[a, b, c]| a & b & c),
            Function::NestedAnd { .. } => {
                ([pin(0, true, is_high), pin(1, true, is_high), third], |[a, b, c]| (a | b) & c)
            }
            Function::Xor if self.rails == 1 => ([Term::NONE, first, second], |[_, b, c]| b ^ c),
            Function::Multiplexer if self.rails == 1 => ([first, second, third], |[a, b, c]| !a & b | a & c),
            Function::Xor | Function::Multiplexer => {
                // It is surely 1 if each input that may be chosen is, and it may be 1 if one of those may.
                let if_one = if gate.function == Function::Xor { pin(1, true, is_high) } else { third };
                let [may_be_zero, may_be_one] = [true, false].map(|inverts| pin(0, inverts, true));
                let half = self.steps.new_value(NOWHERE);
                let terms = [Term::inner(half), may_be_one, if_one];
                self.step(
                    half,
                    [Term::NONE, may_be_zero, second],
                    if is_high { |[_, b, c]| b & c } else { |[_, b, c]| !b | c },
                    None,
                );
                (terms, if is_high { |[a, b, c]| a | b & c } else { |[a, b, c]| a & (!b | c) })
            }
        }
    }

    fn step(&mut self, result: u32, terms: [Term; 3], function: OfThreeTables, line: Option<u8>) -> &mut Step {
        let table = function([0, 1, 2].map(|pin| inverted_if(PIN_TABLES[pin], terms[pin].is_inverted)));
        self.lines.push([terms[0].line, terms[1].line, terms[2].line, line]);
        self.steps.list.push(Step { result, pins: terms.map(|term| term.value), table, kept_in: NOT_KEPT });
        self.steps.list.last_mut().expect("it was just added")
    }
}
