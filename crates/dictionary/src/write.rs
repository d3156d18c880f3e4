//! A dictionary's text.

use std::io::{self, Write};

use stuckat_netlist::Logic;

use crate::{Header, MAGIC, Row, VERSION};

/// Writes a dictionary, a row at a time.
pub struct Writer<'a> {
    out: &'a mut dyn Write,
    text: Vec<u8>,
    vectors: usize,
    symptoms: u64,
}

impl<'a> Writer<'a> {
    /// Writes the header.
    pub fn new(header: &Header, out: &'a mut dyn Write) -> io::Result<Self> {
        writeln!(out, "{MAGIC}\t{VERSION}")?;
        (1..).zip(&header.inputs).try_for_each(|(number, name)| writeln!(out, "input\t{number}\t{name}"))?;
        header.flip_flops.iter().try_for_each(|(name, start)| writeln!(out, "flip-flop\t{start}\t{name}"))?;
        (1..).zip(&header.outputs).try_for_each(|(number, name)| writeln!(out, "output\t{number}\t{name}"))?;
        (1..).zip(&header.faults).try_for_each(|(number, name)| writeln!(out, "fault\t{number}\t{name}"))?;
        Ok(Self { out, text: Vec::new(), vectors: 0, symptoms: 0 })
    }

    /// Writes the next row.
    pub fn row(&mut self, row: &Row) -> io::Result<()> {
        let (text, mut digits) = (&mut self.text, itoa::Buffer::new());
        let field = |values: &[Logic]| values.iter().map(|value| value.to_char()).collect::<String>();
        text.clear();
        if row.restarts {
            writeln!(text, "restart")?;
        }
        writeln!(text, "vector\t{}\t{}\t{}", row.vector + 1, field(&row.inputs), field(&row.response))?;
        for alike in row.symptoms.chunk_by(|a, b| (a.output(), a.is_unknown()) == (b.output(), b.is_unknown())) {
            text.extend(if alike[0].is_unknown() { "unknown\t" } else { "opposite\t" }.as_bytes());
            text.extend(digits.format(alike[0].output() + 1).as_bytes());
            for (place, symptom) in alike.iter().enumerate() {
                text.push(if place == 0 { b'\t' } else { b' ' });
                text.extend(digits.format(symptom.fault() + 1).as_bytes());
            }
            text.push(b'\n');
        }
        (self.vectors, self.symptoms) = (self.vectors + 1, self.symptoms + row.symptoms.len() as u64);
        self.out.write_all(text)
    }

    /// Writes the last line, by which a reader knows that nothing is missing.
    pub fn finish(self) -> io::Result<()> {
        writeln!(self.out, "end\t{}\t{}", self.vectors, self.symptoms)
    }
}
