//! An `inout` port has one input column, in which z stands for the second of its two inputs.

use stuckat_netlist::Circuit;

use super::row::Row;

pub(super) struct InoutColumns<'a> {
    circuit: &'a Circuit,
    /// The input of each column, if they are in the circuit's order.
    inputs_with_columns: Vec<usize>,
    /// Each input's column in the present line, and its value.
    columns: Vec<usize>,
    inputs: Row,
}

impl<'a> InoutColumns<'a> {
    /// None if the circuit has no such port.
    pub fn new(circuit: &'a Circuit) -> Option<Self> {
        (!circuit.inouts().is_empty()).then(|| Self {
            circuit,
            inputs_with_columns: circuit.inputs_with_columns(),
            columns: vec![0; circuit.inputs().len()],
            inputs: Row::default(),
        })
    }

    /// The circuit's inputs in a line. `named` has each port's column, unless they are in order.
    pub fn inputs_of(&mut self, line: &Row, named: Option<&[usize]>) -> Result<&Row, String> {
        for (place, &input) in self.inputs_with_columns.iter().enumerate() {
            self.columns[input] = named.map_or(place, |columns| columns[place]);
        }
        self.inputs.gather(line, &self.columns);
        let mut released = 0;
        for inout in self.circuit.inouts() {
            let is_released = line.z_columns.binary_search(&self.columns[inout.input]).is_ok();
            self.inputs.set(inout.release, is_released);
            released += usize::from(is_released);
        }
        let is_inout = |column| self.circuit.inouts().iter().any(|inout| self.columns[inout.input] == column);
        match line.z_columns.iter().filter(|_| released < line.z_columns.len()).find(|&&column| !is_inout(column)) {
            Some(column) => Err(format!("bit {} is z, which only the input of an inout port may be", column + 1)),
            None => Ok(&self.inputs),
        }
    }
}
