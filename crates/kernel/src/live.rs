//! A fault during simulation.

use stuckat_core::Settings;
use stuckat_netlist::Status;

use crate::program::{Program, Site};

/// How 64 neighbouring flip-flops differ from the good circuit's: the bits to flip on each rail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StateChunk {
    pub(crate) index: u32,
    pub(crate) rails: [u64; 2],
}

/// A fault, what the vectors so far did with it, and the flip-flops in which it differs from the good circuit.
#[derive(Clone, Debug)]
pub struct LiveFault {
    pub(crate) index: u32,
    pub(crate) site: Site,
    /// From this vector on, the fault cannot show if its state is good.
    pub(crate) horizon: u32,
    pub(crate) status: Status,
    /// Sorted, and none is zero, so equal states are equal lists.
    pub(crate) state: Vec<StateChunk>,
}

impl LiveFault {
    /// A fault that starts from the good state. `index` is the caller's own number for it.
    pub fn new(index: usize, site: Site) -> Self {
        Self { index: index as u32, site, horizon: u32::MAX, status: Status::Undetected, state: Vec::new() }
    }

    /// The number that it was given: its place in the job's list.
    pub fn index(&self) -> usize {
        self.index as usize
    }

    /// What the vectors so far did with it.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether every flip-flop holds the good circuit's value, X included.
    pub fn has_good_state(&self) -> bool {
        self.state.is_empty()
    }

    /// Whether the vectors from this one on can do nothing more with it.
    #[inline]
    pub fn is_finished(&self, settings: Settings, vector: usize) -> bool {
        (settings.drop_detected && self.status.is_detected())
            || (self.has_good_state() && vector >= self.horizon as usize)
    }

    /// The same fault with nothing found yet and the good state, to start at any vector.
    pub fn afresh(&self) -> Self {
        Self { status: Status::Undetected, state: Vec::new(), ..*self }
    }

    /// Goes on with what the same fault did over the vectors that follow.
    pub fn follow_with(&mut self, later: Self) {
        (self.status, self.state) = (self.status.merge(later.status), later.state);
    }

    /// The number of flip-flops that differ from the good circuit's.
    pub(crate) fn differing_flip_flops(&self) -> usize {
        self.state.iter().map(|chunk| (chunk.rails[0] | chunk.rails[1]).count_ones() as usize).sum()
    }

    /// From this vector on, the fault cannot show if its state is good.
    pub fn horizon(&self) -> u32 {
        self.horizon
    }

    /// How its state differs from the good one: the number of each run of 64 flip-flops, and the bits to flip on each
    /// of its two rails.
    pub fn differences(&self) -> impl Iterator<Item = (u32, [u64; 2])> + '_ {
        self.state.iter().map(|chunk| (chunk.index, chunk.rails))
    }

    /// The same fault as another process left it, or `None` if the differences do not fit the program.
    pub fn resumed(
        &self,
        program: &Program,
        horizon: u32,
        status: Status,
        differences: &[(u32, [u64; 2])],
    ) -> Option<Self> {
        let fits = |&(index, [a, b]): &(u32, [u64; 2])| {
            a | b != 0 && 64 * u64::from(index) + u64::from((a | b).ilog2()) < program.flip_flops as u64
        };
        let state = differences.iter().map(|&(index, rails)| StateChunk { index, rails }).collect();
        (differences.iter().all(fits) && differences.is_sorted_by(|a, b| a.0 < b.0)).then_some(Self {
            horizon,
            status,
            state,
            ..*self
        })
    }

    /// Whether a flip-flop is X in one circuit only.
    pub(crate) fn has_unknown_state(&self) -> bool {
        self.state.iter().any(|chunk| chunk.rails[0] != chunk.rails[1])
    }
}
