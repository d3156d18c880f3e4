//! Verilog with behavioural modules. Yosys turns those into gates and memories, and the rest are read as ever.

mod missing_images;
mod places;
mod plan;
mod text;
mod yosys;

use hashbrown::{HashMap, HashSet};
use stuckat_design::{Kind, Module, Obstacles, source_name};

use self::plan::{Plan, Role};
use self::yosys::Failure;
use crate::advice::Origin;
use crate::error::ReadError;
use crate::json::{Attributes, Document, Locate, translate};
use crate::library::Library;
use crate::loaded::{LoadedCircuit, Loader};
use crate::options::ReadOptions;
use crate::source::Source;
use crate::verilog::parse_files;

/// Reads a design from Verilog files, of which the first is the circuit's own.
pub(crate) fn read_verilog(
    sources: &[Source],
    library: &Library,
    options: &ReadOptions,
) -> Result<LoadedCircuit, ReadError> {
    let mut loader = Loader::new(Origin::Verilog(&sources[0]), library, options);
    sources[1..].iter().for_each(|source| _ = loader.files.add(source.name()));
    let parsed = parse_files(sources);
    let plan = Plan::new(&parsed, &loader);
    let output = match plan.as_ref().map(|plan| (plan, yosys::run(sources, &parsed, plan, options))) {
        Some((_, Ok(output))) => Some(output),
        Some((plan, Err(Failure::Failed(message)))) => {
            return Err(places::error(&mut loader.files, plan.line, "Yosys failed", &message));
        }
        Some((plan, Err(Failure::Missing))) if !parsed.obstacles.is_empty() || !plan.has_obstacles => {
            return Err(loader.files.error(plan.line, "this is behavioural Verilog, and Yosys is not on PATH"));
        }
        Some((_, Err(Failure::Missing))) => {
            loader.lacks_yosys = true;
            None
        }
        None => None,
    };
    let Some((plan, output)) = plan.zip(output) else {
        let (modules, obstacles) = parsed.into_modules();
        let design = loader.design(modules, obstacles);
        return loader.lower(design);
    };

    let unreadable = |error| loader.files.error(plan.line, format!("what Yosys wrote cannot be read: {error}"));
    let document: Document<'_> = serde_json::from_str(&output.json).map_err(unreadable)?;
    let warnings = output.warnings.iter().map(|warning| places::error(&mut loader.files, plan.line, "Yosys", warning));
    let warnings: Vec<_> = warnings.collect();
    let mut locate =
        |_: &str, attributes: &Attributes<'_>| places::line(&mut loader.files, &attributes.src.as_ref()?.0);
    let own = parsed.modules.into_iter().map(|(module, _)| module).collect();
    let modules = joined(own, &document, &plan, !options.synthesises, &mut locate);

    let mut design = loader.design(modules, Obstacles::default());
    design.top = Some(plan.top);
    let mut loaded = loader.lower(design)?;
    loaded.warnings.extend(warnings);
    Ok(loaded)
}

/// Our own gate-level modules, and Yosys's in place of the behavioural ones.
fn joined<'a>(
    mut own: Vec<Module<'a>>,
    document: &'a Document<'a>,
    plan: &Plan<'_>,
    is_behavioural: bool,
    locate: Locate<'_>,
) -> Vec<Module<'a>> {
    // Yosys names a module anew for each set of parameters, even one that it has only seen the ports of.
    let own_name = |model: &'a str| [model, source_name(model)].into_iter().find(|name| plan.is_gate_level(name));
    let written: HashMap<&str, _> = document.modules.iter().collect();
    for module in own.iter_mut().filter(|module| plan.role(module.name) == Some(Role::Shown)) {
        let cells = written.get(module.name).into_iter().flat_map(|data| data.cells.iter());
        let models: HashMap<&str, &str> = cells.map(|(name, cell)| (name, cell.model.name())).collect();
        for item in &mut module.items {
            if let (Kind::Instance(model, _), Some(&derived)) = (&mut item.kind, models.get(&*item.name)) {
                *model = own_name(derived).unwrap_or(derived);
            }
        }
    }

    let is_wanted = |name: &'a str| name != text::ROOT && !name.starts_with("$abstract") && own_name(name).is_none();
    let mut made = Vec::new();
    for (name, data) in document.modules.iter().filter(|(name, _)| is_wanted(name)) {
        let mut module = translate(name, data, is_behavioural, &HashSet::new(), locate);
        for item in &mut module.items {
            if let Kind::Instance(model, _) = &mut item.kind {
                *model = own_name(model).unwrap_or(model);
            }
        }
        // Columns follow the declarations, and Yosys has the order of the list of ports.
        if let Some(declared) = own.iter().find(|other| other.name == name && name == plan.top) {
            let names = declared.columns.iter().map(|column| declared.wires[column.0].name);
            let places: HashMap<&str, usize> = names.zip(0..).collect();
            if places.len() == module.columns.len() {
                module.columns.sort_by_key(|column| places.get(module.wires[column.0].name));
            }
        }
        made.push(module);
    }
    own.retain(|module| plan.is_gate_level(module.name) || !written.contains_key(module.name));
    own.extend(made);
    own
}
