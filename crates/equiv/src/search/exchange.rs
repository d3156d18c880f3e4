//! What the two circuits' threads hand each other. One thread that runs both circuits uses it alike.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use stuckat_core::Member;
use stuckat_kernel::simd::Lanes;

use super::lane_inputs::{PARTS, PackedCandidates};
use super::scores::Differences;

/// Written by one thread, and read after the next barrier. So nobody ever waits for its lock.
/// It has cache lines of its own, which keeps one thread's writes from slowing the other.
#[derive(Debug, Default)]
#[repr(align(128))]
pub(super) struct Mailbox<T>(RwLock<T>);

impl<T> Mailbox<T> {
    pub(super) fn read(&self) -> RwLockReadGuard<'_, T> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn write(&self) -> RwLockWriteGuard<'_, T> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What one circuit's watched nets did over a window of vectors: at the even vectors, and at the odd ones.
pub(super) type Record = [Mailbox<Vec<Lanes>>; 2];

/// The memory that the two sides of one search share.
#[derive(Debug, Default)]
pub(crate) struct Exchange {
    pub(super) candidates: [Mailbox<PackedCandidates>; PARTS],
    /// For the even windows and for the odd ones, each side's record. One is compared while the next is written.
    pub(super) records: [[Record; 2]; 2],
    /// What each side found at the vectors that it compared.
    pub(super) differences: [Mailbox<Differences>; 2],
    /// For the even ballots and for the odd ones, each side's vote. One may be cast before the last has been read.
    votes: [[AtomicBool; 2]; 2],
}

/// A thread's place in a search: alone with both sides, or with one side in a team of two.
pub(super) struct Role<'m> {
    member: Option<&'m Member<'m>>,
    ballots: usize,
}

impl<'m> Role<'m> {
    pub(super) fn new(member: Option<&'m Member<'m>>) -> Self {
        Self { member, ballots: 0 }
    }

    pub(super) fn sides(&self) -> Range<usize> {
        self.member.map_or(0..2, |member| member.index()..member.index() + 1)
    }

    /// Waits for the other thread, and gives whether either has voted yes.
    pub(super) fn either(&mut self, vote: bool, exchange: &Exchange) -> bool {
        let Some(member) = self.member else { return vote };
        let votes = &exchange.votes[self.ballots % 2];
        self.ballots += 1;
        // Votes seldom change, and one that is not written stays in both threads' caches.
        if votes[member.index()].load(Relaxed) != vote {
            votes[member.index()].store(vote, Relaxed);
        }
        member.barrier();
        votes.iter().any(|vote| vote.load(Relaxed))
    }

    /// Waits for the other thread.
    pub(super) fn meet(&self) {
        if let Some(member) = self.member {
            member.barrier();
        }
    }
}
