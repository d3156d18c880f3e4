//! What the rest of a test may still give the inputs.

use stuckat_netlist::Test;

use crate::bits::{low_bits, ones};

/// The vectors that are read at once.
const PIECE: usize = 4096;

/// For each input, when it is last 1 and last 0.
#[derive(Debug)]
pub struct InputsAhead {
    /// For each rail, the vector after the last one at which it is set.
    set_until: Vec<[usize; 2]>,
    last_restart: Option<usize>,
}

impl InputsAhead {
    /// Reads the test backwards, until each input has had both values.
    pub fn new(test: &Test) -> Self {
        let width = test.vectors().width();
        let mut set_until = vec![[0; 2]; width];
        let mut unseen: Vec<_> = (0..width).step_by(64).map(|first| [low_bits(width - first); 2]).collect();
        for first in (0..test.len()).step_by(PIECE).rev() {
            let rows = test.vectors().packed_rows(first..test.len().min(first + PIECE));
            let rows: Vec<_> = rows.iter().collect();
            for (offset, row) in rows.iter().enumerate().rev() {
                for (word, ((&one, unknown), unseen)) in row.ones.iter().zip(row.unknowns).zip(&mut unseen).enumerate()
                {
                    for (rail, set) in [one, !(one | unknown)].into_iter().enumerate() {
                        ones(set & unseen[rail]).for_each(|bit| set_until[64 * word + bit][rail] = first + offset + 1);
                        unseen[rail] &= !set;
                    }
                }
            }
            if unseen.iter().all(|&rails| rails == [0; 2]) {
                break;
            }
        }
        Self { set_until, last_restart: test.restarts().last().copied() }
    }

    /// For each input, whether it is 1 and whether it is 0 at any vector from this one on.
    pub(super) fn rails_from(&self, vector: usize) -> impl Iterator<Item = [bool; 2]> {
        self.set_until.iter().map(move |rails| rails.map(|until| until > vector))
    }

    pub(super) fn has_restart_after(&self, vector: usize) -> bool {
        self.last_restart.is_some_and(|restart| restart > vector)
    }
}
