//! Tells a rank that has frozen from one that has nothing to say. The others send rank 0 a beat every second.

use std::time::{Duration, Instant};

pub(super) const BETWEEN_BEATS: Duration = Duration::from_secs(1);

/// How long rank 0 has listened to each rank in vain.
pub(super) struct Silences {
    pub(super) patience: Duration,
    /// `None` for a rank that owes no more beats.
    by_rank: Vec<Option<Duration>>,
    last_look: Instant,
}

impl Silences {
    pub(super) fn new(ranks: usize, now: Instant) -> Self {
        let by_rank = (0..ranks).map(|rank| (rank > 0).then_some(Duration::ZERO)).collect();
        Self { patience: Duration::MAX, by_rank, last_look: now }
    }

    pub(super) fn heard(&mut self, rank: usize) {
        self.by_rank[rank].iter_mut().for_each(|silence| *silence = Duration::ZERO);
    }

    pub(super) fn excuse(&mut self, rank: usize) {
        self.by_rank[rank] = None;
    }

    /// A rank that has been silent for too long. While rank 0 was busy or suspended itself, it could hear nobody.
    pub(super) fn frozen(&mut self, now: Instant) -> Option<usize> {
        let listened = (now - std::mem::replace(&mut self.last_look, now)).min(BETWEEN_BEATS);
        self.by_rank.iter_mut().flatten().for_each(|silence| *silence += listened);
        self.by_rank.iter().position(|silence| silence.is_some_and(|silence| silence > self.patience))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_time_in_which_rank_0_listens_counts() {
        let start = Instant::now();
        let at = |seconds| start + Duration::from_secs(seconds);
        let mut silences = Silences { patience: Duration::from_secs(3), ..Silences::new(4, start) };
        silences.excuse(1);
        for seconds in [1, 600, 601] {
            assert_eq!(silences.frozen(at(seconds)), None);
            silences.heard(2);
        }
        assert_eq!(silences.frozen(at(602)), Some(3));
    }
}
