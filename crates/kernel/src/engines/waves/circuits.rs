//! 512 clocked circuits, and the waves of one step.

use stuckat_netlist::{Logic, MOST_WAVES, Trigger};

use super::program::WaveProgram;
use super::stimulus::Step;
use crate::bits::ones;
use crate::engines::Trits;
use crate::faults::{FaultyLanes, LaneGroup, Signal};
use crate::program::{FIRST_INPUT, Injector, Literal};
use crate::simd::{Lanes, Vectorised, Word};

/// The lane that never has a fault.
pub(super) const GOOD_LANE: usize = Lanes::COUNT - 1;

/// The values in all lanes, and what is waiting to be evaluated.
#[derive(Debug)]
pub(super) struct Circuits {
    /// A rail for each literal.
    rails: Vec<Lanes>,
    /// The inputs, the main clock and the storage, as they are before any fault on them.
    pub sources: Vec<Trits>,
    /// Each element's clock and data in the wave before.
    before: Vec<[Trits; 2]>,
    due_nodes: Vec<u64>,
    due_elements: Vec<u64>,
    /// For each literal, whether the good circuit has ever had it at 1.
    pub seen: Vec<bool>,
}

/// What comes before a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum History {
    /// The last step that these circuits took.
    Known,
    /// Nothing, so its first wave has no edge.
    None,
    /// The sources were just loaded, and this is the step that left them so. The gates only settle.
    Recalled,
}

#[inline(always)]
fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline(always)]
fn signal<W: Word>(value: &Trits) -> Signal<W> {
    Signal::load(&value.ones, &value.zeros)
}

#[inline(always)]
fn trits<W: Word>(value: Signal<W>) -> Trits {
    Trits { ones: value.one.lanes(), zeros: value.zero.lanes() }
}

impl Circuits {
    pub fn new(program: &WaveProgram) -> Self {
        let (nodes, elements) = (program.gates.node_count(), program.elements.len());
        let mut rails = vec![Lanes::NONE; 2 * nodes];
        rails[Literal::TRUE.rail()] = Lanes::ALL;
        Self {
            rails,
            sources: vec![Trits::default(); program.gates.source_count()],
            before: vec![Default::default(); elements],
            due_nodes: vec![0; nodes.div_ceil(64)],
            due_elements: vec![0; elements.div_ceil(64)],
            seen: vec![false; 2 * nodes],
        }
    }

    /// Has everything evaluated again, after new faults or a new state.
    pub fn wake_all(&mut self, program: &WaveProgram) {
        (FIRST_INPUT..program.gates.node_count()).for_each(|node| insert(&mut self.due_nodes, node));
        (0..program.elements.len()).for_each(|element| insert(&mut self.due_elements, element));
    }

    /// A node's settled value.
    #[inline(always)]
    pub fn value(&self, node: usize) -> Trits {
        Trits { ones: self.rails[2 * node], zeros: self.rails[2 * node + 1] }
    }

    #[inline(always)]
    fn read<W: Word>(&self, literal: Literal) -> Signal<W> {
        Signal::load(&self.rails[literal.rail()], &self.rails[(!literal).rail()])
    }

    #[inline(always)]
    fn set_input(&mut self, node: usize, value: Logic) {
        if self.sources[node].get(GOOD_LANE) != value {
            self.sources[node] = Trits::all(value);
            insert(&mut self.due_nodes, node);
        }
    }

    /// The gates settle while all storage holds. A change in lanes that are not `alive` alone goes no further.
    #[inline(always)]
    fn settle<W: Word>(&mut self, program: &WaveProgram, group: &LaneGroup, alive: W) {
        let gates = &program.gates;
        let (sources, first_end) = (gates.source_count(), gates.data_nodes().start);
        for word in 0..self.due_nodes.len() {
            while let Some(bit) = ones(self.due_nodes[word]).next() {
                self.due_nodes[word] ^= 1 << bit;
                let node = 64 * word + bit;
                let [a, b] = gates.operands(node);
                let (a, b) =
                    (if node < sources { signal(&self.sources[node]) } else { self.read::<W>(a) }, self.read(b));
                let value = match group.lanes_on(node) {
                    Some(lanes) => FaultyLanes { lanes: W::load(lanes), effects: &group.effects }.faulty_and(a, b),
                    None => a.and(b),
                };
                if !value.flip(self.read(Literal::of(node))).changed::<2>().and(alive).any() {
                    continue;
                }
                for (rail, lanes) in [(2 * node, value.one.lanes()), (2 * node + 1, value.zero.lanes())] {
                    self.rails[rail] = lanes;
                    self.seen[rail] |= lanes.get(GOOD_LANE);
                }
                gates.readers_of(node).iter().for_each(|&reader| insert(&mut self.due_nodes, reader as usize));
                if let Some(element) = node.checked_sub(first_end).and_then(|end| program.readers[end]) {
                    insert(&mut self.due_elements, element as usize);
                }
            }
        }
    }

    /// All storage changes at once, in the lanes whose step is not over. Gives the lanes in which some did.
    #[inline(always)]
    fn update<W: Word>(&mut self, program: &WaveProgram, wave: Wave<W>) -> W {
        let (first_state, first_data) = (program.gates.flip_flop_nodes().start, program.gates.data_nodes().start);
        let mut changed = W::splat(0);
        for word in 0..self.due_elements.len() {
            for place in ones(std::mem::take(&mut self.due_elements[word])).map(|bit| 64 * word + bit) {
                let element = program.elements[place];
                let read = |node| self.read::<W>(Literal::of(node));
                let (clock, data, held) =
                    (read(element.clock), read(first_data + place), signal(&self.sources[first_state + place]));
                let [clock_before, data_before] = [signal::<W>(&self.before[place][0]), signal(&self.before[place][1])];
                let loaded = match element.trigger {
                    Trigger::Level => clock.select(held, data),
                    Trigger::Edge if wave.may_have_edge => clock_before.not().and(clock).select(held, data_before),
                    Trigger::Edge => held,
                };
                let next = loaded.or(read(element.preset)).and(read(element.clear).not());
                let would_change = next.flip(held).changed::<2>().and(wave.alive);

                // A clock that stays X may have an edge in the next wave too, which would take other data.
                let is_unsure = wave.alive.and_not(clock.one.or(clock.zero)).any();
                let is_new = clock.flip(clock_before).changed::<2>().or(data.flip(data_before).changed::<2>()).any();
                if would_change.any() || (is_unsure && (is_new || !wave.may_have_edge)) {
                    insert(&mut self.due_elements, place);
                }
                self.before[place] = [trits(clock), trits(data)];

                let flips = if wave.gives_up { held } else { next.flip(held) }.within(would_change.and(wave.running));
                if flips.changed::<2>().any() {
                    changed = changed.or(flips.changed::<2>());
                    self.sources[first_state + place] = trits(held.flip(flips));
                    insert(&mut self.due_nodes, first_state + place);
                }
            }
        }
        changed
    }
}

/// The conditions of one wave.
#[derive(Clone, Copy)]
struct Wave<W> {
    alive: W,
    /// The lanes in which the wave before changed something.
    running: W,
    may_have_edge: bool,
    /// Whether an element that would change becomes X.
    gives_up: bool,
}

/// Takes the circuits through one step.
pub(super) struct RunStep<'a> {
    pub circuits: &'a mut Circuits,
    pub program: &'a WaveProgram,
    pub group: &'a LaneGroup,
    pub step: Step<'a>,
    pub history: History,
}

impl Vectorised for RunStep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self { circuits, program, group, step, history } = self;
        let clock = program.gates.input_nodes().end - 1;
        (FIRST_INPUT..clock).for_each(|node| circuits.set_input(node, step.row.get(node - FIRST_INPUT)));
        circuits.set_input(clock, step.clock);

        let mut alive = *group.alive();
        alive.set(GOOD_LANE);
        let alive = W::load(&alive);
        let mut running = if history == History::Recalled { W::splat(0) } else { alive };
        for number in 0.. {
            circuits.settle(program, group, alive);
            let may_have_edge = number > 0 || history == History::Known;
            running = circuits.update(program, Wave { alive, running, may_have_edge, gives_up: number >= MOST_WAVES });
            if !running.any() {
                break;
            }
        }
    }
}
