//! Finds out of each fault whether it has a test, with no thought of the test's length.

use std::sync::Mutex;

use stuckat_anneal::Sequence;
use stuckat_core::{RunError, lock};
use stuckat_solve::Verdict;
use stuckat_solve::combinational::{Block, Targeter};

use super::Setting;
use super::cover::{load_vectors, random_fill};
use crate::control::{Alarm, Milestone, Stop};
use crate::workers::Workers;

/// Random vectors end with the first block that detects fewer faults than this, or than one in so many of those left.
const FEWEST_GAINS: usize = 4;
const LEFT_PER_GAIN: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Open,
    /// By this vector first. The later that is, the harder the fault.
    Detected(usize),
    Undetectable,
}

pub(crate) struct Settlement {
    pub(super) vectors: Sequence,
    pub(super) fates: Vec<Fate>,
}

impl Settlement {
    /// Begins with random vectors, for as long as they pay.
    pub(crate) fn by_random_vectors(
        setting: &Setting<'_>,
        workers: &mut Workers<'_>,
        alarm: Alarm<'_>,
    ) -> Result<Self, RunError> {
        let mut settlement =
            Self { vectors: Sequence::new(setting.width()), fates: vec![Fate::Open; setting.sites.len()] };
        let (mut block, mut left) = (Block::new(setting.program), setting.sites.len());
        while left > 0 && workers.agree(alarm)?.is_none() {
            random_fill(&mut block, &setting.held, &mut workers.random);
            let gains = settlement.keep_what_detects(setting, &mut block, u64::MAX);
            left -= gains;
            if gains < FEWEST_GAINS.max(left / LEFT_PER_GAIN) {
                break;
            }
        }
        Ok(settlement)
    }

    pub(crate) fn faults_that_are(&self, fate: Fate) -> impl Iterator<Item = usize> {
        (0..self.fates.len()).filter(move |&fault| self.fates[fault] == fate)
    }

    pub(super) fn detected(&self) -> usize {
        self.fates.iter().filter(|fate| matches!(fate, Fate::Detected(_))).count()
    }

    /// One pass over the open faults, a block of them at a time. Says what cut it short, if anything did.
    pub(crate) fn aim_at_open_faults(
        &mut self,
        setting: &Setting<'_>,
        workers: &mut Workers<'_>,
        (conflicts, alarm): (u64, Alarm<'_>),
    ) -> Result<Option<Stop>, RunError> {
        let mut waiting: Vec<usize> = self.faults_that_are(Fate::Open).collect();
        // Neighbours often fall to one vector, so a block should not be spent on them.
        waiting.sort_by_cached_key(|_| workers.random.next_u64());
        let (mut block, limits, idle) = (Block::new(setting.program), alarm.limits(), Mutex::new(Vec::new()));
        loop {
            let open = std::iter::from_fn(|| waiting.pop()).filter(|&fault| self.fates[fault] == Fate::Open);
            let batch: Vec<usize> = open.take(Block::VECTORS).collect();
            let stop = workers.agree(alarm)?;
            if batch.is_empty() || stop.is_some() {
                return Ok(stop);
            }
            let verdicts = workers.map(batch.len(), |_, place, random| {
                let spare = lock(&idle).pop();
                let mut targeter = spare.unwrap_or_else(|| Targeter::new(setting.program, &setting.costs));
                let verdict = targeter.decide(&setting.held, setting.sites[batch[place]], (conflicts, &limits), random);
                lock(&idle).push(targeter);
                verdict
            })?;
            let mut tests = Sequence::new(setting.width());
            for (fault, verdict) in batch.into_iter().zip(verdicts) {
                match verdict {
                    Verdict::Test(test) => tests.append(&test),
                    Verdict::Undetectable => self.fates[fault] = Fate::Undetectable,
                    Verdict::Unresolved => {}
                }
            }
            if !tests.is_empty() {
                let loaded = load_vectors(&mut block, &tests, 0);
                self.keep_what_detects(setting, &mut block, loaded);
            }
            // With the flip-flops cut for a proof, these vectors are no test of the circuit.
            if workers.subject.model.circuit().flip_flops().is_empty() {
                let (detected, vectors) = (self.detected(), self.vectors.len());
                alarm.control.publish(Milestone { detected, vectors, ..alarm.control.latest() });
            }
        }
    }

    /// Keeps each of those vectors of the block that is the first to detect an open fault. Counts such faults.
    fn keep_what_detects(&mut self, setting: &Setting<'_>, block: &mut Block<'_>, loaded: u64) -> usize {
        let open: Vec<usize> = self.faults_that_are(Fate::Open).collect();
        let detections = block.detections(open.iter().map(|&fault| setting.sites[fault]));
        let first = |(fault, vectors): (usize, u64)| (vectors & loaded != 0).then(|| (vectors.trailing_zeros(), fault));
        let mut firsts: Vec<(u32, usize)> = open.into_iter().zip(detections).filter_map(first).collect();
        firsts.sort_unstable();
        for by_one_vector in firsts.chunk_by(|a, b| a.0 == b.0) {
            by_one_vector.iter().for_each(|&(_, fault)| self.fates[fault] = Fate::Detected(self.vectors.len()));
            self.vectors.push_with(|column| block.input(by_one_vector[0].0 as usize, column));
        }
        firsts.len()
    }
}
