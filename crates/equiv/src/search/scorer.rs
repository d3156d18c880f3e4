//! The paper's cost, for up to 512 candidates at once.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use stuckat_anneal::Sequence;
use stuckat_core::{Member, Simd, lock};
use stuckat_kernel::engines::{LaneMachine, Trits};
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::NetId;

use super::lane_counts::LaneCounts;
use crate::pair::{Pair, Stimulus};
use crate::start::StartValue;

/// The circuits are compared after as many vectors as keep their records in the cache.
const RECORD_BYTES: usize = 256 << 10;
const LONGEST_WINDOW: usize = 32;

/// Gives each lane one vector of its own sequence, or zeros past its end.
pub(crate) fn set_inputs<'s>(
    machine: &mut LaneMachine<'_>,
    sequences: impl Iterator<Item = &'s Sequence> + Clone,
    vector: usize,
) {
    for word in 0..sequences.clone().next().map_or(0, Sequence::width).div_ceil(64) {
        let bits = |sequence: &Sequence| if vector < sequence.len() { sequence.row(vector)[word] } else { 0 };
        machine.set_input_word(word, sequences.clone().map(bits));
    }
}

/// For each vector up to the end of the longest sequence, the lanes whose sequences have it.
pub(crate) fn lanes_still_running<'s>(sequences: impl Iterator<Item = &'s Sequence>) -> Vec<Lanes> {
    let mut running = Vec::new();
    for (lane, sequence) in sequences.enumerate().filter(|(_, sequence)| !sequence.is_empty()) {
        running.resize(running.len().max(sequence.len()), Lanes::NONE);
        running[sequence.len() - 1].set(lane);
    }
    for vector in (1..running.len()).rev() {
        running[vector - 1] = running[vector - 1] | running[vector];
    }
    running
}

/// One of the two circuits, and what its watched nets did over a window of vectors.
struct Side<'a> {
    pair: &'a Pair<'a>,
    side: usize,
    machine: LaneMachine<'a>,
    /// The outputs, the flip-flops and the checkpoints.
    watched: Vec<NetId>,
    start: Vec<StartValue>,
    candidates: Vec<Arc<Stimulus>>,
    window: Range<usize>,
    record: Vec<Trits>,
}

impl<'a> Side<'a> {
    fn new(pair: &'a Pair<'a>, side: usize) -> Self {
        let machine = LaneMachine::new(pair.program(side), Simd::widest());
        let watched = pair.lowered_outputs().into_iter().chain(pair.inner_nets()).map(|nets| nets[side]).collect();
        let start = pair.lowered_start(side);
        Self { pair, side, machine, watched, start, candidates: Vec::new(), window: 0..0, record: Vec::new() }
    }

    /// What each candidate has chosen for a value of the power-up.
    fn chosen(&self, value: StartValue) -> Trits {
        let mut ones = if value == StartValue::Fixed(true) { Lanes::ALL } else { Lanes::NONE };
        if let StartValue::Free(column) = value {
            let lanes = self.candidates.iter().enumerate();
            lanes.filter(|(_, candidate)| candidate.start.get(0, column)).for_each(|(lane, _)| ones.set(lane));
        }
        Trits::known(ones)
    }

    fn restart(&mut self) {
        let power_up = &self.pair.power_up;
        for (flip_flop, &value) in self.start.iter().enumerate() {
            self.machine.set_state(flip_flop, self.chosen(value));
        }
        for vector in &power_up.reset_vectors {
            for (input, &column) in self.pair.columns[self.side].iter().enumerate() {
                self.machine.set_input(input, self.chosen(vector[column]));
            }
            self.machine.settle();
            self.machine.clock();
        }
    }

    fn run_window(&mut self) {
        if self.window.start == 0 {
            self.restart();
        }
        let (machine, columns) = (&mut self.machine, &self.pair.columns[self.side]);
        let is_reordered = !columns.is_sorted();
        self.record.clear();
        for vector in self.window.clone() {
            set_inputs(machine, self.candidates.iter().map(|candidate| &candidate.vectors), vector);
            if is_reordered {
                let inputs = self.pair.lowered[self.side].circuit().inputs();
                let values: Vec<Trits> = columns.iter().map(|&column| machine.net(inputs[column])).collect();
                values.into_iter().enumerate().for_each(|(input, value)| machine.set_input(input, value));
            }
            machine.settle();
            self.record.extend(self.watched.iter().map(|&net| machine.net(net)));
            machine.clock();
        }
    }
}

/// The second circuit, which another thread may run.
pub(crate) struct SecondCircuit<'a>(Mutex<Side<'a>>);

impl<'a> SecondCircuit<'a> {
    pub(crate) fn new(pair: &'a Pair<'a>) -> Arc<Self> {
        Arc::new(Self(Mutex::new(Side::new(pair, 1))))
    }

    /// Runs windows for the team's other member, until that [dismisses](Self::dismiss) this one.
    pub(crate) fn serve(&self, member: &Member<'_>) {
        loop {
            member.barrier();
            let mut side = lock(&self.0);
            if side.window.is_empty() {
                return;
            }
            side.run_window();
            drop(side);
            member.barrier();
        }
    }

    pub(crate) fn dismiss(&self, member: &Member<'_>) {
        lock(&self.0).window = 0..0;
        member.barrier();
    }
}

/// What a batch of candidates did.
#[derive(Debug, Default)]
pub(crate) struct Scores {
    /// The differing outputs, flip-flops and checkpoints, summed over the vectors.
    pub(crate) counts: [LaneCounts; 3],
    /// The lanes in which an output differed. The batch is cut short soon after the first does.
    pub(crate) distinguishing: Lanes,
    pub(crate) work: u64,
}

impl Scores {
    /// Whether a flip-flop or a checkpoint differed.
    pub(crate) fn has_inner(&self) -> bool {
        !self.counts[1..].iter().all(LaneCounts::is_zero)
    }
}

pub(crate) struct Scorer<'a, 'm> {
    first: Side<'a>,
    second: Arc<SecondCircuit<'a>>,
    /// This thread's place in a team of two, if the other member serves the second circuit.
    member: Option<&'m Member<'m>>,
}

impl<'a, 'm> Scorer<'a, 'm> {
    pub(crate) fn new(pair: &'a Pair<'a>) -> Self {
        Self { first: Side::new(pair, 0), second: SecondCircuit::new(pair), member: None }
    }

    pub(crate) fn in_team(pair: &'a Pair<'a>, second: Arc<SecondCircuit<'a>>, member: &'m Member<'m>) -> Self {
        Self { first: Side::new(pair, 0), second, member: Some(member) }
    }

    pub(crate) fn pair(&self) -> &'a Pair<'a> {
        self.first.pair
    }

    /// Scores up to 512 candidates, or as much of them as it can before `is_over`.
    pub(crate) fn score(&mut self, candidates: &[Arc<Stimulus>], is_over: impl Fn() -> bool) -> Scores {
        let (pair, watched) = (self.first.pair, self.first.watched.len());
        let running = lanes_still_running(candidates.iter().map(|candidate| &candidate.vectors));
        self.first.candidates = candidates.to_vec();
        lock(&self.second.0).candidates = candidates.to_vec();
        let window_len = (RECORD_BYTES / (watched * size_of::<Trits>())).clamp(2, LONGEST_WINDOW);
        let vector_work = 3 * (pair.program(0).node_count() + pair.program(1).node_count()) + 25 * watched + 2500;
        let kind_ends = [pair.outputs().len(), pair.outputs().len() + pair.flip_flops.len()];
        let mut scores = Scores::default();
        for (index, running) in running.chunks(window_len).enumerate() {
            self.run_window(index * window_len..index * window_len + running.len());
            let second = lock(&self.second.0);
            let vectors = self.first.record.chunks(watched).zip(second.record.chunks(watched));
            for ((firsts, seconds), &running) in vectors.zip(running) {
                for (place, (first, &second)) in firsts.iter().zip(seconds).enumerate() {
                    let lanes = first.opposite(second) & running;
                    scores.counts[kind_ends.iter().filter(|&&end| place >= end).count()].add(lanes);
                    if place < pair.outputs().len() {
                        scores.distinguishing = scores.distinguishing | lanes;
                    }
                }
            }
            scores.work += (running.len() * vector_work) as u64;
            if !scores.distinguishing.is_empty() || is_over() {
                break;
            }
        }
        scores
    }

    fn run_window(&mut self, window: Range<usize>) {
        self.first.window = window.clone();
        lock(&self.second.0).window = window;
        if let Some(member) = self.member {
            member.barrier();
            self.first.run_window();
            member.barrier();
        } else {
            self.first.run_window();
            lock(&self.second.0).run_window();
        }
    }
}
