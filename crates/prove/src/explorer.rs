//! Random simulation that goes on from the rarest states it has reached.
//!
//! A walk begins in the start state and is made of segments. After each segment, the lanes whose latches show the least
//! usual patterns hand their states to all the others.

use stuckat_anneal::Sequence;
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;

use crate::biased_inputs::BiasedInputs;
use crate::model::Model;
use crate::race::{Engine, Finding, Step};
use crate::simulator::Simulator;

/// The first walks are short, so that a shallow goal gets a short trace.
const SHORTEST_WALK: usize = 64;
const MOST_DOUBLINGS: usize = 11;
/// The lowest bit of each byte.
const BYTE_BITS: u64 = 0x0101_0101_0101_0101;

/// Enough to make a segment's vectors again.
struct Segment {
    seed: u64,
    /// The lanes of the segment before that were kept. Lane `l` goes on from `parents[l % parents.len()]`.
    parents: Vec<u16>,
}

/// Guided random simulation. It finds deep traces, and proves nothing.
pub struct Explorer<'a> {
    model: &'a Model,
    simulator: Simulator<'a>,
    inputs: BiasedInputs,
    random: SplitMix64,
    walks: usize,
    segments: Vec<Segment>,
    segment_count: usize,
    segment_len: usize,
    kept: usize,
    /// The latches, eight to a group.
    groups: Vec<[usize; 8]>,
    /// For each group, how often each of its patterns has ended a segment.
    visits: Vec<[u32; 256]>,
}

/// Each lane's values of eight signals, as a byte.
fn patterns(state: &[Lanes], group: &[usize; 8]) -> [u8; Lanes::COUNT] {
    let mut patterns = [0; Lanes::COUNT];
    for (byte, eight_lanes) in patterns.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let spread = |latch: usize| {
            let bits = state[latch].0[byte / 8] >> (byte % 8 * 8) & 0xff;
            (((bits * BYTE_BITS) & 0x8040_2010_0804_0201) + 0x7f * BYTE_BITS) >> 7 & BYTE_BITS
        };
        *eight_lanes = group.iter().fold(0, |word, &latch| word << 1 | spread(latch)).to_le_bytes();
    }
    patterns
}

impl<'a> Explorer<'a> {
    /// An explorer in the start state.
    pub fn new(model: &'a Model, seed: u64) -> Self {
        Self {
            model,
            simulator: Simulator::new(model),
            inputs: BiasedInputs::new(model.read_inputs(), seed),
            random: SplitMix64::new(seed),
            walks: 0,
            segments: Vec::new(),
            segment_count: 0,
            segment_len: 0,
            kept: 0,
            groups: Vec::new(),
            visits: Vec::new(),
        }
    }

    /// No one setting suits every circuit, so each walk draws its own.
    fn begin_walk(&mut self) {
        let (random, latches) = (&mut self.random, self.model.next.len());
        self.segment_len = [8, 16, 32, 64][random.below(4)];
        self.segment_count = (SHORTEST_WALK << (self.walks % (MOST_DOUBLINGS + 1))) / self.segment_len;
        self.kept = [8, 32, 64][random.below(3)];
        // Neighbours in the declared order tend to belong to one register.
        let offset = random.below(8);
        let group = |first: usize| std::array::from_fn(|place| (first + offset + place) % latches);
        self.groups = (0..latches).step_by(8).map(group).collect();
        self.visits = vec![[0; 256]; self.groups.len()];
        self.walks += 1;
        self.segments.clear();
        self.simulator.restart();
    }

    /// Gives every lane one of the rarest states, and says which lanes had them.
    fn keep_rarest(&mut self) -> Vec<u16> {
        let state = self.simulator.state_mut();
        let mut rarity = [0.0f32; Lanes::COUNT];
        for (group, visits) in self.groups.iter().zip(&mut self.visits) {
            let patterns = patterns(state, group);
            patterns.iter().for_each(|&pattern| visits[usize::from(pattern)] += 1);
            let worth = visits.map(|count| 1.0 / (count as f32 * count as f32));
            rarity.iter_mut().zip(patterns).for_each(|(rarity, pattern)| *rarity += worth[usize::from(pattern)]);
        }
        let mut parents: Vec<u16> = (0..Lanes::COUNT as u16).collect();
        parents.sort_by(|&a, &b| rarity[usize::from(b)].total_cmp(&rarity[usize::from(a)]));
        parents.dedup_by_key(|lane| rarity[usize::from(*lane)].to_bits());
        parents = parents.into_iter().cycle().take(self.kept).collect();
        let copies = u64::MAX / (u64::MAX >> (64 - self.kept));
        for latch in state {
            let kept = parents.iter().rev().fold(0, |bits, &lane| bits << 1 | u64::from(latch.get(lane.into())));
            *latch = Lanes([kept * copies; 8]);
        }
        parents
    }

    /// The vectors that led to a lane, up to the given number of the last segment's.
    fn trace(&mut self, mut lane: usize, last_len: usize) -> Sequence {
        let mut lanes = Vec::new();
        for segment in self.segments.iter().rev() {
            lanes.push(lane);
            lane = segment.parents[lane % segment.parents.len()].into();
        }
        let (mut trace, mut inputs) = (Sequence::new(self.model.inputs), vec![Lanes::NONE; self.model.inputs]);
        for (segment, lane) in self.segments.iter().zip(lanes.into_iter().rev()) {
            self.inputs.reseed(segment.seed);
            for _ in 0..self.segment_len {
                self.inputs.advance(&mut inputs);
                trace.push_with(|column| inputs[column].get(lane));
            }
        }
        trace.truncate(trace.len() - self.segment_len + last_len);
        trace
    }
}

impl Engine for Explorer<'_> {
    fn name(&self) -> &'static str {
        "exploration"
    }

    fn step(&mut self) -> Step {
        let parents = if self.segments.len() < self.segment_count {
            self.keep_rarest()
        } else {
            self.begin_walk();
            vec![0]
        };
        let seed = self.random.next_u64();
        self.segments.push(Segment { seed, parents });
        self.inputs.reseed(seed);
        for vector in 1..=self.segment_len {
            self.inputs.advance(self.simulator.inputs_mut());
            if let Some(lane) = self.simulator.settle().iter().next() {
                return Step::Found(Finding::Trace(self.trace(lane, vector)));
            }
            self.simulator.clock();
        }
        let vectors = (self.segment_len as u64 + 4) * (self.simulator.cycle_work() + self.inputs.vector_work());
        Step::Worked(vectors + 2500 * self.groups.len() as u64 + 15_000)
    }
}
