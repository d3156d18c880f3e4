//! What is known of each module's text beside its gates, and of a file that cannot be parsed.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use stuckat_design::{Module, ObstacleKind, Obstacles};

use super::lexer::{Lexer, Token};

/// The modules of some files.
#[derive(Default)]
pub(crate) struct ParsedFiles<'a> {
    pub modules: Vec<(Module<'a>, Outline<'a>)>,
    /// Why some files could not be parsed. Their modules have only names, obstacles and mentions.
    pub obstacles: Obstacles,
    /// The name of each parameter that a `defparam` sets, and its line.
    pub defparams: HashMap<&'a str, usize>,
    /// The empty modules that only declare what another file defines.
    pub declarations: Vec<(Module<'a>, Outline<'a>)>,
}

#[derive(Default)]
pub(crate) struct Outline<'a> {
    /// Its bytes in its file's text, unless it comes from a macro or the file could not be parsed.
    pub span: Option<Range<usize>>,
    pub parameters: Vec<&'a str>,
    /// Whether its gates or wires depend on a parameter that an instance could change.
    pub reads_parameter: bool,
    /// The modules and cells that it gives parameters to, with the lines.
    pub overrides: Vec<(&'a str, usize)>,
    pub has_defparam: bool,
    /// Whether its file could not be parsed.
    pub is_skimmed: bool,
}

impl<'a> ParsedFiles<'a> {
    /// Puts aside each empty module that has a namesake with contents in another file.
    pub(super) fn set_declarations_aside(&mut self) {
        let file = |module: &Module<'_>| stuckat_design::lines::file_of(module.line);
        let defined = self.modules.iter().map(|parsed| &parsed.0).filter(|module| !module.is_stub());
        let defined: HashMap<&str, usize> = defined.map(|module| (module.name, file(module))).collect();
        let is_declaration = |(module, _): &mut (Module<'a>, _)| {
            module.is_stub() && defined.get(module.name).is_some_and(|&other| other != file(module))
        };
        self.declarations = self.modules.extract_if(.., is_declaration).collect();
    }

    /// The modules, for a design that does without Yosys. Each is read once, so a place that may change a parameter on
    /// which a module's gates or wires depend is an obstacle.
    pub fn into_modules(self) -> (Vec<Module<'a>>, Obstacles) {
        let dependent = self.modules.iter().filter(|(_, outline)| outline.reads_parameter);
        let dependent: HashSet<&str> = dependent.map(|(module, _)| module.name).collect();
        let mut modules = Vec::new();
        for (mut module, outline) in self.modules.into_iter().filter(|(_, outline)| !outline.is_skimmed) {
            for &(model, line) in outline.overrides.iter().filter(|(model, _)| dependent.contains(model)) {
                let cause = || format!("an instance sets the parameters of `{model}`, which is behavioural Verilog");
                module.obstacles.note(ObstacleKind::Behavioural, line, cause);
            }
            let names = outline.parameters.iter().filter(|_| outline.reads_parameter);
            if let Some((line, name)) = names.filter_map(|name| Some((*self.defparams.get(name)?, name))).min() {
                let cause = || format!("`defparam` sets its parameter `{name}`, which is behavioural Verilog");
                module.obstacles.note(ObstacleKind::Behavioural, line, cause);
            }
            modules.push(module);
        }
        (modules, self.obstacles)
    }
}

/// The names of a file's modules, and the names in them.
pub(super) fn skim<'a>(mut lexer: Lexer<'a>) -> Vec<(Module<'a>, Outline<'a>)> {
    let mut modules: Vec<Module<'a>> = Vec::new();
    while lexer.token != Token::End {
        let line = lexer.line;
        match (lexer.advance(), lexer.token, modules.last_mut()) {
            (Token::Word("module" | "macromodule"), Token::Word(name) | Token::Escaped(name), _) => {
                let mut module = Module::new(name, line);
                module.obstacles.note(ObstacleKind::Unsupported, line, || "its file needs Yosys".to_owned());
                modules.push(module);
            }
            (Token::Word(word), _, Some(module)) if word.starts_with("always") || word == "initial" => {
                module.obstacles.note(ObstacleKind::Behavioural, line, || format!("`{word}` is behavioural Verilog"));
            }
            (Token::Word(name) | Token::Escaped(name), _, Some(module)) => _ = module.mentions.insert(name),
            _ => {}
        }
    }
    modules.into_iter().map(|module| (module, Outline { is_skimmed: true, ..Outline::default() })).collect()
}
