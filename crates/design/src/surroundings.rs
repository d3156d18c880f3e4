//! The parts of a design that have no faults inside.

use std::collections::BTreeSet;

use crate::flat::Flat;
use crate::module::Kind;

/// The parts of a design that have no faults inside.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Surroundings {
    /// The behavioural modules that are used, in the order of their names.
    pub behavioural_modules: Vec<String>,
    /// The memories.
    pub memories: Vec<MemoryShape>,
    /// The black boxes.
    pub black_boxes: Vec<BlackBox>,
}

/// Where a memory is, and how large.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryShape {
    /// Its path, by which it is loaded.
    pub path: String,
    /// The number of words.
    pub words: usize,
    /// The bits of a word.
    pub width: usize,
}

/// An instance of which only the pins are known.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlackBox {
    /// Its path.
    pub path: String,
    /// The name of its module or cell.
    pub model: String,
}

/// The module's name in the user's text. Yosys makes `$paramod\ram\WIDTH=8` and `$paramod$1f3a\ram` of `ram`.
pub fn source_name(module: &str) -> &str {
    module.strip_prefix("$paramod").and_then(|rest| rest.split('\\').nth(1)).unwrap_or(module)
}

impl Surroundings {
    pub(crate) fn of(flat: &Flat<'_>) -> Self {
        let modules = flat.scopes.iter().map(|scope| scope.module).filter(|module| module.is_behavioural);
        let modules: BTreeSet<&str> = modules.map(|module| source_name(module.name)).collect();
        let memories = flat.memories().map(|(scope, cell)| MemoryShape {
            path: [&scope.path, cell.name].concat(),
            words: cell.memory.words,
            width: cell.memory.width,
        });
        let black_boxes = flat.elements.iter().filter_map(|element| match element.item.kind {
            Kind::Instance(model, _) if flat.cell(element)?.is_black_box() => {
                Some(BlackBox { path: flat.element_name(element), model: source_name(model).to_owned() })
            }
            _ => None,
        });
        Self {
            behavioural_modules: modules.into_iter().map(str::to_owned).collect(),
            memories: memories.collect(),
            black_boxes: black_boxes.collect(),
        }
    }
}
