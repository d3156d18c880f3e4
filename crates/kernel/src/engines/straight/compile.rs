//! Turns a cone into [`Code`], in four steps that each have a module.

use super::code::{Code, Kind, Operation};
use super::fuse::fuse;
use super::native::Logic;
use super::schedule::Scheduler;
use super::slots::SlotAllocator;
use super::translate::{Register, Source, Translator};
use crate::program::Program;

/// The steps' memory, for one program.
#[derive(Debug)]
pub(super) struct Compiler {
    translator: Translator,
    is_needed: Vec<bool>,
    fused: Vec<Operation>,
    /// For each value, the register that it is the next state of and that alone needs it, or else 0.
    sole_registers: Vec<u32>,
    holds: Vec<Operation>,
    scheduler: Scheduler,
    allocator: SlotAllocator,
}

impl Compiler {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            translator: Translator::new(program),
            is_needed: Vec::new(),
            fused: Vec::new(),
            sole_registers: Vec::new(),
            holds: Vec::new(),
            scheduler: Scheduler::default(),
            allocator: SlotAllocator::default(),
        }
    }

    /// The first two steps. Gives their result, from which machine code can be made.
    pub(super) fn find_operations(&mut self, source: Source<'_>, cone: &[u32], code: &mut Code) -> Logic<'_> {
        self.translator.translate(source, cone, code);
        let outputs = code.outputs.iter().flat_map(|(_, bounds)| [bounds.low, bounds.high]);
        let wanted = self.translator.registers.iter().map(|register| register.next).chain(outputs).chain([code.strays]);
        fuse(&self.translator.gates, wanted, &mut self.is_needed, &mut self.fused);
        self.fused.reverse();
        self.set_holds_aside();
        let Translator { gates, registers, .. } = &self.translator;
        Logic { gates, registers, operations: [&self.fused, &self.holds] }
    }

    /// The last two steps, which only the interpreter needs.
    pub(super) fn finish_for_interpreter(&mut self, code: &mut Code) {
        let Translator { gates, registers, .. } = &self.translator;
        code.operations.clear();
        for operations in [&self.fused, &self.holds] {
            self.scheduler.schedule(operations, gates.0.len(), &mut code.operations);
        }
        let good_values = code.operations.iter().filter(|operation| operation.kind == Kind::GOOD);
        code.good_rails.clear();
        code.good_rails.extend(good_values.map(|operation| gates.0[operation.result as usize].pins[0]));
        self.allocator.assign(gates, registers, code);
    }

    /// An operation that holds or loads one flip-flop goes after all others, so that it can write in place.
    fn set_holds_aside(&mut self) {
        let Self { translator: Translator { gates, registers, .. }, fused, sole_registers, holds, .. } = self;
        sole_registers.clear();
        sole_registers.resize(gates.0.len(), 0);
        for &Register { value, next } in registers.iter().filter(|register| gates.is_only_kept(register.next.node())) {
            sole_registers[next.node()] = value as u32;
        }
        holds.clear();
        holds.extend(fused.extract_if(.., |operation| {
            let register = sole_registers[operation.result as usize];
            register != 0 && operation.pins.contains(&register)
        }));
    }
}
