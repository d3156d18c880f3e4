//! The waves of one vector, simulated on symbols.

mod element;
mod gates;
mod guard;
mod memories;

use stuckat_netlist::{Clocking, Driver, MOST_WAVES};

use self::element::{Edges, Element};
use self::gates::Gates;
pub(crate) use self::memories::Accesses;
use self::memories::Writer;
use crate::copies::{Copies, Symbol};
use crate::lines::{Lines, Stem};
use crate::schedule::{Schedule, Source, Strobes};

/// All that one vector does.
pub(crate) struct Vector {
    pub copies: Copies,
    /// The flip-flop that holds each of [`Lines::storage`] from one vector to the next.
    pub states: Vec<Symbol>,
    /// One for each memory.
    pub accesses: Vec<Accesses>,
    /// Each response column.
    pub responses: Vec<Symbol>,
    /// Each net's value at the observation.
    pub shown: Vec<Symbol>,
    /// For each stem, whether the clocks alone ever make it 0, and whether 1.
    pub levels: Vec<[bool; 2]>,
    /// For each step that was cut short, the values before and after its last wave of the elements that it may change.
    last_changes: Vec<Vec<[Symbol; 2]>>,
}

impl Vector {
    /// The symbols that some vector's response may depend on, apart from what they depend on.
    pub fn roots(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.responses.iter().copied().chain(self.accesses.iter().flat_map(Accesses::write_pins))
    }
}

/// How far to go.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// Until each step has settled. Give up once there are so many copies.
    Settled { most_copies: usize },
    /// So many waves in each step, settled or not.
    Waves(usize),
}

struct Simulation<'a> {
    lines: &'a Lines,
    gates: Gates<'a>,
    elements: Vec<Element>,
    writers: Vec<Writer>,
    /// The inputs and then the main clock.
    ports: Vec<Stem>,
    columns: Vec<Symbol>,
}

/// Gives `None` if a loop through storage never lets the symbols settle, or if a memory is not written on a few edges.
pub(crate) fn simulate(lines: &Lines, clocking: &Clocking, schedule: &Schedule, reach: Reach) -> Option<Vector> {
    let circuit = &lines.circuit;
    let mut gates = Gates::new(lines, clocking);
    let columns = (0..schedule.columns).map(|_| gates.copies.add(Driver::Input, &[], None)).collect();
    let ports = circuit.inputs().iter().chain([&clocking.main_clock]).copied().map(Stem::of_net).collect();
    let mut simulation = Simulation { lines, gates, elements: Vec::new(), writers: Vec::new(), ports, columns };

    let mut sources = schedule.steps.last()?;
    let states = simulation.recall_last_vector(clocking, sources);
    simulation.writers = Writer::all(lines, clocking, &simulation.gates)?;
    let mut has_wave_before = simulation.gates.copies.flip_flop();
    simulation.gates.copies.set_data(has_wave_before, Symbol::HIGH);

    let (mut outputs_by_step, mut shown, mut last_changes) = (Vec::new(), Vec::new(), Vec::new());
    for (step, new_sources) in schedule.steps.iter().enumerate() {
        for (port, (&new, &old)) in new_sources.iter().zip(sources).enumerate() {
            if step == 0 || new != old {
                simulation.gates.set_source(simulation.ports[port], simulation.symbol(new), Symbol::HIGH);
            }
        }
        sources = new_sources;
        let is_new_step = schedule.is_new[step].map_or(Symbol::HIGH, |column| simulation.columns[column]);
        let edges = Edges { has_wave_before: std::mem::replace(&mut has_wave_before, Symbol::HIGH), is_new_step };
        last_changes.push(simulation.run_waves(edges, reach)?);

        let value = |stem| simulation.gates.value(stem);
        outputs_by_step.push((0..circuit.outputs().len()).map(|column| value(lines.response_column(column))).collect());
        if step == schedule.shown_step {
            shown = circuit.nets().map(Stem::of_net).map(value).collect();
        }
    }

    let responses = schedule.strobes.iter().enumerate();
    let responses = responses.map(|(column, strobes)| simulation.response(&outputs_by_step, column, strobes)).collect();
    let (mut copies, levels, accesses) = simulation.gates.finish();
    states.iter().zip(&simulation.elements).for_each(|(&state, element)| copies.set_data(state, element.held()));
    Some(Vector { copies, states, accesses, responses, shown, levels, last_changes })
}

impl Simulation<'_> {
    fn symbol(&self, source: Source) -> Symbol {
        match source {
            Source::Level(level) => Symbol::of_level(level),
            Source::Column(column) => self.columns[column],
        }
    }

    /// Settles the gates as the last vector left them, which is the "wave before" of this one's first.
    fn recall_last_vector(&mut self, clocking: &Clocking, last_sources: &[Source]) -> Vec<Symbol> {
        for (port, &source) in last_sources.iter().enumerate() {
            let mut value = self.symbol(source);
            if value.level().is_none() {
                let recalled = self.gates.copies.flip_flop();
                self.gates.copies.set_data(recalled, value);
                value = recalled;
            }
            self.gates.set_source(self.ports[port], value, Symbol::HIGH);
        }
        let storage = &self.lines.storage;
        let states: Vec<Symbol> = storage.iter().map(|_| self.gates.copies.flip_flop()).collect();
        storage
            .iter()
            .zip(&states)
            .for_each(|(&(_, net), &state)| self.gates.set_source(Stem::of_net(net), state, Symbol::HIGH));
        self.gates.settle();
        self.gates.forget_causes();
        for (&(place, _), &state) in storage.iter().zip(&states) {
            self.elements.push(Element::new(clocking.controls[place], self.lines.data_pin(place), state, &self.gates));
        }
        states
    }

    /// If the step is cut short, gives the changes of its last wave.
    fn run_waves(&mut self, mut edges: Edges, reach: Reach) -> Option<Vec<[Symbol; 2]>> {
        let mut last_changes = Vec::new();
        self.elements.iter_mut().for_each(Element::begin_step);
        for wave in 0..MOST_WAVES {
            self.gates.settle();
            match reach {
                Reach::Settled { most_copies } if self.gates.copies.len() > most_copies => return None,
                Reach::Waves(most) if wave == most => return Some(last_changes),
                _ => {}
            }
            let storage = self.lines.storage.iter().zip(&mut self.elements);
            let changes =
                storage.filter_map(|(&(_, net), element)| Some((net, element.update(&mut self.gates, edges)?)));
            let changes: Vec<_> = changes.collect();
            let mut has_written = false;
            for writer in &mut self.writers {
                has_written |= writer.update(self.lines, &mut self.gates, edges)?;
            }
            self.gates.forget_causes();
            if changes.is_empty() && !has_written {
                return Some(Vec::new());
            }
            last_changes = changes.iter().map(|(_, change)| [change.old_value, change.value]).collect();
            for (net, change) in changes {
                self.gates.set_source(Stem::of_net(net), change.value, change.cause);
            }
            edges.has_wave_before = Symbol::HIGH;
        }
        None
    }

    fn response(&mut self, outputs_by_step: &[Vec<Symbol>], column: usize, strobes: &Strobes) -> Symbol {
        let copies = &mut self.gates.copies;
        let mut value = outputs_by_step[strobes.usual_step][column];
        for &(step, applies) in &strobes.other_steps {
            value = copies.mux(self.columns[applies], value, outputs_by_step[step][column]);
        }
        strobes.mask.map_or(value, |mask| copies.add(Driver::Xor, &[value, self.columns[mask]], None))
    }
}
