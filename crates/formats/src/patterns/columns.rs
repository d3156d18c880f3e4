//! Which column of a pattern file belongs to which port.

use std::cell::OnceCell;

use stuckat_netlist::Circuit;

use super::ports::{Ports, words, words_keeping};
use super::row::is_bit;
use crate::error::excerpt;

pub(super) struct Columns<'a> {
    circuit: &'a Circuit,
    /// The inputs and the outputs by name. Most files name none.
    ports: OnceCell<[Ports<'a>; 2]>,
    /// The number of input columns.
    pub inputs: usize,
    /// Each input port's column, unless they are in the circuit's order.
    pub of_inputs: Option<Vec<usize>>,
    pub of_outputs: Vec<usize>,
    /// Whether the file has named the inputs' columns, and the outputs'.
    pub are_named: [bool; 2],
}

impl<'a> Columns<'a> {
    /// Columns in the circuit's own order.
    pub fn new(circuit: &'a Circuit) -> Self {
        let inputs = circuit.inputs().len() - circuit.inouts().len();
        let of_outputs = (inputs..).take(circuit.outputs().len()).collect();
        Self { circuit, ports: OnceCell::new(), inputs, of_inputs: None, of_outputs, are_named: [false; 2] }
    }

    pub fn ports(&self) -> &[Ports<'a>; 2] {
        let circuit = self.circuit;
        self.ports.get_or_init(|| {
            let inputs = circuit.inputs_with_columns().into_iter().map(|input| circuit.input_name(input));
            let outputs = circuit.outputs().iter().map(|&net| circuit.net_name(net));
            [Ports::new(inputs.collect(), "input"), Ports::new(outputs.collect(), "output")]
        })
    }

    pub fn is_port(&self, name: &str) -> bool {
        self.ports().iter().any(|ports| ports.has(name))
    }

    /// The number of columns that the names in the text stand for.
    pub fn width_of(&self, names: &str) -> usize {
        let width = |name| self.ports().iter().find_map(|ports| ports.find(name)).map_or(0, |places| places.len());
        words(names).map(width).sum()
    }

    /// The names in a table's header. A line is one if at least half of its words are ports.
    pub fn names_in<'l>(&self, line: &'l str) -> Option<&'l str> {
        // A label such as `vector:` may stand over the vectors' numbers.
        let labelled = line.split_once(": ").filter(|(label, _)| !words(label).any(|word| self.is_port(word)));
        let names = labelled.map_or(line, |(_, names)| names);
        let ports = || words(names).filter(|word| self.is_port(word));
        let is_header = 2 * ports().count() >= words(names).count() && ports().any(|name| !name.chars().all(is_bit));
        is_header.then_some(names)
    }

    /// The names are those of all the inputs, and then of all the outputs or none.
    pub fn bind(&mut self, names: &str) -> Result<(), String> {
        let [inputs, outputs] = self.ports();
        let names = words_keeping(names, |name| self.is_port(name));
        let after_inputs = names.iter().position(|name| !inputs.has(name)).unwrap_or(names.len());
        if let [first, rest @ ..] = &names[after_inputs..]
            && outputs.has(first)
            && rest.iter().any(|name| inputs.has(name) && !outputs.has(name))
        {
            return Err(format!("output `{}` stands before an input; the inputs' columns come first", excerpt(first)));
        }
        let mut names = names.into_iter().peekable();
        let mut next_column = 0;
        let of_inputs = inputs.bind(&mut names, &mut next_column)?;
        let names_outputs = names.peek().is_some();
        let of_outputs = match names.peek() {
            Some(name) if outputs.has(name) => outputs.bind(&mut names, &mut next_column)?,
            Some(name) if inputs.has(name) => return Err(format!("input `{name}` is named twice")),
            _ => (next_column..).take(outputs.len()).collect(),
        };
        if let Some(name) = names.next() {
            return Err(format!("the circuit has no further port `{}`", excerpt(name)));
        }
        self.of_inputs = (!of_inputs.is_sorted()).then_some(of_inputs);
        self.of_outputs = of_outputs;
        self.are_named = [true, names_outputs];
        Ok(())
    }
}
