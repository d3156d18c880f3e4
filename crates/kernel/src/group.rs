//! Up to 512 faults side by side, one in each lane, and how their states get in and out of the lanes.

use stuckat_netlist::Status;

use crate::bits::{ones, transpose};
use crate::live::{LiveFault, StateChunk};
use crate::simd::Lanes;

/// With this many differing flip-flops in a chunk, a transposition is cheaper than moving them one by one.
const DENSE_CHUNK: usize = 400;

/// A fault that shows at an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Showing {
    /// The fault's [index](LiveFault::index).
    pub fault: usize,
    /// The vector, counted from 0.
    pub vector: usize,
    /// The response column. The good circuit has 0 or 1 there.
    pub output: usize,
    /// Whether the faulty circuit has X there, and not the opposite value.
    pub unknown: bool,
}

/// The flip-flops that differ from the good circuit's in some lane, with the bits to flip on each rail.
#[derive(Debug, Default)]
pub(crate) struct GroupState {
    pub(crate) flip_flops: Vec<u32>,
    pub(crate) rails: Vec<[Lanes; 2]>,
}

impl GroupState {
    pub(crate) fn clear(&mut self) {
        self.flip_flops.clear();
        self.rails.clear();
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, flip_flop: usize, rails: [Lanes; 2]) {
        self.flip_flops.push(flip_flop as u32);
        self.rails.push(rails);
    }
}

/// A group's faults as the kernels need them, and what the kernels have found.
#[derive(Debug)]
pub(crate) struct Group {
    /// Each lane's node.
    pub(crate) lane_nodes: Vec<u32>,
    /// The distinct nodes, each with its lanes.
    pub(crate) sites: Vec<(u32, Lanes)>,
    /// For each node of the program, one more than its place in `sites`, or 0.
    pub(crate) site_numbers: Vec<u16>,
    /// The lanes of each [`Effect`](crate::program::Effect).
    pub(crate) effects: [Lanes; 4],
    /// The lanes that are still simulated.
    pub(crate) alive: Lanes,
    pub(crate) state: GroupState,
    /// Every showing, with the lane in place of the fault, if anyone wants them.
    pub(crate) showings: Option<Vec<Showing>>,
    drop_detected: bool,
    detected: Lanes,
    potential: Lanes,
    detections: Vec<(usize, usize)>,
    /// For each chunk of flip-flops, the lanes that differ in it and how.
    lanes_by_chunk: Vec<Vec<(u16, [u64; 2])>>,
    busy_chunks: Vec<u32>,
    order: Vec<u64>,
}

impl Group {
    pub(crate) fn new(nodes: usize, flip_flops: usize, drop_detected: bool) -> Self {
        Self {
            lane_nodes: Vec::new(),
            sites: Vec::new(),
            site_numbers: vec![0; nodes],
            effects: [Lanes::NONE; 4],
            alive: Lanes::NONE,
            state: GroupState::default(),
            showings: None,
            drop_detected,
            detected: Lanes::NONE,
            potential: Lanes::NONE,
            detections: Vec::new(),
            lanes_by_chunk: vec![Vec::new(); flip_flops.div_ceil(64)],
            busy_chunks: Vec::new(),
            order: Vec::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn load(&mut self, faults: &[&mut LiveFault]) {
        self.sites.drain(..).for_each(|(node, _)| self.site_numbers[node as usize] = 0);
        self.lane_nodes.clear();
        self.effects = [Lanes::NONE; 4];
        (self.alive, self.detected, self.potential) = (Lanes::first(faults.len()), Lanes::NONE, Lanes::NONE);
        for (lane, fault) in faults.iter().enumerate() {
            let number = &mut self.site_numbers[fault.site.node as usize];
            if *number == 0 {
                self.sites.push((fault.site.node, Lanes::NONE));
                *number = self.sites.len() as u16;
            }
            self.sites[usize::from(*number) - 1].1.set(lane);
            self.lane_nodes.push(fault.site.node);
            self.effects[fault.site.effect as usize].set(lane);
            for chunk in &fault.state {
                let lanes = &mut self.lanes_by_chunk[chunk.index as usize];
                if lanes.is_empty() {
                    self.busy_chunks.push(chunk.index);
                }
                lanes.push((lane as u16, chunk.rails));
            }
        }
        self.state.clear();
        while let Some(chunk) = self.busy_chunks.pop() {
            self.load_chunk(chunk as usize);
        }
    }

    #[inline(always)]
    fn load_chunk(&mut self, chunk: usize) {
        let lanes = &mut self.lanes_by_chunk[chunk];
        let (mut used, mut count) = (0, 0);
        for (_, [one, zero]) in &*lanes {
            used |= one | zero;
            count += (one | zero).count_ones() as usize;
        }
        if count >= DENSE_CHUNK {
            let mut rows = [[Lanes::NONE; 64]; 2];
            for (lane, rails) in lanes.drain(..) {
                let (row, part) = (usize::from(lane % 64), usize::from(lane / 64));
                (rows[0][row].0[part], rows[1][row].0[part]) = (rails[0], rails[1]);
            }
            transpose(&mut rows[0]);
            transpose(&mut rows[1]);
            ones(used).for_each(|bit| self.state.push(64 * chunk + bit, [rows[0][bit], rows[1][bit]]));
        } else {
            let first = self.state.rails.len();
            ones(used).for_each(|bit| self.state.push(64 * chunk + bit, [Lanes::NONE; 2]));
            for (lane, [one, zero]) in lanes.drain(..) {
                let (shift, part) = (lane % 64, usize::from(lane / 64));
                for bit in ones(one | zero) {
                    let rails = &mut self.state.rails[first + (used & ((1 << bit) - 1)).count_ones() as usize];
                    rails[0].0[part] |= (one >> bit & 1) << shift;
                    rails[1].0[part] |= (zero >> bit & 1) << shift;
                }
            }
        }
    }

    /// Takes note of the lanes in which a known output has the opposite value, and of those in which it is X.
    #[inline(always)]
    pub(crate) fn observe(&mut self, vector: usize, output: usize, opposite: Lanes, unknown: Lanes) {
        let (opposite, unknown) = (opposite & self.alive, unknown & self.alive);
        self.potential = self.potential | unknown;
        if self.showings.is_some() || !(opposite & !self.detected).is_empty() {
            self.record(vector, output, opposite, unknown);
        }
    }

    #[cold]
    fn record(&mut self, vector: usize, output: usize, opposite: Lanes, unknown: Lanes) {
        self.detections.extend((opposite & !self.detected).iter().map(|lane| (lane, vector)));
        self.detected = self.detected | opposite;
        if let Some(showings) = &mut self.showings {
            let showing = |lane| Showing { fault: lane, vector, output, unknown: unknown.get(lane) };
            showings.extend((opposite | unknown).iter().map(showing));
        }
    }

    /// Stops simulating the lanes that were detected, once all of a vector's outputs have been observed.
    #[inline(always)]
    pub(crate) fn drop_detected(&mut self) {
        if self.drop_detected {
            self.alive = self.alive & !self.detected;
        }
    }

    /// Gives the faults their statuses and states back.
    #[inline(always)]
    pub(crate) fn unload(&mut self, faults: &mut [&mut LiveFault]) {
        for lane in self.potential.iter() {
            faults[lane].status = faults[lane].status.merge(Status::Potential);
        }
        for (lane, vector) in self.detections.drain(..) {
            faults[lane].status = faults[lane].status.merge(Status::Detected { vector: vector as u32 });
        }
        for (lane, fault) in faults.iter_mut().enumerate() {
            if self.alive.get(lane) { fault.state.clear() } else { fault.state = Vec::new() }
        }
        self.order.clear();
        self.order.extend((0..).zip(&self.state.flip_flops).map(|(entry, &number)| u64::from(number) << 32 | entry));
        self.order.sort_unstable();
        for entries in self.order.chunk_by(|a, b| a >> 38 == b >> 38) {
            unload_chunk(&self.state, self.alive, entries, faults);
        }
    }
}

/// `entries` holds a chunk's flip-flops in the upper halves, and their places in `state` in the lower.
#[inline(always)]
fn unload_chunk(state: &GroupState, alive: Lanes, entries: &[u64], faults: &mut [&mut LiveFault]) {
    let index = (entries[0] >> 38) as u32;
    let decode = |entry: u64| ((entry >> 32) as usize % 64, &state.rails[entry as u32 as usize]);
    let (mut used, mut count) = (Lanes::NONE, 0);
    for (_, [one, zero]) in entries.iter().copied().map(decode) {
        let differing = (*one | *zero) & alive;
        used = used | differing;
        count += differing.0.iter().map(|part| part.count_ones() as usize).sum::<usize>();
    }
    if count >= DENSE_CHUNK {
        let mut rows = [[Lanes::NONE; 64]; 2];
        entries
            .iter()
            .copied()
            .map(decode)
            .for_each(|(bit, rails)| (rows[0][bit], rows[1][bit]) = (rails[0], rails[1]));
        transpose(&mut rows[0]);
        transpose(&mut rows[1]);
        for lane in used.iter() {
            let rails = [rows[0][lane % 64].0[lane / 64], rows[1][lane % 64].0[lane / 64]];
            faults[lane].state.push(StateChunk { index, rails });
        }
    } else {
        used.iter().for_each(|lane| faults[lane].state.push(StateChunk { index, rails: [0; 2] }));
        for (bit, [one, zero]) in entries.iter().copied().map(decode) {
            for lane in ((*one | *zero) & alive).iter() {
                if let Some(chunk) = faults[lane].state.last_mut() {
                    chunk.rails[0] |= u64::from(one.get(lane)) << bit;
                    chunk.rails[1] |= u64::from(zero.get(lane)) << bit;
                }
            }
        }
    }
}
