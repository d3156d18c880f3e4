//! A scope's variables, and which bit of which stands for a port.

use hashbrown::{HashMap, HashSet};

use super::ports::{BusBit, Port, PortsByVariable};
use crate::ReadError;
use crate::port_names::BusRange;

/// A variable's code, and a bit of its value, counted from the right.
pub(super) type Tap<'a> = (&'a str, usize);

#[derive(Clone)]
pub(super) struct Variable {
    pub code: String,
    /// If the file states none, the bits count down to 0.
    pub range: BusRange,
    pub has_range: bool,
}

/// The variables of one name.
#[derive(Default)]
struct Namesakes {
    /// Those that are a single bit, by its index.
    bits: HashMap<i32, Variable>,
    buses: Vec<Variable>,
}

#[derive(Clone, Copy)]
pub(super) struct Matching {
    pub ignores_case: bool,
    /// Synthesis numbers every VHDL vector down to 0, and gives an integer only the bits that its range needs.
    pub is_vhdl: bool,
}

#[derive(Default)]
pub(super) struct Scope {
    pub path: String,
    variables: HashMap<String, Namesakes>,
    /// For each name in lower case, the name itself, unless several differ only in case.
    spellings: HashMap<String, Option<String>>,
    /// The declarations that could not be read, by their last name in lower case.
    pub broken: HashMap<String, ReadError>,
}

impl Scope {
    pub fn new(path: String) -> Self {
        Self { path, ..Self::default() }
    }

    pub fn add(&mut self, name: &str, variable: Variable) {
        let spelling = self.spellings.entry(name.to_ascii_lowercase()).or_insert_with(|| Some(name.to_owned()));
        spelling.take_if(|spelling| spelling != name);
        let namesakes = self.variables.entry_ref(name).or_default();
        if variable.range.width() == 1 {
            namesakes.bits.entry(variable.range.left).or_insert(variable);
        } else {
            namesakes.buses.push(variable);
        }
    }

    fn named(&self, name: &str, port: &Port<'_>, matching: Matching) -> Option<&Namesakes> {
        self.variables.get(name).or_else(|| {
            let folded = (matching.ignores_case && !port.needs_case).then(|| name.to_ascii_lowercase())?;
            self.variables.get(self.spellings.get(&folded)?.as_ref()?)
        })
    }

    /// The port's variable and bit, and the variable's range if the file states it.
    pub fn find(&self, port: &Port<'_>, matching: Matching) -> Option<(Tap<'_>, Option<BusRange>)> {
        let (variable, bit) = self.find_whole(port, matching).or_else(|| {
            let bit = port.bit?;
            let Namesakes { bits, buses } = self.named(bit.bus, port, matching)?;
            let lone_bit = bits.values().filter(|_| bits.len() == 1);
            let by_position = buses.iter().chain(lone_bit).find_map(|it| Some((it, position(it, bit, matching)?)));
            let by_index = || buses.iter().find_map(|variable| Some((variable, variable.range.bit_of(bit.index)?)));
            bits.get(&bit.index).map(|variable| (variable, 0)).or(by_position).or_else(by_index)
        })?;
        Some(((&variable.code, bit), variable.has_range.then_some(variable.range)))
    }

    /// The variable that has the port's whole name.
    fn find_whole(&self, port: &Port<'_>, matching: Matching) -> Option<(&Variable, usize)> {
        let Namesakes { bits, buses } = self.named(port.name, port, matching)?;
        // A single bit is no bus, even one that is recorded bit by bit.
        let single = bits.values().next().filter(|_| bits.len() == 1);
        let integer = buses.first().filter(|variable| matching.is_vhdl && !variable.has_range);
        single.or(integer).map(|variable| (variable, 0))
    }

    /// How many of the ports it has. It goes by its own few variables, since every cell of a chip may be a scope.
    pub fn count(&self, ports: &PortsByVariable<'_>, matching: Matching) -> usize {
        let namesakes = self.spellings.keys().filter_map(|variable| ports.get(variable)).flatten();
        let found = namesakes.filter(|port| self.find(port, matching).is_some());
        found.map(|port| port.name).collect::<HashSet<_>>().len()
    }
}

/// The bit's place in a variable as wide as its bus. Ports connect from left to right, whatever their indices.
fn position(variable: &Variable, bit: BusBit<'_>, matching: Matching) -> Option<usize> {
    // Where the netlist only lists bits and the dump has indices, those are all that the two share.
    let goes_by_position = bit.is_declared || !variable.has_range || matching.is_vhdl;
    bit.range.filter(|range| goes_by_position && range.width() == variable.range.width())?.bit_of(bit.index)
}
