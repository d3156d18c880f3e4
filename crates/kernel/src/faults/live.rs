//! One fault on its way through a test.

use std::sync::Arc;

use stuckat_core::Settings;
use stuckat_netlist::{Logic, MemoryArray, Sightings, Status};

use super::detection::{Mismatch, MismatchKind};
use super::live_goals::Strike;
use super::tally::Tally;
use super::words::FaultyWords;
use crate::bits::ones;
use crate::program::Site;

/// How 64 neighbouring flip-flops of a faulty circuit differ from the good circuit's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StateDifference {
    /// Bit `b` of a rail stands for flip-flop `64 * chunk + b`.
    pub chunk: u32,
    /// The flip-flops that are 1 in only one of the two circuits, and those that are 0 in only one.
    pub flips: [u64; 2],
}

/// A fault in mid-test: how far it has come, its status so far, and the flip-flops and words in which its circuit differs.
///
/// That is all that is needed to go on with it, so any thread may do so, on any engine.
#[derive(Clone, Debug)]
pub struct LiveFault {
    index: u32,
    pub(crate) site: Site,
    observable_until: u32,
    status: Status,
    next_vector: u32,
    /// The vector at which it began, which is 0 unless it is a fork.
    first_vector: u32,
    /// Whether the [X screen](crate::screen::UnknownScreen) has shown that no later vector detects it.
    pub(crate) is_undetectable: bool,
    /// About how many events it causes in a vector. It only guides packing.
    pub(crate) events_per_vector: u16,
    /// For so many more rounds it is expected to have an X where the good circuit has none. It only guides packing.
    pub(crate) rounds_with_own_unknown: u8,
    /// Sorted by chunk, and none is zero, so equal states are equal lists.
    pub(crate) state: Vec<StateDifference>,
    /// One for each memory, unless none differs.
    pub(crate) words: Option<Arc<Vec<FaultyWords>>>,
    extras: Option<Box<Extras>>,
}

/// What few runs need. It is kept apart, so that a fault stays small.
#[derive(Clone, Debug, Default)]
struct Extras {
    syndrome: Vec<Mismatch>,
    tally: Option<Tally>,
    strike: Option<Strike>,
}

/// What a scheme may know and do.
impl LiveFault {
    /// Its place in the job's list of faults.
    #[inline]
    pub fn index(&self) -> usize {
        self.index as usize
    }

    /// What the vectors so far did with it.
    #[inline]
    pub fn status(&self) -> Status {
        self.status
    }

    /// The vector that it has to see next.
    #[inline]
    pub fn next_vector(&self) -> usize {
        self.next_vector as usize
    }

    /// Whether every flip-flop and memory holds the good circuit's value, X included.
    #[inline]
    pub fn has_good_state(&self) -> bool {
        self.state.is_empty() && self.words.is_none()
    }

    /// Whether the two faulty circuits hold the same values, given that they stand before the same vector.
    #[doc(hidden)]
    #[inline]
    pub fn has_state_of(&self, other: &Self) -> bool {
        self.state == other.state && self.words_as_numbers() == other.words_as_numbers()
    }

    /// Whether the rest of the test can do nothing more with it.
    #[inline]
    pub fn is_finished(&self, settings: Settings) -> bool {
        (settings.drop_detected && self.has_met_goal(self.next_vector()))
            || (self.is_undetectable && self.status != Status::Undetected)
            || self.observable_until == 0
            || (self.has_good_state() && self.next_vector >= self.observable_until)
    }

    /// A copy that starts at a later vector, on the guess that the fault will have the good state there.
    #[must_use]
    pub fn fork_at(&self, vector: usize) -> Self {
        let mut fork = Self::new(self.index(), self.site);
        self.tally().inspect(|tally| fork.set_goal(tally.goal, Sightings::NONE));
        Self {
            observable_until: self.observable_until,
            next_vector: vector as u32,
            first_vector: vector as u32,
            ..fork
        }
    }

    /// Takes over what a [fork](Self::fork_at) of it found, and moves on to where that is, if the guess was right.
    /// Otherwise it stays as it is, and gives false.
    pub fn join(&mut self, fork: Self) -> bool {
        let fits = fork.index == self.index && fork.first_vector == self.next_vector && self.has_good_state();
        if fits {
            self.take_over(fork);
        }
        fits
    }

    /// A copy that goes on from where this one is, with its state, but has seen nothing at the outputs.
    #[must_use]
    pub fn fork(&self) -> Self {
        let mut fork =
            Self { state: self.state.clone(), words: self.words.clone(), ..self.fork_at(self.next_vector()) };
        fork.pack_like(self);
        fork
    }

    /// Like [`join`](Self::join), for a [fork](Self::fork) of `origin`. The guess is that this one has come to the same
    /// vector as that, in the same state.
    pub fn join_after(&mut self, origin: &Self, fork: &Self) -> bool {
        let is_there = [origin.next_vector, fork.first_vector] == [self.next_vector; 2];
        let fits = [origin.index, fork.index] == [self.index; 2] && is_there && self.has_state_of(origin);
        if fits {
            self.take_over(fork.clone());
        }
        fits
    }

    fn take_over(&mut self, fork: Self) {
        self.pack_like(&fork);
        self.status = self.status.merge(fork.status);
        self.next_vector = fork.next_vector;
        self.state = fork.state;
        self.words = fork.words;
        self.is_undetectable = fork.is_undetectable;
        if let Some(later) = fork.extras {
            let extras = self.extras.get_or_insert_default();
            extras.syndrome.extend(later.syndrome);
            extras.tally.iter_mut().zip(later.tally).for_each(|(tally, later)| tally.append(later));
        }
    }
}

/// What the engines and the run need.
#[doc(hidden)]
impl LiveFault {
    /// A fault before the first vector.
    pub fn new(index: usize, site: Site) -> Self {
        Self {
            index: index as u32,
            site,
            observable_until: u32::MAX,
            status: Status::Undetected,
            next_vector: 0,
            first_vector: 0,
            is_undetectable: false,
            events_per_vector: 0,
            rounds_with_own_unknown: 0,
            state: Vec::new(),
            words: None,
            extras: None,
        }
    }

    #[inline]
    pub fn site(&self) -> Site {
        self.site
    }

    /// As [`SupportScreen::observable_until`](crate::screen::SupportScreen::observable_until) gave it, or `u32::MAX`.
    pub fn observable_until(&self) -> u32 {
        self.observable_until
    }

    pub fn set_observable_until(&mut self, vector: u32) {
        self.observable_until = vector;
    }

    /// Takes over what guides the packing of another copy of it.
    pub fn pack_like(&mut self, other: &Self) {
        self.events_per_vector = other.events_per_vector;
        self.rounds_with_own_unknown = other.rounds_with_own_unknown;
    }

    /// Says that its state and status are now those just before this vector.
    #[inline]
    pub fn set_next_vector(&mut self, vector: usize) {
        self.next_vector = vector as u32;
    }

    /// Takes a mismatch into its status.
    #[inline]
    pub fn note(&mut self, kind: MismatchKind, vector: usize) {
        self.merge_status(kind.status(vector));
    }

    #[inline]
    pub fn merge_status(&mut self, status: Status) {
        self.status = self.status.merge(status);
    }

    #[inline]
    pub fn add_to_syndrome(&mut self, vector: usize, output: usize, kind: MismatchKind) {
        let mismatch = Mismatch { vector: vector as u32, output: output as u32, kind };
        self.extras.get_or_insert_default().syndrome.push(mismatch);
    }

    /// The mismatches since the last call, in no particular order.
    pub fn take_syndrome(&mut self) -> Vec<Mismatch> {
        self.extras.as_mut().map_or_else(Vec::new, |extras| std::mem::take(&mut extras.syndrome))
    }

    #[inline]
    pub(crate) fn tally(&self) -> Option<&Tally> {
        self.extras.as_ref()?.tally.as_ref()
    }

    pub(crate) fn set_tally(&mut self, tally: Tally) {
        self.extras.get_or_insert_default().tally = Some(tally);
    }

    pub(crate) fn pending_strike(&self) -> Option<Strike> {
        self.extras.as_ref()?.strike
    }

    pub(crate) fn set_pending_strike(&mut self, strike: Strike) {
        self.extras.get_or_insert_default().strike = Some(strike);
    }

    pub fn state(&self) -> &[StateDifference] {
        &self.state
    }

    /// Replaces its state, unless the differences are out of order or are not of so many flip-flops.
    #[must_use]
    pub fn set_state(&mut self, flip_flops: usize, state: &[StateDifference]) -> bool {
        let fits = |&StateDifference { chunk, flips: [one, zero] }: &StateDifference| {
            one | zero != 0 && 64 * u64::from(chunk) + u64::from((one | zero).ilog2()) < flip_flops as u64
        };
        let is_valid = state.iter().all(fits) && state.is_sorted_by(|a, b| a.chunk < b.chunk);
        if is_valid {
            state.clone_into(&mut self.state);
        }
        is_valid
    }

    /// How its memories differ, as plain data. It is empty if they do not.
    pub fn words_as_numbers(&self) -> Vec<u64> {
        let mut numbers = Vec::new();
        self.each_memory().for_each(|words| words.write_numbers(&mut numbers));
        numbers
    }

    /// The inverse of that, unless the numbers do not fit those memories.
    #[must_use]
    pub fn set_words(&mut self, memories: &[MemoryArray], mut numbers: &[u64]) -> bool {
        self.words = None;
        if numbers.is_empty() {
            return true;
        }
        let words: Option<Vec<_>> =
            memories.iter().map(|array| FaultyWords::read_numbers(array, &mut numbers)).collect();
        self.words = words.map(Arc::new);
        self.words.is_some() && numbers.is_empty()
    }

    fn each_memory(&self) -> impl Iterator<Item = &FaultyWords> {
        self.words.iter().flat_map(|words| words.iter())
    }

    /// Each flip-flop that differs, in rising order, with whether each of its rails does.
    pub fn flipped_flip_flops(&self) -> impl Iterator<Item = (usize, [bool; 2])> + '_ {
        self.state.iter().flat_map(|&StateDifference { chunk, flips }| {
            let flip_flop = move |bit: usize| (64 * chunk as usize + bit, flips.map(|rail| rail >> bit & 1 == 1));
            ones(flips[0] | flips[1]).map(flip_flop)
        })
    }

    /// Gives its flip-flops the good values.
    pub fn clear_state(&mut self) {
        self.state.clear();
    }

    /// Makes one rail of a flip-flop differ. The flip-flops must come in rising order.
    #[inline]
    pub fn flip_rail(&mut self, flip_flop: usize, rail: usize) {
        let chunk = (flip_flop / 64) as u32;
        if self.state.last().is_none_or(|last| last.chunk != chunk) {
            debug_assert!(self.state.last().is_none_or(|last| last.chunk < chunk));
            self.state.push(StateDifference { chunk, flips: [0; 2] });
        }
        let last = self.state.len() - 1;
        self.state[last].flips[rail] |= 1 << (flip_flop % 64);
    }

    /// The faulty circuit's flip-flops, given the good circuit's at the same vector.
    pub fn faulty_state(&self, good: &[Logic]) -> Vec<Logic> {
        let mut state = good.to_vec();
        for (flip_flop, [flips_one, flips_zero]) in self.flipped_flip_flops() {
            let [is_one, is_zero] = good[flip_flop].rails();
            state[flip_flop] = Logic::from_rails([is_one != flips_one, is_zero != flips_zero]);
        }
        state
    }

    /// Whether a flip-flop is 0 in one circuit and 1 in the other.
    pub fn has_opposite_state(&self) -> bool {
        self.state.iter().any(|chunk| chunk.flips[0] & chunk.flips[1] != 0)
    }

    /// Whether a flip-flop is X in one circuit only, or a bit of a memory may be.
    #[inline]
    pub fn has_unknown_state(&self) -> bool {
        self.state.iter().any(|chunk| chunk.flips[0] != chunk.flips[1])
            || self.each_memory().any(FaultyWords::may_have_unknown)
    }
}
