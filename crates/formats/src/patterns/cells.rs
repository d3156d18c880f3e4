//! Finds the empty or short cell that would move the rest of a table's row to the left.
//!
//! A row's width tells whether it has a response. So a row that lacks as many bits as there are outputs would pass for
//! one with no response. An empty column, such as a margin, does no harm: the header or a full row shows which it is.

use super::row::{DELIMITERS, Row, is_bit, is_z, without_number};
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
        let after_number = without_number(line.trim_ascii_start());
        let line = if after_number.len() < line.trim_ascii_start().len() { after_number } else { line };
        Self::new(line, |cell| cell.chars().filter(|&symbol| is_bit(symbol) || is_z(symbol)).count())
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

    /// The first cell that has fewer bits here than in the model, if this is a row of the same table.
    fn gap_against(&self, model: &Self, line: usize) -> Result<(), Gap> {
        // A spreadsheet drops a bus's leading zeros. That shows only if the row fills the model's last column.
        let may_be_short = self.widths.len() == model.widths.len();
        // A header need not name the outputs. But a tab that makes a row longer than its model only indents it.
        let fits = |(cell, &width): (usize, &usize)| match model.widths.get(cell) {
            Some(&wanted) => width == 0 || width == wanted || (may_be_short && width < wanted),
            None => self.delimiter != '\t',
        };
        let is_alike = self.delimiter == model.delimiter && self.widths.iter().enumerate().all(fits);
        match self.widths.iter().zip(&model.widths).position(|(width, wanted)| width < wanted) {
            Some(cell) if is_alike => Err(Gap { line, cell, is_empty: self.widths[cell] == 0 }),
            _ => Ok(()),
        }
    }
}

/// A cell that lacks bits: its line, and its place from 0.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    line: usize,
    cell: usize,
    is_empty: bool,
}

impl Gap {
    pub fn error(self, file: &str) -> ReadError {
        let cause = if self.is_empty {
            "is empty; write x for a value that is not known"
        } else {
            "has fewer bits than its column; a spreadsheet may have dropped its leading zeros"
        };
        ReadError::new(file, Some(self.line), format!("cell {} {cause}", self.cell + 1))
    }
}

#[derive(Default)]
pub(super) struct Table {
    /// The header, or else the first row with a response. It lacks nothing.
    model: Option<Cells>,
    /// Until there is a model: the first row with an empty cell, or else the first row, and its line.
    sample: Option<(usize, Cells)>,
    /// The last row's leading tabs and its bits, and where its cells end.
    last_shape: [usize; 2],
    last_cell_ends: Vec<usize>,
}

impl Table {
    pub fn with_header(line: &str, width: impl Fn(&str) -> usize) -> Self {
        Self { model: Cells::new(line, width), ..Self::default() }
    }

    /// Takes a vector that has the right number of bits. `text` is its whole line.
    pub fn add_row(&mut self, line: usize, text: &str, row: &Row, has_response: bool) -> Result<(), Gap> {
        // Most rows have the shape of the one before. The line's trimming has kept its first tabs from `row`.
        let shape = [text.len() - text.trim_start_matches('\t').len(), row.len];
        let is_like_last = self.last_shape == shape && self.last_cell_ends == row.cell_ends;
        if is_like_last || (has_response && self.model.is_some()) {
            return Ok(());
        }
        self.last_shape = shape;
        self.last_cell_ends.clone_from(&row.cell_ends);
        let Some(cells) = Cells::of_vector(text) else { return Ok(()) };
        if let Some(model) = &self.model {
            return cells.gap_against(model, line);
        }
        if let Some((sample_line, sample)) = &self.sample {
            sample.gap_against(&cells, *sample_line)?;
            if !has_response {
                cells.gap_against(sample, line)?;
            }
        }
        if has_response {
            self.model = Some(cells);
            self.sample = None;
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
        cell.map(|cell| Gap { line, cell, is_empty: true })
    }

    /// Judges a table with no model, and as many empty columns as there are outputs. Columns at the left are taken
    /// for a margin, with a warning.
    pub fn finish(&self, file: &str, outputs: usize) -> Result<Option<Warning>, ReadError> {
        let Some((line, row)) = &self.sample else { return Ok(None) };
        let Some(cell) = row.suspects().last().filter(|_| row.suspects().count() == outputs) else { return Ok(None) };
        if row.widths[..cell].iter().any(|&width| width > 0) {
            return Err(Gap { line: *line, cell, is_empty: true }.error(file));
        }
        let cause = format!("cell {} is empty, and is taken for a margin; write x if it is an input", cell + 1);
        Ok(Some(ReadError::new(file, Some(*line), cause)))
    }
}
