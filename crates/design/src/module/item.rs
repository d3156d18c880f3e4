//! What a module holds: gates, plain storage, and instances of modules and cells.

use std::borrow::Cow;
use std::ops::Range;

use stuckat_netlist::Driver;

use super::wire::Bit;
use crate::function::Function;

/// What an item is. All but an instance list their bits, with the driven one first.
#[derive(Clone, Debug)]
pub enum Kind<'a> {
    /// A gate of a circuit, with faults on its output and on the branches into it.
    Gate(Driver),
    /// Any function of the bits after the first. It has the faults of one gate, and none inside.
    /// If one of those bits is [`OPEN`](crate::OPEN), the function can select it and let its output float.
    Lut(Box<Function>),
    /// A flip-flop with no set, reset or enable. Its bits are Q, D, and the clock unless that is implied.
    FlipFlop {
        /// Whether it takes D when the clock rises, and not when it falls.
        rising: bool,
    },
    /// A latch with no set or reset. Its bits are Q, D, and the enable unless that is implied.
    Latch {
        /// The level of the enable at which Q follows D.
        open_at: bool,
    },
    /// A buffer that can let its output float. Its bits are the output, the data and the enable.
    TriState {
        /// Whether it drives the inverse of the data.
        inverts: bool,
        /// The level of the enable at which it drives.
        drives_at: bool,
    },
    /// The module or the cell of that name. It lists connections.
    Instance(&'a str, Seat),
}

/// An instance's place in its array.
#[derive(Clone, Copy, Debug)]
pub struct Seat {
    /// Counted from 0, from the left.
    pub place: u32,
    /// The instances in the array.
    pub count: u32,
}

impl Seat {
    /// That of an instance that is in no array.
    pub const ALONE: Self = Self { place: 0, count: 1 };

    /// Its part of a connection to a port: a slice if there is one for each instance, else all of it.
    #[inline]
    pub fn share(self, bits: &[Bit], port_width: usize) -> &[Bit] {
        let is_divided = bits.len() as u64 == port_width as u64 * u64::from(self.count);
        if is_divided { &bits[self.place as usize * port_width..][..port_width] } else { bits }
    }
}

/// The faults that an item carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Faults {
    /// Those of its kind.
    Own,
    /// None: it is part of a behavioural module or of a memory. It is a cell, or drives a wire with no name, or is a
    /// buffer of such a wire.
    None,
    /// It is a buffer that stands for an input pin of one of those, and has that pin's name and faults.
    Pin,
}

/// One thing in a module.
#[derive(Clone, Debug)]
pub struct Item<'a> {
    /// What it is.
    pub kind: Kind<'a>,
    /// Its name, which may be empty.
    pub name: Cow<'a, str>,
    /// Its line.
    pub line: usize,
    /// Its part of the module's bits or, for an instance, of its connections.
    pub pins: Range<usize>,
    /// Its faults.
    pub faults: Faults,
}

/// What an instance puts on one port.
#[derive(Clone, Debug)]
pub struct Connection<'a> {
    /// `None` connects by position.
    pub port: Option<&'a str>,
    /// Its part of the module's bits, leftmost first.
    pub bits: Range<usize>,
    /// What happens if the port has another width.
    pub fit: Fit,
}

/// How a connection fits a port of another width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// It does not: it has nets, so that is likely a mistake.
    Exact,
    /// It is a constant, which is cut, or filled on the left with this bit.
    Padded(Bit),
    /// The same, but simulators do not agree on the filling, as with `'1` or `~2'b01`.
    Disputed(Bit),
}
