//! What travels from part to part with some faults: the values that cross the cut, and what has been observed.

use stuckat_kernel::engines::SimulatorOptions;
use stuckat_kernel::faults::{LaneStates, Observations};
use stuckat_netlist::Logic;
use stuckat_run::LiveFault;

use super::layout::{Partitioned, StateHome};
use super::rails::{FAULTS_IN_GROUP, Rails, constant, difference, flipped, move_lanes};

/// Some groups of faults, between parts. Each part must see it once for each vector, in order.
#[derive(Debug)]
pub(crate) struct Boundary<'f> {
    /// In groups of [`FAULTS_IN_GROUP`]. Each of the next four has an entry for each group.
    pub(super) faults: Vec<&'f mut LiveFault>,
    /// The signals that cross the cut.
    pub(super) signals: Vec<Vec<Rails>>,
    pub(super) observations: Vec<Observations>,
    /// The states with which the faults came. Each part takes its own flip-flops from here at the first vector.
    pub(super) first_states: Vec<LaneStates>,
    /// Where the parts put them back. It is empty until the last vector.
    pub(super) last_states: Vec<LaneStates>,
    /// If the faults were packed anew after the vector before, where each of them was until then.
    pub(super) moves: Option<Vec<usize>>,
}

impl<'f> Boundary<'f> {
    /// The faults, at a vector where the good circuit has that state.
    pub(crate) fn new(
        partitioned: &Partitioned,
        options: SimulatorOptions,
        good_state: &[Logic],
        faults: Vec<&'f mut LiveFault>,
    ) -> Self {
        let (mut signals, mut observations, mut states) = (Vec::new(), Vec::new(), Vec::new());
        for group in faults.chunks(FAULTS_IN_GROUP) {
            let mut state = LaneStates::new(good_state.len());
            state.load(group);
            let mut crossing = vec![Rails::default(); partitioned.boundary.len()];
            partitioned
                .crossing_flip_flops()
                .for_each(|(place, number)| crossing[place] = constant(good_state[number]));
            for (flip_flop, &flips) in state.iter() {
                if let StateHome::Boundary { place } = partitioned.state_homes[flip_flop] {
                    crossing[place] = flipped(crossing[place], flips);
                }
            }
            let mut seen = Observations::new(options.settings.drop_detected, options.records_syndromes);
            seen.begin(group);
            signals.push(crossing);
            observations.push(seen);
            states.push(state);
        }
        Self { faults, signals, observations, first_states: states, last_states: Vec::new(), moves: None }
    }

    /// Whether no fault is left.
    pub(crate) fn is_empty(&self) -> bool {
        self.faults.is_empty()
    }

    /// Says, before the first part has seen the coming vector, that the faults are to be handed back after it.
    pub(crate) fn make_vector_last(&mut self, partitioned: &Partitioned) {
        self.last_states = self.signals.iter().map(|_| LaneStates::new(partitioned.state_homes.len())).collect();
    }

    /// Ends a vector, after the last part. `restart` has the start values if a restart follows.
    pub(crate) fn end_vector(&mut self, partitioned: &Partitioned, vector: usize, restart: Option<&[Logic]>) {
        self.observations.iter_mut().for_each(Observations::end_vector);
        for signals in &mut self.signals {
            for (place, flip_flop) in partitioned.crossing_flip_flops() {
                signals[place] = restart.map_or(signals[place - 1], |start| constant(start[flip_flop]));
            }
        }
        if !self.last_states.is_empty() {
            return self.hand_back(partitioned, vector + 1, restart.is_some());
        }
        let alive: u32 = self.observations.iter().flat_map(|seen| seen.alive.0).map(u64::count_ones).sum();
        self.moves = ((alive as usize).div_ceil(FAULTS_IN_GROUP) < self.signals.len()).then(|| self.repack(vector + 1));
    }

    fn report(&mut self) {
        self.faults
            .chunks_mut(FAULTS_IN_GROUP)
            .zip(&mut self.observations)
            .for_each(|(group, seen)| seen.report(group));
    }

    /// Lets go of the dropped faults, and closes the gaps.
    fn repack(&mut self, next_vector: usize) -> Vec<usize> {
        self.report();
        self.faults.iter_mut().for_each(|fault| fault.set_next_vector(next_vector));
        let is_left = |fault: &LiveFault| !fault.has_met_goal(next_vector);
        let moves: Vec<_> = (0..self.faults.len()).filter(|&place| is_left(self.faults[place])).collect();
        self.faults.retain(|fault| is_left(fault));
        self.signals = move_lanes(&self.signals, &moves);
        self.observations.truncate(self.signals.len());
        self.faults.chunks(FAULTS_IN_GROUP).zip(&mut self.observations).for_each(|(group, seen)| seen.begin(group));
        moves
    }

    fn hand_back(&mut self, partitioned: &Partitioned, next_vector: usize, restarts: bool) {
        self.report();
        for (group, faults) in self.faults.chunks_mut(FAULTS_IN_GROUP).enumerate() {
            let state = &mut self.last_states[group];
            for (place, flip_flop) in partitioned.crossing_flip_flops() {
                state.push(flip_flop, difference(self.signals[group][place]));
            }
            if restarts {
                state.clear();
            }
            state.unload(self.observations[group].alive, faults);
        }
        self.faults.drain(..).for_each(|fault| fault.set_next_vector(next_vector));
    }
}
