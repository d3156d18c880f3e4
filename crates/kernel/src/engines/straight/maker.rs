//! Makes a group's code: its own, or a copy of the whole circuit's.

use std::ops::Range;

use stuckat_core::Simd;

use super::compile::Compiler;
use super::cone::Cone;
use super::group_code::GroupCode;
use super::linked::LARGEST_CONE;
use super::native::{Generator, MOST_GATES};
use super::translate::Source;
use crate::engines::costs::{Costs, Offer};
use crate::engines::work::Work;
use crate::faults::LaneGroup;
use crate::good::{ConstantRails, Trace};
use crate::program::Program;
use crate::simd::Lanes;

/// Less than either does not repay making a group's own machine code.
const FEWEST_NATIVE_VECTORS: usize = 24;
const FEWEST_NATIVE_OPERATIONS: usize = 40_000;

/// What code is wanted for.
pub(in crate::engines) struct Order<'a> {
    pub(in crate::engines) program: &'a Program,
    pub(in crate::engines) group: &'a LaneGroup,
    pub(in crate::engines) trace: &'a Trace,
    pub(in crate::engines) round: Range<usize>,
    /// The vectors of the round that the group has before it.
    pub(in crate::engines) vectors_ahead: usize,
    /// Whether any lane may have an X.
    pub(in crate::engines) has_unknown: bool,
}

/// One thread's memory for making code, for one program.
#[derive(Debug)]
pub(in crate::engines) struct StraightLine {
    /// Those are made for the first group that takes code of its own.
    cone_and_compiler: Option<(Cone, Compiler)>,
    generator: Option<Generator>,
    /// Machine code is made only for a group with so many vectors ahead, and so many operations in all.
    least_for_native: [usize; 2],
    /// What the next cone will probably need at least, going by the last ones. A cone that is given up is work lost.
    pub(in crate::engines) likely_cone: usize,
}

impl StraightLine {
    /// If it `is_eager`, it makes machine code even where that does not pay.
    pub(in crate::engines) fn new(program: &Program, simd: Simd, is_eager: bool) -> Self {
        Self {
            cone_and_compiler: None,
            generator: Generator::new(simd).filter(|_| program.node_count() <= MOST_GATES / 4),
            least_for_native: if is_eager { [0; 2] } else { [FEWEST_NATIVE_VECTORS, FEWEST_NATIVE_OPERATIONS] },
            likely_cone: 0,
        }
    }

    pub(in crate::engines) fn costs(&self, program: &Program, has_unknown: bool) -> Costs {
        Costs { nodes: program.node_count(), has_machine_code: self.generator.is_some(), has_unknown }
    }

    /// Makes the code that is on offer, and gives whether it did. Its operations count as done.
    pub(in crate::engines) fn make(
        &mut self,
        order: &Order<'_>,
        offer: Offer,
        code: &mut GroupCode,
        work: &mut Work,
    ) -> bool {
        code.last_vector = None;
        let cone = (offer.largest_cone > 0).then(|| self.compile(order, offer.largest_cone, code));
        cone.inspect(|cone| self.likely_cone = cone.map_or(offer.largest_cone.saturating_mul(2), |cone| cone / 2));
        match cone.flatten() {
            Some(nodes) => work.compiled_nodes += nodes,
            None if offer.has_whole_circuit && self.take_whole_circuit(order, code) => work.whole_circuit_groups += 1,
            None => return false,
        }
        let operations = code.operation_count * order.vectors_ahead;
        work.operations += operations;
        work.native_operations += if code.is_native { operations } else { 0 };
        true
    }

    /// Gives the nodes in the group's cone. It gives up if they pass `largest_cone`.
    fn compile(&mut self, order: &Order<'_>, largest_cone: usize, own: &mut GroupCode) -> Option<usize> {
        let Order { program, group, vectors_ahead, .. } = *order;
        let (cone, compiler) =
            self.cone_and_compiler.get_or_insert_with(|| (Cone::new(program), Compiler::new(program)));
        let constants = &ConstantRails::of(program, order.trace, order.round.clone());
        let grow = if constants.has_many_unknowns() { Cone::grow::<2> } else { Cone::grow::<1> };
        let nodes = grow(cone, program, group, constants, largest_cone.min(LARGEST_CONE))?;
        // Where X is common, the assumption saves little and makes many strays.
        let assumes_known = group.may_assume_known && !constants.has_many_unknowns();
        let source = Source { program, group, constants, assumes_known };
        let logic = compiler.find_operations(source, nodes, &mut own.code);
        own.operation_count = logic.operations.iter().map(|operations| operations.len()).sum();
        let [fewest_vectors, fewest_operations] = self.least_for_native;
        let pays = vectors_ahead >= fewest_vectors && vectors_ahead * own.operation_count >= fewest_operations;
        own.word_bytes = word_bytes(group);
        let generate =
            |generator: &mut Generator| generator.generate(&logic, own.word_bytes, &mut own.code, &mut own.executable);
        own.is_native = self.generator.as_mut().filter(|_| pays).is_some_and(generate);
        if !own.is_native {
            compiler.finish_for_interpreter(&mut own.code);
        }
        Some(nodes.len())
    }

    /// It fails only if memory is refused.
    fn take_whole_circuit(&mut self, order: &Order<'_>, own: &mut GroupCode) -> bool {
        let faults = (order.program, order.group, order.has_unknown);
        let patch = |generator: &mut Generator| generator.patch(faults, &mut own.code, &mut own.executable);
        let Some(operations) = self.generator.as_mut().and_then(patch) else {
            self.generator = None;
            return false;
        };
        (own.operation_count, own.is_native, own.word_bytes) = (operations, true, size_of::<Lanes>());
        true
    }
}

/// The code is bound by its loads and stores, so it pays to leave out lanes that hold no fault.
#[inline(always)]
fn word_bytes(group: &LaneGroup) -> usize {
    let parts_in_use = group.alive().0.iter().rposition(|&part| part != 0).map_or(0, |last| last + 1);
    size_of::<u64>() * parts_in_use.next_power_of_two().max(2)
}
