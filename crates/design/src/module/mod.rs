//! A module: single-bit wires, and the items between them.

mod item;
mod parts;
mod wire;

use std::fmt::Write;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use stuckat_netlist::Logic;

pub use self::item::{Connection, Faults, Fit, Item, Kind, Seat};
pub use self::wire::{Bit, Direction, ONE, OPEN, Port, Strength, UNKNOWN, WeakDriver, Wire, Wiring, ZERO};
use crate::lowered::Warning;
use crate::memory::MemoryCell;
use crate::obstacle::Obstacles;

/// A module of Verilog or of Yosys's JSON, or a BLIF model.
#[derive(Clone, Debug, Default)]
pub struct Module<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its first line.
    pub line: usize,
    /// Its wires, in the order of their bits.
    pub wires: Vec<Wire<'a>>,
    wires_by_name: HashMap<&'a str, usize>,
    ports: Vec<Port<'a>>,
    ports_by_name: HashMap<&'a str, usize>,
    /// The ports' wires, in the order that gives the columns of a pattern file.
    pub columns: Vec<(usize, Direction)>,
    /// Its gates, storage and instances.
    pub items: Vec<Item<'a>>,
    /// Its memories.
    pub memories: Vec<MemoryCell<'a>>,
    /// The bits that its items, connections and ports list.
    pub bits: Vec<Bit>,
    /// The connections that its instances list.
    pub connections: Vec<Connection<'a>>,
    /// A bit, the bit that it is another name for, and the line that says so.
    pub aliases: Vec<(Bit, Bit, usize)>,
    /// Its pull-ups, its pull-downs and its other drivers of a stated strength.
    pub weak_drivers: Vec<WeakDriver>,
    /// The bits of the nets whose drivers do not combine as a plain wire's do.
    pub wired: Vec<(Bit, Wiring)>,
    /// The bits that are X, and not z, if nothing drives them, as those of a `reg` are.
    pub variables: Vec<Bit>,
    /// The bits that make X of a z that is assigned to them.
    pub never_floating: Vec<Bit>,
    /// A bit, the constant that it is unless something in the module drives it, and the line that says so.
    pub defaults: Vec<(Bit, Bit, usize)>,
    /// The constant on each input that an instance leaves open, if that does not float.
    pub unconnected_inputs: Option<Bit>,
    /// The start values of the flip-flops that drive these bits.
    pub starts: Vec<(Bit, Logic)>,
    /// The clocks that the file declares.
    pub clocks: Vec<&'a str>,
    /// Whether the file says that it is the top module.
    pub is_marked_top: bool,
    /// Whether its instances all have different names, and none of its names looks like a path.
    pub has_plain_names: bool,
    /// Whether it only describes a plain flip-flop, as the `dff` of the ISCAS files does.
    pub is_flip_flop: bool,
    /// Whether its gates only stand for a behavioural description, so that its own wires have no faults.
    pub is_behavioural: bool,
    /// What the reader had to skip in it. That is no error unless the module is used.
    pub obstacles: Obstacles,
    /// What is odd in it.
    pub warnings: Vec<Warning>,
    /// The names in the text that was skipped. Some may be of modules.
    pub mentions: HashSet<&'a str>,
}

impl<'a> Module<'a> {
    /// An empty module.
    pub fn new(name: &'a str, line: usize) -> Self {
        Self { name, line, ..Self::default() }
    }

    /// The `dff (CK, Q, D)` that the ISCAS'89 files use.
    pub fn iscas_flip_flop(line: usize) -> Self {
        let mut module = Self { is_flip_flop: true, has_plain_names: true, ..Self::new("dff", line) };
        let ports = [("CK", Direction::Input), ("Q", Direction::Output), ("D", Direction::Input)];
        let [clock, output, data] = ports.map(|(name, direction)| {
            let wire = module.wire_or_new(name, line);
            module.add_column(wire, direction);
            module.add_port(name, module.wires[wire].bits());
            module.wires[wire].first
        });
        module.add_item(Kind::FlipFlop { rising: true }, "", line, [output, data, clock]);
        module
    }

    /// The number of bits, with the constants.
    #[inline]
    pub fn bit_count(&self) -> Bit {
        self.wires.last().map_or(OPEN + 1, |wire| wire.bits().end)
    }

    /// Whether it has ports and nothing else.
    pub fn is_stub(&self) -> bool {
        let has_constants = !self.weak_drivers.is_empty() || !self.defaults.is_empty();
        let has_parts = !self.items.is_empty() || !self.memories.is_empty();
        !has_parts && self.aliases.is_empty() && !has_constants && self.obstacles.is_empty()
    }

    /// The place among the wires of the one that has this name.
    #[inline]
    pub fn find_wire(&self, name: &str) -> Option<usize> {
        self.wires_by_name.get(name).copied()
    }

    /// Adds a wire, and gives its place.
    pub fn add_wire(&mut self, name: &'a str, range: Option<(i32, i32)>, line: usize) -> usize {
        self.wires.push(Wire { name, range, first: self.bit_count(), line, direction: None, is_signed: false });
        self.wires_by_name.insert(name, self.wires.len() - 1);
        self.wires.len() - 1
    }

    /// The wire of that name. A new one has a single bit.
    #[inline]
    pub fn wire_or_new(&mut self, name: &'a str, line: usize) -> usize {
        self.find_wire(name).unwrap_or_else(|| self.add_wire(name, None, line))
    }

    /// Gives a wire its direction, and the next columns.
    pub fn add_column(&mut self, wire: usize, direction: Direction) {
        self.wires[wire].direction.get_or_insert(direction);
        self.columns.push((wire, direction));
    }

    /// Adds the next port. Of two with one name, that name connects the first.
    pub fn add_port(&mut self, name: &'a str, bits: impl IntoIterator<Item = Bit>) {
        let bits = self.add_bits(bits);
        self.ports_by_name.entry(name).or_insert(self.ports.len());
        self.ports.push(Port { name, bits });
    }

    /// The ports, in the order that connects by position.
    pub fn ports(&self) -> &[Port<'a>] {
        &self.ports
    }

    pub(crate) fn find_port(&self, name: &str) -> Option<usize> {
        self.ports_by_name.get(name).copied()
    }

    /// Lists bits, and says where they are.
    pub fn add_bits(&mut self, bits: impl IntoIterator<Item = Bit>) -> Range<usize> {
        let start = self.bits.len();
        self.bits.extend(bits);
        start..self.bits.len()
    }

    /// A new bit with no name.
    pub fn nameless_bit(&mut self, line: usize) -> Bit {
        let wire = self.add_wire("", None, line);
        self.wires[wire].first
    }

    /// The names of the modules and cells that it instantiates, once for each instance.
    pub fn models(&self) -> impl Iterator<Item = &'a str> {
        self.items.iter().filter_map(|item| if let Kind::Instance(model, _) = item.kind { Some(model) } else { None })
    }

    /// The wire of a bit that is not a constant.
    pub fn wire_of(&self, bit: Bit) -> &Wire<'a> {
        &self.wires[self.wires.partition_point(|wire| wire.first <= bit) - 1]
    }

    /// Appends a bit's name, such as `a[3]`.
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
