//! One worker's part of the circuit.

use stuckat_core::{Job, Simd};
use stuckat_netlist::Logic;

use super::boundary::{Boundary, constant, move_lanes};
use super::layout::Layout;
use super::{GOOD_LANE, Partitioned, Rails};
use crate::signal::Signal;
use crate::simd::{Lanes, Vectorised, Word, dispatch};

/// The faults of one group that sit in one part.
#[derive(Debug, Default)]
struct Faults {
    /// The values that have faults, in order, each with its lanes.
    sites: Vec<(u32, Lanes)>,
    effects: [Lanes; 4],
}

/// What a part keeps between vectors for the faults of one [`Boundary`].
#[derive(Debug, Default)]
pub struct PartState {
    /// For each group, the part's own flip-flops.
    flip_flops: Vec<Vec<Rails>>,
    faults: Vec<Faults>,
}

impl PartState {
    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        let states = self.flip_flops.iter().map(|state| size_of_val(&state[..]));
        states.chain(self.faults.iter().map(|faults| size_of_val(&faults.sites[..]))).sum()
    }
}

/// Evaluates one part's nodes, for one group after another.
#[derive(Debug)]
pub struct Part<'a> {
    divided: &'a Partitioned,
    index: usize,
    values: Vec<Rails>,
    simd: Simd,
}

impl<'a> Part<'a> {
    /// The part of that number.
    pub fn new(divided: &'a Partitioned, index: usize, simd: Simd) -> Self {
        let mut values = vec![constant(Logic::X); divided.layouts[index].gates.len()];
        values[0] = constant(Logic::Zero);
        Self { divided, index, values, simd }
    }

    /// The memory that its values and gates take.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + size_of_val(&self.divided.layouts[self.index].gates[..])
    }

    /// Simulates a vector for the boundary's faults, after the parts before this one have.
    pub fn step(&mut self, job: &Job<'_>, vector: usize, state: &mut PartState, boundary: &mut Boundary) {
        let layout = &self.divided.layouts[self.index];
        if vector == 0 || job.test().restarts_at(vector) {
            let start = layout.flip_flops.iter().map(|&[_, _, number]| constant(job.start()[number as usize]));
            state.flip_flops = vec![start.collect(); boundary.signals.len()];
        } else if let Some(moves) = &boundary.moves {
            state.flip_flops = move_lanes(&state.flip_flops, moves);
        }
        if vector == 0 || boundary.moves.is_some() {
            state.faults = self.own_faults(boundary);
        }
        let inputs =
            layout.inputs.iter().map(|&(value, column)| (value, job.test().vectors().get(vector, column as usize)));
        let inputs: Vec<_> = inputs.collect();
        dispatch(self.simd, Step { layout, values: &mut self.values, inputs: &inputs, state, boundary });
    }

    fn own_faults(&self, boundary: &Boundary) -> Vec<Faults> {
        let groups = boundary.faults.chunks(Boundary::GROUP).map(|group| {
            let (mut faults, mut own) = (Faults::default(), Vec::new());
            for (lane, fault) in group.iter().enumerate() {
                let (part, value) = self.divided.homes[fault.site.node as usize];
                own.extend((part as usize == self.index).then_some((value, lane)));
                faults.effects[fault.site.effect as usize].set(lane);
            }
            own.sort_unstable();
            for at_one_node in own.chunk_by(|a, b| a.0 == b.0) {
                let mut lanes = Lanes::NONE;
                at_one_node.iter().for_each(|&(_, lane)| lanes.set(lane));
                faults.sites.push((at_one_node[0].0, lanes));
            }
            faults
        });
        groups.collect()
    }
}

struct Step<'a> {
    layout: &'a Layout,
    values: &'a mut [Rails],
    inputs: &'a [(u32, Logic)],
    state: &'a mut PartState,
    boundary: &'a mut Boundary,
}

impl Vectorised for Step<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self { layout, values, inputs, state, boundary } = self;
        for (group, signals) in boundary.signals.iter_mut().enumerate() {
            let flip_flops = &mut state.flip_flops[group];
            inputs.iter().for_each(|&(value, input)| values[value as usize] = constant(input));
            layout.imports.iter().for_each(|&(value, place)| values[value as usize] = signals[place as usize]);
            layout.flip_flops.iter().zip(&*flip_flops).for_each(|(own, &state)| values[own[0] as usize] = state);

            settle::<W>(layout, values.as_flattened_mut(), &state.faults[group]);

            layout.flip_flops.iter().zip(flip_flops).for_each(|(own, state)| *state = values[own[1] as usize]);
            layout.exports.iter().for_each(|&(value, place)| signals[place as usize] = values[value as usize]);
            let [opposite, unknown] = &mut boundary.showings[group];
            for [one, zero] in layout.outputs.iter().map(|&value| values[value as usize]) {
                if (one | zero).get(GOOD_LANE) {
                    *opposite = *opposite | if one.get(GOOD_LANE) { zero } else { one };
                    *unknown = *unknown | !(one | zero);
                }
            }
        }
    }
}

#[inline(always)]
fn settle<W: Word>(layout: &Layout, rails: &mut [Lanes], faults: &Faults) {
    let mut sites = faults.sites.iter().peekable();
    for (value, pins) in layout.gates.iter().enumerate() {
        let [a, b] = pins.map(|literal| literal as usize);
        let (a, b) = (Signal::<W>::load(&rails[a], &rails[a ^ 1]), Signal::<W>::load(&rails[b], &rails[b ^ 1]));
        let result = match sites.next_if(|site| site.0 as usize == value) {
            Some((_, lanes)) => Signal::faulty_and(a, b, W::load(lanes), &faults.effects),
            None => a.and(b),
        };
        (rails[2 * value], rails[2 * value + 1]) = (result.one.lanes(), result.zero.lanes());
    }
}
