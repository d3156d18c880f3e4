use std::borrow::Cow;

use hashbrown::HashMap;

use crate::cell::Cell;
use crate::memory::Load;
use crate::module::Module;
use crate::obstacle::Obstacles;

/// All that a netlist and its libraries say, and the user's choices in it.
#[derive(Clone, Debug, Default)]
pub struct Design<'a> {
    /// The modules, in the order of the file.
    pub modules: Vec<Module<'a>>,
    /// The library cells that the modules name. A cell comes before a module of its name, which is only a model of it.
    pub cells: HashMap<&'a str, Cow<'a, Cell>>,
    /// What the reader met that refuses the file whichever modules are used.
    pub obstacles: Obstacles,
    /// The top module, if the user names it.
    pub top: Option<&'a str>,
    /// The main clock, if the user names it.
    pub clock: Option<&'a str>,
    /// Whether all storage is going to be cut, so that the design need have no main clock.
    pub needs_no_clock: bool,
    /// The modules and cells that the user makes black boxes.
    pub black_boxes: Vec<&'a str>,
    /// What the user puts into the memories.
    pub loads: Vec<Load<'a>>,
}

impl<'a> Design<'a> {
    /// The top module, if there is no doubt which that is.
    pub fn top_module(&self) -> Option<&Module<'a>> {
        crate::passes::find_top(self).ok()
    }
}
