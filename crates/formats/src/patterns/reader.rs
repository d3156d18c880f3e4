//! Takes a pattern file's lines in order.

use std::fmt::Display;

use stuckat_netlist::{Circuit, Test};

use super::atalanta::{self, PortLists};
use super::cells::Table;
use super::columns::Columns;
use super::file::PatternFile;
use super::inouts::InoutColumns;
use super::near_miss::NearMisses;
use super::row::{Row, is_separator, without_number};
use super::start_values::StartValues;
use super::title::{is_failed_cell, is_title};
use crate::ReadError;
use crate::error::excerpt;
use crate::test_sink::TestSink;

/// A file of nothing but titles must not fill the memory with warnings.
const MOST_WARNINGS: usize = 1000;

pub(super) struct PatternReader<'a> {
    file: &'a str,
    circuit: &'a Circuit,
    line: usize,
    columns: Columns<'a>,
    inouts: Option<InoutColumns<'a>>,
    port_lists: PortLists,
    table: Table,
    start_values: StartValues<'a>,
    /// The line's bits, and its inputs and its response in the circuit's order.
    row: Row,
    inputs: Row,
    response: Row,
    sink: TestSink,
    restarts: Vec<usize>,
    warnings: Vec<ReadError>,
    near_misses: NearMisses,
    has_skipped_count: bool,
    has_ended: bool,
}

impl<'a> PatternReader<'a> {
    pub fn new(file: &'a str, circuit: &'a Circuit) -> Self {
        Self {
            file,
            circuit,
            line: 0,
            columns: Columns::new(circuit),
            inouts: InoutColumns::new(circuit),
            port_lists: PortLists::default(),
            table: Table::default(),
            start_values: StartValues::new(circuit),
            row: Row::new(!circuit.inouts().is_empty()),
            inputs: Row::default(),
            response: Row::default(),
            sink: TestSink::new(circuit),
            restarts: Vec::new(),
            warnings: Vec::new(),
            near_misses: NearMisses::default(),
            has_skipped_count: false,
            has_ended: false,
        }
    }

    /// Reads some whole lines.
    pub fn read(&mut self, first_line: usize, text: &str) -> Result<(), ReadError> {
        let mut start = 0;
        for (number, end) in (first_line..).zip(memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()])) {
            if self.has_ended {
                break;
            }
            self.line = number;
            self.read_line(&text[start..end])?;
            start = end + 1;
        }
        Ok(())
    }

    fn read_line(&mut self, whole: &str) -> Result<(), ReadError> {
        let line = whole.trim_ascii();
        match line.as_bytes() {
            [] => Ok(()),
            [b'*' | b'#', ..] => self.comment(line).map_err(|cause| self.error(cause)),
            _ if self.sink.is_empty() && self.port_lists.is_sure_of(line, &self.columns) => {
                self.port_lists.add(line, &self.columns).map_err(|cause| self.error(cause))
            }
            _ => match self.row.parse(line) {
                Ok(()) if self.is_whole_row() => self.vector(whole),
                parsed => self.other(whole, parsed.err()),
            },
        }
    }

    pub fn has_vectors(&self) -> bool {
        !self.sink.is_empty()
    }

    fn is_whole_row(&self) -> bool {
        let inputs = self.columns.inputs;
        self.row.len == inputs || self.row.len == inputs + self.circuit.outputs().len()
    }

    /// Takes the line whose bits are in `row`.
    fn vector(&mut self, whole: &str) -> Result<(), ReadError> {
        if self.sink.is_empty() {
            self.end_heading()?;
        }
        let has_response = self.row.len > self.columns.inputs;
        if !self.row.cell_ends.is_empty() {
            self.table.add_row(self.line, whole, &self.row, has_response).map_err(|gap| gap.error(self.file))?;
        }
        let inputs = match (&mut self.inouts, self.columns.of_inputs.as_deref()) {
            (None, None) => &self.row,
            (None, Some(columns)) => {
                self.inputs.gather(&self.row, columns);
                &self.inputs
            }
            (Some(inouts), columns) => inouts
                .inputs_of(&self.row, columns)
                .map_err(|cause| ReadError::new(self.file, Some(self.line), cause))?,
        };
        let response = has_response.then(|| {
            self.response.gather(&self.row, &self.columns.of_outputs);
            self.response.packed()
        });
        self.sink.push(inputs.packed(), response).map_err(|cause| self.error(cause))
    }

    /// Settles the columns, just before the first vector.
    fn end_heading(&mut self) -> Result<(), ReadError> {
        let line = self.port_lists.line;
        let at_lists = |cause| ReadError::new(self.file, line, cause);
        self.warnings.extend(self.port_lists.bind(&mut self.columns).map_err(at_lists)?.map(at_lists));
        self.near_misses.forget_named(&self.columns);
        Ok(())
    }

    fn comment(&mut self, line: &str) -> Result<(), String> {
        if is_failed_cell(line) {
            return Err(format!("`{}` holds a spreadsheet's error", excerpt(line)));
        }
        let comment = line[1..].trim_ascii_start();
        let directive = comment.split_once(':').filter(|_| line.starts_with('*'));
        let argument = |name| directive.filter(|it| it.0.trim_ascii_end().eq_ignore_ascii_case(name)).map(|it| it.1);
        let is_above_vectors = self.sink.is_empty();
        if is_above_vectors && self.port_lists.see_comment(comment, self.line) {
            return Ok(());
        }
        if let Some(names) = argument("inputs") {
            self.table = Table::default();
            return self.columns.bind(names);
        }
        match argument("state") {
            Some(pairs) if is_above_vectors => return self.start_values.set(pairs),
            Some(_) => return Err("`* state:` must come before the first vector".to_owned()),
            None if is_above_vectors => {
                self.near_misses.see_above(comment, self.line, &self.columns, &self.start_values)
            }
            None => self.near_misses.see_between(comment, self.line, &self.columns),
        }
        Ok(())
    }

    /// Takes a line that is neither a comment nor a plain vector. `misfit` is its first symbol that is no bit.
    fn other(&mut self, whole: &str, misfit: Option<char>) -> Result<(), ReadError> {
        let bare = whole.split('#').next().unwrap_or(whole).trim_matches(is_separator);
        if bare.eq_ignore_ascii_case("END") {
            self.has_ended = true;
        } else if bare.eq_ignore_ascii_case("RESTART") {
            if self.restarts.last() != Some(&self.sink.len()) {
                self.restarts.push(self.sink.len());
            }
        } else if bare.is_empty() || (self.port_lists.is_atalanta() && atalanta::is_fault_name(bare)) {
        } else if let Some(vector) = atalanta::without_word(bare).filter(|_| self.port_lists.is_atalanta()) {
            return self.read_line(vector);
        } else if !self.sink.is_empty() || !self.heading(whole, bare)? {
            return Err(self.why_no_vector(whole, misfit));
        }
        Ok(())
    }

    /// Takes a line that may stand above the vectors, and gives false for any other.
    fn heading(&mut self, whole: &str, bare: &str) -> Result<bool, ReadError> {
        let inputs = self.columns.inputs;
        if self.port_lists.may_hold(bare) {
            self.port_lists.add(bare, &self.columns).map_err(|cause| self.error(cause))?;
        } else if !self.has_skipped_count && bare == inputs.to_string() {
            self.has_skipped_count = true;
        } else if let Some(names) = self.columns.names_in(bare) {
            self.columns.bind(names).map_err(|cause| self.error(cause))?;
            self.table = Table::with_header(whole, |cell| self.columns.width_of(cell));
        } else if !is_title(bare, inputs, self.circuit.outputs().len()) {
            return Ok(false);
        } else if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(self.error(format!("`{}` is skipped as a title", excerpt(bare))));
        }
        Ok(true)
    }

    fn why_no_vector(&self, whole: &str, misfit: Option<char>) -> ReadError {
        let bits = without_number(whole.trim_ascii());
        let inputs = self.columns.inputs;
        let full = inputs + self.circuit.outputs().len();
        let cause = match misfit {
            Some(symbol) => format!("`{symbol}` in `{}` is not 0, 1 or x", excerpt(bits.trim())),
            None => match self.table.gap_in(self.line, whole).filter(|_| self.row.len < full) {
                Some(gap) => return gap.error(self.file),
                None => format!(
                    "the vector has {} bits, but the circuit has {inputs} inputs ({full} bits with a response)",
                    self.row.len
                ),
            },
        };
        let may_be_title = self.sink.is_empty() && whole.contains(char::is_alphabetic);
        self.error(if may_be_title { cause + "; if the line is a title, start it with `*`" } else { cause })
    }

    pub fn finish(mut self) -> Result<PatternFile, ReadError> {
        if self.sink.is_empty() {
            return Err(ReadError::new(self.file, None, "the file holds no vectors"));
        }
        self.warnings.extend(self.table.finish(self.file, self.circuit.outputs().len())?);
        let (vectors, expected) = self.sink.finish().map_err(|cause| ReadError::new(self.file, None, cause))?;
        self.warnings.extend(self.near_misses.warnings(self.file, expected.is_some()));
        Ok(PatternFile {
            test: Test::with_restarts(vectors, self.restarts),
            state: self.start_values.values.into_iter().collect(),
            expected,
            warnings: self.warnings,
            has_unknown_drivers: false,
        })
    }

    fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(self.file, Some(self.line), cause)
    }
}
