//! How the support screen's marks go through a memory.
//!
//! The gates of a read port mark its address wherever its word is marked. The word also relies on the memory's
//! contents, and so on the writes before it. One flip-flop of the memory stands for those contents, and holds their mark.

use stuckat_netlist::MemoryArray;

use super::sweep::Sweep;
use crate::program::Program;
use crate::simd::Lanes;

fn contents(array: &MemoryArray) -> usize {
    array.flip_flops.start
}

/// Marks what a write relies on, where the contents after it are marked: its enables, and unless those are 0, its
/// address and data. An X is left unmarked, since any value in its place only makes the contents better known.
#[inline(always)]
pub(super) fn mark_writes(program: &Program, sweep: &mut Sweep<'_>) {
    for array in program.memories() {
        let marks = sweep.flip_flop_and_data_marks().1[contents(array)];
        let mark = |sweep: &mut Sweep<'_>, pin: usize, matters: u64| {
            let [one, zero] = sweep.data_rails(pin);
            let data = &mut sweep.flip_flop_and_data_marks().1[pin];
            *data = *data | marks & Lanes([(one | zero) & matters; 8]);
        };
        for port in &array.writes {
            let mut is_active = 0;
            for (&enable, &data) in port.enables.iter().zip(&port.data) {
                let may_write = !sweep.data_rails(enable)[1];
                mark(sweep, enable, u64::MAX);
                mark(sweep, data, may_write);
                is_active |= may_write;
            }
            port.address.iter().for_each(|&pin| mark(sweep, pin, is_active));
        }
    }
}

/// Once a vector has been passed back: marks the contents before it, where those after it or a word that it read are.
#[inline(always)]
pub(super) fn mark_contents(program: &Program, sweep: &mut Sweep<'_>) {
    for array in program.memories() {
        let (flip_flops, data) = sweep.flip_flop_and_data_marks();
        let words = array.reads.iter().flat_map(|port| port.word.clone());
        flip_flops[contents(array)] = words.fold(data[contents(array)], |all, word| all | flip_flops[word]);
    }
}
