//! The netlists that Yosys's `write_json` gives.

mod cells;
mod document;
mod memory;
mod module;
mod values;

use hashbrown::HashSet;
use stuckat_design::Obstacles;

pub(crate) use self::document::{Attributes, Document};
pub(crate) use self::module::{Locate, translate};
use crate::advice::Origin;
use crate::error::ReadError;
use crate::library::Library;
use crate::loaded::{LoadedCircuit, Loader};
use crate::options::ReadOptions;
use crate::source::Source;

/// Reads a JSON netlist of Yosys, whose cells are in `library` or are Yosys's own gates and memories.
pub fn parse_yosys_json(source: &Source, library: &Library, options: &ReadOptions) -> Result<LoadedCircuit, ReadError> {
    let text = source.text();
    let document: Document<'_> = serde_json::from_str(text).map_err(|error| {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |parts| parts.0);
        source.error(error.line().max(1), format!("{cause}, at column {}", error.column()))
    })?;

    let line_ends: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
    // A name without escapes is a part of the text, and so tells its own place.
    let mut locate = |name: &str, _: &Attributes<'_>| {
        let offset = name.as_ptr().addr().checked_sub(text.as_ptr().addr()).filter(|&offset| offset < text.len())?;
        Some(1 + line_ends.partition_point(|&end| end < offset))
    };
    let has_logic = |entry: &&(_, document::ModuleData<'_>)| !entry.1.attributes.is_black_box();
    let defined: HashSet<&str> = document.modules.0.iter().filter(has_logic).map(|entry| entry.0.name()).collect();
    let modules =
        document.modules.0.iter().map(|(name, data)| translate(name.name(), data, false, &defined, &mut locate));
    let loader = Loader::new(Origin::Json(source), library, options);
    let design = loader.design(modules.collect(), Obstacles::default());
    loader.lower(design)
}
