//! Decides which modules go through Yosys.

use hashbrown::{HashMap, HashSet};
use stuckat_design::{Module, ObstacleKind, Obstacles};

use crate::loaded::Loader;
use crate::verilog::{Outline, ParsedFiles};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// We have read it, or a cell or a black box stands for it. Yosys sees only its ports.
    GateLevel,
    /// We have read it, but Yosys has to work out the parameters that it gives to behavioural modules.
    Shown,
    /// Yosys reads it.
    Behavioural,
}

pub(super) struct Plan<'a> {
    pub top: &'a str,
    roles: HashMap<&'a str, Role>,
    /// The modules that the design may use, in the order in which they are found.
    pub used: Vec<&'a str>,
    /// Those that Yosys is to begin with.
    pub roots: Vec<&'a str>,
    /// The first place that calls for Yosys.
    pub line: usize,
    /// Whether our own reader can say what it could not read there.
    pub has_obstacles: bool,
}

type Parsed<'p, 'a> = &'p (Module<'a>, Outline<'a>);

/// Whether the module has text that we do not read and Yosys may.
fn has_unread_text(module: &Module<'_>) -> bool {
    let is_final = |kind| matches!(kind, ObstacleKind::Limit | ObstacleKind::Switch);
    !module.obstacles.is_empty() && !module.obstacles.iter().any(|obstacle| is_final(obstacle.kind))
}

/// The modules whose parameters it may set.
fn overridden<'a>((module, outline): Parsed<'_, 'a>) -> impl Iterator<Item = &'a str> {
    let by_defparam = module.models().filter(|_| outline.has_defparam);
    outline.overrides.iter().map(|it| it.0).chain(by_defparam).chain(module.mentions.iter().copied())
}

impl<'a> Plan<'a> {
    /// `None` if the design has no use for Yosys, or is refused whatever Yosys does.
    pub fn new(parsed: &ParsedFiles<'a>, loader: &Loader<'_>) -> Option<Self> {
        let is_plain = |parsed: Parsed<'_, 'a>| parsed.0.obstacles.is_empty() && !parsed.1.reads_parameter;
        if parsed.modules.iter().all(is_plain) {
            return None;
        }
        let top = top_of(parsed, loader)?;
        let modules: HashMap<&str, Parsed<'_, 'a>> = parsed.modules.iter().map(|it| (it.0.name, it)).collect();
        if modules.len() < parsed.modules.len() {
            return None;
        }
        let is_cell = |name: &str| name != top && loader.library.stands_for(name);
        let is_boxed = |name: &str| loader.options.black_boxes.iter().any(|boxed| boxed == name);
        let used = used_by(top, &modules, |name| !is_cell(name) && !is_boxed(name));
        let changed: HashSet<&str> = used.iter().flat_map(|name| overridden(modules[name])).collect();

        let first_role = |(module, outline): Parsed<'_, 'a>| {
            // The widths of a black box's ports may depend on parameters too.
            let is_unread = has_unread_text(module) && (!is_boxed(module.name) || outline.is_skimmed);
            let is_changed = outline.reads_parameter && changed.contains(module.name);
            if (is_unread || is_changed) && !is_cell(module.name) { Role::Behavioural } else { Role::GateLevel }
        };
        let mut roles: HashMap<&str, Role> =
            modules.iter().map(|(&name, &parsed)| (name, first_role(parsed))).collect();
        // A module that hands its own parameters on to a behavioural one is behavioural too if they change.
        while let Some(&name) = used.iter().find(|name| {
            let gives_parameters = || overridden(modules[*name]).any(|it| roles.get(it) == Some(&Role::Behavioural));
            roles[*name] == Role::GateLevel && !is_cell(name) && !is_boxed(name) && gives_parameters()
        }) {
            let is_changed = changed.contains(name) && !modules[name].1.parameters.is_empty();
            roles.insert(name, if is_changed { Role::Behavioural } else { Role::Shown });
        }

        let behavioural = || used.iter().filter(|name| roles[*name] == Role::Behavioural).map(|name| &modules[name].0);
        let obstacles = || behavioural().flat_map(|module| module.obstacles.iter());
        let statement = obstacles().find(|obstacle| obstacle.kind == ObstacleKind::Behavioural);
        // A netlist with a mistake in it is no reason to run Yosys, since our own message is the better one.
        let whole = behavioural().find(|module| module.obstacles.is_empty() || loader.options.synthesises);
        let line = statement.and_then(|obstacle| obstacle.line).or(whole.map(|module| module.line))?;

        let gate_level = used.iter().filter(|name| roles[*name] == Role::GateLevel);
        let below: HashSet<&str> = gate_level.flat_map(|name| modules[name].0.models()).chain([top]).collect();
        let is_root = |name: &&str| match roles[name] {
            Role::Behavioural => below.contains(name),
            role => role == Role::Shown,
        };
        let roots = used.iter().copied().filter(is_root).collect();
        let has_obstacles = obstacles().next().is_some();
        Some(Self { top, roles, used, roots, line, has_obstacles })
    }

    pub fn role(&self, module: &str) -> Option<Role> {
        self.roles.get(module).copied()
    }

    /// Whether our own reading of the module is the one that counts.
    pub fn is_gate_level(&self, module: &str) -> bool {
        self.role(module).is_some_and(|role| role != Role::Behavioural)
    }
}

fn top_of<'a>(parsed: &ParsedFiles<'a>, loader: &Loader<'_>) -> Option<&'a str> {
    // A design owns its modules. Only their names, and what they name, decide the top one.
    let sketch = |(module, _): Parsed<'_, 'a>| {
        let mut sketch = Module::new(module.name, module.line);
        sketch.mentions = module.models().chain(module.mentions.iter().copied()).collect();
        sketch.is_marked_top = module.is_marked_top;
        sketch.is_flip_flop = module.is_flip_flop;
        if !module.is_stub() {
            sketch.obstacles.note(ObstacleKind::Behavioural, None, String::new);
        }
        sketch
    };
    let design = loader.design(parsed.modules.iter().map(sketch).collect(), Obstacles::default());
    let top = design.top_module()?.name;
    parsed.modules.iter().map(|parsed| parsed.0.name).find(|&name| name == top)
}

/// The top module and those that it may instantiate, below those that are open.
fn used_by<'a>(
    top: &'a str,
    modules: &HashMap<&'a str, Parsed<'_, 'a>>,
    is_open: impl Fn(&str) -> bool,
) -> Vec<&'a str> {
    let (mut used, mut seen) = (vec![top], HashSet::<&str>::from([top]));
    let mut next = 0;
    while let Some(&name) = used.get(next) {
        let (module, first_new) = (&modules[name].0, used.len());
        let names = module.models().chain(module.mentions.iter().copied()).filter(|_| is_open(name));
        used.extend(names.filter(|name| modules.contains_key(name) && seen.insert(name)));
        // The mentions come in no fixed order, and every run must give Yosys the same text.
        used[first_new..].sort_unstable();
        next += 1;
    }
    used
}
