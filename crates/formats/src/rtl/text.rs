//! The Verilog that Yosys reads. Names reach it only here, as escaped identifiers.

use std::fmt::Write;

use stuckat_design::{Direction, Module, lines};

use super::plan::{Plan, Role};
use crate::verilog::{Outline, ParsedFiles};

/// The module that instantiates those which Yosys is to begin with.
pub(super) const ROOT: &str = "stuckat_root";

pub(super) fn root(plan: &Plan<'_>) -> String {
    let instances = plan.roots.iter().enumerate().map(|(number, name)| format!("\\{name} u{number} ();\n"));
    format!("module {ROOT};\n{}endmodule\n", instances.collect::<String>())
}

/// A file's text without the insides of the modules that Yosys need not read. Every line keeps its number.
pub(super) fn reduced(text: &str, file: usize, parsed: &ParsedFiles<'_>, plan: &Plan<'_>) -> String {
    let mut edits = Vec::new();
    let all = parsed.modules.iter().map(|it| (it, false)).chain(parsed.declarations.iter().map(|it| (it, true)));
    for ((module, outline), is_declaration) in all.filter(|((module, _), _)| lines::file_of(module.line) == file) {
        let Some(span) = outline.span.clone() else { continue };
        // An attribute may stand before the module, and needs something to belong to.
        let nothing = || format!("module stuckat_unused_{file}_{}; endmodule", span.start);
        let is_test_bench = module.ports().is_empty() && !plan.used.contains(&module.name);
        match plan.role(module.name) {
            _ if is_declaration => edits.push((span.clone(), nothing())),
            // Its directives may matter to the text after it.
            Some(Role::GateLevel) if text[span.clone()].contains('`') => {
                edits.push((span.start..span.start, "(* blackbox *) ".to_owned()));
            }
            Some(Role::GateLevel) => edits.push((span.clone(), declaration(module, outline).unwrap_or_else(nothing))),
            _ if is_test_bench && !has_lasting_directive(&text[span.clone()]) => edits.push((span.clone(), nothing())),
            _ => {}
        }
    }
    edits.sort_by_key(|edit| edit.0.start);

    let (mut reduced, mut done) = (String::new(), 0);
    for (span, replacement) in edits {
        // Yosys looks for a colon after a word, and fails if it has to look past very many empty lines.
        let (head, last_word) = replacement.split_at(replacement.rfind("endmodule").unwrap_or(0));
        reduced.extend([&text[done..span.start], head]);
        reduced.extend(text[span.clone()].matches('\n').chain([last_word]));
        done = span.end;
    }
    reduced + &text[done..] + "\n"
}

fn has_lasting_directive(text: &str) -> bool {
    let count = |directive: &str| text.matches(directive).count();
    count("`define") > 0 || count("`ifdef") + count("`ifndef") != count("`endif")
}

/// The module's ports and parameters on one line, if each port is a whole wire. Yosys can do without them, but then it
/// cannot fit a connection to its port.
fn declaration(module: &Module<'_>, outline: &Outline<'_>) -> Option<String> {
    if module.name.starts_with('$') || module.ports().is_empty() {
        return None;
    }
    let mut ports = Vec::new();
    for port in module.ports() {
        let wire = &module.wires[module.find_wire(port.name)?];
        let mut text = match wire.direction.filter(|_| wire.bits().len() == port.bits.len())? {
            Direction::Input => "input",
            Direction::Output => "output",
            Direction::Inout => "inout",
        }
        .to_owned();
        text += if wire.is_signed { " signed" } else { "" };
        wire.range.into_iter().for_each(|(left, right)| _ = write!(text, " [{left}:{right}]"));
        ports.push(format!("{text} \\{} ", wire.name));
    }
    let parameters: String = outline.parameters.iter().map(|name| format!("parameter \\{name} = 0; ")).collect();
    Some(format!("(* blackbox *) module \\{} ({}); {parameters}endmodule", module.name, ports.join(", ")))
}
