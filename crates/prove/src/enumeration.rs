//! Explicit reachability: every input in every state that can be reached, breadth first.
//!
//! Counters with few inputs have few states but long traces, which is the worst case for the SAT engines.

use std::ops::Range;

use hashbrown::HashSet;
use stuckat_anneal::Sequence;
use stuckat_kernel::simd::Lanes;

use crate::model::Model;
use crate::race::{Engine, Finding, Step};
use crate::simulator::Simulator;

const MOST_INPUTS: usize = 10;
/// About 200 megabytes.
const MOST_STATES: usize = 1 << 21;

/// A bit for each latch.
type State = u128;

/// A state and a value for each input that is read: the state's number, above the inputs' bits.
type Transition = usize;

/// Visits every reachable state. It finds a shortest trace or a proof, unless the states are too many.
pub struct Enumeration<'a> {
    model: &'a Model,
    simulator: Simulator<'a>,
    read_inputs: Vec<usize>,
    /// In the order of their discovery, each with the transition that led to it.
    states: Vec<(State, Transition)>,
    seen: HashSet<State>,
    next_transition: Transition,
}

impl<'a> Enumeration<'a> {
    /// `None` if the model has too many inputs or latches.
    pub fn new(model: &'a Model) -> Option<Self> {
        let read_inputs = model.read_inputs();
        (read_inputs.len() <= MOST_INPUTS && model.next.len() <= State::BITS as usize).then(|| Self {
            model,
            simulator: Simulator::new(model),
            read_inputs,
            states: vec![(0, 0)],
            seen: HashSet::from([0]),
            next_transition: 0,
        })
    }

    fn source_of(&self, transition: Transition) -> usize {
        transition >> self.read_inputs.len()
    }

    /// Gives each lane one of the transitions.
    fn load(&mut self, transitions: Range<Transition>) {
        self.simulator.restart();
        self.simulator.inputs_mut().fill(Lanes::NONE);
        for (lane, transition) in transitions.enumerate() {
            let mut state = self.states[self.source_of(transition)].0;
            while state != 0 {
                self.simulator.state_mut()[state.trailing_zeros() as usize].set(lane);
                state &= state - 1;
            }
            for (bit, &input) in self.read_inputs.iter().enumerate() {
                self.simulator.inputs_mut()[input].0[lane / 64] |= (transition as u64 >> bit & 1) << (lane % 64);
            }
        }
    }

    fn trace_ending_with(&self, last: Transition) -> Sequence {
        let earlier = |&transition: &Transition| {
            Some(self.source_of(transition)).filter(|&state| state > 0).map(|state| self.states[state].1)
        };
        let backwards: Vec<Transition> = std::iter::successors(Some(last), earlier).collect();
        let mut trace = Sequence::new(self.model.inputs);
        for transition in backwards.into_iter().rev() {
            trace.push_with(|input| self.read_inputs.binary_search(&input).is_ok_and(|bit| transition >> bit & 1 == 1));
        }
        trace
    }
}

impl Engine for Enumeration<'_> {
    fn name(&self) -> &'static str {
        "enumeration"
    }

    fn step(&mut self) -> Step {
        let first = self.next_transition;
        let transitions = first..(first + Lanes::COUNT).min(self.states.len() << self.read_inputs.len());
        if transitions.is_empty() {
            return Step::Found(Finding::Proof);
        }
        if self.states.len() > MOST_STATES {
            return Step::GaveUp;
        }
        self.load(transitions.clone());
        if let Some(lane) = (self.simulator.settle() & Lanes::first(transitions.len())).iter().next() {
            return Step::Found(Finding::Trace(self.trace_ending_with(first + lane)));
        }
        self.simulator.clock();
        let mut reached = [0; Lanes::COUNT];
        for (latch, &lanes) in self.simulator.state_mut().iter().enumerate() {
            (lanes & Lanes::first(transitions.len())).iter().for_each(|lane| reached[lane] |= 1 << latch);
        }
        for (transition, state) in transitions.clone().zip(reached) {
            if self.seen.insert(state) {
                self.states.push((state, transition));
            }
        }
        self.next_transition = transitions.end;
        Step::Worked(self.simulator.cycle_work() + (transitions.len() * (30 + self.model.next.len())) as u64)
    }
}
