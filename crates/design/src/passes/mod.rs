//! The passes that lower a design to a circuit, one to a file.

mod buses;
pub(crate) mod check;
mod clocks;
mod emit;
mod flatten;
mod hierarchy;
mod obstacles;
mod storage;
mod strengths;
mod supplies;

use crate::design::Design;
use crate::lowered::Lowered;
use crate::obstacle::Refusal;

/// Lowers a design to a circuit of plain gates, flip-flops and latches.
///
/// A pass that meets an obstacle notes it and goes on, so that a refusal lists every kind.
pub fn lower(design: &Design<'_>) -> Result<Lowered, Refusal> {
    let mut obstacles = design.obstacles.clone();

    let hierarchy = hierarchy::resolve(design)?;
    let mut flat = flatten::flatten(&hierarchy, &mut obstacles);
    buses::find(&mut flat, &mut obstacles);
    strengths::resolve(&mut flat, &mut obstacles);
    obstacles::find(&mut flat, &mut obstacles);
    let supplies = supplies::find(&flat);
    let clocks = clocks::trace(&flat, design, &mut obstacles);
    let cells = storage::lower(&flat, clocks.is_implied);
    let (gates, notes) = emit::emit(&flat, &cells, &supplies, &clocks, &mut obstacles);
    let lowered = check::check(gates, obstacles)?;

    Ok(notes.added_to(lowered))
}
