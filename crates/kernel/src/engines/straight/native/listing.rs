//! Encodes the few AVX-512 instructions that a group needs. The assembler crates lack that encoding.
//!
//! A [`Listing`] is half of the safety argument of the machine code. It holds only whole instructions, which cannot jump
//! and write only to vector registers and slots. It knows the highest slot and good value that they name.

use std::ops::Range;

pub(super) const REGISTERS: usize = 32;

/// What the last pin of an instruction reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Operand {
    pub(super) bank: Bank,
    pub(super) index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bank {
    Register,
    Slot,
    /// 32 bits that are repeated across the word.
    Good,
}

impl Operand {
    #[inline(always)]
    pub(super) fn register(register: u8) -> Self {
        Self { bank: Bank::Register, index: register.into() }
    }

    #[inline(always)]
    pub(super) fn slot(index: u32) -> Self {
        Self { bank: Bank::Slot, index }
    }
}

/// The opcode's map and its last byte. Each has the prefix 66.
type Opcode = [u8; 2];
const VMOVDQA32_LOAD: Opcode = [1, 0x6f];
const VMOVDQA32_STORE: Opcode = [1, 0x7f];
const VPBROADCASTD: Opcode = [2, 0x58];
const VPTERNLOGD: Opcode = [3, 0x25];

/// The registers in which the routine gets its two arguments.
const RDI: u32 = 7;
const RSI: u32 = 6;

#[derive(Debug)]
pub(super) struct Listing {
    bytes: Vec<u8>,
    /// Places between instructions.
    marks: Vec<usize>,
    needs: Needs,
}

/// What some instructions must be given.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    pub(super) word_bytes: usize,
    /// For each bank, the highest index that they name, plus one.
    pub(super) extents: [u64; 3],
}

impl Listing {
    pub(super) fn new(word_bytes: usize) -> Self {
        let mut listing = Self { bytes: Vec::new(), marks: Vec::new(), needs: Needs { word_bytes, extents: [0; 3] } };
        listing.clear(word_bytes);
        listing
    }

    pub(super) fn clear(&mut self, word_bytes: usize) {
        assert!(matches!(word_bytes, 16 | 32 | 64), "no register has that size");
        self.bytes.clear();
        self.marks.clear();
        self.needs = Needs { word_bytes, extents: [0; 3] };
    }

    pub(super) fn finished(&self) -> (&[u8], Needs) {
        assert!(
            self.needs.extents.iter().all(|&extent| extent <= i32::MAX as u64 / 64),
            "too many slots for an offset"
        );
        (&self.bytes, self.needs)
    }

    #[inline(always)]
    pub(super) fn mark(&mut self) {
        self.marks.push(self.bytes.len());
    }

    /// Adds the instructions between two marks of another listing.
    pub(super) fn append(&mut self, other: &Self, marks: Range<usize>) {
        assert_eq!(self.needs.word_bytes, other.needs.word_bytes);
        self.bytes.extend_from_slice(&other.bytes[other.marks[marks.start]..other.marks[marks.end]]);
        self.needs.extents = [0, 1, 2].map(|bank| self.needs.extents[bank].max(other.needs.extents[bank]));
    }

    #[inline(always)]
    pub(super) fn load(&mut self, register: u8, from: Operand) {
        let opcode = if from.bank == Bank::Good { VPBROADCASTD } else { VMOVDQA32_LOAD };
        self.encode(opcode, [register, 0], from, None);
    }

    #[inline(always)]
    pub(super) fn store(&mut self, register: u8, slot: u32) {
        self.encode(VMOVDQA32_STORE, [register, 0], Operand::slot(slot), None);
    }

    /// Each bit of register `a` becomes bit `4a + 2b + c` of the table.
    #[inline(always)]
    pub(super) fn ternary(&mut self, [a, b]: [u8; 2], c: Operand, table: u8) {
        self.encode(VPTERNLOGD, [a, b], c, Some(table));
    }

    /// The EVEX form, as in volume 2 of Intel's manual. Its prefix holds the registers' bits inverted.
    #[inline(always)]
    fn encode(
        &mut self,
        [map, opcode]: Opcode,
        registers: [u8; 2],
        Operand { bank, index }: Operand,
        table: Option<u8>,
    ) {
        let extent = &mut self.needs.extents[bank as usize];
        *extent = (*extent).max(u64::from(index) + 1);
        let [first, second] = registers.map(|register| u32::from(register) % REGISTERS as u32);
        let third = [index % REGISTERS as u32, RDI, RSI][bank as usize];
        let (mode, scale, length) = [(3, 0, 6), (2, self.needs.word_bytes as u32, 10), (2, 4, 10)][bank as usize];
        let broadcasts = bank == Bank::Good && table.is_some();
        let prefix = [
            (!first & 8) << 4 | (!third & 24) << 2 | !first & 16 | u32::from(map),
            (!second & 15) << 3 | 0b101,
            self.needs.word_bytes as u32 & 0x60 | u32::from(broadcasts) << 4 | (!second & 16) >> 1,
        ];
        let mod_rm = mode << 6 | (first & 7) << 3 | third & 7;
        let head = [0x62, prefix[0] as u8, prefix[1] as u8, prefix[2] as u8, opcode, mod_rm as u8, 0, 0];
        let tail = u64::from(index.wrapping_mul(scale)) | u64::from(table.unwrap_or(0)) << (8 * (length - 6));

        // Writing a fixed number of bytes saves a branch.
        let start = self.bytes.len();
        self.bytes.extend_from_slice(&(u128::from(u64::from_le_bytes(head)) | u128::from(tail) << 48).to_le_bytes());
        self.bytes.truncate(start + length + usize::from(table.is_some()));
    }
}
