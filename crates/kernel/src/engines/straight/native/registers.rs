//! The second half of generating machine code: keeps the steps' values in registers, and writes the instructions.
//!
//! When no register is free, the value whose next use is furthest away gives up its own.

use std::hint::select_unpredictable;

use super::listing::{Bank, Listing, Operand, REGISTERS};
use super::steps::{NO_PIN, NOT_KEPT, NOWHERE, PIN_TABLES, Step, Steps};

/// The next use of a value that has none.
const NEVER: u32 = u32::MAX / REGISTERS as u32;
const NO_REGISTER: u8 = REGISTERS as u8;

/// No value is kept in these, so that code which is put in later may use them.
pub(super) const SPARE_REGISTERS: [u8; 3] = [29, 30, 31];

/// The one instruction that does a step's logic.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) registers: [u8; 2],
    pub(super) last: Operand,
    pub(super) table: u8,
    /// Which pin of the step each of its three operands is.
    pub(super) pins: [u8; 3],
}

/// For the pin that goes first and the one that goes last, each table with its pins in that order.
static REORDERED: [[[u8; 256]; 3]; 3] = {
    let mut tables = [[[0; 256]; 3]; 3];
    let mut entry = 0;
    while entry < 9 * 256 * 8 {
        let (first, last, table, row) = (entry / 6144, entry / 2048 % 3, entry / 8 % 256, entry % 8);
        if first != last {
            let old_row = (row >> 2) << (2 - first) | (row >> 1 & 1) << (first + last - 1) | (row & 1) << (2 - last);
            tables[first][last][table] |= ((table >> old_row & 1) << row) as u8;
        }
        entry += 1;
    }
    assert!(tables[2][0][PIN_TABLES[0] as usize] == PIN_TABLES[2]);
    tables
};

#[derive(Clone, Copy, Debug)]
struct Value {
    next_use: u32,
    /// Where it is in memory, if it is.
    place: Operand,
    register: u8,
}

impl Value {
    #[inline(always)]
    fn operand(self) -> Operand {
        select_unpredictable(self.register == NO_REGISTER, self.place, Operand::register(self.register))
    }
}

#[derive(Debug, Default)]
pub(super) struct RegisterAllocator {
    values: Vec<Value>,
    /// For each step and pin, the next step that reads the same value.
    later_uses: Vec<[u32; 3]>,
    /// The value in each register.
    holders: [u32; REGISTERS],
    /// For each register, the next use of its value, and its own number in the lowest bits.
    ranks: [u32; REGISTERS],
    free_registers: u32,
    /// The slots from here on hold values that had to give up their registers.
    first_spill: u32,
    free_slots: Vec<u32>,
    slot_count: u32,
}

impl RegisterAllocator {
    /// Gives the number of slots that the instructions use. If they are to be `noted`, each is marked on both sides.
    #[inline(always)]
    pub(super) fn assemble(
        &mut self,
        steps: &Steps,
        listing: &mut Listing,
        mut noted: Option<&mut Vec<Instruction>>,
    ) -> u32 {
        self.values.clear();
        self.values.extend(steps.places.iter().map(|&place| Value { next_use: NEVER, place, register: NO_REGISTER }));
        self.later_uses.resize(steps.list.len(), [NEVER; 3]);
        for (position, (step, later_uses)) in steps.list.iter().zip(&mut self.later_uses).enumerate().rev() {
            *later_uses = step.pins.map(|pin| self.values[pin as usize].next_use);
            step.pins.iter().for_each(|&pin| self.values[pin as usize].next_use = position as u32);
        }
        self.free_slots.clear();
        self.free_registers = SPARE_REGISTERS.iter().fold(u32::MAX, |free, spare| free & !(1 << spare));
        (self.first_spill, self.slot_count) = (steps.slot_count, steps.slot_count);
        for (position, step) in steps.list.iter().enumerate() {
            let later_uses = self.later_uses[position];
            let instruction = self.prepare(step, later_uses, listing);
            noted.iter().for_each(|_| listing.mark());
            listing.ternary(instruction.registers, instruction.last, instruction.table);
            if let Some(noted) = &mut noted {
                listing.mark();
                noted.push(instruction);
            }
            for (pin, later_use) in step.pins.into_iter().zip(later_uses) {
                self.note_use(pin, later_use);
            }
            let register = instruction.registers[0];
            self.give(register, step.result);
            if step.kept_in != NOT_KEPT {
                self.keep(step, register, listing);
            }
        }
        self.slot_count
    }

    /// Brings the step's pins to where its instruction needs them.
    #[inline(always)]
    fn prepare(
        &mut self,
        &Step { pins, table, .. }: &Step,
        later_uses: [u32; 3],
        listing: &mut Listing,
    ) -> Instruction {
        // The instruction overwrites its first pin, needs its second in a register, and reads its third from anywhere.
        let in_register = pins.map(|pin| self.values[pin as usize].register != NO_REGISTER);
        let is_spent = [0, 1, 2].map(|pin| in_register[pin] & (later_uses[pin] == NEVER));
        let worth = [0, 1, 2].map(|pin| select_unpredictable(in_register[pin], u32::MAX, !later_uses[pin] - 1));
        let loss = [0, 1, 2].map(|pin| select_unpredictable(is_spent[pin], 0, worth[pin]));
        let cheaper = 1 + usize::from(loss[2] < loss[1]);
        let first = select_unpredictable((pins[0] == NO_PIN) | (loss[0] <= loss[cheaper]), 0, cheaper);
        let others = [usize::from(first == 0), 2 - usize::from(first == 2)];
        let [second, last] = select_unpredictable(worth[others[0]] < worth[others[1]], [others[1], others[0]], others);

        let second_register = self.in_register(pins[second], listing);
        let overwritten = self.values[pins[first] as usize];
        let register = if is_spent[first] { overwritten.register } else { self.free_register(listing) };
        if !is_spent[first] & (pins[first] != NO_PIN) {
            listing.load(register, overwritten.operand());
        }
        Instruction {
            registers: [register, second_register],
            last: self.values[pins[last] as usize].operand(),
            table: REORDERED[first][last][usize::from(table)],
            pins: [first, second, last].map(|pin| pin as u8),
        }
    }

    /// Stores a step's result over another value, which is first rescued if a later step reads it.
    #[inline(always)]
    fn keep(&mut self, &Step { result, kept_in, .. }: &Step, register: u8, listing: &mut Listing) {
        let Value { place, next_use, .. } = self.values[kept_in as usize];
        if next_use != NEVER {
            self.ranks[usize::from(register)] = register.into();
            self.in_register(kept_in, listing);
            self.values[kept_in as usize].place = NOWHERE;
        }
        listing.store(register, place.index);
        self.values[result as usize].place = place;
        self.note_use(result, self.values[result as usize].next_use);
    }

    /// Sets a value's next use. If it has none, its register and any slot that it was spilled to become free.
    #[inline(always)]
    fn note_use(&mut self, number: u32, next_use: u32) {
        let value = &mut self.values[number as usize];
        value.next_use = next_use;
        if let Some(rank) = self.ranks.get_mut(usize::from(value.register)) {
            *rank = next_use * REGISTERS as u32 + u32::from(value.register);
        }
        let is_spent = next_use == NEVER;
        self.free_registers |= (u64::from(is_spent) << value.register) as u32;
        if is_spent & (value.place.bank == Bank::Slot) & (value.place.index >= self.first_spill) {
            self.free_slots.push(std::mem::replace(&mut value.place, NOWHERE).index);
        }
    }

    #[inline(always)]
    fn in_register(&mut self, number: u32, listing: &mut Listing) -> u8 {
        if self.values[number as usize].register == NO_REGISTER {
            let register = self.free_register(listing);
            listing.load(register, self.values[number as usize].place);
            self.give(register, number);
        }
        self.values[number as usize].register
    }

    #[inline(always)]
    fn give(&mut self, register: u8, number: u32) {
        let value = &mut self.values[number as usize];
        value.register = register;
        self.holders[usize::from(register)] = number;
        self.ranks[usize::from(register)] = value.next_use * REGISTERS as u32 + u32::from(register);
        self.free_registers &= !(1 << register);
    }

    /// It is never that of a pin of the step in hand, since no use is nearer than theirs.
    #[inline(always)]
    fn free_register(&mut self, listing: &mut Listing) -> u8 {
        if self.free_registers != 0 {
            return self.free_registers.trailing_zeros() as u8;
        }
        let register = (self.ranks.iter().fold(0, |furthest, &rank| rank.max(furthest)) % REGISTERS as u32) as u8;
        let value = &mut self.values[self.holders[usize::from(register)] as usize];
        value.register = NO_REGISTER;
        if value.place == NOWHERE {
            let index = self.free_slots.pop().unwrap_or(self.slot_count);
            self.slot_count = self.slot_count.max(index + 1);
            value.place = Operand::slot(index);
            listing.store(register, index);
        }
        register
    }
}
