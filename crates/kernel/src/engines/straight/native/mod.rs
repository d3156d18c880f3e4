//! Machine code for a group, on processors with AVX-512. It takes the place of scheduling, slots and the interpreter.
//!
//! One instruction there computes any function of three words, and 32 registers hold most values for all their lives.

mod executable;
mod listing;
mod registers;
mod steps;
mod whole;

use stuckat_core::Simd;

pub(super) use self::executable::Executable;
use self::listing::Listing;
use self::registers::RegisterAllocator;
use self::steps::Steps;
use self::whole::Patcher;
use super::code::{Code, Operation};
use super::gates::Gates;
use super::translate::Register;
use crate::faults::LaneGroup;
use crate::program::Program;
use crate::simd::with_simd;

/// With more gates than this, a step's number or a slot's offset might overflow.
pub(super) const MOST_GATES: usize = 1 << 23;

/// What machine code is made from.
pub(super) struct Logic<'a> {
    pub(super) gates: &'a Gates,
    pub(super) registers: &'a [Register],
    /// The operations, each after those that it reads.
    pub(super) operations: [&'a [Operation]; 2],
}

/// The memory for generating machine code.
#[derive(Debug)]
pub(super) struct Generator {
    steps: Steps,
    allocator: RegisterAllocator,
    patcher: Patcher,
    listing: Listing,
}

impl Generator {
    /// A generator, if that path has one and the system lets a program run code that it wrote.
    pub(super) fn new(simd: Simd) -> Option<Self> {
        (simd == Simd::Avx512 && Executable::is_allowed()).then(|| Self {
            steps: Steps::default(),
            allocator: RegisterAllocator::default(),
            patcher: Patcher::default(),
            listing: Listing::new(64),
        })
    }

    /// Makes a routine for words of that size, and replaces the code's values by its slots.
    /// If the logic is too large or memory is refused, it gives false and has changed no literal of the code.
    pub(super) fn generate(
        &mut self,
        logic: &Logic<'_>,
        word_bytes: usize,
        code: &mut Code,
        executable: &mut Option<Executable>,
    ) -> bool {
        if logic.gates.0.len() > MOST_GATES {
            return false;
        }
        let Self { steps, allocator, listing, .. } = self;
        steps.write(logic, code);
        listing.clear(word_bytes);
        let slot_count = with_simd(
            Simd::Avx512,
            #[inline(always)]
            || allocator.assemble(steps, listing, None),
        );
        if Executable::load(executable, listing).is_err() {
            return false;
        }
        steps.move_to_slots(code);
        code.slot_count = slot_count;
        code.operations.clear();
        true
    }

    /// Makes a routine for whole words from the whole circuit's code, and gives its operations unless memory is refused.
    pub(super) fn patch(
        &mut self,
        faults: (&Program, &LaneGroup, bool),
        code: &mut Code,
        executable: &mut Option<Executable>,
    ) -> Option<usize> {
        let operations = self.patcher.write(faults, &mut self.listing, code);
        Executable::load(executable, &self.listing).is_ok().then_some(operations)
    }
}
