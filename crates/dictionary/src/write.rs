//! A dictionary's text.

use std::fmt::Arguments;
use std::io::{self, Write};

use crc32fast::Hasher;
use stuckat_netlist::{Inout, Logic};

use crate::{Header, MAGIC, Row, VERSION};

/// Writes a dictionary, a row at a time.
pub struct Writer<'a> {
    out: &'a mut dyn Write,
    text: Vec<u8>,
    vectors: usize,
    symptoms: u64,
    checksum: Hasher,
}

impl<'a> Writer<'a> {
    /// Writes the header.
    pub fn new(header: &Header, out: &'a mut dyn Write) -> io::Result<Self> {
        let mut writer = Self { out, text: Vec::new(), vectors: 0, symptoms: 0, checksum: Hasher::new() };
        writer.line(format_args!("{MAGIC}\t{VERSION}"))?;
        writer.numbered("input", &header.inputs)?;
        for (name, start) in &header.flip_flops {
            writer.line(format_args!("flip-flop\t{start}\t{name}"))?;
        }
        writer.numbered("output", &header.outputs)?;
        for Inout { input, release, output } in &header.inouts {
            writer.line(format_args!("inout\t{}\t{}\t{}", input + 1, release + 1, output + 1))?;
        }
        writer.numbered("fault", &header.faults)?;
        Ok(writer)
    }

    fn numbered(&mut self, keyword: &str, names: &[String]) -> io::Result<()> {
        (1..).zip(names).try_for_each(|(number, name)| self.line(format_args!("{keyword}\t{number}\t{name}")))
    }

    fn line(&mut self, line: Arguments<'_>) -> io::Result<()> {
        writeln!(self.text, "{line}")?;
        self.send()
    }

    /// Writes the text that has been gathered.
    fn send(&mut self) -> io::Result<()> {
        self.checksum.update(&self.text);
        let written = self.out.write_all(&self.text);
        self.text.clear();
        written
    }

    /// Writes the next row.
    pub fn row(&mut self, row: &Row) -> io::Result<()> {
        let (text, mut digits) = (&mut self.text, itoa::Buffer::new());
        let field = |values: &[Logic]| values.iter().map(|value| value.to_char()).collect::<String>();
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
        self.vectors += 1;
        self.symptoms += row.symptoms.len() as u64;
        self.send()
    }

    /// Writes the last line, by which a reader knows that nothing is missing or changed.
    pub fn finish(self) -> io::Result<()> {
        writeln!(self.out, "end\t{}\t{}\t{:08x}", self.vectors, self.symptoms, self.checksum.finalize())
    }
}
