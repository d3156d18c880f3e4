use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use stuckat_netlist::{Driver, Logic};

use crate::function::Function;

/// One bit of a module's wires, or one of the four constants.
pub(crate) type Bit = u32;

pub(crate) const ZERO: Bit = 0;
pub(crate) const ONE: Bit = 1;
pub(crate) const UNKNOWN: Bit = 2;
/// Not connected.
pub(crate) const OPEN: Bit = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Clone, Debug)]
pub(crate) struct Wire<'a> {
    /// Empty for a wire that holds an expression's value.
    pub name: &'a str,
    /// A bus's left and right index.
    pub range: Option<(i32, i32)>,
    /// The leftmost bit.
    pub first: Bit,
    pub line: usize,
    pub direction: Option<Direction>,
    pub is_signed: bool,
}

impl Wire<'_> {
    pub fn bits(&self) -> Range<Bit> {
        self.first..self.first + self.range.map_or(1, |(left, right)| left.abs_diff(right) + 1)
    }

    pub fn bit_at(&self, index: i32) -> Option<Bit> {
        let (left, right) = self.range?;
        (left.min(right)..=left.max(right)).contains(&index).then(|| self.first + left.abs_diff(index))
    }
}

/// What an item is. The first three list their bits, with the driven one first.
#[derive(Clone, Debug)]
pub(crate) enum Kind<'a> {
    Gate(Driver),
    Lut(Box<Function>),
    /// Its bits are Q, D, and the clock if it names one.
    FlipFlop {
        rising: bool,
    },
    /// A module or a cell of that name. It lists connections.
    Instance(&'a str, Seat),
}

/// An instance's place in its array, from the left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seat {
    pub place: u32,
    pub count: u32,
}

impl Seat {
    pub const ALONE: Self = Self { place: 0, count: 1 };

    /// Its part of a connection to a port: a slice if there is one for each instance, else all of it.
    pub fn share(self, bits: &[Bit], port_width: usize) -> &[Bit] {
        let is_divided = bits.len() as u64 == port_width as u64 * u64::from(self.count);
        if is_divided { &bits[self.place as usize * port_width..][..port_width] } else { bits }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Item<'a> {
    pub kind: Kind<'a>,
    /// May be empty.
    pub name: Cow<'a, str>,
    pub line: usize,
    /// Its part of the module's bits or connections.
    pub pins: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Connection<'a> {
    /// `None` connects by position.
    pub port: Option<&'a str>,
    /// Its part of the module's bits, leftmost first.
    pub bits: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Module<'a> {
    pub name: &'a str,
    pub line: usize,
    pub wires: Vec<Wire<'a>>,
    wires_by_name: HashMap<&'a str, usize>,
    /// The ports' names, in the order that connects by position.
    pub ports: Vec<&'a str>,
    /// The ports' wires, in the order that gives the columns.
    pub columns: Vec<(usize, Direction)>,
    pub items: Vec<Item<'a>>,
    pub bits: Vec<Bit>,
    pub connections: Vec<Connection<'a>>,
    /// A bit, the bit that it is another name for, and the line that says so.
    pub aliases: Vec<(Bit, Bit, usize)>,
    /// Bits that are constants unless something drives them.
    pub defaults: Vec<(Bit, Bit)>,
    /// The start values of the flip-flops that drive these bits.
    pub starts: Vec<(Bit, Logic)>,
    /// The clock that the file declares.
    pub clock: Option<&'a str>,
    pub is_marked_top: bool,
    /// Whether its instances all have different names, and none of its names looks like a path.
    pub has_plain_names: bool,
    /// Whether it only describes a plain flip-flop, as the `dff` of the ISCAS files does.
    pub is_flip_flop: bool,
    /// Why it cannot be used, which is no error unless it is.
    pub refusal: Option<Refusal>,
    /// The names in the text that was skipped after a refusal. Some may be of modules.
    pub mentions: HashSet<&'a str>,
}

#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub line: usize,
    pub cause: String,
    /// Whether synthesis would cure it.
    pub is_behavioural: bool,
}

impl<'a> Module<'a> {
    pub fn new(name: &'a str, line: usize) -> Self {
        Self { name, line, ..Self::default() }
    }

    /// The `dff` that the ISCAS'89 files use.
    pub fn iscas_flip_flop(line: usize) -> Self {
        let mut module =
            Self { is_flip_flop: true, has_plain_names: true, ports: vec!["CK", "Q", "D"], ..Self::new("dff", line) };
        let ports = [("Q", Direction::Output), ("D", Direction::Input), ("CK", Direction::Input)];
        let bits = ports.map(|(name, direction)| {
            let wire = module.wire_or_new(name, line);
            module.add_column(wire, direction);
            module.wires[wire].first
        });
        module.add_item(Kind::FlipFlop { rising: true }, "", line, bits);
        module
    }

    /// The number of bits, with the constants.
    pub fn bit_count(&self) -> Bit {
        self.wires.last().map_or(OPEN + 1, |wire| wire.bits().end)
    }

    /// Whether it has ports and nothing else.
    pub fn is_stub(&self) -> bool {
        self.items.is_empty() && self.aliases.is_empty() && self.refusal.is_none()
    }

    pub fn find_wire(&self, name: &str) -> Option<usize> {
        self.wires_by_name.get(name).copied()
    }

    pub fn add_wire(&mut self, name: &'a str, range: Option<(i32, i32)>, line: usize) -> usize {
        self.wires.push(Wire { name, range, first: self.bit_count(), line, direction: None, is_signed: false });
        self.wires_by_name.insert(name, self.wires.len() - 1);
        self.wires.len() - 1
    }

    /// The wire of that name. A new one has a single bit.
    pub fn wire_or_new(&mut self, name: &'a str, line: usize) -> usize {
        self.find_wire(name).unwrap_or_else(|| self.add_wire(name, None, line))
    }

    pub fn add_column(&mut self, wire: usize, direction: Direction) {
        self.wires[wire].direction.get_or_insert(direction);
        self.columns.push((wire, direction));
    }

    pub fn add_bits(&mut self, bits: impl IntoIterator<Item = Bit>) -> Range<usize> {
        let start = self.bits.len();
        self.bits.extend(bits);
        start..self.bits.len()
    }

    pub fn add_item(
        &mut self,
        kind: Kind<'a>,
        name: impl Into<Cow<'a, str>>,
        line: usize,
        bits: impl IntoIterator<Item = Bit>,
    ) {
        let pins = self.add_bits(bits);
        self.items.push(Item { kind, name: name.into(), line, pins });
    }

    /// The wire of a bit that is not a constant.
    pub fn wire_of(&self, bit: Bit) -> &Wire<'a> {
        &self.wires[self.wires.partition_point(|wire| wire.first <= bit) - 1]
    }

    pub fn push_bit_name(&self, bit: Bit, name: &mut String) {
        if bit <= OPEN {
            return name.push_str(["1'b0", "1'b1", "1'bx", "1'bz"][bit as usize]);
        }
        let wire = self.wire_of(bit);
        name.push_str(wire.name);
        if let Some((left, right)) = wire.range {
            let offset = i64::from(bit - wire.first);
            _ = write!(name, "[{}]", i64::from(left) + if left <= right { offset } else { -offset });
        }
    }
}
