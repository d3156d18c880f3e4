//! What travels from part to part with a group: the signals that cross the cut, and what has been observed.

use std::ops::Range;

use stuckat_kernel::engines::Signals;
use stuckat_kernel::faults::{LaneStates, Observations};
use stuckat_kernel::simd::Lanes;
use stuckat_run::{LiveFault, Window};

use crate::layout::{Partitioned, StateHome};

/// The lanes in which each rail of a signal differs from the good circuit's.
pub(crate) type Flips = [Lanes; 2];

/// A group between parts. Each part must see it once for each vector of its round, in order.
#[derive(Debug)]
pub(crate) struct Boundary<'g, 'f> {
    pub(crate) faults: &'g mut [&'f mut LiveFault],
    pub(crate) signals: Signals,
    /// For each part, its own flip-flops that differ: before the round, and once the part is through it, after.
    pub(crate) states: Vec<Vec<(u32, Flips)>>,
    /// Whether any lane may have an X in this round.
    pub(crate) has_unknown: bool,
    pub(crate) observations: Observations,
}

impl<'g, 'f> Boundary<'g, 'f> {
    /// `scratch` is for the whole circuit's flip-flops.
    pub(crate) fn new(
        window: &Window<'_>,
        partitioned: &Partitioned,
        round: Range<usize>,
        faults: &'g mut [&'f mut LiveFault],
        scratch: &mut LaneStates,
    ) -> Self {
        let (mut signals, mut states) =
            (Signals::new(partitioned.signals), vec![Vec::new(); partitioned.layouts.len()]);
        scratch.load(faults);
        for (flip_flop, &flips) in scratch.iter() {
            match partitioned.state_homes[flip_flop] {
                StateHome::Part { part, place } => states[part].push((place, flips)),
                StateHome::Boundary { place } => signals.set(place, Some(flips)),
            }
        }
        let options = window.simulator_options();
        let mut observations = Observations::new(options.settings.drop_detected, options.records_syndromes);
        observations.begin(faults);
        let has_unknown =
            window.trace().has_unknown_in_logic(round) || faults.iter().any(|fault| fault.has_unknown_state());
        Self { faults, signals, states, has_unknown, observations }
    }

    /// Ends a vector, after the last part. It is given which outputs the good circuit knows.
    pub(crate) fn end_vector(&mut self, partitioned: &Partitioned, vector: usize, known_outputs: &[bool]) {
        for (output, &is_known) in known_outputs.iter().enumerate() {
            self.signals.get(output).inspect(|&flips| self.observations.observe(vector, output, is_known, flips));
        }
        self.observations.end_vector();
        partitioned
            .crossings
            .iter()
            .for_each(|crossing| self.signals.set(crossing.output, self.signals.get(crossing.data)));
    }

    /// Gives the faults their statuses and states, once every part is through the round.
    pub(crate) fn hand_back(&mut self, partitioned: &Partitioned, restarts: bool, scratch: &mut LaneStates) {
        self.observations.report(self.faults);
        scratch.clear();
        if !restarts {
            for (layout, states) in partitioned.layouts.iter().zip(&self.states) {
                states
                    .iter()
                    .for_each(|&(place, flips)| scratch.push(layout.own_flip_flops[place as usize] as usize, flips));
            }
            for crossing in &partitioned.crossings {
                self.signals.get(crossing.output).inspect(|&flips| scratch.push(crossing.flip_flop, flips));
            }
        }
        scratch.unload(self.observations.alive, self.faults);
    }
}
