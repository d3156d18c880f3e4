//! The synchronous circuit that does in one cycle what a clocked one does in one vector.

use stuckat_netlist::{Circuit, Fault, Logic, NetId};

use crate::emit::{Emitted, emit};
use crate::lines::Lines;
use crate::schedule::Schedule;
use crate::targets::{Target, Targets, line_at};
use crate::waves::{Reach, Vector, simulate};

/// Unrolling is given up once it has made this many copies for each line, and this many more.
const MOST_COPIES: (usize, usize) = (32, 200_000);
/// The same for the copies that matter. With more of them, simulating the waves one by one is as fast.
const MOST_LIVE_COPIES: (usize, usize) = (8, 2_000);

/// What a search needs of an unrolling, and a simulation does not.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras {
    pub keeps_all_storage: bool,
    /// Whether the outputs are X after a step that is cut short before it has settled.
    pub guards_outputs: bool,
}

/// A clocked circuit as a plain one with the same outputs, and the way from the nets and faults of the first to the second.
#[derive(Debug)]
pub struct Unrolled {
    lines: Lines,
    emitted: Emitted,
    targets: Targets,
    /// For each flip-flop of the unrolled circuit, the storage element that it holds, if it does.
    elements: Vec<Option<usize>>,
    shown: Vec<NetId>,
    levels: Vec<[bool; 2]>,
    /// Each net of the unrolled circuit that is a copy, after the net of which it is one.
    copies: Vec<(NetId, NetId)>,
    /// The net that makes guarded outputs X.
    pub(crate) unsettled: Option<NetId>,
}

impl Unrolled {
    /// Unrolls a circuit, unless it has a loop through its storage or would grow too large.
    pub fn new(circuit: &Circuit, schedule: &Schedule) -> Option<Self> {
        Self::settled(circuit, schedule, Extras::default())
    }

    pub(crate) fn settled(circuit: &Circuit, schedule: &Schedule, extras: Extras) -> Option<Self> {
        let lines = Lines::new(&circuit.with_clock_tree());
        let limit = |(for_each, more): (usize, usize)| for_each * lines.stem_count() + more;
        let reach = Reach::Settled { most_copies: limit(MOST_COPIES) };
        let vector = simulate(&lines, lines.circuit.clocking()?, schedule, reach)?;
        let is_live = vector.copies.needed_by(vector.roots());
        let is_small = is_live.iter().filter(|&&is_live| is_live).count() <= limit(MOST_LIVE_COPIES);
        is_small.then(|| Self::of(lines, vector, &is_live, extras))
    }

    /// Unrolls any circuit without arrays for pattern files, with no more than so many waves in a step. That is exact for as long as the
    /// last of them changes nothing.
    pub(crate) fn cut_short(circuit: &Circuit, waves: usize, extras: Extras) -> Self {
        let lines = Lines::new(&circuit.with_clock_tree());
        let clocking = lines.circuit.clocking().expect("it has the clocked form");
        let reach = Reach::Waves(waves.clamp(1, stuckat_netlist::MOST_WAVES - 1));
        let schedule = Schedule::of_patterns(circuit);
        let mut vector = simulate(&lines, clocking, &schedule, reach).expect("it never gives up");
        let unsettled = extras.guards_outputs.then(|| vector.guard_responses(schedule.shown_step));
        let is_live = vector.copies.needed_by(vector.roots());
        let unrolled = Self::of(lines, vector, &is_live, extras);
        Self { unsettled: unsettled.and_then(|copy| unrolled.emitted.nets[copy.index()]), ..unrolled }
    }

    fn of(lines: Lines, mut vector: Vector, is_live: &[bool], extras: Extras) -> Self {
        let targets = Targets::new(&lines, &vector, is_live);
        let storage = vector.states.iter().filter(|_| extras.keeps_all_storage);
        let is_kept = vector.copies.needed_by(vector.shown.iter().chain(storage).copied().chain(vector.roots()));
        let emitted = emit(&lines.circuit, &vector, is_live, &is_kept, &targets);

        let flip_flops = emitted.circuit.flip_flops();
        let mut elements = vec![None; flip_flops.len()];
        for (&(element, _), state) in lines.storage.iter().zip(&vector.states) {
            let place = emitted.nets[state.index()].and_then(|net| flip_flops.binary_search(&net).ok());
            place.into_iter().for_each(|place| elements[place] = Some(element));
        }
        for (own, designs) in emitted.circuit.memories().iter().zip(lines.circuit.memories()) {
            own.fills.into_iter().zip(designs.fills).for_each(|(place, element)| elements[place] = Some(element));
        }
        let copies = vector.copies.symbols().zip(&emitted.nets);
        let copies = copies.filter_map(|(copy, &net)| Some((lines.net(vector.copies.stem(copy)?)?, net?))).collect();
        let shown = vector.shown.iter().filter_map(|copy| emitted.nets[copy.index()]).collect();
        vector.levels.truncate(lines.circuit.net_count());
        Self { lines, emitted, targets, elements, shown, levels: vector.levels, copies, unsettled: None }
    }

    /// The plain circuit. Its inputs are the schedule's columns.
    pub fn circuit(&self) -> &Circuit {
        &self.emitted.circuit
    }

    /// Its start state, given that of the storage.
    pub fn start(&self, storage: &[Logic]) -> Vec<Logic> {
        self.elements.iter().map(|element| element.map_or(Logic::Zero, |element| storage[element])).collect()
    }

    /// For each of its flip-flops, the storage element that it holds. The others recall the last vector, and start at 0.
    pub fn elements(&self) -> &[Option<usize>] {
        &self.elements
    }

    /// The fault that has the same responses there. One that changes what the clocks do has none.
    pub fn fault(&self, fault: Fault) -> Option<Fault> {
        let (net, pin, stuck_at) = match self.targets.of(&self.lines, fault) {
            Target::Clock => return None,
            Target::Nowhere => (self.emitted.nowhere, None, false),
            Target::Copy { copy, pin, stuck_at } => (self.emitted.nets[copy.index()]?, pin, stuck_at),
            Target::Switch { number, stuck_at } => (self.emitted.switches[number as usize], None, stuck_at),
        };
        Some(Fault { line: line_at(net, pin), stuck_at })
    }

    /// The net that has a net's value at the observation.
    pub fn net(&self, net: NetId) -> NetId {
        self.shown[net.index()]
    }

    /// For each net of the clocked circuit, whether it was ever 0 and whether 1, given that of the unrolled circuit's.
    /// A value that a net has only while nothing can take it in does not count.
    pub fn values_held(&self, held: impl Fn(NetId) -> [bool; 2]) -> Vec<[bool; 2]> {
        let mut all = self.levels.clone();
        for &(net, copy) in &self.copies {
            all[net.index()].iter_mut().zip(held(copy)).for_each(|(all, held)| *all |= held);
        }
        all
    }
}
