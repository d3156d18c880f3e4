//! Finds the text that was skipped, and the instances of which it is not known what they do.

use hashbrown::HashSet;

use crate::flat::{Element, Flat};
use crate::module::Kind;
use crate::obstacle::{ObstacleKind, Obstacles};

/// Notes the obstacles, and marks the elements that later passes must leave out.
pub(super) fn find(flat: &mut Flat<'_>, obstacles: &mut Obstacles) {
    skipped_text(flat, obstacles);
    for index in 0..flat.elements.len() {
        if let Some((kind, cause)) = of_element(flat, &flat.elements[index]) {
            flat.note(obstacles, &flat.elements[index], kind, || cause);
            flat.elements[index].is_obstacle = true;
        }
    }
}

/// What the reader skipped in the modules that are used. It counts once, however many instances there are.
fn skipped_text(flat: &Flat<'_>, obstacles: &mut Obstacles) {
    let top = flat.top();
    if top.is_flip_flop {
        let cause = || format!("module `{}`: `always` is behavioural Verilog", top.name);
        obstacles.note(ObstacleKind::Behavioural, top.items[0].line, cause);
    }
    let mut seen = HashSet::new();
    for scope in flat.scopes.iter().filter(|it| !it.module.obstacles.is_empty() && seen.insert(it.module.name)) {
        let instance = scope.path.strip_suffix('/').map(|path| format!(" (instance `{path}`)")).unwrap_or_default();
        for skipped in scope.module.obstacles.iter() {
            let cause = || format!("module `{}`{instance}: {}", scope.module.name, skipped.cause);
            obstacles.note_several(skipped.kind, skipped.count, skipped.line, cause);
        }
    }
}

fn of_element(flat: &Flat<'_>, element: &Element<'_>) -> Option<(ObstacleKind, String)> {
    let Kind::Instance(model, _) = element.item.kind else { return None };
    Some(match flat.cell(element) {
        Some(cell) => {
            let cause = cell.opaque.as_ref()?;
            let origin = if cell.origin.is_empty() { String::new() } else { format!(" ({})", cell.origin) };
            (ObstacleKind::UnsupportedCell, format!("cell `{model}` {cause}{origin}"))
        }
        None if model.starts_with('$') => (ObstacleKind::WordCell, format!("cell `{model}` is not a gate")),
        None => (ObstacleKind::UnknownCell, format!("unknown cell `{model}`")),
    })
}
