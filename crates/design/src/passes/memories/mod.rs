//! Leaves of each memory an array whose ports read at once. Its pins and its read registers become items of its module.

mod contents;
mod ports;
mod registers;

use std::borrow::Cow;

use stuckat_netlist::{Collision, Driver};

pub(super) use self::contents::fill;
use super::clocks::Clocks;
use crate::design::Design;
use crate::flat::Flat;
use crate::limits::{ADDRESS_BITS, MEMORY_GATES};
use crate::memory::{Edge, Memory, MemoryCell, WritePort};
use crate::module::{Bit, Faults, Kind, Module, ONE, OPEN, ZERO};
use crate::obstacle::{ObstacleKind, Obstacles};

const ONE_CLOCK: &str = "has write ports that are not on one edge of one clock, which is not supported";

/// A memory that cannot be simulated is an obstacle of its module.
pub(super) fn lower(design: &mut Design<'_>) {
    let mut has_any = false;
    for module in &mut design.modules {
        let mut cells = std::mem::take(&mut module.memories);
        for cell in &mut cells {
            has_any = true;
            match check(&cell.memory, design.needs_no_clock) {
                Ok(()) => lower_one(module, cell),
                Err((kind, cause)) => {
                    module.obstacles.note(kind, cell.line, || format!("memory `{}` {cause}", cell.name))
                }
            }
        }
        module.memories = cells;
    }
    if has_any {
        design.cells.insert(registers::RESETTABLE_BIT, Cow::Owned(registers::resettable_bit()));
    }
}

fn check(memory: &Memory, is_scanned: bool) -> Result<(), (ObstacleKind, String)> {
    let Memory { reads, writes, .. } = memory;
    let rivals = writes.iter().flat_map(|port| &port.pins.wins_over).filter(|&&wins| !wins).count();
    let collisions = reads.iter().flat_map(|port| &port.register).map(|register| &register.collisions);
    let bypasses = collisions.filter(|collisions| collisions.iter().any(|&it| it != Collision::Old)).count();
    let gates = [bypasses, memory.width, writes.len() + 2 * rivals].into_iter().fold(1, usize::saturating_mul);

    let limit = |cause: String| Err((ObstacleKind::Limit, cause));
    let unsupported = |cause: &str| Err((ObstacleKind::Unsupported, cause.to_owned()));
    if gates > MEMORY_GATES {
        limit(format!("needs over {MEMORY_GATES} gates between its ports, which is the limit"))
    } else if memory.addresses().any(|address| address.len() > ADDRESS_BITS) {
        limit(format!("has an address of over {ADDRESS_BITS} bits, which is the limit"))
    } else if is_scanned {
        unsupported("is in no scan chain, so --full-scan does not work with it; use --black-box")
    } else if writes.len() > 1 && writes.iter().any(|port| port.edge.is_none()) {
        unsupported(ONE_CLOCK)
    } else {
        Ok(())
    }
}

fn lower_one<'a>(module: &mut Module<'a>, cell: &mut MemoryCell<'a>) {
    let mut parts = Parts { module, name: cell.name, line: cell.line };
    let memory = &mut cell.memory;
    parts.add_pins(memory);
    ports::simplify(memory);
    for (number, port) in memory.reads.iter_mut().enumerate() {
        for (place, output) in port.data.iter_mut().enumerate() {
            // No pass takes an AND for a buffer or a constant.
            let word = parts.gate(Driver::And, &[ZERO, ZERO]);
            let pin = number * memory.width + place;
            let value = port.register.as_ref().map_or(word, |register| parts.registered(register, place, word, pin));
            parts.add(Kind::Gate(Driver::Buf), String::new(), &[std::mem::replace(output, word).max(OPEN), value]);
        }
    }
    let clock = |port: &WritePort| {
        let (kind, clock) = match port.edge {
            Some(Edge { clock, rising }) => (Kind::FlipFlop { rising }, clock),
            None => (Kind::Latch { open_at: true }, ONE),
        };
        parts.with_output(kind, &[ZERO, clock])
    };
    cell.clocks = Some(memory.writes.iter().map(clock).collect());
}

/// Whether write ports share their clock may show only outside their module.
pub(super) fn check_clocks(flat: &Flat<'_>, clocks: &Clocks<'_>, obstacles: &mut Obstacles) {
    for (scope, cell) in flat.memories() {
        let edges = cell.memory.writes.iter().flat_map(|port| port.edge);
        let mut edges = edges.map(|Edge { clock, rising }| clocks.origin_of_edge(scope.signal(clock), rising));
        if edges.next().is_some_and(|first| edges.any(|edge| edge != first)) {
            obstacles.note(ObstacleKind::Unsupported, cell.line, || {
                format!("memory `{}{}` {ONE_CLOCK}", scope.path, cell.name)
            });
        }
    }
}

/// Adds the items of one memory to its module. Only its pins have faults.
struct Parts<'m, 'a> {
    module: &'m mut Module<'a>,
    name: &'a str,
    line: usize,
}

impl<'a> Parts<'_, 'a> {
    fn add(&mut self, kind: Kind<'a>, name: String, bits: &[Bit]) {
        self.module.add_item(kind, name, self.line, bits.iter().copied()).faults = Faults::None;
    }

    fn with_output(&mut self, kind: Kind<'a>, inputs: &[Bit]) -> Bit {
        let output = self.module.nameless_bit(self.line);
        self.add(kind, String::new(), &[&[output], inputs].concat());
        output
    }

    fn gate(&mut self, driver: Driver, inputs: &[Bit]) -> Bit {
        self.with_output(Kind::Gate(driver), inputs)
    }
}
