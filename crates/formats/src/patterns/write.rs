//! Writes pattern files.

use std::io::{self, Write};

use stuckat_netlist::{Circuit, Inout, Logic, PackedRow, Test, Vectors};

const ROWS_AT_A_TIME: usize = 256;

/// Writes a pattern file a row at a time, so that a long one need not be in memory.
pub struct PatternWriter<'a> {
    out: &'a mut dyn Write,
    /// The inputs that are ports. Any others follow them, and have no columns.
    inputs: usize,
    inouts: Vec<Inout>,
    line: Vec<u8>,
    vectors: usize,
}

impl<'a> PatternWriter<'a> {
    /// Writes what comes above the vectors. `state` is as in [`PatternFile`](crate::PatternFile).
    pub fn new(circuit: &Circuit, state: &[(usize, Logic)], out: &'a mut dyn Write) -> io::Result<Self> {
        if !state.is_empty() {
            write!(out, "* state:")?;
            for &(flip_flop, value) in state {
                write!(out, " {}={value}", circuit.net_name(circuit.flip_flops()[flip_flop]))?;
            }
            writeln!(out)?;
        }
        let inputs = (0..circuit.inputs().len()).filter(|&input| !circuit.is_black_box_output(input)).count();
        Ok(Self { out, inputs, inouts: circuit.inouts().to_vec(), line: Vec::new(), vectors: 0 })
    }

    /// Puts the flip-flops back to their start values before the next row.
    pub fn restart(&mut self) -> io::Result<()> {
        writeln!(self.out, "RESTART")
    }

    /// Writes the next vector, with its response if it has one.
    pub fn row(
        &mut self,
        inputs: impl IntoIterator<Item = Logic>,
        response: Option<impl IntoIterator<Item = Logic>>,
    ) -> io::Result<()> {
        let symbol = |value: Logic| value.to_char() as u8;
        self.vectors += 1;
        self.line.clear();
        write!(self.line, "{}: ", self.vectors)?;
        let start = self.line.len();
        self.line.extend(inputs.into_iter().take(self.inputs).map(symbol));
        if !self.inouts.is_empty() {
            self.join_inouts(start);
        }
        if let Some(response) = response {
            self.line.push(b' ');
            self.line.extend(response.into_iter().map(symbol));
        }
        self.line.push(b'\n');
        self.out.write_all(&self.line)
    }

    /// Makes one column of the two inputs of each `inout` port. The inputs begin at `start` in the line.
    fn join_inouts(&mut self, start: usize) {
        const GONE: u8 = 0;
        let symbols = &mut self.line[start..];
        for inout in &self.inouts {
            match std::mem::replace(&mut symbols[inout.release], GONE) {
                b'0' => {}
                b'1' => symbols[inout.input] = b'z',
                _ => symbols[inout.input] = b'x',
            }
        }
        self.line.retain(|&symbol| symbol != GONE);
    }
}

/// Writes a pattern file. `state` and `responses` are as in [`PatternFile`](crate::PatternFile).
pub fn write_patterns(
    circuit: &Circuit,
    test: &Test,
    state: &[(usize, Logic)],
    responses: Option<&Vectors>,
    out: &mut dyn Write,
) -> io::Result<()> {
    if test.steps().is_some() {
        writeln!(out, "* Sampled from a waveform. What happened between the samples is lost, so results may differ.")?;
    }
    let mut writer = PatternWriter::new(circuit, state, out)?;
    // Rows may be on disk or drawn on demand, so they are fetched many at a time.
    for first in (0..test.len()).step_by(ROWS_AT_A_TIME) {
        let rows = first..test.len().min(first + ROWS_AT_A_TIME);
        let inputs = test.vectors().packed_rows(rows.clone());
        let outputs = responses.map(|responses| (responses.packed_rows(rows.clone()), responses.width()));
        for (place, vector) in rows.enumerate() {
            if test.restarts_at(vector) {
                writer.restart()?;
            }
            let response = outputs.as_ref().map(|(outputs, width)| values(outputs.row(place), *width));
            writer.row(values(inputs.row(place), test.vectors().width()), response)?;
        }
    }
    Ok(())
}

fn values(row: PackedRow<'_>, width: usize) -> impl Iterator<Item = Logic> {
    (0..width).map(move |column| row.get(column))
}
