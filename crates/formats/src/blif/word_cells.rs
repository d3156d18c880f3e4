//! Those of Yosys's word-level cells that are one gate or one flip-flop for each bit, such as `$and` and `$dff`.
//!
//! Yosys writes them if a design was not synthesised. Unless it is asked to, it leaves out their parameters, and then
//! it cannot read them back itself.

use std::ops::Range;

use hashbrown::HashMap;
use stuckat_design::{Bit, Kind, Module, Warning};
use stuckat_netlist::Driver;

pub(super) struct WordCell {
    driver: Driver,
    /// The bits of each gate or flip-flop, with the driven one first.
    slices: Vec<Vec<Bit>>,
    /// Whether a flip-flop acts when its clock rises, if the file says.
    rising: Option<bool>,
    line: usize,
}

impl WordCell {
    /// The cell, if it is one of these and its words are all of one width.
    pub fn new(model: &str, module: &Module<'_>, connections: Range<usize>, line: usize) -> Option<Self> {
        let (driver, ports): (_, &[&str]) = match model {
            "$not" => (Driver::Not, &["Y", "A"]),
            "$and" => (Driver::And, &["Y", "A", "B"]),
            "$or" => (Driver::Or, &["Y", "A", "B"]),
            "$xor" => (Driver::Xor, &["Y", "A", "B"]),
            "$xnor" => (Driver::Xnor, &["Y", "A", "B"]),
            "$mux" => (Driver::Mux, &["Y", "S", "A", "B"]),
            "$dff" => (Driver::FlipFlop, &["Q", "D", "CLK"]),
            _ => return None,
        };
        let connections = &module.connections[connections];
        let bits: HashMap<&str, Bit> =
            connections.iter().filter_map(|it| Some((it.port?, module.bits[it.bits.start]))).collect();
        let is_shared = |port: &str| matches!(port, "S" | "CLK");
        let shared = ports.iter().filter(|port| is_shared(port)).count();
        let width = connections.len().checked_sub(shared)? / (ports.len() - shared);
        if width == 0 || connections.len() != shared + width * (ports.len() - shared) {
            return None;
        }
        let bit = |port: &str, index: usize| {
            let plain = bits.get(port).filter(|_| width == 1 || is_shared(port));
            plain.or_else(|| bits.get(&*format!("{port}[{index}]"))).copied()
        };
        let slice = |index| ports.iter().map(|port| bit(port, index)).collect::<Option<Vec<Bit>>>();
        Some(Self { driver, slices: (0..width).map(slice).collect::<Option<_>>()?, rising: None, line })
    }

    /// Takes the words after `.param`.
    pub fn set_parameter(&mut self, words: &[&str]) {
        if let ["CLK_POLARITY", value] = words {
            self.rising = Some(value.contains('1'));
        }
    }

    pub fn add_to(self, module: &mut Module<'_>) {
        let Self { driver, slices, rising, line } = self;
        let is_flip_flop = driver == Driver::FlipFlop;
        if is_flip_flop && rising.is_none() && module.warnings.is_empty() {
            let cause = "the file does not say on which edge a `$dff` acts, so each is taken to act on the rising one";
            module.warnings.push(Warning { line, cause: cause.to_owned() });
        }
        for bits in slices {
            let kind = if is_flip_flop { Kind::FlipFlop { rising: rising != Some(false) } } else { Kind::Gate(driver) };
            module.add_item(kind, "", line, bits);
        }
    }
}
