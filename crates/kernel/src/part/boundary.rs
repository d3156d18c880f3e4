//! What travels from part to part with some faults: the values that cross the cut, and what has been found.

use stuckat_netlist::{Logic, Status};

use super::{GOOD_LANE, Partitioned, Rails};
use crate::bits::transpose;
use crate::live::LiveFault;
use crate::simd::Lanes;

/// Some groups of faults, between parts. Each part must see it once for each vector, in order.
#[derive(Debug)]
pub struct Boundary {
    /// In groups of 511.
    pub(super) faults: Vec<LiveFault>,
    /// For each group, a signal for each place.
    pub(super) signals: Vec<Vec<Rails>>,
    /// For each group, the lanes that showed at this vector: as the opposite value, and as X.
    pub(super) showings: Vec<[Lanes; 2]>,
    /// If the faults were packed anew after the last vector, where each of them was before.
    pub(super) moves: Option<Vec<usize>>,
    finished: Vec<LiveFault>,
    detected: usize,
}

pub(super) fn constant(value: Logic) -> Rails {
    [Logic::One, Logic::Zero].map(|rail| if value == rail { Lanes::ALL } else { Lanes::NONE })
}

impl Boundary {
    /// The faults in one group.
    pub const GROUP: usize = GOOD_LANE;

    /// The faults, before the first vector.
    pub fn new(divided: &Partitioned, start: &[Logic], faults: Vec<LiveFault>) -> Self {
        let groups = faults.len().div_ceil(Self::GROUP);
        let signals = vec![vec![Rails::default(); divided.boundary.len()]; groups];
        let showings = vec![[Lanes::NONE; 2]; groups];
        let mut boundary = Self { faults, signals, showings, moves: None, finished: Vec::new(), detected: 0 };
        boundary.clock(divided, Some(start));
        boundary
    }

    /// Whether no fault is left.
    pub fn is_empty(&self) -> bool {
        self.faults.is_empty()
    }

    /// Ends a vector, after the last part. `restart` has the start values if a restart follows.
    pub fn end_vector(&mut self, divided: &Partitioned, vector: usize, restart: Option<&[Logic]>, drop_detected: bool) {
        for (faults, showings) in self.faults.chunks_mut(Self::GROUP).zip(&mut self.showings) {
            let [opposite, unknown] = std::mem::take(showings);
            for lane in ((opposite | unknown) & Lanes::first(faults.len())).iter() {
                let found =
                    if opposite.get(lane) { Status::Detected { vector: vector as u32 } } else { Status::Potential };
                self.detected += usize::from(opposite.get(lane) && !faults[lane].status.is_detected());
                faults[lane].status = faults[lane].status.merge(found);
            }
        }
        self.clock(divided, restart);
        let groups_left = (self.faults.len() - self.detected).div_ceil(Self::GROUP);
        self.moves = (drop_detected && groups_left < self.signals.len()).then(|| self.repack());
    }

    fn clock(&mut self, divided: &Partitioned, restart: Option<&[Logic]>) {
        for signals in &mut self.signals {
            for (place, flip_flop) in
                divided.boundary.iter().enumerate().filter_map(|(place, number)| Some((place, (*number)?)))
            {
                signals[place] = restart.map_or(signals[place - 1], |start| constant(start[flip_flop as usize]));
            }
        }
    }

    fn repack(&mut self) -> Vec<usize> {
        let moves: Vec<usize> =
            (0..self.faults.len()).filter(|&place| !self.faults[place].status.is_detected()).collect();
        self.finished.extend(self.faults.extract_if(.., |fault| fault.status.is_detected()));
        self.detected = 0;
        self.signals = move_lanes(&self.signals, &moves);
        self.showings.truncate(self.signals.len());
        moves
    }

    /// The faults, with what was found.
    pub fn into_faults(self) -> impl Iterator<Item = LiveFault> {
        self.finished.into_iter().chain(self.faults)
    }
}

/// Groups of signals with their faults packed anew: `moves` has each one's old place. Spare lanes are good.
pub(super) fn move_lanes(old: &[Vec<Rails>], moves: &[usize]) -> Vec<Vec<Rails>> {
    let width = old.first().map_or(0, Vec::len);
    let mut new = vec![vec![Rails::default(); width]; moves.len().div_ceil(Boundary::GROUP)];
    for (first, rail) in (0..width).step_by(64).flat_map(|first| [(first, 0), (first, 1)]) {
        let by_lane = |signals: &Vec<Rails>| {
            let mut rows = [Lanes::NONE; 64];
            rows.iter_mut().zip(&signals[first..]).for_each(|(row, signal)| *row = signal[rail]);
            transpose(&mut rows);
            rows
        };
        let old: Vec<_> = old.iter().map(by_lane).collect();
        let word = |group: usize, lane: usize| old[group][lane % 64].0[lane / 64];
        for (signals, moves) in new.iter_mut().zip(moves.chunks(Boundary::GROUP)) {
            let mut rows = [Lanes([word(0, GOOD_LANE); 8]); 64];
            for (lane, &place) in moves.iter().enumerate() {
                rows[lane % 64].0[lane / 64] = word(place / Boundary::GROUP, place % Boundary::GROUP);
            }
            transpose(&mut rows);
            signals[first..].iter_mut().zip(rows).for_each(|(signal, row)| signal[rail] = row);
        }
    }
    new
}
