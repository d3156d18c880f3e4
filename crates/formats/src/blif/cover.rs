//! A `.names` command and its rows.

use stuckat_design::{Bit, Function, Kind, Module, ONE, UNKNOWN, ZERO};
use stuckat_netlist::Driver;

use crate::error::excerpt;

pub(super) struct Cover {
    /// The output, then the inputs.
    bits: Vec<Bit>,
    cubes: Vec<Function>,
    lists_ones: bool,
    line: usize,
}

impl Cover {
    pub fn new(bits: Vec<Bit>, line: usize) -> Self {
        Self { bits, cubes: Vec::new(), lists_ones: true, line }
    }

    pub fn add_row(&mut self, words: &[&str]) -> Result<(), String> {
        let (value, cube) = words.split_last().map(|(value, cube)| (*value, cube.concat())).unwrap_or_default();
        let count = self.bits.len() - 1;
        if cube.len() != count || !cube.bytes().all(|symbol| b"01-".contains(&symbol)) || !matches!(value, "0" | "1") {
            let found = excerpt(&words.join(" "));
            return Err(format!("expected {count} of 0, 1 or - and then 0 or 1, but found `{found}`"));
        }
        if self.lists_ones != (value == "1") && !self.cubes.is_empty() {
            return Err("the cover has rows for both 0 and 1".to_owned());
        }
        self.lists_ones = value == "1";
        let literals = cube.bytes().enumerate().filter(|literal| literal.1 != b'-');
        let literals = literals.map(|(input, symbol)| Function::Input(input).inverted_if(symbol == b'0'));
        self.cubes.push(Function::join(Driver::And, literals));
        Ok(())
    }

    pub fn add_to(self, module: &mut Module<'_>) {
        let Self { bits, cubes, lists_ones, line } = self;
        // Yosys defines these three in every model, whether or not they are used.
        let constant = match (module.wire_of(bits[0]).name, bits.len(), cubes.len(), lists_ones) {
            ("$false", 1, 0, _) => ZERO,
            ("$true", 1, 1, true) => ONE,
            ("$undef", 1, 0, _) => UNKNOWN,
            _ => {
                let function = Function::join(Driver::Or, cubes).inverted_if(!lists_ones).exact();
                module.add_item(Kind::Lut(function.into()), "", line, bits);
                return;
            }
        };
        module.aliases.push((bits[0], constant, line));
    }
}
