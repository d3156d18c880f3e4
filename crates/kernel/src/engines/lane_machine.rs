//! Many copies of one circuit side by side, each with inputs of its own. The searches try their candidates on this.

#![allow(unsafe_code, reason = "the inner loop indexes without bounds checks")]

use std::ops::Range;

use stuckat_core::Simd;
use stuckat_netlist::{Logic, NetId};

use crate::faults::{FaultyLanes, Signal, compare_output};
use crate::program::{Effect, FIRST_INPUT, Injector, Literal, Node, Program, Site};
use crate::simd::{Lanes, Vectorised, Word, dispatch, transpose};
use crate::unchecked::Unchecked;

/// A value in each of 512 lanes. A lane that is in neither set is X.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Trits {
    /// The lanes that are 1.
    pub ones: Lanes,
    /// The lanes that are 0.
    pub zeros: Lanes,
}

impl Trits {
    /// The same value in every lane.
    #[inline]
    pub fn all(value: Logic) -> Self {
        let lanes = |wanted| if value == wanted { Lanes::ALL } else { Lanes::NONE };
        Self { ones: lanes(Logic::One), zeros: lanes(Logic::Zero) }
    }

    /// 1 in these lanes, and 0 in the others.
    #[inline]
    pub fn known(ones: Lanes) -> Self {
        Self { ones, zeros: !ones }
    }

    /// One lane's value.
    pub fn get(&self, lane: usize) -> Logic {
        Logic::from_rails([self.ones.get(lane), self.zeros.get(lane)])
    }

    /// The lanes in which one is 0 and the other 1.
    #[inline]
    pub fn opposite(self, other: Self) -> Lanes {
        compare_output(self.ones | self.zeros, [self.ones ^ other.ones, self.zeros ^ other.zeros]).opposite
    }
}

/// 512 copies of a circuit, each with its own inputs and state, and perhaps a fault.
///
/// For each vector: set the inputs, [`settle`](Self::settle), read what is wanted, and [`clock`](Self::clock).
#[derive(Clone, Debug)]
pub struct LaneMachine<'a> {
    program: &'a Program,
    simd: Simd,
    /// A rail for each literal.
    rails: Vec<Lanes>,
    /// The nodes with faults, in order, each with the lanes of each effect.
    faults: Vec<(u32, [Lanes; Effect::ALL.len()])>,
}

impl<'a> LaneMachine<'a> {
    /// Copies with no faults, and X everywhere.
    pub fn new(program: &'a Program, simd: Simd) -> Self {
        assert!(program.memories.is_empty(), "its memories must be lowered");
        let mut rails = vec![Lanes::NONE; 2 * program.nodes.len()];
        rails[Literal::TRUE.rail()] = Lanes::ALL;
        Self { program, simd, rails, faults: Vec::new() }
    }

    /// Gives some lanes a fault.
    pub fn inject(&mut self, site: Site, lanes: Lanes) {
        let place = self.faults.binary_search_by_key(&site.node, |fault| fault.0).unwrap_or_else(|place| {
            self.faults.insert(place, (site.node, [Lanes::NONE; Effect::ALL.len()]));
            place
        });
        let effect = &mut self.faults[place].1[site.effect as usize];
        *effect = *effect | lanes;
    }

    /// Takes every fault away.
    pub fn clear_faults(&mut self) {
        self.faults.clear();
    }

    /// Sets an input, by its column.
    #[inline]
    pub fn set_input(&mut self, input: usize, value: Trits) {
        assert!(input < self.program.inputs, "no such input");
        self.set(FIRST_INPUT + input, value);
    }

    /// Sets the `word`-th 64 inputs from a word for each lane, with the first input at bit 0. Lanes left over get 0.
    #[inline]
    pub fn set_input_word(&mut self, word: usize, lanes: impl Iterator<Item = u64>) {
        let mut rows = [Lanes::NONE; 64];
        lanes.take(Lanes::COUNT).enumerate().for_each(|(lane, bits)| rows[lane % 64].0[lane / 64] = bits);
        dispatch(self.simd, Transpose(&mut rows));
        for (input, &ones) in (64 * word..self.program.inputs).zip(&rows) {
            self.set(FIRST_INPUT + input, Trits::known(ones));
        }
    }

    /// Gives each lane the inputs that it has in another machine of the same circuit.
    pub fn copy_inputs(&mut self, other: &Self) {
        let inputs = 2 * FIRST_INPUT..2 * self.program.flip_flop_nodes().start;
        self.rails[inputs.clone()].copy_from_slice(&other.rails[inputs]);
    }

    /// Puts every lane in one state, as if the last vector had led there and left every gate at X.
    pub fn reset(&mut self, state: &[Logic]) {
        assert_eq!(state.len(), self.program.flip_flops, "a state of another circuit");
        self.rails[2 * FIRST_INPUT..].fill(Lanes::NONE);
        self.program.data_nodes().zip(state).for_each(|(node, &value)| self.set(node, Trits::all(value)));
        self.clock();
    }

    /// Sets a flip-flop, by its place in the circuit's list.
    pub fn set_state(&mut self, flip_flop: usize, value: Trits) {
        assert!(flip_flop < self.program.flip_flops, "no such flip-flop");
        self.set(self.program.flip_flop_nodes().start + flip_flop, value);
    }

    /// Evaluates every gate. A fault on an input or a flip-flop overwrites its value.
    pub fn settle(&mut self) {
        dispatch(self.simd, Settle(self));
    }

    /// A settled output, by its column.
    pub fn output(&self, output: usize) -> Trits {
        self.get(Literal::of(self.program.output_nodes().start + output))
    }

    /// What a flip-flop will hold after the clock.
    pub fn next_state(&self, flip_flop: usize) -> Trits {
        self.get(Literal::of(self.program.data_nodes().start + flip_flop))
    }

    /// A settled net. In a lane whose fault sits on an inverter or buffer just before it, this may be the good value.
    pub fn net(&self, net: NetId) -> Trits {
        self.get(self.program.net_literal(net))
    }

    /// The lanes in which some settled output is 0 in one machine and 1 in the other.
    pub fn opposite_outputs(&self, other: &Self) -> Lanes {
        (0..self.program.outputs).fold(Lanes::NONE, |lanes, at| lanes | self.output(at).opposite(other.output(at)))
    }

    /// Both rails of each of those nodes.
    #[inline]
    pub fn rails(&self, nodes: Range<usize>) -> &[Lanes] {
        &self.rails[2 * nodes.start..2 * nodes.end]
    }

    /// Clocks the flip-flops.
    pub fn clock(&mut self) {
        let data = self.program.data_nodes();
        self.rails.copy_within(2 * data.start..2 * data.end, 2 * self.program.flip_flop_nodes().start);
    }

    /// Loads the flip-flops with the next state of another machine of the same circuit.
    pub fn clock_from(&mut self, other: &Self) {
        let (flip_flops, data) = (self.program.flip_flop_nodes(), self.program.data_nodes());
        self.rails[2 * flip_flops.start..2 * flip_flops.end]
            .copy_from_slice(&other.rails[2 * data.start..2 * data.end]);
    }

    fn get(&self, literal: Literal) -> Trits {
        Trits { ones: self.rails[literal.rail()], zeros: self.rails[(!literal).rail()] }
    }

    #[inline]
    fn set(&mut self, node: usize, value: Trits) {
        self.rails[2 * node] = value.ones;
        self.rails[2 * node + 1] = value.zeros;
    }
}

struct Transpose<'a>(&'a mut [Lanes; 64]);

impl Vectorised for Transpose<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        transpose(self.0);
    }
}

struct Settle<'a, 'p>(&'a mut LaneMachine<'p>);

impl Vectorised for Settle<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let LaneMachine { program, rails, faults, .. } = self.0;
        let (nodes, rails) = (&program.nodes[..], &mut rails[..]);
        assert_eq!(rails.len(), 2 * nodes.len());
        let mut next = program.source_count();
        // SAFETY: the nodes are a program's, and the rails cover them.
        unsafe {
            for (node, effects) in faults.iter() {
                let node = *node as usize;
                for index in next..node {
                    evaluate::<W>(nodes, rails, index, None);
                }
                evaluate::<W>(nodes, rails, node, Some(effects));
                next = next.max(node + 1);
            }
            for index in next..nodes.len() {
                evaluate::<W>(nodes, rails, index, None);
            }
        }
    }
}

/// # Safety
/// `nodes` must be those of a program, and `rails` must have two entries for each.
#[inline(always)]
unsafe fn evaluate<W: Word>(
    nodes: &[Node],
    rails: &mut [Lanes],
    index: usize,
    effects: Option<&[Lanes; Effect::ALL.len()]>,
) {
    let Node { a, b, .. } = nodes[index];
    // SAFETY: `index` was just checked, and a program's literals name its nodes.
    unsafe {
        let a = Signal::<W>::load(rails.at(a.rail()), rails.at((!a).rail()));
        let b = Signal::<W>::load(rails.at(b.rail()), rails.at((!b).rail()));
        let value = match effects {
            Some(effects) => FaultyLanes { lanes: W::splat(u64::MAX), effects }.faulty_and(a, b),
            None => a.and(b),
        };
        *rails.at_mut(2 * index) = value.one.lanes();
        *rails.at_mut(2 * index + 1) = value.zero.lanes();
    }
}
