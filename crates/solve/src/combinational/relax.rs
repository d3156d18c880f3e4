//! Finds the don't-cares of a vector that detects a fault.

use hashbrown::HashSet;
use stuckat_kernel::program::{Literal, Site};

use super::block::Block;
use super::costs::Costs;
use super::cube::Cube;
use super::{excitation, is_output};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Good,
    Faulty,
}

/// The inputs that the detection rests on, traced back from an output in both circuits.
///
/// The block must have just found that the vector [detects](Block::detecting) the fault. The vector must lie in the
/// cube, whose values are preferred since they cost nothing.
pub(super) fn needed_inputs(
    block: &Block<'_>,
    vector: usize,
    site: Site,
    cube: &Cube<'_>,
    costs: &Costs,
) -> Vec<Literal> {
    let program = block.program;
    let holds = |side, literal: Literal| {
        let rails = if side == Side::Good { &block.good } else { &block.faulty };
        rails[literal.rail()] >> vector & 1 == 1
    };
    let outputs = block.changed.iter().filter(|&&node| is_output(program, node));
    let shown = outputs
        .flat_map(|&node| [Literal::of(node), !Literal::of(node)])
        .find(|&output| holds(Side::Good, output) && holds(Side::Faulty, !output))
        .expect("the vector detects the fault");

    let mut pending = vec![(Side::Good, shown), (Side::Faulty, !shown)];
    pending.extend(excitation(program, site).map(|need| (Side::Good, need)));
    let (mut traced, mut inputs) = (HashSet::new(), Vec::new());
    while let Some((side, literal)) = pending.pop() {
        let node = literal.node();
        let side = if node < site.node() { Side::Good } else { side };
        let is_given = if side == Side::Good { cube.holds(literal) } else { node == site.node() };
        if is_given || !traced.insert((side, literal.rail())) {
            continue;
        }
        let [a, b] = program.operands(node);
        if node < program.source_count() {
            inputs.push(literal);
        } else if literal.is_inverted() {
            let cost = |way: Literal| {
                let is_traced = [Side::Good, Side::Faulty].iter().any(|&side| traced.contains(&(side, way.rail())));
                if is_traced || cube.holds(way) { 0.0 } else { costs.of_controlling(way) }
            };
            let ways = [!a, !b].into_iter().filter(|&way| holds(side, way));
            pending.extend(ways.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).map(|way| (side, way)));
        } else {
            pending.extend([(side, a), (side, b)]);
        }
    }
    inputs
}
