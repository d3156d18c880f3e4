//! Finds the top module and what each instance is, and measures the design before anything is flattened.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::module::Refusal;
use super::{Item, Kind, Module, supply_level};
use crate::error::{excerpt, listed};
use crate::library::{Cell, Library, yosys_cell};
use crate::{ReadError, Source, limits};

pub(super) enum Definition<'a> {
    Module(&'a Module<'a>),
    /// The ISCAS `dff`, in a file that leaves it out.
    Implied(Box<Module<'a>>),
    Cell(Cow<'a, Cell>),
}

/// What a module holds once it is flattened.
#[derive(Clone, Copy, Default)]
struct Size {
    gates: u64,
    connections: u64,
    name_bytes: u64,
    levels: usize,
}

pub(super) struct Hierarchy<'a> {
    pub source: &'a Source,
    pub top: &'a Module<'a>,
    /// Everything that is used, apart from fillers that nothing defines.
    pub definitions: HashMap<&'a str, Definition<'a>>,
    pub modules: HashMap<&'a str, &'a Module<'a>>,
    library: &'a Library,
    /// `None` while the module is being measured.
    sizes: HashMap<&'a str, Option<Size>>,
}

impl<'a> Hierarchy<'a> {
    pub fn new(
        source: &'a Source,
        all: &'a [Module<'a>],
        library: &'a Library,
        top: Option<&str>,
    ) -> Result<Self, ReadError> {
        let mut modules = HashMap::new();
        for module in all {
            if let Some(first) = modules.insert(module.name, module) {
                let cause = format!("module `{}` is defined twice, first on line {}", module.name, first.line);
                return Err(source.error(module.line, cause));
            }
        }
        let top = find_top(all, library, top).map_err(|cause| ReadError::new(source.name(), None, cause))?;
        let mut hierarchy = Self { source, top, definitions: HashMap::new(), modules, library, sizes: HashMap::new() };
        if top.is_flip_flop {
            let cause = "`always` is behavioural Verilog".to_owned();
            return Err(hierarchy.refused(top, "", &Refusal { line: top.items[0].line, cause, is_behavioural: true }));
        }
        hierarchy.measure(top, "", 0)?;
        Ok(hierarchy)
    }

    fn measure(&mut self, module: &'a Module<'a>, path: &str, level: usize) -> Result<Size, ReadError> {
        if let Some(refusal) = &module.refusal {
            return Err(self.refused(module, path, refusal));
        }
        self.sizes.insert(module.name, None);
        let names = module.wires.iter().map(|wire| wire.name.len() as u64 * wire.bits().len() as u64);
        let connections = u64::from(module.bit_count()) + (module.bits.len() + module.aliases.len()) as u64;
        let mut size = Size { gates: 0, connections, name_bytes: names.sum(), levels: 1 };
        for item in &module.items {
            let part = match &item.kind {
                Kind::Instance(model, _) => self.measure_instance(module, item, model, path, level)?,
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
                return Err(self.source.error(item.line, cause));
            }
        }
        self.sizes.insert(module.name, Some(size));
        Ok(size)
    }

    fn measure_instance(
        &mut self,
        parent: &Module<'_>,
        item: &Item<'_>,
        model: &'a str,
        path: &str,
        level: usize,
    ) -> Result<Size, ReadError> {
        let source = self.source;
        let fail = |cause: String| {
            let name = if item.name.is_empty() { model } else { &item.name };
            source.error(item.line, format!("instance `{path}{name}`: {cause}"))
        };
        if !self.definitions.contains_key(model) {
            let connections = &parent.connections[item.pins.clone()];
            match self.define(model, item.line).map_err(fail)? {
                Some(definition) => _ = self.definitions.insert(model, definition),
                None if connections.iter().all(|pin| pin.port.and_then(supply_level).is_some()) => {
                    return Ok(Size::default());
                }
                None if model.starts_with('$') => {
                    return Err(fail(format!("cell `{model}` is not a gate; {}", self.synthesis_advice())));
                }
                None if self.library.is_empty() => {
                    return Err(fail(format!("unknown cell `{model}`; give its library with --liberty FILE")));
                }
                None => return Err(fail(format!("unknown cell `{model}`, which no --liberty file defines"))),
            }
        }
        match (&self.definitions[model], self.sizes.get(model)) {
            (Definition::Cell(cell), _) => Ok(Size { connections: cell.size as u64, ..Size::default() }),
            (Definition::Implied(module), _) => {
                Ok(Size { gates: 1, connections: module.bit_count().into(), ..Size::default() })
            }
            (_, Some(Some(size))) => Ok(*size),
            (_, Some(None)) => Err(fail(format!("module `{model}` contains itself"))),
            _ if level >= limits::NESTING => Err(fail(format!("the limit is {} levels of hierarchy", limits::NESTING))),
            (Definition::Module(module), None) => {
                self.measure(module, &format!("{path}{}/", excerpt(&item.name)), level + 1)
            }
        }
    }

    /// A library's cell comes before a module of its name, which is then only a model of it.
    fn define(&self, model: &str, line: usize) -> Result<Option<Definition<'a>>, String> {
        let unusable = |cause: &str| format!("cell `{model}` {cause}");
        if let Some(cell) = self.library.find(model) {
            return Ok(Some(Definition::Cell(Cow::Borrowed(cell.map_err(unusable)?))));
        }
        if let Some(cell) = yosys_cell(model) {
            return Ok(Some(Definition::Cell(Cow::Owned(cell.map_err(|cause| unusable(&cause))?))));
        }
        let has_outputs = |module: &Module<'_>| module.columns.iter().any(|port| port.1 == super::Direction::Output);
        Ok(match self.modules.get(model) {
            Some(module) if !(module.is_stub() && has_outputs(module)) => Some(Definition::Module(module)),
            None if model == "dff" => Some(Definition::Implied(Module::iscas_flip_flop(line).into())),
            _ => None,
        })
    }

    fn refused(&self, module: &Module<'_>, path: &str, refusal: &Refusal) -> ReadError {
        let instance = path.strip_suffix('/').map(|path| format!(" (instance `{path}`)")).unwrap_or_default();
        let advice = if refusal.is_behavioural { format!("; {}", self.synthesis_advice()) } else { String::new() };
        self.source.error(refusal.line, format!("module `{}`{instance}: {}{advice}", module.name, refusal.cause))
    }

    fn synthesis_advice(&self) -> String {
        let is_plain = |text: &str, more: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || more.contains(c));
        let top = if is_plain(self.top.name, "_") { format!("-top {}", self.top.name) } else { "-auto-top".to_owned() };
        let file = self.source.name();
        let file = if is_plain(file, "_-./") { file.to_owned() } else { format!("'{}'", file.replace('\'', r"'\''")) };
        // Yosys has to be told that a Verilog file, which alone lists ports, may use its own cells.
        let has_own_cells = !self.top.ports.is_empty() && self.source.text().contains("\\$");
        let reader = if has_own_cells { "-f 'verilog -icells' " } else { "" };
        format!("synthesise it first: yosys {reader}-p 'synth {top}; write_verilog -noexpr netlist.v' {file}")
    }
}

fn find_top<'a>(modules: &'a [Module<'a>], library: &Library, named: Option<&str>) -> Result<&'a Module<'a>, String> {
    let names = |modules: &mut dyn Iterator<Item = &Module<'_>>| listed(modules.map(|module| module.name));
    let first = modules.first().ok_or("the file holds no module")?;
    if let Some(name) = named {
        let missing = || format!("--top: there is no module `{name}`, only {}", names(&mut modules.iter()));
        return modules.iter().find(|module| module.name == name).ok_or_else(missing);
    }
    let mut used: HashSet<&str> = HashSet::new();
    for module in modules.iter().filter(|_| modules.len() > 1) {
        let models = module.items.iter().filter_map(|item| match item.kind {
            Kind::Instance(model, _) => Some(model),
            _ => None,
        });
        used.extend(models.chain(module.mentions.iter().copied()).filter(|&model| model != module.name));
    }
    let is_cell = |module: &Module<'_>| module.is_stub() || module.is_flip_flop || library.find(module.name).is_some();
    let mut tops: Vec<&Module<'_>> = modules.iter().filter(|module| module.is_marked_top).collect();
    if tops.is_empty() {
        tops = modules.iter().filter(|module| !used.contains(module.name)).collect();
    }
    if !tops.iter().all(|module| is_cell(module)) {
        tops.retain(|module| !is_cell(module));
    }
    match tops[..] {
        [] => Ok(first),
        [top] => Ok(top),
        _ => Err(format!("the top module could be {}; choose with --top NAME", names(&mut tops.into_iter()))),
    }
}
