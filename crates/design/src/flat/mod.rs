//! A design without hierarchy, whose cells are not yet lowered. The passes after flattening work on this.

mod elements;

use std::collections::BTreeMap;
use std::ops::Range;

use stuckat_netlist::{DeclaredWords, Logic};

use crate::cell::Cell;
use crate::function::Function;
use crate::lowered::Warning;
use crate::memory::MemoryCell;
use crate::module::{Bit, Direction, Item, Module, OPEN, WeakDriver, Wiring};

/// A bit of one instance of a module. Those of the top module, and the constants, keep their numbers.
pub(crate) type Signal = u32;

/// What gives a signal its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Drive {
    Nothing,
    Constant,
    Input,
    /// An assignment of that signal. Nothing passes the other way.
    Alias(Signal),
    /// That signal, which a port makes the same wire as this one.
    Port(Signal),
    Element(u32),
    /// The drivers of stated strength at that place in [`Flat::resolutions`].
    Resolution(u32),
    /// Its entry in [`Flat::buses`], and every element whose output is on its net.
    Bus,
}

impl Drive {
    /// The signal of which this makes another name.
    pub fn source(self) -> Option<Signal> {
        if let Self::Alias(source) | Self::Port(source) = self { Some(source) } else { None }
    }
}

/// An instance of a module.
pub(crate) struct Scope<'a> {
    pub module: &'a Module<'a>,
    /// Empty, or ending in a slash.
    pub path: String,
    pub level: usize,
    /// The line that instantiates it.
    pub line: usize,
    /// Whether a module that is not behavioural instantiates it.
    pub is_in_netlist: bool,
    /// The signal of its bit 0.
    pub base: Signal,
}

impl Scope<'_> {
    pub fn signal(&self, bit: Bit) -> Signal {
        if bit <= OPEN { bit } else { self.base + bit }
    }
}

/// An item that is not a module's instance. An instance of something unknown has no cell and no pins.
pub(crate) struct Element<'a> {
    pub item: &'a Item<'a>,
    /// Its place in [`Flat::cells`].
    pub cell: Option<u32>,
    pub scope: usize,
    /// Its part of the design's pins. A cell has one for each of its own, in their order.
    pub pins: Range<usize>,
    /// Whether it cannot be simulated. Later passes leave it out, and go on to find the other obstacles.
    pub is_obstacle: bool,
}

/// A driver of a signal that had one already. That signal is the end of its chain of ports.
pub(crate) struct ExtraDriver {
    pub signal: Signal,
    pub drive: Drive,
    pub line: usize,
}

/// The value that a net takes from its drivers of stated strength.
pub(crate) struct Resolution {
    pub target: Signal,
    /// Its inputs are the sources, by their places.
    pub function: Function,
    pub sources: Vec<Signal>,
    pub line: usize,
}

/// A net whose value is resolved from what each of its drivers does.
pub(crate) struct Bus {
    /// The drivers that are not elements: assignments, pulls, and others of a stated strength.
    pub sources: Vec<WeakDriver>,
    pub wiring: Option<Wiring>,
    /// Whether a cell's pin drives it, under which its faults are then listed.
    pub is_on_pin: bool,
    pub line: usize,
}

#[derive(Default)]
pub(crate) struct Flat<'a> {
    /// Each cell that is used, with its name.
    pub cells: Vec<(&'a str, &'a Cell)>,
    /// In the order of their signals, from the top module on.
    pub scopes: Vec<Scope<'a>>,
    /// For each signal, its first driver.
    pub drives: Vec<Drive>,
    pub extra_drivers: Vec<ExtraDriver>,
    /// With signals in place of bits. Each target is the end of its chain of ports.
    pub weak_drivers: Vec<WeakDriver>,
    /// The signals of nets that are no plain wires, each at the end of its chain of ports.
    pub wired: Vec<(Signal, Wiring)>,
    /// The signals that are never z, likewise.
    pub never_floating: Vec<Signal>,
    pub resolutions: Vec<Resolution>,
    pub buses: BTreeMap<Signal, Bus>,
    /// For each signal, whether it can be z. It is empty unless there are buses.
    pub can_float: Vec<bool>,
    pub elements: Vec<Element<'a>>,
    pub pins: Vec<Signal>,
    /// The bits of the top module's ports. An inout stays one only if it has a tri-state driver.
    pub ports: Vec<(Signal, Direction)>,
    pub starts: Vec<(Signal, Logic)>,
    /// One for each of its [memories](Self::memories).
    pub memory_contents: Vec<DeclaredWords>,
    /// For each signal, the end of its chain of aliases and ports. Signals with one root are one net.
    pub roots: Vec<Signal>,
    pub warnings: Vec<Warning>,
}

impl<'a> Flat<'a> {
    pub fn top(&self) -> &'a Module<'a> {
        self.scopes[0].module
    }

    pub fn ports(&self, direction: Direction) -> impl Iterator<Item = Signal> {
        self.ports.iter().filter(move |port| port.1 == direction).map(|port| port.0)
    }

    pub fn memories(&self) -> impl Iterator<Item = (&Scope<'a>, &'a MemoryCell<'a>)> {
        self.scopes.iter().flat_map(|scope| scope.module.memories.iter().map(move |cell| (scope, cell)))
    }

    pub fn has_parts_without_faults(&self) -> bool {
        self.scopes.iter().any(|scope| scope.module.is_behavioural || !scope.module.memories.is_empty())
    }

    pub fn root(&self, signal: Signal) -> Signal {
        self.roots[signal as usize]
    }

    pub fn drive(&self, signal: Signal) -> Drive {
        self.drives[signal as usize]
    }

    /// The end of a signal's chain of ports, where the wire's drivers are.
    pub fn head(&self, mut signal: Signal) -> Signal {
        while let Drive::Port(next) = self.drive(signal) {
            signal = next;
        }
        signal
    }

    pub fn is_bus(&self, signal: Signal) -> bool {
        !self.buses.is_empty() && self.drive(self.root(signal)) == Drive::Bus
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

    /// The line that declares a signal which is not a constant.
    pub fn line_of(&self, signal: Signal) -> usize {
        let (scope, bit) = self.locate(signal);
        scope.module.wire_of(bit).line
    }

    /// Brings the roots up to date with the drives.
    pub fn find_roots(&mut self) {
        let ends = self.chain_ends(|signal| Some((self.drive(signal).source()?, false)));
        self.roots = ends.into_iter().map(|(root, _)| root).collect();
    }

    /// For each signal, where `step` leads in the end, and whether an odd number of steps inverted it.
    /// A loop ends at one of its own signals.
    pub fn chain_ends(&self, step: impl Fn(Signal) -> Option<(Signal, bool)>) -> Vec<(Signal, bool)> {
        const UNSEEN: Signal = Signal::MAX;
        let mut ends = vec![(UNSEEN, false); self.drives.len()];
        let mut path = Vec::new();
        for mut signal in 0..self.drives.len() as Signal {
            while ends[signal as usize].0 == UNSEEN {
                ends[signal as usize] = (signal, false);
                if let Some((next, inverts)) = step(signal) {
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
