//! Two circuits, and what corresponds to what in them.

use std::sync::Arc;

use stuckat_anneal::Sequence;
use stuckat_kernel::program::Program;
use stuckat_netlist::{Circuit, NetId};

use crate::checkpoints::choose_checkpoints;
use crate::lowered::Lowered;
use crate::ports::{held_inputs, match_inputs, match_outputs, names, namesakes};
use crate::start::{PowerUp, Reset, Start, StartValue};

/// A circuit with no exact unrolling gets so many waves in a step, and twice as many whenever they prove too few.
const FIRST_WAVES: usize = 8;
const MOST_WAVES: usize = 64;
const MOST_UNROLLED_NETS: usize = 4_000_000;

/// How inputs and outputs find their partners.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matching {
    /// By name.
    #[default]
    Name,
    /// By their place in the declared order.
    Position,
}

/// Why two circuits cannot be compared.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PairError {
    /// A port of one circuit has no partner in the other.
    #[error("{kind} `{name}` has no partner")]
    NoPartner {
        /// The circuit that has the port: 0 or 1.
        side: usize,
        /// `input` or `output`.
        kind: &'static str,
        /// The port.
        name: String,
    },
    /// The design can drive a port in one circuit, and not its partner in the other.
    #[error("inout `{name}` has a tri-state driver, and its partner has none")]
    LoneInout {
        /// The circuit that can drive it: 0 or 1.
        side: usize,
        /// The port.
        name: String,
    },
    /// Any two circuits without outputs would be equivalent.
    #[error("the circuits have no outputs to compare")]
    NoOutputs,
    /// A reset names no input of the first circuit.
    #[error("--after-reset: there is no input `{0}`")]
    NoResetInput(String),
}

/// What both circuits are given.
#[derive(Clone, Debug)]
pub(crate) struct Stimulus {
    /// One row, with a column for each free value of the [`PowerUp`].
    pub(crate) start: Sequence,
    /// Those after the reset, in the first circuit's column order.
    pub(crate) vectors: Sequence,
}

/// Two circuits with their ports matched.
#[derive(Debug)]
pub struct Pair<'a> {
    pub(crate) circuits: [&'a Circuit; 2],
    /// For each circuit's inputs, the column of the first circuit's that drives it.
    pub(crate) columns: [Vec<usize>; 2],
    /// The places of the outputs that are compared.
    pub(crate) output_places: Vec<[usize; 2]>,
    pub(crate) outputs: Vec<[NetId; 2]>,
    /// The places of the flip-flops that have the same name.
    pub(crate) flip_flops: Vec<[usize; 2]>,
    pub(crate) checkpoints: Vec<[NetId; 2]>,
    pub(crate) power_up: PowerUp,
    pub(crate) lowered: [Lowered; 2],
    /// The waves in each step of a circuit that has no exact unrolling.
    pub(crate) waves: usize,
}

impl<'a> Pair<'a> {
    /// Matches the ports, and chooses the checkpoints.
    pub fn new(circuits: [&'a Circuit; 2], matching: Matching, start: Start) -> Result<Self, PairError> {
        Self::after_resets(circuits, matching, start, &[])
    }

    /// As [`new`](Self::new), for outputs that need agree only once these resets have ended.
    pub fn after_resets(
        circuits: [&'a Circuit; 2],
        matching: Matching,
        start: Start,
        resets: &[Reset],
    ) -> Result<Self, PairError> {
        let columns = match_inputs(circuits, matching)?;
        let output_places = match_outputs(circuits, matching)?;
        let [first, second] = circuits.map(|circuit| names(circuit, circuit.flip_flops()));
        let partners = namesakes(&first, &second).into_iter().enumerate();
        let flip_flops: Vec<_> = partners.filter_map(|(first, second)| Some([first, second?])).collect();
        Ok(Self {
            circuits,
            columns,
            outputs: nets_at(circuits.map(Circuit::outputs), &output_places),
            output_places,
            power_up: PowerUp::new(circuits, &flip_flops, start, &held_inputs(circuits[0], resets)?),
            flip_flops,
            checkpoints: choose_checkpoints(circuits),
            lowered: circuits.map(|circuit| Lowered::new(circuit, FIRST_WAVES)),
            waves: FIRST_WAVES,
        })
    }

    /// The same pair with twice the waves, unless it would be too large.
    pub(crate) fn with_more_waves(&self) -> Option<Self> {
        let cut_short = self.lowered.iter().filter(|lowered| !lowered.plain.is_exact());
        let (nets, waves) = (cut_short.map(|lowered| lowered.circuit().net_count()).sum::<usize>(), 2 * self.waves);
        (waves <= MOST_WAVES && 2 * nets <= MOST_UNROLLED_NETS).then(|| Self {
            circuits: self.circuits,
            columns: self.columns.clone(),
            output_places: self.output_places.clone(),
            outputs: self.outputs.clone(),
            flip_flops: self.flip_flops.clone(),
            checkpoints: self.checkpoints.clone(),
            power_up: self.power_up.clone(),
            lowered: self.circuits.map(|circuit| Lowered::new(circuit, waves)),
            waves,
        })
    }

    /// How many flip-flops, of both circuits together, start at one fixed value. A latch that is open at the start does
    /// not count.
    pub fn fixed_flip_flops(&self) -> usize {
        let fixed_in = |side: usize| {
            let elements = self.lowered[side].plain.elements().into_iter().flatten();
            elements.filter(|&element| matches!(self.power_up.states[side][element], StartValue::Fixed(_))).count()
        };
        fixed_in(0) + fixed_in(1)
    }

    /// The two circuits.
    pub fn circuits(&self) -> [&'a Circuit; 2] {
        self.circuits
    }

    /// The outputs that are compared.
    pub fn outputs(&self) -> &[[NetId; 2]] {
        &self.outputs
    }

    /// The flip-flops that have the same name, by their place in each circuit's list.
    pub fn shared_flip_flops(&self) -> &[[usize; 2]] {
        &self.flip_flops
    }

    /// The outputs that are compared, in the lowered circuits.
    pub(crate) fn lowered_outputs(&self) -> Vec<[NetId; 2]> {
        nets_at(self.lowered.each_ref().map(|lowered| lowered.circuit().outputs()), &self.output_places)
    }

    /// The flip-flops of the same name and then the checkpoints, in the lowered circuits.
    pub(crate) fn inner_nets(&self) -> impl Iterator<Item = [NetId; 2]> {
        let flip_flops = nets_at(self.circuits.map(Circuit::flip_flops), &self.flip_flops);
        let [first, second] = self.lowered.each_ref().map(|lowered| &lowered.plain);
        let nets = flip_flops.into_iter().chain(self.checkpoints.iter().copied());
        nets.filter_map(|nets| Some([first.net(nets[0])?, second.net(nets[1])?]))
    }

    /// How the flip-flops of a lowered circuit power up.
    pub(crate) fn lowered_start(&self, side: usize) -> Vec<StartValue> {
        let value = |element: Option<usize>| element.map(|element| self.power_up.states[side][element]);
        self.lowered[side]
            .plain
            .elements()
            .into_iter()
            .map(|at| value(at).unwrap_or(StartValue::Fixed(false)))
            .collect()
    }

    pub(crate) fn width(&self) -> usize {
        self.columns[0].len()
    }

    pub(crate) fn program(&self, side: usize) -> &Arc<Program> {
        self.lowered[side].program()
    }
}

fn nets_at(lists: [&[NetId]; 2], places: &[[usize; 2]]) -> Vec<[NetId; 2]> {
    places.iter().map(|places| [0, 1].map(|side| lists[side][places[side]])).collect()
}
