//! A row of logic values that is changed in place.

use stuckat_netlist::{Logic, PackedRow};

pub(super) struct Row {
    ones: Vec<u64>,
    unknowns: Vec<u64>,
}

impl Row {
    pub fn unknown(width: usize) -> Self {
        Self { ones: vec![0; width.div_ceil(64)], unknowns: vec![u64::MAX; width.div_ceil(64)] }
    }

    pub fn clear(&mut self) {
        self.ones.fill(0);
        self.unknowns.fill(u64::MAX);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.ones.copy_from_slice(&other.ones);
        self.unknowns.copy_from_slice(&other.unknowns);
    }

    pub fn set(&mut self, column: usize, value: Logic) {
        for (words, wanted) in [(&mut self.ones, Logic::One), (&mut self.unknowns, Logic::X)] {
            let word = &mut words[column / 64];
            *word = *word & !(1 << (column % 64)) | u64::from(value == wanted) << (column % 64);
        }
    }

    pub fn packed(&self) -> PackedRow<'_> {
        PackedRow { ones: &self.ones, unknowns: &self.unknowns }
    }
}
