//! The passes that lower a design to a circuit, one to a file.

mod black_boxes;
mod buses;
pub(crate) mod check;
mod clocks;
mod emit;
mod flatten;
mod hierarchy;
mod memories;
mod obstacles;
mod storage;
mod strengths;
mod supplies;

use std::borrow::Cow;

pub(crate) use self::hierarchy::find_top;
use crate::design::Design;
use crate::lowered::Lowered;
use crate::obstacle::{ObstacleKind, Refusal};

/// Lowers a design to a circuit of plain gates, flip-flops, latches and arrays.
///
/// A pass that meets an obstacle notes it and goes on, so that a refusal lists every kind.
pub fn lower(mut design: Design<'_>) -> Result<Lowered, Refusal> {
    black_boxes::declare(&mut design);
    memories::lower(&mut design);
    run_passes(&design).or_else(|refusal| {
        // The loop may pass through a set or a reset and the gates that give QN, which is legal.
        let has_loop = refusal.obstacles.iter().any(|obstacle| obstacle.kind == ObstacleKind::Loop);
        has_loop.then(|| with_stored_inverses(&design)).flatten().map_or(Err(refusal), |design| run_passes(&design))
    })
}

fn with_stored_inverses<'a>(design: &Design<'a>) -> Option<Design<'a>> {
    let changed =
        design.cells.iter().filter_map(|(&name, cell)| Some((name, Cow::Owned(cell.with_stored_inverses()?))));
    let changed: Vec<_> = changed.collect();
    (!changed.is_empty()).then(|| {
        let mut design = design.clone();
        design.cells.extend(changed);
        design
    })
}

fn run_passes(design: &Design<'_>) -> Result<Lowered, Refusal> {
    let mut obstacles = design.obstacles.clone();

    let hierarchy = hierarchy::resolve(design)?;
    let mut flat = flatten::flatten(&hierarchy, &mut obstacles);
    memories::fill(&mut flat, &design.loads, &mut obstacles);
    buses::find(&mut flat, &mut obstacles);
    strengths::resolve(&mut flat, &mut obstacles);
    obstacles::find(&mut flat, &mut obstacles);
    let supplies = supplies::find(&flat);
    let clocks = clocks::trace(&flat, design, &mut obstacles);
    memories::check_clocks(&flat, &clocks, &mut obstacles);
    let cells = storage::lower(&flat, clocks.is_implied);
    let (gates, notes) = emit::emit(&flat, &cells, &supplies, &clocks, &mut obstacles);
    let lowered = check::check(gates, obstacles)?;

    Ok(notes.added_to(lowered))
}
