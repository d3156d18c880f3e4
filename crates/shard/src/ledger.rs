//! How far each fault has come.

use serde::{Deserialize, Serialize};
use stuckat_netlist::Status;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Status")]
enum StatusData {
    Detected { vector: u32 },
    Potential,
    Undetected,
}

/// A fault part-way through a test: all that any worker needs to go on with it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Standing {
    /// The vectors that are behind it, or [`Self::DONE`].
    pub(crate) at: u32,
    /// The screen's verdict: from this vector on, the fault cannot show if its state is good.
    pub(crate) horizon: Option<u32>,
    #[serde(with = "StatusData")]
    pub(crate) status: Status,
    /// As [`LiveFault::differences`](stuckat_kernel::LiveFault::differences) gives them.
    pub(crate) differences: Vec<(u32, [u64; 2])>,
}

impl Standing {
    pub(crate) const DONE: u32 = u32::MAX;
    pub(crate) const FRESH: Self = Self { at: 0, horizon: None, status: Status::Undetected, differences: Vec::new() };

    pub(crate) fn done(status: Status) -> Self {
        Self { at: Self::DONE, status, ..Self::FRESH }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.at == Self::DONE
    }
}

/// The standing of each fault of a job. It only ever moves forward, so work that is done twice does no harm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ledger {
    standings: Vec<Standing>,
    vectors: u32,
    left: usize,
    fault_vectors: u64,
}

impl Ledger {
    /// Faults before the first of that many vectors.
    pub fn new(faults: usize, vectors: usize) -> Self {
        let first = if vectors == 0 { Standing::done(Status::Undetected) } else { Standing::FRESH };
        Self::of(vec![first; faults], vectors)
    }

    pub(crate) fn of(standings: Vec<Standing>, vectors: usize) -> Self {
        let (vectors, left) = (vectors as u32, standings.iter().filter(|standing| !standing.is_done()).count());
        let fault_vectors = standings.iter().map(|standing| u64::from(standing.at.min(vectors))).sum();
        Self { standings, vectors, left, fault_vectors }
    }

    /// The number of faults whose status is not final yet.
    pub fn left(&self) -> usize {
        self.left
    }

    /// The vectors that are behind each fault, summed. For a finished fault that is the whole test.
    pub fn fault_vectors(&self) -> u64 {
        self.fault_vectors
    }

    /// The answer, once no fault is left.
    pub fn statuses(&self) -> Option<Vec<Status>> {
        self.standings.iter().map(|standing| standing.is_done().then_some(standing.status)).collect()
    }

    pub(crate) fn standings(&self) -> &[Standing] {
        &self.standings
    }

    pub(crate) fn unfinished(&self) -> Vec<usize> {
        (0..self.standings.len()).filter(|&fault| !self.standings[fault].is_done()).collect()
    }

    /// Takes the standing if it is further on than the one on record, and says whether it was.
    pub(crate) fn advance(&mut self, fault: usize, standing: Standing) -> bool {
        let Some(old) = self.standings.get_mut(fault).filter(|old| old.at < standing.at) else { return false };
        self.fault_vectors += u64::from(standing.at.min(self.vectors) - old.at.min(self.vectors));
        self.left -= usize::from(standing.is_done());
        *old = Standing { horizon: old.horizon.filter(|_| !standing.is_done()), ..standing };
        true
    }

    pub(crate) fn set_horizon(&mut self, fault: usize, horizon: u32) {
        let standing = &mut self.standings[fault];
        if standing.differences.is_empty() && standing.at >= horizon {
            let done = Standing::done(standing.status);
            self.advance(fault, done);
        } else {
            standing.horizon = Some(horizon);
        }
    }
}
