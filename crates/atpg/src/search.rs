//! The rounds of a search.

use std::cmp::Reverse;
use std::time::Instant;

use stuckat_anneal::Sequence;
use stuckat_core::RunError;
use stuckat_netlist::{Logic, SplitMix64};
use stuckat_run::{Job, LiveFault};

use crate::compaction::{VARIANTS, restore_best};
use crate::composer::{any_size, compose};
use crate::control::{Milestone, Stop};
use crate::evolution::Phase;
use crate::frontier::{part, span};
use crate::growing_test::GrowingTest;
use crate::options::{Algorithm, Options};
use crate::prover::{Aim, Prover, Turn};
use crate::restoration::{Finding, Variant, restore};
use crate::workbench::Objective;
use crate::workers::Workers;

/// A generation of long sequences has one for each this many individuals of the population.
const INDIVIDUALS_PER_REPLAY: usize = 128;
const LONGEST_REPLAY: usize = 2048;
/// The first rounds detect much with little, so their sequences are short. The length doubles with each round.
const FIRST_LENGTH: usize = 16;
/// Once activity finds nothing, it is tried only in one of this many rounds.
const ACTIVITY_PERIOD: u64 = 16;
/// The first rounds detect the easy faults for less than it costs to ask a prover about them.
const ROUNDS_BEFORE_PROOFS: u64 = 3;
/// The provers' work after the last round. A round that finds nothing earns them one share for each such in a row.
const LAST_SHARES: u64 = 16;
/// How a candidate is trimmed before it is appended.
const TRIM: Variant = Variant { cuts: 2, jitter: 0 };

pub(crate) struct Search<'a> {
    pub(crate) workers: Workers<'a>,
    pub(crate) growing: GrowingTest,
    pub(crate) prover: Option<Prover<'a>>,
    /// The flip-flops that nothing has brought out of X yet.
    pub(crate) unknown: Vec<usize>,
    pub(crate) generations: u64,
    pub(crate) individuals: u64,
    pub(crate) history: Vec<Milestone>,
    options: &'a Options,
    began: Instant,
    given_vectors: usize,
    /// How often each fault has been the target.
    attempts: Vec<u32>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(job: &Job<'a>, workers: Workers<'a>, aim: Aim, began: Instant) -> Result<Self, RunError> {
        let mut growing = GrowingTest::new(job, &workers)?;
        let saved = workers.alarm.control.state().map(|state| (state.sequence(), state.generations));
        let saved = workers.of_first_rank(saved)?;
        saved.iter().try_for_each(|(sequence, _)| growing.force(&workers, sequence))?;
        let is_unknown = |&flip_flop: &usize| [job.start()[flip_flop], growing.origin.good[flip_flop]] == [Logic::X; 2];
        Ok(Self {
            unknown: (0..job.start().len()).filter(is_unknown).collect(),
            options: workers.subject.options,
            prover: workers.subject.options.prove.then(|| Prover::new(job, workers.subject.options, aim)),
            workers,
            growing,
            generations: saved.map_or(0, |(_, generations)| generations),
            individuals: 0,
            history: Vec::new(),
            began,
            given_vectors: job.test().len(),
            attempts: vec![0; job.faults().len()],
        })
    }

    pub(crate) fn run(&mut self) -> Result<Stop, RunError> {
        let borrows = self.options.algorithm != Algorithm::Plain;
        // What detects a fault from X detects it from any state, so a test from X never has to go back.
        let may_be_trapped = self.growing.origin.good.iter().any(|&value| value != Logic::X);
        let (mut round, mut fruitful_round, mut compacted_len) = (0u64, 0u64, 0);
        let mut activity_pays = true;
        loop {
            self.publish();
            let (before, reach) = (self.growing.detected(), FIRST_LENGTH << round.min(16));
            let idle_rounds = round - fruitful_round;
            let is_stalled = idle_rounds >= self.options.stall.saturating_add(fruitful_round);
            match self.stop()?.or(is_stalled.then_some(Stop::Stalled)) {
                Some(stop @ (Stop::Stalled | Stop::Generations)) => return self.finish_proofs(stop),
                Some(stop) => return Ok(stop),
                None => {}
            }
            if activity_pays || round % ACTIVITY_PERIOD == 0 {
                self.evolve(None, reach)?;
                activity_pays = self.growing.detected() > before;
            }
            if !activity_pays {
                let target = self.next_target();
                self.evolve(target, reach)?;
            }
            if borrows {
                if may_be_trapped && idle_rounds % 2 == 1 {
                    self.revise(reach.min(LONGEST_REPLAY))?;
                } else {
                    self.replay(reach.min(LONGEST_REPLAY))?;
                }
                if self.options.compact && self.growing.sequence().len() > compacted_len + compacted_len / 4 {
                    restore_best(&mut self.workers, &mut self.growing, VARIANTS)?;
                    compacted_len = self.growing.sequence().len();
                }
            }
            round += 1;
            if self.growing.detected() > before {
                fruitful_round = round;
            }
            if round > fruitful_round || round >= ROUNDS_BEFORE_PROOFS {
                self.prove(round - fruitful_round)?;
            }
        }
    }

    /// Gives the provers a turn with so many shares of work, and tries the tests that they find. Says whether they
    /// have more to do.
    fn prove(&mut self, shares: u64) -> Result<bool, RunError> {
        let Some(prover) = &mut self.prover else { return Ok(false) };
        prover.allow(shares, self.workers.subject.model.program());
        while let Some(prover) = &mut self.prover {
            match prover.step(&mut self.workers, &mut self.growing)? {
                Turn::Found(tests) => self.simulate(tests.len(), |_, index, _| tests[index].clone())?,
                Turn::Over => return Ok(true),
                Turn::Done => break,
            }
        }
        Ok(false)
    }

    /// After the search has ended. If it stalled, the provers go on for as long as a clock allows.
    fn finish_proofs(&mut self, stop: Stop) -> Result<Stop, RunError> {
        let goes_on = stop == Stop::Stalled && self.options.time_limit.or(self.options.prove_time).is_some();
        while self.prove(LAST_SHARES)? && goes_on {}
        Ok(self.stop()?.unwrap_or(stop))
    }

    fn generations_left(&self) -> u64 {
        self.options.generations.unwrap_or(u64::MAX).saturating_sub(self.generations)
    }

    fn stop(&self) -> Result<Option<Stop>, RunError> {
        Ok(match self.workers.agreed_stop()? {
            None if self.growing.frontier.live.is_empty() => Some(Stop::Complete),
            None if self.generations_left() == 0 => Some(Stop::Generations),
            stop => stop,
        })
    }

    /// The fault that has been tried least. One whose effect is in a flip-flop already gets more turns.
    fn next_target(&mut self) -> Option<usize> {
        let random = &mut self.workers.random;
        let turn = |fault: &&LiveFault| {
            let tries = u64::from(self.attempts[fault.index()]) + 1;
            (if fault.has_opposite_state() { tries } else { 4 * tries }, random.next_u64())
        };
        let target = self.growing.frontier.live.iter().min_by_key(turn)?.index();
        self.attempts[target] += 1;
        Some(target)
    }

    /// Evolves sequences for a target, or else for activity, and simulates the best.
    fn evolve(&mut self, target: Option<usize>, reach: usize) -> Result<(), RunError> {
        if self.stop()?.is_some() {
            return Ok(());
        }
        let (longest, frontier) = (self.options.longest.min(reach), &self.growing.frontier);
        let longest = longest.min(FIRST_LENGTH * any_size(longest.div_ceil(FIRST_LENGTH), &mut self.workers.random));
        let phase = Phase {
            objective: Objective { good: &frontier.good, target: target.and_then(|fault| frontier.find(fault)) },
            test: self.growing.sequence(),
            mutations: self.options.mutations(longest),
            generations: self.generations_left().min(self.options.phase_generations as u64) as usize,
            alarm: self.workers.alarm,
        };
        let evolved = match self.options.algorithm {
            Algorithm::Anneal => phase.anneal(&mut self.workers)?,
            Algorithm::Full | Algorithm::Plain => phase.evolve(&mut self.workers)?,
        };
        self.generations += evolved.generations as u64;
        self.individuals += evolved.individuals as u64;
        self.simulate(evolved.champions.len(), |_, index, _| evolved.champions[index].clone())
    }

    /// Counts a generation of long sequences and gives its size, unless the search is over.
    fn begin_long_generation(&mut self) -> Result<Option<usize>, RunError> {
        let count = self.options.population.div_ceil(INDIVIDUALS_PER_REPLAY);
        Ok(self.stop()?.is_none().then(|| {
            self.generations += 1;
            self.individuals += count as u64;
            count
        }))
    }

    /// A generation of long sequences, which are scored by the faults that they detect.
    fn replay(&mut self, len: usize) -> Result<(), RunError> {
        let (subject, Some(count)) = (self.workers.subject, self.begin_long_generation()?) else { return Ok(()) };
        self.simulate(count, |test, _, random| subject.constrained(compose(test, len, random)))
    }

    /// A generation of whole tests, each with a new stretch somewhere. A circuit without a reset may never get back to
    /// the states that the test has left behind.
    fn revise(&mut self, len: usize) -> Result<(), RunError> {
        let Some(count) = self.begin_long_generation()? else { return Ok(()) };
        let (growing, test, alarm) = (&self.growing, self.growing.sequence(), self.workers.alarm);
        let revisions = self.workers.map(count, |bench, _, random| {
            let from = if random.next_bool() { random.below(test.len()) } else { any_size(test.len(), random) - 1 };
            let stretch = bench.subject.constrained(compose(test, any_size(len, random), random));
            let resume = if random.next_bool() { from } else { test.len().min(from + stretch.len()) };
            let mut revised = part(test, 0..from);
            revised.append(&stretch);
            revised.insert_from(revised.len(), test, resume..test.len());
            let detections = bench.advance(&mut growing.origin.clone(), &revised, alarm);
            revised.truncate(span(&detections));
            (detections.len() > growing.test.1.len()).then_some((revised, detections.len()))
        })?;
        let best = revisions.into_iter().flatten().max_by_key(|(revised, count)| (*count, Reverse(revised.len())));
        best.map_or(Ok(()), |(revised, _)| self.growing.replace(&self.workers, revised))
    }

    /// Simulates candidates against all the faults left, and appends those that detect some, best first.
    fn simulate(
        &mut self,
        count: usize,
        candidate: impl Fn(&Sequence, usize, &mut SplitMix64) -> Sequence + Sync,
    ) -> Result<(), RunError> {
        let (growing, alarm, compact) = (&self.growing, self.workers.alarm, self.options.compact);
        let results = self.workers.map(count, |bench, index, random| {
            if alarm.rings() {
                return None;
            }
            let (mut sequence, mut end) = (candidate(growing.sequence(), index, random), growing.frontier.clone());
            let detections = bench.advance(&mut end, &sequence, alarm);
            let known = self.unknown.iter().copied().filter(|&flip_flop| end.good[flip_flop] != Logic::X).collect();
            sequence.truncate(span(&detections));
            let finding = (sequence, detections);
            let trimmed = if compact { restore(bench, &growing.frontier, &finding, TRIM, alarm, random) } else { None };
            Some((trimmed.unwrap_or(finding), known))
        })?;
        let (mut findings, known): (Vec<Finding>, Vec<Vec<usize>>) = results.into_iter().flatten().unzip();
        self.unknown.retain(|flip_flop| known.iter().all(|known| known.binary_search(flip_flop).is_err()));
        findings.sort_by_key(|(sequence, detections)| (Reverse(detections.len()), sequence.len()));
        for (place, (mut sequence, claims)) in findings.into_iter().enumerate() {
            let claimed = self.growing.frontier.only(&claims);
            if claimed.live.is_empty() {
                continue;
            }
            // All but the first now start from another state than the one that they were found for.
            if place > 0 {
                let Some((_, detections)) = self.workers.try_advance(claimed, &sequence)? else { break };
                sequence.truncate(span(&detections));
            }
            self.growing.append(&self.workers, &sequence)?;
            self.publish();
            if self.workers.agreed_stop()?.is_some() {
                break;
            }
        }
        Ok(())
    }

    pub(crate) fn publish(&mut self) {
        let (time, vectors) = (self.began.elapsed(), self.given_vectors + self.growing.sequence().len());
        let milestone = Milestone { time, generation: self.generations, detected: self.growing.detected(), vectors };
        if self.history.last().is_none_or(|last| last.detected < milestone.detected) {
            self.history.push(milestone);
        }
        self.workers.alarm.control.publish(milestone);
        self.workers.alarm.control.publish_state(self.growing.sequence(), self.generations);
    }
}
