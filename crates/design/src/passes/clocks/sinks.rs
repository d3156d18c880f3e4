//! The clock pins and the latch enables of a design.

use crate::cell::Cell;
use crate::flat::{Element, Flat, Signal};
use crate::module::Kind;
use crate::storage::Storage;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SinkKind {
    FlipFlop,
    Latch,
    ClockGate,
}

/// Where a stored bit takes its clock from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Feed<T> {
    /// The netlist leaves it out, so it is the main clock.
    Implied,
    /// One pin, and whether it acts by rising.
    Pin(T, bool),
    /// A pin of a function that gates it inside the cell. Each such pin has a sink.
    Gated(T),
    /// It has only a set and a reset.
    Nothing,
}

pub(super) struct Sink<'a> {
    pub element: &'a Element<'a>,
    pub kind: SinkKind,
    pub feed: Feed<Signal>,
}

impl Sink<'_> {
    pub fn signal(&self) -> Option<Signal> {
        if let Feed::Pin(signal, _) | Feed::Gated(signal) = self.feed { Some(signal) } else { None }
    }
}

pub(super) fn find<'a>(flat: &'a Flat<'a>) -> Vec<Sink<'a>> {
    let of_cells: Vec<_> = flat.cells.iter().map(|(_, cell)| of_cell(cell)).collect();
    let mut sinks = Vec::new();
    for element in &flat.elements {
        let pins = flat.pins(element);
        let third_pin = |rising| pins.get(2).map_or(Feed::Implied, |&signal| Feed::Pin(signal, rising));
        let mut add = |kind, feed| sinks.push(Sink { element, kind, feed });
        match (&element.item.kind, element.cell) {
            (_, Some(cell)) => {
                for &(kind, feed) in &of_cells[cell as usize] {
                    match feed {
                        Feed::Pin(pin, rising) => add(kind, Feed::Pin(pins[pin], rising)),
                        Feed::Gated(pin) => add(kind, Feed::Gated(pins[pin])),
                        Feed::Implied | Feed::Nothing => add(kind, Feed::Nothing),
                    }
                }
            }
            (&Kind::FlipFlop { rising }, _) => add(SinkKind::FlipFlop, third_pin(rising)),
            (&Kind::Latch { open_at }, _) => add(SinkKind::Latch, third_pin(open_at)),
            _ => {}
        }
    }
    sinks
}

fn of_cell(cell: &Cell) -> Vec<(SinkKind, Feed<usize>)> {
    let mut sinks = Vec::new();
    for storage in &cell.storage {
        let kind = match storage {
            Storage::FlipFlop(_) => SinkKind::FlipFlop,
            Storage::Latch(_) if cell.gated_pin.is_some() => SinkKind::ClockGate,
            Storage::Latch(_) => SinkKind::Latch,
        };
        let read = storage.clock().inputs();
        let pins: Vec<usize> = (0..cell.pins.len()).filter(|pin| read.contains(pin)).collect();
        match cell.clock_pin(storage) {
            Some((pin, rising)) => sinks.push((kind, Feed::Pin(pin, rising))),
            None if pins.is_empty() => sinks.push((kind, Feed::Nothing)),
            None => sinks.extend(pins.into_iter().map(|pin| (kind, Feed::Gated(pin)))),
        }
    }
    sinks
}
