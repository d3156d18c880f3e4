//! Which faults share a group. One that floods the circuit, or that needs two rails, would slow down the quiet ones.

use std::cmp::Reverse;

use super::simulator::cut_evenly;
use crate::faults::LiveFault;
use crate::simd::Lanes;

/// A few faults that each cause so many events in a vector are enough to make a group take straight-line code.
const BUSY_EVENTS: u16 = 40;

impl LiveFault {
    /// Whether it causes so many events that its group is likely to take straight-line code.
    #[doc(hidden)]
    #[inline]
    pub fn is_costly(&self) -> bool {
        self.events_per_vector >= BUSY_EVENTS
    }
}

/// Gives the places of each group's faults, with the costly groups last. Neighbours stay together where they can.
pub(super) fn pack<'f>(
    faults: impl Iterator<Item = (u32, &'f LiveFault)>,
    has_unknown: bool,
    threads: usize,
) -> Vec<Vec<u32>> {
    let (mut single_rail, mut dual_rail) = (Vec::new(), Vec::new());
    for (place, fault) in faults {
        let has_own_unknown = if has_unknown { fault.rounds_with_own_unknown > 0 } else { fault.has_unknown_state() };
        if has_own_unknown { dual_rail.push(place) } else { single_rail.push((place, fault.events_per_vector)) }
    }
    let least_costly = least_costly(&single_rail, dual_rail.len());
    let (mut quiet, mut costly) = (Vec::new(), Vec::new());
    for (place, events) in single_rail {
        if events < least_costly { quiet.push(place) } else { costly.push(place) }
    }
    costly.append(&mut dual_rail);

    let groups_for = |faults: usize| faults.div_ceil(Lanes::COUNT);
    let groups_together = groups_for(quiet.len() + costly.len());
    if groups_together >= threads && groups_for(quiet.len()) + groups_for(costly.len()) == groups_together {
        [quiet, costly].iter().flat_map(|places| cut_evenly(places, Lanes::COUNT, 1)).collect()
    } else {
        cut_evenly(&[quiet, costly].concat(), Lanes::COUNT, threads)
    }
}

/// The fewest events with which a fault goes among the costly ones.
///
/// Straight-line code costs the same whatever its lanes hold, so the last costly group is filled with the next busiest.
fn least_costly(single_rail: &[(u32, u16)], dual_rail: usize) -> u16 {
    let busy = single_rail.iter().filter(|&&(_, events)| events >= BUSY_EVENTS).count();
    let room = (busy + dual_rail).next_multiple_of(Lanes::COUNT) - dual_rail;
    if room == 0 || room >= single_rail.len() {
        return BUSY_EVENTS;
    }
    let mut events: Vec<u16> = single_rail.iter().map(|&(_, events)| events).collect();
    let (_, busiest_left_out, _) = events.select_nth_unstable_by_key(room, |&events| Reverse(events));
    *busiest_left_out + 1
}
