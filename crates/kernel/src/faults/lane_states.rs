//! Moves states between faults, which list their flip-flops, and words, which list a flip-flop's lanes.

use super::live::{LiveFault, StateDifference};
use crate::bits::ones;
use crate::simd::{Lanes, transpose};

/// With this many differences in a chunk of 64 flip-flops, a transposition is cheaper than moving them one by one.
const DENSE_CHUNK: usize = 400;

/// The flip-flops that differ from the good circuit's in some lane, in any order.
#[derive(Debug)]
pub struct LaneStates {
    flip_flop_count: usize,
    flip_flops: Vec<u32>,
    /// For each of those, the lanes in which each rail is flipped.
    flips: Vec<[Lanes; 2]>,
    // The rest is scratch memory.
    lanes_by_chunk: Vec<Vec<(u16, [u64; 2])>>,
    busy_chunks: Vec<u32>,
    entries: Vec<Entry>,
}

/// A flip-flop and its place in the list, in one word that sorts by the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u64);

impl Entry {
    #[inline(always)]
    fn new(flip_flop: u32, place: u32) -> Self {
        Self(u64::from(flip_flop) << 32 | u64::from(place))
    }

    #[inline(always)]
    fn flip_flop(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    fn place(self) -> usize {
        self.0 as u32 as usize
    }
}

impl LaneStates {
    /// The good state in every lane, of a circuit with that many flip-flops.
    pub fn new(flip_flop_count: usize) -> Self {
        Self {
            flip_flop_count,
            flip_flops: Vec::new(),
            flips: Vec::new(),
            lanes_by_chunk: vec![Vec::new(); flip_flop_count.div_ceil(64)],
            busy_chunks: Vec::new(),
            entries: Vec::new(),
        }
    }

    /// Gives every lane the good state.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.flip_flops.clear();
        self.flips.clear();
    }

    /// Adds a flip-flop that is not listed yet, with the lanes in which each of its rails is flipped.
    #[inline(always)]
    pub fn push(&mut self, flip_flop: usize, flips: [Lanes; 2]) {
        assert!(flip_flop < self.flip_flop_count, "a state of another circuit");
        self.flip_flops.push(flip_flop as u32);
        self.flips.push(flips);
    }

    /// Gives every lane the good value of the flip-flops that are not to be kept.
    pub(crate) fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut flip_flops = self.flip_flops.iter();
        self.flips.retain(|_| flip_flops.next().is_some_and(|&flip_flop| keep(flip_flop as usize)));
        self.flip_flops.retain(|&flip_flop| keep(flip_flop as usize));
    }

    /// Each flip-flop that differs, with its flipped lanes.
    #[inline(always)]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, &[Lanes; 2])> {
        self.flip_flops.iter().map(|&flip_flop| flip_flop as usize).zip(&self.flips)
    }

    /// Takes the states of the faults, the first into lane 0.
    #[inline(always)]
    pub fn load(&mut self, faults: &[&mut LiveFault]) {
        for (lane, fault) in faults.iter().enumerate() {
            for difference in &fault.state {
                let lanes = &mut self.lanes_by_chunk[difference.chunk as usize];
                if lanes.is_empty() {
                    self.busy_chunks.push(difference.chunk);
                }
                lanes.push((lane as u16, difference.flips));
            }
        }
        self.clear();
        while let Some(chunk) = self.busy_chunks.pop() {
            let mut lanes = std::mem::take(&mut self.lanes_by_chunk[chunk as usize]);
            self.load_chunk(chunk as usize, &lanes);
            lanes.clear();
            self.lanes_by_chunk[chunk as usize] = lanes;
        }
    }

    #[inline(always)]
    fn load_chunk(&mut self, chunk: usize, lanes: &[(u16, [u64; 2])]) {
        let (mut used_bits, mut count) = (0, 0);
        for (_, [one, zero]) in lanes {
            used_bits |= one | zero;
            count += (one | zero).count_ones() as usize;
        }
        if count >= DENSE_CHUNK {
            let mut rows = [[Lanes::NONE; 64]; 2];
            for &(lane, [one, zero]) in lanes {
                let (row, part) = (usize::from(lane % 64), usize::from(lane / 64));
                rows[0][row].0[part] = one;
                rows[1][row].0[part] = zero;
            }
            transpose(&mut rows[0]);
            transpose(&mut rows[1]);
            ones(used_bits).for_each(|bit| self.push(64 * chunk + bit, [rows[0][bit], rows[1][bit]]));
        } else {
            let first = self.flips.len();
            ones(used_bits).for_each(|bit| self.push(64 * chunk + bit, [Lanes::NONE; 2]));
            for &(lane, [one, zero]) in lanes {
                let (shift, part) = (lane % 64, usize::from(lane / 64));
                for bit in ones(one | zero) {
                    let used_below = (used_bits & ((1 << bit) - 1)).count_ones() as usize;
                    let flips = &mut self.flips[first + used_below];
                    flips[0].0[part] |= (one >> bit & 1) << shift;
                    flips[1].0[part] |= (zero >> bit & 1) << shift;
                }
            }
        }
    }

    /// Gives the faults their states back. One whose lane is not alive gives up its memory.
    #[inline(always)]
    pub fn unload(&mut self, alive: Lanes, faults: &mut [&mut LiveFault]) {
        for (lane, fault) in faults.iter_mut().enumerate() {
            if alive.get(lane) { fault.state.clear() } else { fault.state = Vec::new() }
        }
        self.entries.clear();
        self.entries.extend((0..).zip(&self.flip_flops).map(|(place, &flip_flop)| Entry::new(flip_flop, place)));
        self.entries.sort_unstable();
        for entries in self.entries.chunk_by(|a, b| a.flip_flop() / 64 == b.flip_flop() / 64) {
            self.unload_chunk(entries, alive, faults);
        }
    }

    #[inline(always)]
    fn unload_chunk(&self, entries: &[Entry], alive: Lanes, faults: &mut [&mut LiveFault]) {
        let chunk = (entries[0].flip_flop() / 64) as u32;
        let flips_by_bit = || entries.iter().map(|entry| (entry.flip_flop() % 64, &self.flips[entry.place()]));
        let (mut used_lanes, mut count) = (Lanes::NONE, 0);
        for (_, [one, zero]) in flips_by_bit() {
            let differing = (*one | *zero) & alive;
            used_lanes = used_lanes | differing;
            count += differing.0.iter().map(|part| part.count_ones() as usize).sum::<usize>();
        }
        if count >= DENSE_CHUNK {
            let mut rows = [[Lanes::NONE; 64]; 2];
            for (bit, &[one, zero]) in flips_by_bit() {
                rows[0][bit] = one;
                rows[1][bit] = zero;
            }
            transpose(&mut rows[0]);
            transpose(&mut rows[1]);
            for lane in used_lanes.iter() {
                let flips = [rows[0][lane % 64].0[lane / 64], rows[1][lane % 64].0[lane / 64]];
                faults[lane].state.push(StateDifference { chunk, flips });
            }
        } else {
            used_lanes.iter().for_each(|lane| faults[lane].state.push(StateDifference { chunk, flips: [0; 2] }));
            for (bit, [one, zero]) in flips_by_bit() {
                for lane in ((*one | *zero) & alive).iter() {
                    if let Some(difference) = faults[lane].state.last_mut() {
                        difference.flips[0] |= u64::from(one.get(lane)) << bit;
                        difference.flips[1] |= u64::from(zero.get(lane)) << bit;
                    }
                }
            }
        }
    }
}
