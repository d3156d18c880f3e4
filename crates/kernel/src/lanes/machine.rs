use stuckat_core::Simd;
use stuckat_netlist::{Logic, NetId};

use crate::program::{FIRST_INPUT, Literal, Program, Site, TRUE};
use crate::signal::Signal;
use crate::simd::{Lanes, Vectorised, Word, dispatch};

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
    pub fn all(value: Logic) -> Self {
        let lanes = |wanted| if value == wanted { Lanes::ALL } else { Lanes::NONE };
        Self { ones: lanes(Logic::One), zeros: lanes(Logic::Zero) }
    }

    /// 1 in these lanes, and 0 in the others.
    pub fn known(ones: Lanes) -> Self {
        Self { ones, zeros: !ones }
    }

    /// One lane's value.
    pub fn get(&self, lane: usize) -> Logic {
        if self.ones.get(lane) || self.zeros.get(lane) { self.ones.get(lane).into() } else { Logic::X }
    }

    /// The lanes in which one is 0 and the other 1.
    pub fn opposite(self, other: Self) -> Lanes {
        (self.ones & other.zeros) | (self.zeros & other.ones)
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
    faults: Vec<(u32, [Lanes; 4])>,
}

impl<'a> LaneMachine<'a> {
    /// Copies with no faults, and X everywhere.
    pub fn new(program: &'a Program, simd: Simd) -> Self {
        let mut rails = vec![Lanes::NONE; 2 * program.nodes.len()];
        rails[TRUE as usize] = Lanes::ALL;
        Self { program, simd, rails, faults: Vec::new() }
    }

    /// Gives some lanes a fault.
    pub fn inject(&mut self, site: Site, lanes: Lanes) {
        let place = self.faults.binary_search_by_key(&site.node, |fault| fault.0).unwrap_or_else(|place| {
            self.faults.insert(place, (site.node, [Lanes::NONE; 4]));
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
    pub fn set_input(&mut self, input: usize, value: Trits) {
        assert!(input < self.program.inputs, "no such input");
        self.set(FIRST_INPUT + input, value);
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
        self.get(2 * (self.program.output_nodes().start + output) as Literal)
    }

    /// What a flip-flop will hold after the clock.
    pub fn next_state(&self, flip_flop: usize) -> Trits {
        self.get(2 * (self.program.data_nodes().start + flip_flop) as Literal)
    }

    /// A settled net. In a lane whose fault sits on an inverter or buffer just before it, this may be the good value.
    pub fn net(&self, net: NetId) -> Trits {
        self.get(self.program.net_literals[net.index()])
    }

    /// Clocks the flip-flops.
    pub fn clock(&mut self) {
        let data = self.program.data_nodes();
        self.rails.copy_within(2 * data.start..2 * data.end, 2 * self.program.flip_flop_nodes().start);
    }

    fn get(&self, literal: Literal) -> Trits {
        Trits { ones: self.rails[literal as usize], zeros: self.rails[literal as usize ^ 1] }
    }

    fn set(&mut self, node: usize, value: Trits) {
        (self.rails[2 * node], self.rails[2 * node + 1]) = (value.ones, value.zeros);
    }
}

struct Settle<'a, 'p>(&'a mut LaneMachine<'p>);

impl Vectorised for Settle<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let LaneMachine { program, rails, faults, .. } = self.0;
        let mut next = program.source_count();
        for (node, effects) in faults.iter() {
            let node = *node as usize;
            for index in next..node {
                evaluate::<W>(program, rails, index, None);
            }
            evaluate::<W>(program, rails, node, Some(effects));
            next = next.max(node + 1);
        }
        for index in next..program.nodes.len() {
            evaluate::<W>(program, rails, index, None);
        }
    }
}

#[inline(always)]
fn evaluate<W: Word>(program: &Program, rails: &mut [Lanes], index: usize, effects: Option<&[Lanes; 4]>) {
    let (a, b) = (program.nodes[index].a as usize, program.nodes[index].b as usize);
    let (a, b) = (Signal::<W>::load(&rails[a], &rails[a ^ 1]), Signal::<W>::load(&rails[b], &rails[b ^ 1]));
    let value = match effects {
        Some(effects) => Signal::faulty_and(a, b, W::splat(u64::MAX), effects),
        None => a.and(b),
    };
    (rails[2 * index], rails[2 * index + 1]) = (value.one.lanes(), value.zero.lanes());
}
