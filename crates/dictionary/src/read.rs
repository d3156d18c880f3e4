//! Reads a dictionary, and refuses one that is damaged or cut short.

use std::fmt::Display;
use std::io::{BufRead, Read};

use crc32fast::Hasher;
use stuckat_formats::ReadError;
use stuckat_netlist::{Inout, Logic};

use crate::{Header, MAGIC, Row, Symptom, UNCHECKED_VERSION, VERSION};

/// No line of a dictionary is as long, and a file of another kind must not fill the memory.
const LONGEST_LINE: u64 = 1 << 30;

/// Reads a dictionary, a row at a time. Its checksum comes last, so nothing is sure until [`next_row`](Self::next_row)
/// has given `None`.
pub struct Reader<R> {
    source: R,
    file: String,
    /// The next line, which has not been taken yet.
    line: String,
    line_number: usize,
    header: Header,
    vectors: usize,
    symptoms: u64,
    /// Of the lines that have been taken, unless the format is the one without a checksum.
    checksum: Option<Hasher>,
    has_ended: bool,
    /// The first error, which is given again to whoever reads on.
    failure: Option<ReadError>,
}

fn values(field: &str, width: usize, what: &str) -> Result<Vec<Logic>, String> {
    let values: Option<Vec<_>> = field.chars().map(Logic::from_char).collect();
    values.filter(|values| values.len() == width).ok_or_else(|| format!("expected {width} of 0, 1 and x as the {what}"))
}

/// The place, from 0, of one of `count` things that the file counts from 1.
fn place(field: &str, count: usize, what: &str) -> Result<usize, String> {
    let number = field.parse().ok().filter(|number| (1..=count).contains(number));
    number.map(|number| number - 1).ok_or_else(|| format!("expected the number of {what}, from 1 to {count}"))
}

fn check_number(field: &str, wanted: usize, what: &str) -> Result<(), String> {
    if field.parse() == Ok(wanted) { Ok(()) } else { Err(format!("expected {what} {wanted}")) }
}

fn inout(header: &Header, input: &str, rest: &str) -> Result<Inout, String> {
    let (release, output) = rest.split_once('\t').unwrap_or((rest, ""));
    let [input, release] = [input, release].map(|field| place(field, header.inputs.len(), "an input"));
    let (input, release, output) = (input?, release?, place(output, header.outputs.len(), "an output")?);
    if input >= release || header.inout_of(input).or(header.inout_of(release)).is_some() {
        return Err("expected two inputs in rising order, which no other inout has".to_owned());
    }
    Ok(Inout { input, release, output })
}

impl<R: BufRead> Reader<R> {
    /// Reads the header. `file` is the name for messages.
    pub fn new(file: impl Display, source: R) -> Result<Self, ReadError> {
        let mut reader = Self {
            source,
            file: file.to_string(),
            line: String::new(),
            line_number: 0,
            header: Header::default(),
            vectors: 0,
            symptoms: 0,
            checksum: None,
            has_ended: false,
            failure: None,
        };
        reader.read_line(100)?;
        match reader.fields() {
            [MAGIC, VERSION, ""] => reader.checksum = Some(Hasher::new()),
            [MAGIC, UNCHECKED_VERSION, ""] => {}
            [MAGIC, ..] => {
                let versions = format!("{UNCHECKED_VERSION} and {VERSION}");
                return Err(reader.error(format!("this program reads only versions {versions} of the format")));
            }
            _ => return Err(reader.error("this is not a dictionary; `stuckat sim --dictionary` writes one")),
        }
        let mut header = Header::default();
        loop {
            reader.advance()?;
            let [keyword, field, name] = reader.fields();
            let add = |names: &mut Vec<String>| {
                names.push(name.to_owned());
                check_number(field, names.len(), keyword)
            };
            let result = match keyword {
                "input" | "output" | "fault" | "flip-flop" if name.is_empty() => Err("the name is missing".to_owned()),
                "input" => add(&mut header.inputs),
                "output" => add(&mut header.outputs),
                "inout" => inout(&header, field, name).map(|inout| header.inouts.push(inout)),
                "fault" => add(&mut header.faults),
                "flip-flop" => {
                    values(field, 1, "start value").map(|start| header.flip_flops.push((name.to_owned(), start[0])))
                }
                _ => return Ok(Self { header, ..reader }),
            };
            result.map_err(|cause| reader.error(cause))?;
        }
    }

    /// The names behind the rows' numbers.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The next row, or `None` once the file has ended as it should.
    pub fn next_row(&mut self) -> Result<Option<Row>, ReadError> {
        if let Some(error) = &self.failure {
            return Err(error.clone());
        }
        self.read_row().inspect_err(|error| self.failure = Some(error.clone()))
    }

    fn read_row(&mut self) -> Result<Option<Row>, ReadError> {
        if self.has_ended || self.fields()[0] == "end" {
            return self.end().map(|()| None);
        }
        let restarts = self.line == "restart";
        if restarts {
            self.advance()?;
        }
        let mut row = self.begin_row(restarts).map_err(|cause| self.error(cause))?;
        self.advance()?;
        while let [kind @ ("opposite" | "unknown"), output, faults] = self.fields() {
            self.add_symptoms(&mut row, kind == "unknown", output, faults).map_err(|cause| self.error(cause))?;
            self.advance()?;
        }
        self.vectors += 1;
        self.symptoms += row.symptoms.len() as u64;
        Ok(Some(row))
    }

    /// Reads to the end. When a row does not fit the chip's responses, this tells whether the dictionary is to blame.
    pub fn check_rest(&mut self) -> Result<(), ReadError> {
        while self.next_row()?.is_some() {}
        Ok(())
    }

    fn begin_row(&self, restarts: bool) -> Result<Row, String> {
        let ["vector", number, rest] = self.fields() else {
            return Err(format!("expected vector {} or the end", self.vectors + 1));
        };
        check_number(number, self.vectors + 1, "vector")?;
        let (inputs, response) = rest.split_once('\t').unwrap_or((rest, ""));
        let inputs = values(inputs, self.header.inputs.len(), "inputs")?;
        let response = values(response, self.header.outputs.len(), "response")?;
        Ok(Row { vector: self.vectors, restarts, inputs, response, symptoms: Vec::new() })
    }

    fn add_symptoms(&self, row: &mut Row, unknown: bool, output: &str, faults: &str) -> Result<(), String> {
        let output = place(output, row.response.len(), "an output")?;
        if row.response[output] == Logic::X {
            return Err(format!("no fault can show at output {}, which is X in the good circuit", output + 1));
        }
        for fault in faults.split(' ') {
            let fault = place(fault, self.header.faults.len(), "a fault")?;
            let symptom = Symptom::new(output, unknown, fault);
            if row.symptoms.last() >= Some(&symptom) {
                return Err(format!("fault {} is repeated or out of order", fault + 1));
            }
            if unknown && row.symptoms.binary_search(&Symptom::new(output, false, fault)).is_ok() {
                return Err(format!("fault {} is both opposite and unknown", fault + 1));
            }
            row.symptoms.push(symptom);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<(), ReadError> {
        if self.has_ended {
            return Ok(());
        }
        let (vectors, symptoms) = (self.vectors, self.symptoms);
        let checksum = self.checksum.clone().map_or_else(String::new, |sum| format!("\t{:08x}", sum.finalize()));
        let after_counts = self.line.strip_prefix(&format!("end\t{vectors}\t{symptoms}"));
        let Some(stated) = after_counts.filter(|rest| rest.is_empty() || rest.starts_with('\t')) else {
            return Err(self.error(format!("the file has {vectors} vectors and {symptoms} showings, not these counts")));
        };
        if stated != checksum {
            return Err(self.error("the checksum does not match: the file is damaged, or has been edited"));
        }
        while self.read_line(LONGEST_LINE)? {
            if !self.line.is_empty() {
                return Err(self.error("there is text after the end"));
            }
        }
        self.has_ended = true;
        Ok(())
    }

    fn fields(&self) -> [&str; 3] {
        let mut fields = self.line.splitn(3, '\t');
        [(); 3].map(|()| fields.next().unwrap_or(""))
    }

    fn advance(&mut self) -> Result<(), ReadError> {
        // Each line counts with a plain line feed, so that a copy with other line ends is still whole.
        if let Some(checksum) = &mut self.checksum {
            checksum.update(self.line.as_bytes());
            checksum.update(b"\n");
        }
        if self.read_line(LONGEST_LINE)? {
            Ok(())
        } else {
            Err(self.error("the file is cut short: it has no `end` line"))
        }
    }

    /// Gives false at the end of the file.
    fn read_line(&mut self, longest: u64) -> Result<bool, ReadError> {
        self.line.clear();
        self.line_number += 1;
        let read = self.source.by_ref().take(longest).read_line(&mut self.line).map_err(|error| self.error(error))?;
        self.line.truncate(self.line.trim_end_matches(['\n', '\r']).len());
        Ok(read > 0)
    }

    fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(&self.file, Some(self.line_number), cause)
    }
}
