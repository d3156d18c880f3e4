//! Finds the top module and what each instance is, and measures the design before anything is flattened.

use hashbrown::{HashMap, HashSet};

use crate::cell::Cell;
use crate::design::Design;
use crate::module::{Item, Kind, Module};
use crate::obstacle::{ObstacleKind, Refusal};
use crate::text::{excerpt, listed};
use crate::{limits, lines};

/// What the name of an instance's model stands for.
pub(super) enum Definition<'a> {
    Module(&'a Module<'a>),
    /// The ISCAS `dff`, in a file that leaves it out.
    Implied(Box<Module<'a>>),
    /// The cell at that place in [`Hierarchy::cells`].
    Cell(u32),
    /// Nothing says what it does.
    Unknown,
}

/// What a module or a cell holds once it is flattened.
#[derive(Clone, Copy, Default)]
struct Size {
    gates: u64,
    connections: u64,
    name_bytes: u64,
    levels: usize,
}

pub(super) struct Hierarchy<'a> {
    design: &'a Design<'a>,
    pub top: &'a Module<'a>,
    /// Everything that is used.
    pub definitions: HashMap<&'a str, Definition<'a>>,
    pub cells: Vec<(&'a str, &'a Cell)>,
    /// Every module of the file, used or not.
    pub modules: HashMap<&'a str, &'a Module<'a>>,
    /// `None` while the module is being measured.
    sizes: HashMap<&'a str, Option<Size>>,
}

/// No later pass can run without a hierarchy, so an obstacle here ends the search for others.
pub(super) fn resolve<'a>(design: &'a Design<'a>) -> Result<Hierarchy<'a>, Refusal> {
    let mut modules = HashMap::new();
    for module in &design.modules {
        if let Some(first) = modules.insert(module.name, module) {
            let place =
                if lines::file_of(first.line) == lines::file_of(module.line) { "" } else { " of an earlier file" };
            let line = lines::within_file(first.line);
            let cause = format!("module `{}` is defined twice, first on line {line}{place}", module.name);
            return Err(refusal(design, ObstacleKind::Invalid, Some(module.line), cause));
        }
    }
    let top = find_top(design).map_err(|cause| {
        // A file that could not be read is the likelier cause.
        let is_unread = design.modules.is_empty() && !design.obstacles.is_empty();
        if is_unread {
            design.obstacles.clone().refusal("")
        } else {
            refusal(design, ObstacleKind::Invalid, None, cause)
        }
    })?;
    let mut hierarchy =
        Hierarchy { design, top, definitions: HashMap::new(), cells: Vec::new(), modules, sizes: HashMap::new() };
    hierarchy.measure(top, "", 0)?;
    Ok(hierarchy)
}

fn refusal(design: &Design<'_>, kind: ObstacleKind, line: Option<usize>, cause: String) -> Refusal {
    let mut obstacles = design.obstacles.clone();
    obstacles.note(kind, line, || cause);
    obstacles.refusal("")
}

impl<'a> Hierarchy<'a> {
    fn measure(&mut self, module: &'a Module<'a>, path: &str, level: usize) -> Result<Size, Refusal> {
        self.sizes.insert(module.name, None);
        let names = module.wires.iter().map(|wire| wire.name.len() as u64 * wire.bits().len() as u64);
        let lists = [module.bits.len(), module.wired.len(), module.variables.len(), module.never_floating.len()];
        let others = [module.aliases.len(), module.weak_drivers.len(), module.defaults.len(), module.starts.len()];
        let connections = u64::from(module.bit_count()) + lists.iter().chain(&others).sum::<usize>() as u64;
        let mut size = Size { gates: 0, connections, name_bytes: names.sum(), levels: 1 };
        for item in &module.items {
            let part = match &item.kind {
                Kind::Instance(model, _) => self.measure_instance(item, model, path, level)?,
                Kind::Lut(function) => Size { connections: function.size() as u64, ..Size::default() },
                _ => Size::default(),
            };
            size.gates += part.gates + 1;
            size.connections += part.connections;
            size.name_bytes += part.name_bytes + part.connections * (item.name.len() as u64 + 1);
            size.levels = size.levels.max(part.levels + 1);
            let totals = [
                (size.gates, limits::GATES, "gates and instances"),
                (size.connections, limits::CONNECTIONS, "wires and pins"),
                (size.name_bytes, limits::NAME_BYTES, "bytes of names"),
                (size.levels as u64, limits::NESTING as u64, "levels of hierarchy"),
            ];
            if let Some((_, limit, what)) = totals.iter().find(|(total, limit, _)| total > limit) {
                let cause = format!("module `{}` expands to over {limit} {what}, which is the limit", module.name);
                return Err(refusal(self.design, ObstacleKind::Limit, Some(item.line), cause));
            }
        }
        self.sizes.insert(module.name, Some(size));
        Ok(size)
    }

    fn measure_instance(&mut self, item: &Item<'_>, model: &'a str, path: &str, level: usize) -> Result<Size, Refusal> {
        if let Some(&Some(size)) = self.sizes.get(model) {
            return Ok(size);
        }
        let design = self.design;
        let fail = |kind, cause: String| {
            let name = if item.name.is_empty() { model } else { &item.name };
            Err(refusal(design, kind, Some(item.line), format!("instance `{path}{name}`: {cause}")))
        };
        let definition = self.define(model, item.line);
        let size = match &definition {
            Definition::Module(_) if self.sizes.contains_key(model) => {
                return fail(ObstacleKind::Invalid, format!("module `{model}` contains itself"));
            }
            Definition::Module(_) if level >= limits::NESTING => {
                return fail(ObstacleKind::Limit, format!("the limit is {} levels of hierarchy", limits::NESTING));
            }
            Definition::Module(module) => {
                self.measure(module, &format!("{path}{}/", excerpt(&item.name)), level + 1)?
            }
            Definition::Implied(module) => Size { gates: 1, connections: module.bit_count().into(), ..Size::default() },
            Definition::Cell(cell) => {
                Size { connections: self.cells[*cell as usize].1.size() as u64, ..Size::default() }
            }
            Definition::Unknown => Size::default(),
        };
        self.definitions.insert(model, definition);
        self.sizes.insert(model, Some(size));
        Ok(size)
    }

    fn define(&mut self, model: &'a str, line: usize) -> Definition<'a> {
        if let Some(cell) = self.design.cells.get(model) {
            self.cells.push((model, cell));
            return Definition::Cell(self.cells.len() as u32 - 1);
        }
        match self.modules.get(model) {
            Some(module) => Definition::Module(module),
            None if model == "dff" => Definition::Implied(Module::iscas_flip_flop(line).into()),
            None => Definition::Unknown,
        }
    }
}

pub(crate) fn find_top<'d, 'a>(design: &'d Design<'a>) -> Result<&'d Module<'a>, String> {
    let modules = &design.modules;
    let names = |modules: &mut dyn Iterator<Item = &Module<'_>>| listed(modules.map(|module| module.name));
    let first = modules.first().ok_or("the file holds no module")?;
    if let Some(name) = design.top {
        let missing = || format!("--top: there is no module `{name}`, only {}", names(&mut modules.iter()));
        return modules.iter().find(|module| module.name == name).ok_or_else(missing);
    }
    let mut used: HashSet<&str> = HashSet::new();
    for module in modules.iter().filter(|_| modules.len() > 1) {
        used.extend(module.models().chain(module.mentions.iter().copied()).filter(|&model| model != module.name));
    }
    let is_cell =
        |module: &Module<'_>| module.is_stub() || module.is_flip_flop || design.cells.contains_key(module.name);
    // The netlist of a core, in a further file, is still marked as the top that it was synthesised as.
    let is_marked = |module: &&Module<'_>| module.is_marked_top && lines::file_of(module.line) == 0;
    let mut tops: Vec<&Module<'_>> = modules.iter().filter(is_marked).collect();
    if tops.is_empty() {
        tops = modules.iter().filter(|module| !used.contains(module.name)).collect();
    }
    if !tops.iter().all(|module| is_cell(module)) {
        tops.retain(|module| !is_cell(module));
    }
    // Further files may hold models that this design has no use for.
    if tops.iter().any(|module| lines::file_of(module.line) == 0 && !is_cell(module)) {
        tops.retain(|module| lines::file_of(module.line) == 0);
    }
    match tops[..] {
        [] => Ok(first),
        [top] => Ok(top),
        _ => Err(format!("the top module could be {}; choose with --top NAME", names(&mut tops.into_iter()))),
    }
}
