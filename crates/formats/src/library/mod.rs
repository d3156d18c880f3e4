//! Cells: those of Liberty files, and those that Yosys has built in.

mod cell;
mod expression;
mod liberty;
mod syntax;
mod yosys;

pub(crate) use cell::{Cell, PinKind};
use hashbrown::HashMap;
pub(crate) use yosys::yosys_cell;

use crate::{ReadError, Source};

/// The cells of any number of Liberty files.
#[derive(Clone, Debug, Default)]
pub struct Library {
    /// Each cell, or why it cannot be used, as the rest of a sentence that starts with its name.
    cells: HashMap<String, Result<Cell, String>>,
}

impl Library {
    /// Adds the cells of a Liberty file. Of two cells with one name, the first holds.
    pub fn add(&mut self, source: &Source) -> Result<(), ReadError> {
        for (name, cell) in liberty::parse_cells(source)? {
            self.cells.entry(name.to_owned()).or_insert(cell);
        }
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub(crate) fn find(&self, name: &str) -> Option<Result<&Cell, &str>> {
        self.cells.get(name).map(|cell| cell.as_ref().map_err(String::as_str))
    }
}
