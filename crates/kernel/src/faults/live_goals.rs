//! What a fault needs if its job counts detections, has alarms, or is of upsets.

use stuckat_netlist::{Goal, Logic, NetId, Sightings};

use super::detection::MismatchKind;
use super::live::LiveFault;
use super::tally::Tally;
use crate::good::Trace;
use crate::program::Program;

/// An upset that the wave kernel is to inject.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strike {
    pub(crate) element: usize,
    pub(crate) vector: usize,
}

#[doc(hidden)]
impl LiveFault {
    /// Gives it its job's goal, and what has been seen of it so far.
    pub fn set_goal(&mut self, goal: Goal, so_far: Sightings) {
        if goal != Goal::STATUS {
            self.set_tally(Tally::new(goal, so_far));
        }
    }

    /// Whether its job asks for more than a status.
    #[inline]
    pub fn has_goal(&self) -> bool {
        self.tally().is_some()
    }

    /// Its detections and its alarm so far, if its job has a goal.
    pub fn sightings(&self) -> Sightings {
        self.tally().map_or(Sightings::NONE, |tally| tally.sightings(self.status()))
    }

    /// Takes a mismatch at an output into its status and its tally.
    pub fn note_at(&mut self, kind: MismatchKind, vector: usize, output: usize) {
        let Some(mut tally) = self.tally().copied() else { return self.note(kind, vector) };
        let is_alarm = output >= tally.goal.first_alarm as usize;
        match kind {
            MismatchKind::Opposite if is_alarm => tally.ring(vector),
            MismatchKind::Opposite => tally.count_detection(vector),
            MismatchKind::Unknown => {}
        }
        self.set_tally(tally);
        if !is_alarm {
            self.note(kind, vector);
        }
    }

    /// Whether it is detected, and no vector from this one on can add to its tally.
    #[inline]
    pub fn has_met_goal(&self, next_vector: usize) -> bool {
        let status = self.status();
        status.is_detected() && self.tally().is_none_or(|tally| tally.is_complete(status, next_vector as u32))
    }

    /// Inverts a flip-flop of the program, which must have its good value, just before a vector of the trace.
    pub fn strike(&mut self, program: &Program, trace: &Trace, flip_flop: NetId, vector: usize) {
        self.set_next_vector(vector);
        if trace.value(program, flip_flop, vector) != Logic::X {
            let place = program.net_literal(flip_flop).node() - program.flip_flop_nodes().start;
            (0..2).for_each(|rail| self.flip_rail(place, rail));
        }
    }
}
