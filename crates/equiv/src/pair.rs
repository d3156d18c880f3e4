//! Two circuits, and what corresponds to what in them.

use std::sync::{Arc, OnceLock};

use hashbrown::HashSet;
use stuckat_anneal::Sequence;
use stuckat_kernel::program::Program;
use stuckat_netlist::{Circuit, Driver, NetId};

use crate::start::{PowerUp, Reset, Start, StartValue};

/// The most checkpoints of each of the two kinds. Each costs about as much to compare as three gates to simulate.
const MOST_CHECKPOINTS: usize = 64;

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
    pub(crate) outputs: Vec<[NetId; 2]>,
    /// The places of the flip-flops that have the same name.
    pub(crate) flip_flops: Vec<[usize; 2]>,
    pub(crate) checkpoints: Vec<[NetId; 2]>,
    pub(crate) power_up: PowerUp,
    programs: [OnceLock<Arc<Program>>; 2],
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
        let mut columns = circuits.map(|circuit| (0..circuit.inputs().len()).collect::<Vec<_>>());
        for [first, second] in match_ports(circuits, Circuit::inputs, "input", matching)? {
            columns[1][second] = first;
        }
        let outputs = match_ports(circuits, Circuit::outputs, "output", matching)?;
        if outputs.is_empty() {
            return Err(PairError::NoOutputs);
        }
        let outputs = outputs.iter().map(|places| [0, 1].map(|side| circuits[side].outputs()[places[side]])).collect();
        let partners = namesakes(circuits, Circuit::flip_flops).into_iter().enumerate();
        let flip_flops: Vec<_> = partners.filter_map(|(first, second)| Some([first, second?])).collect();

        let power_up = PowerUp::new(circuits, &flip_flops, start, &reset_columns(circuits[0], resets)?);
        let checkpoints = choose_checkpoints(circuits);
        Ok(Self { circuits, columns, outputs, flip_flops, checkpoints, power_up, programs: Default::default() })
    }

    /// How many flip-flops, of both circuits together, start at one fixed value.
    pub fn fixed_flip_flops(&self) -> usize {
        self.power_up.states.iter().flatten().filter(|value| matches!(value, StartValue::Fixed(_))).count()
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

    /// The flip-flops of the same name, and then the checkpoints.
    pub(crate) fn inner_nets(&self) -> impl Iterator<Item = [NetId; 2]> {
        let nets = |places: &[usize; 2]| [0, 1].map(|side| self.circuits[side].flip_flops()[places[side]]);
        self.flip_flops.iter().map(nets).chain(self.checkpoints.iter().copied())
    }

    pub(crate) fn width(&self) -> usize {
        self.columns[0].len()
    }

    pub(crate) fn program(&self, side: usize) -> &Arc<Program> {
        self.programs[side].get_or_init(|| Arc::new(Program::new(self.circuits[side])))
    }
}

fn reset_columns<'r>(circuit: &Circuit, resets: &'r [Reset]) -> Result<Vec<(usize, &'r Reset)>, PairError> {
    let with_column = |reset: &'r Reset| {
        let net = circuit.find_net(&reset.input);
        let column = circuit.inputs().iter().position(|&input| Some(input) == net);
        Ok((column.ok_or_else(|| PairError::NoResetInput(reset.input.clone()))?, reset))
    };
    resets.iter().map(with_column).collect()
}

type Ports = fn(&Circuit) -> &[NetId];

/// For each place in the first circuit's list, a place in the second's with the same name.
fn namesakes([first, second]: [&Circuit; 2], list: Ports) -> Vec<Option<usize>> {
    let mut places = vec![None; second.net_count()];
    list(second).iter().enumerate().for_each(|(place, net)| places[net.index()] = Some(place));
    list(first).iter().map(|&net| places[second.find_net(first.net_name(net))?.index()]).collect()
}

fn match_ports(
    circuits: [&Circuit; 2],
    ports: Ports,
    kind: &'static str,
    matching: Matching,
) -> Result<Vec<[usize; 2]>, PairError> {
    let partners_of = |side: usize| {
        let (own, other) = (circuits[side], circuits[1 - side]);
        let partners = match matching {
            Matching::Name => namesakes([own, other], ports),
            Matching::Position => (0..ports(own).len()).map(|at| (at < ports(other).len()).then_some(at)).collect(),
        };
        let lonely = |place| PairError::NoPartner { side, kind, name: own.net_name(ports(own)[place]).to_owned() };
        let paired = |(place, partner): (usize, Option<usize>)| Ok([place, partner.ok_or_else(|| lonely(place))?]);
        partners.into_iter().enumerate().map(paired).collect::<Result<Vec<_>, _>>()
    };
    partners_of(0).and_then(|pairs| partners_of(1).map(|_| pairs))
}

/// Gates of the same name: those that are built differently, where a difference can begin, and a spread of stems.
fn choose_checkpoints([first, second]: [&Circuit; 2]) -> Vec<[NetId; 2]> {
    let outputs: HashSet<NetId> = first.outputs().iter().copied().collect();
    let is_inner = |driver: Driver| driver.is_gate() || matches!(driver, Driver::Constant(_));
    let (mut changed, mut stems) = (Vec::new(), Vec::new());
    for &net in first.order().iter().filter(|&&net| is_inner(first.driver(net)) && !outputs.contains(&net)) {
        let Some(partner) = second.find_net(first.net_name(net)) else { continue };
        let pin_names = first.pins(net).iter().map(|&pin| first.net_name(pin));
        let same_pins = pin_names.eq(second.pins(partner).iter().map(|&pin| second.net_name(pin)));
        if !same_pins || first.driver(net) != second.driver(partner) {
            changed.push([net, partner]);
        } else if first.readers(net).len() > 1 {
            stems.push([net, partner]);
        }
    }
    let spread = |nets: Vec<[NetId; 2]>| {
        let stride = nets.len().div_ceil(MOST_CHECKPOINTS).max(1);
        nets.into_iter().step_by(stride)
    };
    spread(changed).chain(spread(stems)).collect()
}
