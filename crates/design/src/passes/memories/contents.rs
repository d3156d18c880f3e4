//! Gives each instance of a memory its contents: the user's images if there are any, else what it declares.

use stuckat_netlist::DeclaredWords;

use crate::flat::Flat;
use crate::memory::Load;
use crate::obstacle::{ObstacleKind, Obstacles};
use crate::text::listed;

pub(in crate::passes) fn fill(flat: &mut Flat<'_>, loads: &[Load<'_>], obstacles: &mut Obstacles) {
    let paths: Vec<String> = flat.memories().map(|(scope, cell)| [&scope.path, cell.name].concat()).collect();
    let mut targets = Vec::new();
    for load in loads {
        match find(&paths, load.instance) {
            Ok(target) => targets.push((target, load)),
            Err(cause) => obstacles.note(ObstacleKind::Invalid, None, || cause),
        }
    }
    let mut all = Vec::new();
    for (number, (_, cell)) in flat.memories().enumerate() {
        let mut contents = cell.memory.contents.clone();
        let mut loads = targets.iter().filter(|target| target.0 == number).map(|target| target.1).peekable();
        if loads.peek().is_some() {
            contents = DeclaredWords::blank(cell.memory.words, cell.memory.width);
        }
        if let Err((line, cause)) = loads.try_for_each(|load| load.write(&cell.memory, &mut contents)) {
            let cause = || format!("the image does not fit memory `{}`: {cause}", paths[number]);
            obstacles.note(ObstacleKind::Invalid, line, cause);
        }
        all.push(contents);
    }
    flat.memory_contents = all;
}

/// The memory of that path, or the only one inside the instance of that path.
fn find(paths: &[String], instance: &str) -> Result<usize, String> {
    if let Some(exact) = paths.iter().position(|path| path == instance) {
        return Ok(exact);
    }
    let is_inside = |path: &str| path.strip_prefix(instance).is_some_and(|rest| rest.starts_with('/'));
    let inside: Vec<usize> = (0..paths.len()).filter(|&number| is_inside(&paths[number])).collect();
    match inside[..] {
        [only] => Ok(only),
        [] if paths.is_empty() => Err(format!("--load names `{instance}`, but the design has no memory")),
        [] => {
            Err(format!("--load: there is no memory `{instance}`, only {}", listed(paths.iter().map(String::as_str))))
        }
        _ => Err(format!("--load: `{instance}` could be {}", listed(inside.iter().map(|&number| &*paths[number])))),
    }
}
