//! Traces every clock pin back to its source, and decides whether one implied clock can stand for them all.

mod main_clock;
mod sinks;
mod summary;

use self::sinks::{Feed, Sink, SinkKind};
use crate::design::Design;
use crate::flat::{Drive, Element, Flat, Signal};
use crate::obstacle::Obstacles;

pub(super) struct Clocks<'a> {
    /// The main clock, if it is an input.
    pub main: Option<Signal>,
    pub idles_high: bool,
    /// The other clock inputs.
    pub others: Vec<Signal>,
    /// Whether all storage is flip-flops on one edge of the main clock, so that the plain form can leave it out.
    pub is_implied: bool,
    sinks: Vec<Sink<'a>>,
    /// For each signal, what it comes from through buffers and inverters, and whether it is the inverse of that.
    origins: Vec<(Signal, bool)>,
    /// The same through clock gates too, if there are any.
    sources: Option<Vec<(Signal, bool)>>,
    /// The name that the user or the file gave.
    named: Option<&'a str>,
}

pub(super) fn trace<'a>(flat: &'a Flat<'a>, design: &Design<'a>, obstacles: &mut Obstacles) -> Clocks<'a> {
    let origins = flat.chain_ends(|signal| step_back(flat, signal));
    let has_gates = flat.cells.iter().any(|(_, cell)| cell.gated_pin.is_some());
    let sources = has_gates.then(|| flat.chain_ends(|signal| step_back(flat, signal).or(gated_clock(flat, signal))));
    let sinks = sinks::find(flat);

    let named = design.clock.or(if let [only] = flat.top().clocks[..] { Some(only) } else { None });
    let inputs = main_clock::clock_inputs(flat, &sinks, sources.as_ref().unwrap_or(&origins));
    let main = main_clock::choose(flat, design, named, (&sinks, &inputs), obstacles);
    let others = inputs.iter().map(|input| input.0).filter(|&input| Some(input) != main).collect();

    // The edge of the main clock that each flip-flop takes, if it takes that clock through buffers and inverters.
    let edge = |sink: &Sink<'_>| {
        let Feed::Pin(signal, rising) = sink.feed else { return None };
        let (origin, is_inverse) = origins[signal as usize];
        (Some(origin) == main).then_some(rising != is_inverse)
    };
    let edges = || sinks.iter().filter(|sink| sink.kind == SinkKind::FlipFlop && sink.feed != Feed::Implied).map(edge);
    let idles_high = edges().next().is_some() && edges().all(|edge| edge == Some(false));
    let is_implied = edges().all(|edge| edge == Some(!idles_high))
        && sinks.iter().all(|sink| sink.kind == SinkKind::FlipFlop)
        && flat.cells.iter().all(|(_, cell)| cell.can_imply_clock());
    Clocks { main, idles_high, others, is_implied, sinks, origins, sources, named }
}

/// What a signal is another name for, or a buffer or an inverter of.
fn step_back(flat: &Flat<'_>, signal: Signal) -> Option<(Signal, bool)> {
    match flat.drive(signal) {
        Drive::Element(element) => flat.buffered(&flat.elements[element as usize]),
        drive => Some((drive.source()?, false)),
    }
}

/// The clock that a clock gate passes on to the signal, and whether it inverts it.
fn gated_clock(flat: &Flat<'_>, signal: Signal) -> Option<(Signal, bool)> {
    let Drive::Element(element) = flat.drive(signal) else { return None };
    let element = &flat.elements[element as usize];
    let (cell, pins) = (flat.cell(element)?, flat.pins(element));
    let mut outputs = (0..pins.len()).filter(|&pin| pins[pin] == signal);
    outputs.find_map(|output| cell.gated_clock(output)).map(|(clock, inverts)| (pins[clock], inverts))
}

impl Clocks<'_> {
    /// If the signal is part of the tree of an implied clock: its level just before the active edge.
    pub fn level(&self, signal: Signal) -> Option<bool> {
        let (origin, is_inverse) = self.origins[signal as usize];
        (self.is_implied && Some(origin) == self.main).then_some(self.idles_high != is_inverse)
    }

    /// The signal and the edge that an edge comes from, through buffers and inverters.
    pub fn origin_of_edge(&self, signal: Signal, rising: bool) -> (Signal, bool) {
        let (origin, is_inverse) = self.origins[signal as usize];
        (origin, rising != is_inverse)
    }

    /// Whether the element is a buffer or an inverter in the tree of an implied clock.
    pub fn is_buffer(&self, flat: &Flat<'_>, element: &Element<'_>) -> bool {
        flat.buffered(element).is_some_and(|(input, _)| self.level(input).is_some())
            && !flat.outputs(element).any(|(_, output)| flat.is_bus(output))
    }
}
