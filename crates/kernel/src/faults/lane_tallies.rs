//! The tallies of 512 faults side by side.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use stuckat_netlist::Status;

use super::live::LiveFault;
use super::tally::Tally;
use crate::simd::Lanes;

/// Keeps, in words, which lanes still wait for a detection or an alarm.
#[derive(Debug, Default)]
pub(super) struct LaneTallies {
    tallies: Vec<Tally>,
    counting: Lanes,
    awaiting_alarm: Lanes,
    /// The last vector at which an alarm is in time, for each lane that has been detected.
    deadlines: BinaryHeap<Reverse<(u32, usize)>>,
    /// The vector that was seen last.
    vector: usize,
}

impl LaneTallies {
    /// The faults' tallies, if their job keeps any.
    pub(super) fn of(faults: &[&mut LiveFault]) -> Option<Box<Self>> {
        let tallies = faults.iter().map(|fault| fault.tally().copied()).collect::<Option<Vec<_>>>()?;
        let mut lanes = Box::new(Self { tallies, ..Self::default() });
        for (lane, fault) in faults.iter().enumerate() {
            if !lanes.tallies[lane].has_all_detections() {
                lanes.counting.set(lane);
            }
            if lanes.tallies[lane].awaits_alarm() {
                lanes.awaiting_alarm.set(lane);
                lanes.set_deadline(lane, fault.status());
            }
        }
        (!faults.is_empty()).then_some(lanes)
    }

    fn set_deadline(&mut self, lane: usize, status: Status) {
        let deadline = self.tallies[lane].goal.deadline(status);
        self.deadlines.extend((deadline != u32::MAX).then_some(Reverse((deadline, lane))));
    }

    /// Takes the lanes in which an output has the opposite value, and gives whether that output is an alarm.
    #[inline]
    pub(super) fn observe(&mut self, vector: usize, output: usize, opposite: Lanes) -> bool {
        self.vector = vector;
        let is_alarm = output >= self.tallies[0].goal.first_alarm as usize;
        let news = opposite & if is_alarm { self.awaiting_alarm } else { self.counting };
        if !news.is_empty() {
            self.take_news(news, is_alarm);
        }
        is_alarm
    }

    fn take_news(&mut self, lanes: Lanes, is_alarm: bool) {
        let mut done = Lanes::NONE;
        for lane in lanes.iter() {
            let tally = &mut self.tallies[lane];
            if is_alarm {
                tally.ring(self.vector);
            } else {
                tally.count_detection(self.vector);
                if tally.has_all_detections() {
                    done.set(lane);
                }
            }
        }
        self.counting = self.counting & !done;
        if is_alarm {
            self.awaiting_alarm = self.awaiting_alarm & !lanes;
        }
    }

    /// Starts the time within which an alarm must ring. A deadline that a lane has already is earlier, and holds.
    pub(super) fn note_detected(&mut self, lanes: Lanes) {
        for lane in (lanes & self.awaiting_alarm).iter() {
            self.set_deadline(lane, Status::Detected { vector: self.vector as u32 });
        }
    }

    /// Ends a vector, and gives the lanes that still wait for something.
    pub(super) fn waiting(&mut self) -> Lanes {
        while let Some(&Reverse((deadline, lane))) = self.deadlines.peek()
            && deadline as usize <= self.vector
        {
            self.deadlines.pop();
            self.awaiting_alarm.0[lane / 64] &= !(1 << (lane % 64));
        }
        self.counting | self.awaiting_alarm
    }

    pub(super) fn report(&self, faults: &mut [&mut LiveFault]) {
        faults.iter_mut().zip(&self.tallies).for_each(|(fault, &tally)| fault.set_tally(tally));
    }
}
