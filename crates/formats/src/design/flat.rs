//! A design without hierarchy, whose cells are not yet lowered.

use std::fmt::Display;
use std::ops::Range;

use stuckat_netlist::{Driver, Logic};

use super::{Bit, Direction, Item, Kind, Module, OPEN};
use crate::library::{Cell, PinKind};
use crate::{ReadError, Source};

/// A bit of one instance of a module. Those of the top module, and the constants, keep their numbers.
pub(super) type Signal = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Drive {
    Nothing,
    Constant,
    Input,
    Alias(Signal),
    Element(u32),
}

/// An instance of a module.
pub(super) struct Scope<'a> {
    pub module: &'a Module<'a>,
    /// Empty, or ending in a slash.
    pub path: String,
    pub level: usize,
    /// The line that instantiates it.
    pub line: usize,
    /// The signal of its bit 0.
    pub base: Signal,
}

impl Scope<'_> {
    pub fn signal(&self, bit: Bit) -> Signal {
        if bit <= OPEN { bit } else { self.base + bit }
    }
}

/// A gate, a LUT, a flip-flop or a cell.
pub(super) struct Element<'a> {
    pub item: &'a Item<'a>,
    pub cell: Option<&'a Cell>,
    pub scope: usize,
    /// Its part of the design's pins. A cell has one for each of its own, in their order.
    pub pins: Range<usize>,
}

pub(super) struct Flat<'a> {
    pub source: &'a Source,
    /// In the order of their signals, from the top module on.
    pub scopes: Vec<Scope<'a>>,
    pub drives: Vec<Drive>,
    pub elements: Vec<Element<'a>>,
    pub pins: Vec<Signal>,
    /// The bits of the top module's ports. An inout is an output if the design drives it.
    pub ports: Vec<(Signal, Direction)>,
    pub starts: Vec<(Signal, Logic)>,
    /// For each signal, the end of its chain of aliases.
    pub roots: Vec<Signal>,
}

impl<'a> Flat<'a> {
    pub fn top(&self) -> &'a Module<'a> {
        self.scopes[0].module
    }

    pub fn ports(&self, direction: Direction) -> impl Iterator<Item = Signal> {
        self.ports.iter().filter(move |port| port.1 == direction).map(|port| port.0)
    }

    pub fn root(&self, signal: Signal) -> Signal {
        self.roots[signal as usize]
    }

    pub fn pins(&self, element: &Element<'_>) -> &[Signal] {
        &self.pins[element.pins.clone()]
    }

    /// The signals on the pins that the element reads, its clock among them.
    pub fn reads(&self, element: &Element<'_>) -> impl Iterator<Item = Signal> {
        let is_read = |pin: usize| element.cell.map_or(pin > 0, |cell| cell.pins[pin].kind == PinKind::Input);
        self.pins(element).iter().enumerate().filter(move |(pin, _)| is_read(*pin)).map(|(_, &signal)| signal)
    }

    /// If the element is a buffer or an inverter: what it reads, and whether it inverts.
    pub fn buffered(&self, element: &Element<'_>) -> Option<(Signal, bool)> {
        let pins = self.pins(element);
        let (pin, inverts) = match (&element.item.kind, element.cell) {
            (_, Some(cell)) => cell.as_buffer()?,
            (Kind::Gate(driver), _) if pins.len() == 2 && *driver != Driver::Mux => (1, driver.inverts()),
            (Kind::Lut(function), _) => function.as_literal().map(|(input, inverts)| (input + 1, inverts))?,
            _ => return None,
        };
        Some((pins[pin], inverts))
    }

    /// The scope of a signal, and its bit there.
    pub fn locate(&self, signal: Signal) -> (&Scope<'a>, Bit) {
        let scope = &self.scopes[self.scopes.partition_point(|scope| scope.base <= signal) - 1];
        (scope, signal - scope.base)
    }

    pub fn signal_name(&self, signal: Signal) -> String {
        let (scope, bit) = self.locate(signal);
        let mut name = scope.path.clone();
        scope.module.push_bit_name(bit, &mut name);
        name
    }

    /// The element's path. One that has no name of its own goes by that of its output.
    pub fn element_name(&self, element: &Element<'_>) -> String {
        let scope = &self.scopes[element.scope];
        if scope.module.is_flip_flop {
            return scope.path.trim_end_matches('/').to_owned();
        }
        if !element.item.name.is_empty() {
            return [&scope.path, &*element.item.name].concat();
        }
        let drives = |pin: usize| element.cell.is_none_or(|cell| cell.pins[pin].function().is_some());
        let output = self.pins(element).iter().enumerate().find(|&(pin, &signal)| drives(pin) && signal != OPEN);
        output.map_or_else(|| format!("{}line{}", scope.path, element.item.line), |(_, &net)| self.signal_name(net))
    }

    pub fn line(&self, element: &Element<'_>) -> usize {
        let scope = &self.scopes[element.scope];
        if scope.module.is_flip_flop { scope.line } else { element.item.line }
    }

    pub fn error(&self, element: &Element<'_>, cause: impl Display) -> ReadError {
        self.source.error(self.line(element), format!("instance `{}`: {cause}", self.element_name(element)))
    }

    /// For each signal, where `step` leads in the end, and whether an odd number of steps inverted it.
    /// A loop ends at one of its own signals.
    pub fn chain_ends(&self, step: impl Fn(Drive) -> Option<(Signal, bool)>) -> Vec<(Signal, bool)> {
        const UNSEEN: Signal = Signal::MAX;
        let (mut ends, mut path) = (vec![(UNSEEN, false); self.drives.len()], Vec::new());
        for mut signal in 0..self.drives.len() as Signal {
            while ends[signal as usize].0 == UNSEEN {
                ends[signal as usize] = (signal, false);
                if let Some((next, inverts)) = step(self.drives[signal as usize]) {
                    path.push((signal, inverts));
                    signal = next;
                }
            }
            let mut end = ends[signal as usize];
            while let Some((earlier, inverts)) = path.pop() {
                end.1 ^= inverts;
                ends[earlier as usize] = end;
            }
        }
        ends
    }
}
