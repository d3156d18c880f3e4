//! Puts a group's faults into a copy of the whole circuit's code.

use super::cover::{Forcing, OUTPUT, forcing};
use super::template::Template;
use crate::bits::ones;
use crate::engines::straight::code::Code;
use crate::engines::straight::native::listing::{Listing, Operand};
use crate::engines::straight::native::registers::{Instruction, SPARE_REGISTERS};
use crate::engines::straight::native::steps::PIN_TABLES;
use crate::faults::LaneGroup;
use crate::program::{Literal, Program};
use crate::simd::Lanes;

/// It holds the lanes that have a fault on the gate in hand. The other two hold copies of its pins.
const GATE_LANES: u8 = SPARE_REGISTERS[0];

/// One lane's fault. They sort into the order of the code, with those on flip-flops first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct LaneFault {
    last_step: u32,
    root: u32,
    lane: u16,
    forcing: Forcing,
}

#[derive(Debug, Default)]
pub(in crate::engines::straight::native) struct Patcher {
    faults: Vec<LaneFault>,
}

impl Patcher {
    /// Writes the group's code to the listing, and gives the number of its steps.
    pub(in crate::engines::straight::native) fn write(
        &mut self,
        (program, group, follows_unknown): (&Program, &LaneGroup, bool),
        listing: &mut Listing,
        code: &mut Code,
    ) -> usize {
        let template = Template::of(program, follows_unknown);
        self.faults.clear();
        let mut forced_lanes = [Lanes::NONE; Forcing::BITS as usize];
        for lane in group.alive().iter() {
            let (root, forcing) = template.parts.of(group.lane_sites[lane]);
            let last_step = template.steps_by_root[root as usize].end;
            ones(forcing.into()).for_each(|bit| forced_lanes[bit].set(lane));
            self.faults.extend((forcing != 0).then_some(LaneFault { last_step, root, lane: lane as u16, forcing }));
        }
        self.faults.sort_unstable();

        code.copy_from(&template.code);
        let first_mask = code.slot_count;
        forced_lanes.into_iter().for_each(|lanes| _ = add_mask(code, lanes));
        listing.clear(size_of::<Lanes>());
        let mut copied = 0;
        for faults in self.faults.chunk_by(|a, b| a.root == b.root) {
            let (root, mut lanes) = (faults[0].root as usize, Lanes::NONE);
            faults.iter().for_each(|fault| lanes.set(fault.lane.into()));
            let forcing = faults.iter().fold(0, |all, fault| all | fault.forcing);
            listing.load(GATE_LANES, add_mask(code, lanes));
            let mut gate = FaultyGate { listing, forcing, first_mask };
            if program.flip_flop_nodes().contains(&root) {
                let (_, bounds) = code.flip_flops[root - program.flip_flop_nodes().start];
                bounds.map(|state| gate.force_state(state));
            }
            for step in template.steps_by_root[root].clone().map(|step| step as usize) {
                gate.listing.append(&template.listing, copied..2 * step + 1);
                copied = 2 * step + 2;
                gate.write(template.instructions[step], template.lines[step]);
            }
        }
        listing.append(&template.listing, copied..2 * template.instructions.len() + 1);
        template.instructions.len()
    }
}

fn add_mask(code: &mut Code, lanes: Lanes) -> Operand {
    code.masks.push((Literal::of(code.slot_count as usize), lanes));
    code.slot_count += 1;
    Operand::slot(code.slot_count - 1)
}

/// Writes the instructions of a gate whose faults, between them, have that forcing.
struct FaultyGate<'a> {
    listing: &'a mut Listing,
    forcing: Forcing,
    /// From this slot on, for each bit of a forcing, the lanes that have it on whichever gate.
    first_mask: u32,
}

impl FaultyGate<'_> {
    fn write(
        &mut self,
        Instruction { registers: [first, second], last, table, pins }: Instruction,
        lines: [Option<u8>; 4],
    ) {
        let [first_line, second_line, last_line] = pins.map(|pin| lines[usize::from(pin)]);
        let mut operands = [Operand::register(second), last];
        for ((operand, line), spare) in operands.iter_mut().zip([second_line, last_line]).zip(&SPARE_REGISTERS[1..]) {
            // The first pin is forced in place, which another pin on the same value must not see.
            if self.is_forced(line) || *operand == Operand::register(first) {
                self.listing.load(*spare, std::mem::replace(operand, Operand::register(*spare)));
                self.force(*spare, line);
            }
        }
        self.force(first, first_line);
        self.listing.ternary([first, operands[0].index as u8], operands[1], table);
        self.force(first, lines[OUTPUT]);
    }

    /// What a stuck flip-flop holds is never seen, so it may be forced where it is stored.
    fn force_state(&mut self, state: Literal) -> Literal {
        let (slot, spare) = (state.node() as u32, SPARE_REGISTERS[1]);
        self.listing.load(spare, Operand::slot(slot));
        self.force(spare, Some(OUTPUT as u8));
        self.listing.store(spare, slot);
        state
    }

    fn is_forced(&self, line: Option<u8>) -> bool {
        line.is_some_and(|line| self.forcing & (forcing(line.into(), false) | forcing(line.into(), true)) != 0)
    }

    fn force(&mut self, register: u8, line: Option<u8>) {
        let (Some(line), [signal, on_gate, on_line]) = (line, PIN_TABLES) else { return };
        for (level, table) in [(false, signal & !(on_gate & on_line)), (true, signal | on_gate & on_line)] {
            let bit = forcing(line.into(), level);
            if self.forcing & bit != 0 {
                self.listing.ternary([register, GATE_LANES], Operand::slot(self.first_mask + bit.ilog2()), table);
            }
        }
    }
}
