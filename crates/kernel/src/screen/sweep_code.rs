//! The order in which the screens go through the nodes, and where they keep each node's marks meanwhile.

use super::ties::preferences;
use crate::program::{FIRST_INPUT, Literal, Program, Table};

/// The steps go in chunks of this many. The marks of a whole chunk can be read after it has been passed back.
pub(super) const CHUNK: usize = 128;

/// One node, on *slots* that are reused like registers, so that a sweep stays in cache.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    pub(super) slot: u32,
    /// Literals whose nodes are slots.
    pub(super) pins: [Literal; 2],
    /// For each pin, the slot with its marks so far: its own, or an empty one if this is its last reader.
    pub(super) marks_so_far: [u32; 2],
    /// A bit for each marking that breaks a tie in favour of the first pin.
    pub(super) preference: u8,
}

/// A step for each node but the constants, each after those that it reads.
///
/// A source has the slot of its own number. The data inputs and the outputs have the next ones, in their order.
#[derive(Clone, Debug)]
pub(super) struct SweepCode {
    pub(super) steps: Vec<Step>,
    pub(super) nodes: Vec<u32>,
    /// Above every slot in `steps`.
    pub(super) slot_count: usize,
}

impl SweepCode {
    pub(super) fn of(program: &Program) -> &Self {
        program.derived.get(Table::Sweep, || Self::new(program))
    }

    fn new(program: &Program) -> Self {
        let mut nodes = program.schedule(CHUNK);
        nodes.retain(|&node| node as usize >= FIRST_INPUT);
        let (sources, first_end) = (program.source_count(), program.data_nodes().start);
        let empty = (sources + program.node_count() - first_end) as u32;
        let mut slots: Vec<u32> = (0..sources as u32).collect();
        slots.resize(first_end, empty);
        slots.extend(sources as u32..empty);

        let preferences = preferences(program);
        let mut has_reader = vec![false; program.node_count()];
        let mut steps = vec![Step::default(); nodes.len()];
        let (mut slot_count, mut free_slots) = (empty + 1, Vec::new());
        for (steps, nodes) in steps.chunks_mut(CHUNK).zip(nodes.chunks(CHUNK)).rev() {
            for (step, node) in steps.iter_mut().zip(nodes.iter().map(|&node| node as usize)).rev() {
                step.slot = slots[node];
                step.preference = preferences[node];
                for (pin, operand) in program.operands(node).into_iter().enumerate() {
                    let slot = &mut slots[operand.node()];
                    if *slot == empty {
                        *slot = free_slots.pop().unwrap_or(slot_count);
                        slot_count = slot_count.max(*slot + 1);
                    }
                    step.pins[pin] = operand.moved_to(*slot as usize);
                    step.marks_so_far[pin] = if has_reader[operand.node()] { *slot } else { empty };
                    // Nobody asks for the marks of a constant, and gathering them would make all buffers wait in line.
                    has_reader[operand.node()] = operand.node() >= FIRST_INPUT;
                }
            }
            free_slots.extend(steps.iter().map(|step| step.slot).filter(|&slot| slot > empty));
        }
        Self { steps, nodes, slot_count: slot_count as usize }
    }
}
