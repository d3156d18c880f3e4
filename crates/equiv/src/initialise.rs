//! A short sequence that brings the most flip-flops out of X, by the same annealer.

use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use stuckat_anneal::{Landscape, Mutations, Schedule, Sequence, anneal};
use stuckat_core::{Executor, RunError, Simd, lock};
use stuckat_kernel::engines::{LaneMachine, Stimulus, Trits, WaveMachine, WaveProgram};
use stuckat_kernel::faults::Observations;
use stuckat_kernel::good::GoodMachine;
use stuckat_kernel::program::Program;
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::{Circuit, Logic, SplitMix64, Test};
use stuckat_prove::{biased_sequence, is_past};
use stuckat_unroll::Synchronous;

use crate::search::{LaneCounts, chain_lengths, lanes_still_running, set_inputs};

/// What the search may do.
#[derive(Clone, Copy, Debug)]
pub struct InitSettings {
    /// The schedule of each chain.
    pub schedule: Schedule,
    /// The moves, and the longest sequence.
    pub mutations: Mutations,
    /// How many chains are run. The answer depends on that and on the seed, and not on the threads.
    pub chains: usize,
    /// The seed of every random choice.
    pub seed: u64,
    /// When to make do with the best so far.
    pub deadline: Option<Instant>,
}

/// A sequence, and where it leads.
#[derive(Clone, Debug)]
pub struct Initialisation {
    /// The sequence, which is empty if no vector helps.
    pub test: Test,
    /// The flip-flops after its last clock, as the simulator gives them.
    pub state: Vec<Logic>,
}

struct KnownFlipFlops<'a> {
    machine: LaneMachine<'a>,
    start: &'a [Logic],
    /// The flip-flops that hold the design's storage.
    counted: &'a [usize],
    mutations: Mutations,
    deadline: Option<Instant>,
    /// The best prefix of any sequence so far, and how many flip-flops it leaves known.
    best: (usize, Sequence),
}

fn merit((known, sequence): &(usize, Sequence)) -> (usize, Reverse<usize>) {
    (*known, Reverse(sequence.len()))
}

impl KnownFlipFlops<'_> {
    /// For each of up to 512 sequences, the most flip-flops that a prefix leaves known, and the shortest such prefix.
    fn best_prefixes(&mut self, sequences: &[Sequence]) -> Vec<(usize, usize)> {
        let mut prefixes = vec![(0, 0); sequences.len()];
        self.start.iter().enumerate().for_each(|(at, &value)| self.machine.set_state(at, Trits::all(value)));
        for (vector, running) in lanes_still_running(sequences.iter()).into_iter().enumerate() {
            set_inputs(&mut self.machine, sequences.iter(), vector);
            self.machine.settle();
            let mut known = LaneCounts::default();
            self.counted
                .iter()
                .map(|&at| self.machine.next_state(at))
                .for_each(|next| known.add(next.ones | next.zeros));
            for (lane, count) in running.iter().map(|lane| (lane, known.count(lane) as usize)) {
                if count > prefixes[lane].0 {
                    prefixes[lane] = (count, vector + 1);
                }
            }
            self.machine.clock();
            // Nothing longer can beat a sequence that leaves no X.
            if is_past(self.deadline) || (self.best.0 == self.counted.len() && vector >= self.best.1.len()) {
                break;
            }
        }
        prefixes
    }
}

impl Landscape for KnownFlipFlops<'_> {
    type Point = Sequence;

    fn neighbour(&mut self, point: &Sequence, random: &mut SplitMix64) -> Sequence {
        let mut moved = point.clone();
        self.mutations.apply(&mut moved, random);
        moved
    }

    fn score(&mut self, points: &[Sequence], scores: &mut [f64]) -> ControlFlow<()> {
        for (points, scores) in points.chunks(Lanes::COUNT).zip(scores.chunks_mut(Lanes::COUNT)) {
            for ((known, len), (point, score)) in self.best_prefixes(points).into_iter().zip(points.iter().zip(scores))
            {
                // Length never outweighs one flip-flop.
                *score = known as f64 + 1.0 / (1 + len) as f64;
                if (known, Reverse(len)) > merit(&self.best) {
                    self.best = (known, point.clone());
                    self.best.1.truncate(len);
                }
            }
        }
        if is_past(self.deadline) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn state_after(circuit: &Circuit, program: &Arc<Program>, test: &Test, start: &[Logic]) -> Vec<Logic> {
    let (mut machine, mut state) = (GoodMachine::new(program, test, start), start.to_vec());
    while let Some(trace) = machine.next_window() {
        let next = |&flip_flop| trace.value(program, circuit.pins(flip_flop)[0], trace.vectors().end - 1);
        state = circuit.flip_flops().iter().map(next).collect();
    }
    state
}

/// The same for a design whose waves matter, since the circuit of the search may be only a guide to that.
fn state_after_waves(design: &Circuit, test: &Test, start: &[Logic]) -> Vec<Logic> {
    if test.is_empty() {
        return start.to_vec();
    }
    let stimulus = Arc::new(Stimulus { test: test.clone(), start: start.to_vec() });
    let program = Arc::new(WaveProgram::new(design));
    let mut machine = WaveMachine::new(&program, &stimulus, Simd::widest(), Observations::new(true, false));
    (0..test.len()).for_each(|vector| machine.run_vector(vector, |_, _, _| {}));
    machine.good_state().collect()
}

fn known_count(state: &[Logic]) -> usize {
    state.iter().filter(|&&value| value != Logic::X).count()
}

/// Searches for the sequence that leaves the most flip-flops known, and among those for the shortest.
pub fn initialise(
    design: &Circuit,
    design_start: &[Logic],
    settings: &InitSettings,
    executor: &dyn Executor,
) -> Result<Initialisation, RunError> {
    let plain = Synchronous::with_all_storage(design);
    let (circuit, start) = (plain.circuit(), &plain.start(design_start));
    let counted: Vec<usize> = plain.elements().iter().enumerate().filter_map(|(at, held)| held.map(|_| at)).collect();
    let (program, width) = (Arc::new(Program::new(circuit)), circuit.inputs().len());
    let nothing = (known_count(design_start), Sequence::new(width));
    let best = Mutex::new((nothing.clone(), 0));
    executor.tasks(if nothing.0 < counted.len() { settings.chains } else { 0 }, &|_, chain| {
        if is_past(settings.deadline) {
            return;
        }
        let random = &mut SplitMix64::new(SplitMix64::new(settings.seed).next_u64().wrapping_add(chain as u64));
        let (len, mutations) = chain_lengths(&settings.mutations, chain);
        let machine = LaneMachine::new(&program, Simd::widest());
        let mut known = KnownFlipFlops {
            machine,
            start,
            counted: &counted,
            mutations,
            deadline: settings.deadline,
            best: nothing.clone(),
        };
        let openings: Vec<_> = (0..Lanes::COUNT).map(|_| biased_sequence(width, len, random)).collect();
        if known.score(&openings, &mut [0.0; Lanes::COUNT]).is_continue() {
            let mut opening = known.best.1.clone();
            // Vectors past the best prefix give the moves something to make use of.
            opening.insert_from(opening.len(), &openings[0], opening.len()..len.min(2 * opening.len() + 4));
            anneal(&mut known, opening, &settings.schedule, random);
        }
        let mut best = lock(&best);
        if (merit(&known.best), Reverse(chain)) > (merit(&best.0), Reverse(best.1)) {
            *best = (known.best, chain);
        }
    })?;
    let test = Test::from(lock(&best).0.1.to_vectors());
    let state = match design.clocking() {
        Some(_) => state_after_waves(design, &test, design_start),
        None => state_after(circuit, &program, &test, start),
    };
    if known_count(&state) <= nothing.0 {
        return Ok(Initialisation { test: nothing.1.to_vectors().into(), state: design_start.to_vec() });
    }
    Ok(Initialisation { test, state })
}
