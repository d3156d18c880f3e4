//! A signal in a group's lanes.

use stuckat_kernel::simd::{Lanes, transpose};
use stuckat_netlist::Logic;

pub(super) const GOOD_LANE: usize = Lanes::COUNT - 1;

/// Every lane but the good one holds a fault.
pub(crate) const FAULTS_IN_GROUP: usize = GOOD_LANE;

/// The lanes in which a signal is 1, and those in which it is 0.
pub(super) type Rails = [Lanes; 2];

pub(super) fn constant(value: Logic) -> Rails {
    value.rails().map(|is_set| if is_set { Lanes::ALL } else { Lanes::NONE })
}

#[inline(always)]
pub(super) fn flipped([one, zero]: Rails, flips: Rails) -> Rails {
    [one ^ flips[0], zero ^ flips[1]]
}

/// The lanes in which each rail differs from the good lane's.
#[inline(always)]
pub(super) fn difference([one, zero]: Rails) -> Rails {
    [if one.get(GOOD_LANE) { !one } else { one }, if zero.get(GOOD_LANE) { !zero } else { zero }]
}

/// Groups of signals with their faults packed anew. `moves` has each fault's old place. Spare lanes are good.
pub(super) fn move_lanes(old: &[Vec<Rails>], moves: &[usize]) -> Vec<Vec<Rails>> {
    let width = old.first().map_or(0, Vec::len);
    let mut new = vec![vec![Rails::default(); width]; moves.len().div_ceil(FAULTS_IN_GROUP)];
    // One rail of 64 signals at a time is transposed, so that each lane is a word that can be moved whole.
    for (first, rail) in (0..width).step_by(64).flat_map(|first| [(first, 0), (first, 1)]) {
        let by_lane = |signals: &Vec<Rails>| {
            let mut rows = [Lanes::NONE; 64];
            rows.iter_mut().zip(&signals[first..]).for_each(|(row, signal)| *row = signal[rail]);
            transpose(&mut rows);
            rows
        };
        let old: Vec<_> = old.iter().map(by_lane).collect();
        let word = |group: usize, lane: usize| old[group][lane % 64].0[lane / 64];
        for (signals, moves) in new.iter_mut().zip(moves.chunks(FAULTS_IN_GROUP)) {
            let mut rows = [Lanes([word(0, GOOD_LANE); 8]); 64];
            for (lane, &place) in moves.iter().enumerate() {
                rows[lane % 64].0[lane / 64] = word(place / FAULTS_IN_GROUP, place % FAULTS_IN_GROUP);
            }
            transpose(&mut rows);
            signals[first..].iter_mut().zip(rows).for_each(|(signal, row)| signal[rail] = row);
        }
    }
    new
}
