//! The count of a fault's detections and its first alarm, for a job that asks for more than a status.

use stuckat_netlist::{Goal, Sightings, Status};

/// What has been seen of one fault, and what its job is waiting for. A vector that is seen twice counts once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) goal: Goal,
    detections: u32,
    /// The vector after the last one that was counted.
    counted_until: u32,
    first_alarm: Option<u32>,
}

impl Tally {
    pub(crate) fn new(goal: Goal, so_far: Sightings) -> Self {
        Self { goal, detections: so_far.detections, counted_until: 0, first_alarm: so_far.alarm }
    }

    #[inline]
    pub(crate) fn count_detection(&mut self, vector: usize) {
        if vector as u32 >= self.counted_until {
            self.detections = self.goal.detections.min(self.detections.saturating_add(1));
            self.counted_until = vector as u32 + 1;
        }
    }

    #[inline]
    pub(crate) fn ring(&mut self, vector: usize) {
        self.first_alarm.get_or_insert(vector as u32);
    }

    /// Adds what later vectors showed.
    pub(crate) fn append(&mut self, later: Self) {
        self.detections = self.goal.detections.min(self.detections.saturating_add(later.detections));
        self.first_alarm = self.first_alarm.or(later.first_alarm);
    }

    #[inline]
    pub(crate) fn has_all_detections(&self) -> bool {
        self.detections >= self.goal.detections
    }

    #[inline]
    pub(crate) fn awaits_alarm(&self) -> bool {
        self.goal.has_alarms() && self.first_alarm.is_none()
    }

    /// Whether no vector from this one on can change it.
    pub(crate) fn is_complete(&self, status: Status, next_vector: u32) -> bool {
        self.has_all_detections() && (!self.awaits_alarm() || next_vector > self.goal.deadline(status))
    }

    pub(crate) fn sightings(&self, status: Status) -> Sightings {
        Sightings::new(self.detections, self.first_alarm.filter(|&alarm| alarm <= self.goal.deadline(status)), false)
    }
}
