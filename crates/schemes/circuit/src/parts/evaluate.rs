//! One worker's part of the circuit.

use stuckat_core::Simd;
use stuckat_kernel::faults::{FaultyLanes, LaneStates, Signal};
use stuckat_kernel::program::{Effect, Injector, Literal};
use stuckat_kernel::simd::{Lanes, Vectorised, Word, dispatch};
use stuckat_netlist::{Logic, PackedRow};
use stuckat_run::{LiveFault, LoweredJob};

use super::boundary::Boundary;
use super::layout::{Layout, Partitioned, StateHome};
use super::rails::{FAULTS_IN_GROUP, GOOD_LANE, Rails, constant, difference, flipped, move_lanes};

/// The faults of one group that sit in one part.
#[derive(Debug, Default)]
struct OwnFaults {
    /// The values that have faults, in order, each with its lanes.
    sites: Vec<(u32, Lanes)>,
    effects: [Lanes; Effect::ALL.len()],
}

/// What a part keeps between vectors for the faults of one [`Boundary`]. Both lists have an entry for each group.
#[derive(Debug, Default)]
pub(crate) struct PartState {
    /// The flip-flops that lie wholly in the part.
    flip_flops: Vec<Vec<Rails>>,
    faults: Vec<OwnFaults>,
}

impl PartState {
    /// The memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        let states = self.flip_flops.iter().map(|state| size_of_val(&state[..]));
        states.chain(self.faults.iter().map(|faults| size_of_val(&faults.sites[..]))).sum()
    }
}

/// Evaluates one part's nodes, for one group after another.
#[derive(Debug)]
pub(crate) struct Part<'a> {
    partitioned: &'a Partitioned,
    layout: &'a Layout,
    index: usize,
    values: Vec<Rails>,
    simd: Simd,
}

impl<'a> Part<'a> {
    /// The part of that number.
    pub(crate) fn new(partitioned: &'a Partitioned, index: usize, simd: Simd) -> Self {
        let layout = &partitioned.layouts[index];
        let mut values = vec![constant(Logic::X); layout.gates.len()];
        values[Literal::FALSE.node()] = constant(Logic::Zero);
        Self { partitioned, layout, index, values, simd }
    }

    /// The memory that its values and gates take.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + size_of_val(&self.layout.gates[..])
    }

    /// Its share of the state with which the boundary's faults came.
    pub(crate) fn first_state(&self, good_state: &[Logic], boundary: &Boundary<'_>) -> PartState {
        let of_group = |differences: &LaneStates| {
            let mut state = self.in_every_lane(good_state);
            for (flip_flop, &flips) in differences.iter() {
                if let StateHome::Part { part, place } = self.partitioned.state_homes[flip_flop]
                    && part == self.index
                {
                    state[place] = flipped(state[place], flips);
                }
            }
            state
        };
        PartState {
            flip_flops: boundary.first_states.iter().map(of_group).collect(),
            faults: self.own_faults(boundary),
        }
    }

    fn in_every_lane(&self, state: &[Logic]) -> Vec<Rails> {
        self.layout.flip_flops.iter().map(|flip_flop| constant(state[flip_flop.number as usize])).collect()
    }

    /// Simulates a vector for the boundary's faults, after the parts before this one have.
    pub(crate) fn step(
        &mut self,
        job: &LoweredJob<'_>,
        vector: usize,
        restarts: bool,
        state: &mut PartState,
        boundary: &mut Boundary<'_>,
    ) {
        if let Some(moves) = &boundary.moves {
            state.flip_flops = move_lanes(&state.flip_flops, moves);
            state.faults = self.own_faults(boundary);
        }
        if restarts {
            state.flip_flops.fill(self.in_every_lane(job.start()));
        }
        let (layout, inputs) = (self.layout, job.test().vectors().packed_rows(vector..vector + 1));
        dispatch(self.simd, Step { layout, values: &mut self.values, vector, inputs: inputs.row(0), state, boundary });

        for (differences, own) in boundary.last_states.iter_mut().zip(&state.flip_flops) {
            for (flip_flop, &value) in layout.flip_flops.iter().zip(own) {
                differences.push(flip_flop.number as usize, difference(value));
            }
        }
    }

    fn own_faults(&self, boundary: &Boundary<'_>) -> Vec<OwnFaults> {
        let of_group = |group: &[&mut LiveFault]| {
            let (mut faults, mut lanes_by_value) = (OwnFaults::default(), Vec::new());
            for (lane, site) in group.iter().map(|fault| fault.site()).enumerate() {
                let (part, value) = self.partitioned.homes[site.node()];
                lanes_by_value.extend((part as usize == self.index).then_some((value, lane)));
                faults.effects[site.effect() as usize].set(lane);
            }
            lanes_by_value.sort_unstable();
            for on_one_value in lanes_by_value.chunk_by(|a, b| a.0 == b.0) {
                let mut lanes = Lanes::NONE;
                on_one_value.iter().for_each(|&(_, lane)| lanes.set(lane));
                faults.sites.push((on_one_value[0].0, lanes));
            }
            faults
        };
        boundary.faults.chunks(FAULTS_IN_GROUP).map(of_group).collect()
    }
}

struct Step<'a, 'f> {
    layout: &'a Layout,
    values: &'a mut [Rails],
    vector: usize,
    inputs: PackedRow<'a>,
    state: &'a mut PartState,
    boundary: &'a mut Boundary<'f>,
}

impl Vectorised for Step<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self { layout, values, vector, inputs, state, boundary } = self;
        for (group, signals) in boundary.signals.iter_mut().enumerate() {
            let flip_flops = &mut state.flip_flops[group];
            layout
                .inputs
                .iter()
                .for_each(|&(value, column)| values[value as usize] = constant(inputs.get(column as usize)));
            layout.imports.iter().for_each(|&(value, place)| values[value as usize] = signals[place as usize]);
            layout.flip_flops.iter().zip(&*flip_flops).for_each(|(own, &state)| values[own.output as usize] = state);

            settle::<W>(layout, values.as_flattened_mut(), &state.faults[group]);

            layout.flip_flops.iter().zip(flip_flops).for_each(|(own, state)| *state = values[own.data as usize]);
            layout.exports.iter().for_each(|&(value, place)| signals[place as usize] = values[value as usize]);
            for &(value, column) in &layout.outputs {
                let [one, zero] = values[value as usize];
                let good_is_known = one.get(GOOD_LANE) | zero.get(GOOD_LANE);
                boundary.observations[group].observe(vector, column as usize, good_is_known, difference([one, zero]));
            }
        }
    }
}

#[inline(always)]
fn settle<W: Word>(layout: &Layout, rails: &mut [Lanes], faults: &OwnFaults) {
    let mut sites = faults.sites.iter().peekable();
    for (value, &[a, b]) in layout.gates.iter().enumerate() {
        let a = Signal::<W>::load(&rails[a.rail()], &rails[(!a).rail()]);
        let b = Signal::<W>::load(&rails[b.rail()], &rails[(!b).rail()]);
        let result = match sites.next_if(|site| site.0 as usize == value) {
            Some((_, lanes)) => FaultyLanes { lanes: W::load(lanes), effects: &faults.effects }.faulty_and(a, b),
            None => a.and(b),
        };
        rails[2 * value] = result.one.lanes();
        rails[2 * value + 1] = result.zero.lanes();
    }
}
