//! What has been seen at the outputs of 512 faulty circuits.

use super::detection::{Mismatch, MismatchKind, Mismatches, compare_output};
use super::lane_tallies::LaneTallies;
use super::live::LiveFault;
use crate::simd::Lanes;

/// Gathers a group's mismatches in words, so that a fault is touched only when there is news of it.
#[derive(Debug)]
pub struct Observations {
    /// The lanes that are still simulated.
    pub alive: Lanes,
    drops_detected: bool,
    detected: Lanes,
    potential: Lanes,
    /// Each detected lane, with the vector.
    first_detections: Vec<(usize, usize)>,
    /// Every mismatch with its lane, if syndromes are wanted.
    mismatches: Option<Vec<(u16, Mismatch)>>,
    /// `None` unless the job counts detections or has alarms.
    tallies: Option<Box<LaneTallies>>,
}

impl Observations {
    /// Observations of no lanes yet.
    pub fn new(drops_detected: bool, records_syndromes: bool) -> Self {
        Self {
            alive: Lanes::NONE,
            drops_detected,
            detected: Lanes::NONE,
            potential: Lanes::NONE,
            first_detections: Vec::new(),
            mismatches: records_syndromes.then(Vec::new),
            tallies: None,
        }
    }

    /// Starts on a group of faults.
    #[inline(always)]
    pub fn begin(&mut self, faults: &[&mut LiveFault]) {
        self.alive = Lanes::first(faults.len());
        self.tallies = LaneTallies::of(faults);
        self.detected = Lanes::NONE;
        self.potential = Lanes::NONE;
    }

    /// Looks at one output, given the lanes in which each of its rails differs from the good circuit's.
    #[inline(always)]
    pub fn observe(&mut self, vector: usize, output: usize, good_is_known: bool, flips: [Lanes; 2]) {
        let found = compare_output(if good_is_known { self.alive } else { Lanes::NONE }, flips);
        if self.tallies.as_mut().is_some_and(|tallies| tallies.observe(vector, output, found.opposite)) {
            return;
        }
        self.potential = self.potential | found.unknown;
        if self.mismatches.is_some() || !(found.opposite & !self.detected).is_empty() {
            self.list(vector, output, found);
        }
    }

    #[cold]
    fn list(&mut self, vector: usize, output: usize, found: Mismatches<Lanes>) {
        self.first_detections.extend((found.opposite & !self.detected).iter().map(|lane| (lane, vector)));
        self.tallies.iter_mut().for_each(|tallies| tallies.note_detected(found.opposite & !self.detected));
        self.detected = self.detected | found.opposite;
        let Some(mismatches) = &mut self.mismatches else { return };
        for (lanes, kind) in [(found.opposite, MismatchKind::Opposite), (found.unknown, MismatchKind::Unknown)] {
            let mismatch = Mismatch { vector: vector as u32, output: output as u32, kind };
            mismatches.extend(lanes.iter().map(|lane| (lane as u16, mismatch)));
        }
    }

    /// Ends a vector, once all of its outputs have been observed: drops the faults that it leaves nothing to learn of.
    #[inline(always)]
    pub fn end_vector(&mut self) {
        if self.drops_detected {
            self.alive = self.alive & self.tallies.as_mut().map_or(!self.detected, |tallies| tallies.waiting());
        }
    }

    /// Tells each lane's fault what was seen of it.
    #[inline(always)]
    pub fn report(&mut self, faults: &mut [&mut LiveFault]) {
        self.tallies.iter().for_each(|tallies| tallies.report(faults));
        // A potential status has no vector, so any will do.
        self.potential.iter().for_each(|lane| faults[lane].note(MismatchKind::Unknown, 0));
        for (lane, vector) in self.first_detections.drain(..) {
            faults[lane].note(MismatchKind::Opposite, vector);
        }
        for (lane, mismatch) in self.mismatches.iter_mut().flat_map(|mismatches| mismatches.drain(..)) {
            faults[usize::from(lane)].add_to_syndrome(
                mismatch.vector as usize,
                mismatch.output as usize,
                mismatch.kind,
            );
        }
    }
}
