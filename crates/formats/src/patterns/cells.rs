//! Finds the empty cell that would move the rest of a table's row to the left.
//!
//! A row's width tells whether it has a response. So a row that lacks as many bits as there are outputs would pass for
//! one with no response. An empty column, such as a margin, does no harm: the header or a full row shows which it is.

use super::row::{DELIMITERS, Row, is_bit};
use crate::{ReadError, Warning};

/// The number of bits in each cell of a line, up to the last that has any.
struct Cells {
    delimiter: char,
    widths: Vec<usize>,
}

impl Cells {
    fn new(line: &str, width: impl Fn(&str) -> usize) -> Option<Self> {
        let line = line.split('#').next().unwrap_or(line);
        let delimiter = DELIMITERS.into_iter().find(|&delimiter| line.contains(delimiter))?;
        let mut widths: Vec<usize> = line.split(delimiter).map(width).collect();
        while widths.pop_if(|width| *width == 0).is_some() {}
        Some(Self { delimiter, widths })
    }

    /// The cells of a vector's line, which may start with its number.
    fn of_vector(line: &str) -> Option<Self> {
        Self::new(line, |cell| cell.chars().rev().take_while(|&symbol| symbol != ':').filter(|&it| is_bit(it)).count())
    }

    fn empty(&self) -> impl Iterator<Item = usize> {
        (0..self.widths.len()).filter(|&cell| self.widths[cell] == 0)
    }

    fn has_empty(&self) -> bool {
        self.widths.contains(&0)
    }

    /// The empty cells, but for tabs that may only align, and a bar that frames the table.
    fn suspects(&self) -> impl Iterator<Item = usize> {
        self.empty().filter(|&cell| self.delimiter != '\t' && (self.delimiter != '|' || cell > 0))
    }

    /// The first cell that is empty here and filled in the model, if this is a row of the same table.
    fn gap_against(&self, model: &Self) -> Option<usize> {
        // A header need not name the outputs. But a tab that makes a row longer than its model only indents it.
        let fits = |(cell, &width): (usize, &usize)| match model.widths.get(cell) {
            Some(&wanted) => width == 0 || width == wanted,
            None => self.delimiter != '\t',
        };
        let is_alike = self.delimiter == model.delimiter && self.widths.iter().enumerate().all(fits);
        self.empty().find(|&cell| model.widths.get(cell).is_some_and(|&width| width > 0)).filter(|_| is_alike)
    }
}

/// An empty cell: its line, and its place from 0.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    line: usize,
    cell: usize,
}

impl Gap {
    pub fn error(self, file: &str) -> ReadError {
        let cause = format!("cell {} is empty; write x for a value that is not known", self.cell + 1);
        ReadError::new(file, Some(self.line), cause)
    }
}

#[derive(Default)]
pub(super) struct Table {
    /// The header, or else the first row with a response. It lacks nothing.
    model: Option<Cells>,
    /// Until there is a model: the first row with an empty cell, or else the first row, and its line.
    sample: Option<(usize, Cells)>,
}

impl Table {
    pub fn with_header(line: &str, width: impl Fn(&str) -> usize) -> Self {
        Self { model: Cells::new(line, width), sample: None }
    }

    /// Takes a vector that has the right number of bits. `text` is its whole line.
    pub fn add_row(&mut self, line: usize, text: &str, row: &Row, has_response: bool) -> Result<(), Gap> {
        let may_lack_bits = !has_response && (row.has_empty_cell || text.starts_with('\t'));
        let is_sample_in_doubt = self.sample.as_ref().is_none_or(|(_, sample)| sample.has_empty());
        if !may_lack_bits && (self.model.is_some() || !(has_response || is_sample_in_doubt)) {
            return Ok(());
        }
        let Some(cells) = Cells::of_vector(text) else { return Ok(()) };
        let check = |line, row: &Cells, model| row.gap_against(model).map_or(Ok(()), |cell| Err(Gap { line, cell }));
        if let Some(model) = &self.model {
            return check(line, &cells, model);
        }
        if let Some((sample_line, sample)) = &self.sample {
            check(*sample_line, sample, &cells)?;
            if !has_response {
                check(line, &cells, sample)?;
            }
        }
        if has_response {
            *self = Self { model: Some(cells), sample: None };
        } else if self.sample.as_ref().is_none_or(|(_, sample)| !sample.has_empty()) {
            self.sample = Some((line, cells));
        }
        Ok(())
    }

    /// The empty cell that explains why a line has too few bits.
    pub fn gap_in(&self, line: usize, text: &str) -> Option<Gap> {
        let row = Cells::of_vector(text)?;
        let model = self.model.as_ref().or(self.sample.as_ref().map(|(_, sample)| sample));
        let cell = match model.filter(|model| model.delimiter == row.delimiter) {
            Some(model) => {
                let count = text.split(row.delimiter).count().min(model.widths.len());
                (0..count).find(|&cell| model.widths[cell] > 0 && row.widths.get(cell).is_none_or(|&width| width == 0))
            }
            None => row.suspects().last(),
        };
        cell.map(|cell| Gap { line, cell })
    }

    /// Judges a table with no model, and as many empty columns as there are outputs. Columns at the left are taken
    /// for a margin, with a warning.
    pub fn finish(&self, file: &str, outputs: usize) -> Result<Option<Warning>, ReadError> {
        let Some((line, row)) = &self.sample else { return Ok(None) };
        let Some(cell) = row.suspects().last().filter(|_| row.suspects().count() == outputs) else { return Ok(None) };
        if row.widths[..cell].iter().any(|&width| width > 0) {
            return Err(Gap { line: *line, cell }.error(file));
        }
        let cause = format!("cell {} is empty, and is taken for a margin; write x if it is an input", cell + 1);
        Ok(Some(ReadError::new(file, Some(*line), cause)))
    }
}
