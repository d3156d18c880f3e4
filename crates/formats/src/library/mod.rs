//! Cells: those of Liberty files, and those that Yosys has built in.

mod expression;
mod includes;
mod liberty;
mod syntax;
mod yosys;

use std::borrow::Cow;
use std::path::Path;

use hashbrown::{HashMap, HashSet};
use stuckat_design::{Cell, Module, source_name};

use self::includes::Includes;
use self::yosys::yosys_cell;
use crate::error::ReadError;
use crate::source::Source;

/// The cells of any number of Liberty files. Of two cells with one name, the first holds.
#[derive(Clone, Debug, Default)]
pub struct Library {
    cells: HashMap<String, Cell>,
}

impl Library {
    /// Adds the cells of a Liberty file, and of the files that it includes.
    pub fn read(&mut self, path: &Path) -> Result<(), ReadError> {
        self.add_with(&Source::read(path)?, &Includes::allowed())
    }

    /// Adds the cells of a Liberty text, which may include no file.
    pub fn add(&mut self, source: &Source) -> Result<(), ReadError> {
        self.add_with(source, &Includes::default())
    }

    fn add_with(&mut self, source: &Source, includes: &Includes) -> Result<(), ReadError> {
        for (name, cell) in liberty::parse_cells(source, includes)? {
            self.cells.entry(name.to_owned()).or_insert(cell);
        }
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// Whether a cell comes before any module of that name.
    pub(crate) fn stands_for(&self, name: &str) -> bool {
        self.cells.get(name).map_or_else(|| yosys_cell(name).is_some(), |cell| !cell.is_black_box())
    }

    /// The cells that the modules instantiate, or are named after.
    pub(crate) fn cells_for<'a>(&'a self, modules: &[Module<'a>]) -> HashMap<&'a str, Cow<'a, Cell>> {
        let mut names: HashSet<&str> = modules.iter().map(|module| module.name).collect();
        modules.iter().flat_map(Module::models).for_each(|model| _ = names.insert(model));
        let modelled = modules.iter().filter(|module| !module.is_stub()).map(|module| source_name(module.name));
        let modelled: HashSet<&str> = modelled.collect();
        // A model says more than a black box does.
        let own = |name| self.cells.get(name).filter(|cell| !(cell.is_black_box() && modelled.contains(name)));
        let find = |name| own(name).map(Cow::Borrowed).or_else(|| yosys_cell(name).map(Cow::Owned));
        names.into_iter().filter_map(|name| Some((name, find(name)?))).collect()
    }
}
