//! The waves of one step.

use stuckat_netlist::{MOST_WAVES, Trigger};

use super::circuits::Circuits;
use super::program::WaveProgram;
use super::stimulus::Step;
use crate::bits::ones;
use crate::engines::Trits;
use crate::faults::{FaultyLanes, LaneGroup, Signal};
use crate::program::{FIRST_INPUT, Injector, Literal};
use crate::simd::{Lanes, Narrow, Vectorised, Word};

/// What comes before a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum History {
    /// The last step that these circuits took.
    Known,
    /// Nothing, so its first wave has no edge.
    None,
    /// The sources were just loaded, and this is the step that left them so. The gates only settle.
    Recalled,
    /// This same step, after which an upset struck in these lanes. The others hold still.
    Struck(Lanes),
}

/// Takes the circuits through one step.
pub(super) struct RunStep<'a> {
    pub circuits: &'a mut Circuits,
    pub program: &'a WaveProgram,
    pub group: &'a LaneGroup,
    pub step: Step<'a>,
    pub history: History,
}

/// The conditions of one wave.
#[derive(Clone, Copy)]
struct Wave<W> {
    /// The good lane, and those whose faults are still simulated.
    alive: W,
    /// The lanes in which the wave before changed something.
    running: W,
    may_have_edge: bool,
    /// Whether an element that would change becomes X.
    gives_up: bool,
}

#[inline(always)]
fn signal<W: Word>(value: &Trits) -> Signal<W> {
    Signal::load(&value.ones, &value.zeros)
}

#[inline(always)]
fn trits<W: Word>(value: Signal<W>) -> Trits {
    Trits { ones: value.one.lanes(), zeros: value.zero.lanes() }
}

#[inline(always)]
fn read<W: Word>(rails: &[W], literal: Literal) -> Signal<W> {
    Signal { one: rails[literal.rail()], zero: rails[(!literal).rail()] }
}

#[inline(always)]
fn differing<W: Word>(a: Signal<W>, b: Signal<W>) -> W {
    a.flip(b).changed::<2>()
}

impl Vectorised for RunStep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        // The time goes to fetching rails, so it pays to leave out the lanes that hold no circuit.
        match self.circuits.good_lane / 64 {
            0 => self.run_on::<Narrow<1>>(),
            1..4 => self.run_on::<Narrow<4>>(),
            _ => self.run_on::<W>(),
        }
    }
}

impl RunStep<'_> {
    #[inline(always)]
    fn run_on<W: Word>(mut self) {
        let (circuits, clock) = (&mut *self.circuits, self.program.gates.input_nodes().end - 1);
        (FIRST_INPUT..clock).for_each(|node| circuits.set_input(node, self.step.row.get(node - FIRST_INPUT)));
        circuits.set_input(clock, self.step.clock);

        let mut alive = *self.group.alive();
        alive.set(circuits.good_lane);
        let alive = W::load(&alive);
        let mut running = match self.history {
            History::Recalled => W::splat(0),
            History::Struck(lanes) => alive.and(W::load(&lanes)),
            History::Known | History::None => alive,
        };
        for number in 0.. {
            self.settle(alive);
            let may_have_edge = number > 0 || matches!(self.history, History::Known | History::Struck(_));
            running = self.update(Wave { alive, running, may_have_edge, gives_up: number >= MOST_WAVES });
            if !running.any() {
                break;
            }
        }
    }

    /// The gates settle while all storage holds. A change goes no further unless it is in a lane that is `alive`.
    #[inline(always)]
    fn settle<W: Word>(&mut self, alive: W) {
        let (program, gates, group) = (self.program, &self.program.gates, self.group);
        let Circuits { rails, sources, outputs, due_nodes, due_elements, seen, .. } = self.circuits;
        let rails = rails.at_least::<W>(2 * gates.node_count());
        rails[..2 * FIRST_INPUT].fill(W::splat(0));
        rails[Literal::TRUE.rail()] = W::splat(u64::MAX);
        let (first_data, first_output) = (gates.data_nodes().start, gates.output_nodes().start);

        for word in 0..due_nodes.0.len() {
            while let Some(bit) = ones(due_nodes.0[word]).next() {
                due_nodes.0[word] ^= 1 << bit;
                let node = 64 * word + bit;
                let [a, b] = gates.operands(node);
                let (a, b) = (sources.get(node).map_or_else(|| read(rails, a), signal), read(rails, b));
                let value = match group.sites.get(node) {
                    Some(lanes) => FaultyLanes { lanes: W::load(lanes), effects: &group.effects }.faulty_and(a, b),
                    None => a.and(b),
                };
                if node >= first_output && node - first_output < outputs.len() {
                    outputs[node - first_output] = trits(value);
                }
                if !differing(value, read(rails, Literal::of(node))).and(alive).any() {
                    continue;
                }
                for (rail, lanes) in [(2 * node, value.one), (2 * node + 1, value.zero)] {
                    rails[rail] = lanes;
                    seen[rail] |= lanes.lanes().get(0);
                }
                gates.readers_of(node).iter().for_each(|&reader| due_nodes.insert(reader as usize));
                if let Some(element) = node.checked_sub(first_data).and_then(|end| program.readers[end]) {
                    due_elements.insert(element as usize);
                }
            }
        }
    }

    /// All storage changes at once, in the lanes whose step is not over. Gives the lanes in which some did.
    #[inline(always)]
    fn update<W: Word>(&mut self, wave: Wave<W>) -> W {
        let (program, gates) = (self.program, &self.program.gates);
        let Circuits { rails, sources, before, due_nodes, due_elements, .. } = self.circuits;
        let rails = &*rails.at_least::<W>(2 * gates.node_count());
        let value = |node| read(rails, Literal::of(node));
        let mut changed = W::splat(0);
        for word in 0..due_elements.0.len() {
            for place in ones(std::mem::take(&mut due_elements.0[word])).map(|bit| 64 * word + bit) {
                let (element, node) = (program.elements[place], gates.flip_flop_nodes().start + place);
                let (clock, data) = (value(element.clock), value(gates.data_nodes().start + place));
                let (clock_before, data_before) = (signal::<W>(&before[place][0]), signal(&before[place][1]));
                let held = signal(&sources[node]);
                let loaded = match element.trigger {
                    Trigger::Level => clock.select(held, data),
                    Trigger::Edge if wave.may_have_edge => clock_before.not().and(clock).select(held, data_before),
                    Trigger::Edge => held,
                };
                let next = loaded.or(value(element.preset)).and(value(element.clear).not());
                let would_change = differing(next, held).and(wave.alive);
                before[place] = [trits(clock), trits(data)];

                // A clock that stays X may have an edge in the next wave too, which takes other data.
                let has_unknown_clock = wave.alive.and_not(clock.one.or(clock.zero)).any();
                let has_news =
                    !wave.may_have_edge || differing(clock, clock_before).or(differing(data, data_before)).any();
                if would_change.any() || (has_unknown_clock && has_news) {
                    due_elements.insert(place);
                }

                // Flipping the rails that are set gives X.
                let flips = if wave.gives_up { held } else { next.flip(held) }.within(would_change.and(wave.running));
                if flips.changed::<2>().any() {
                    changed = changed.or(flips.changed::<2>());
                    sources[node] = trits(held.flip(flips));
                    due_nodes.insert(node);
                }
            }
        }
        changed
    }
}
