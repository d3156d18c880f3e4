//! The rounds of a search, and the test that they build.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use stuckat_anneal::{Mutations, Sequence};
use stuckat_core::{Executor, Job, RunError};
use stuckat_kernel::{LiveFault, Program};
use stuckat_netlist::{Logic, SplitMix64, Vectors};

use crate::compaction::{omit, restore_best};
use crate::composer::{any_size, compose};
use crate::control::{Alarm, Control, Milestone, Stop};
use crate::crew::{Crew, Peers};
use crate::evolution::Phase;
use crate::frontier::{Frontier, span};
use crate::options::{Algorithm, Options};
use crate::restoration::{Finding, Variant, restore};
use crate::workbench::{Objective, Subject};

/// The share of the time limit after which the search gives way to compaction.
const SEARCH_SHARE: f64 = 0.88;
/// The share after which compaction ends too, which leaves time to write the files.
const COMPACTION_SHARE: f64 = 0.98;
/// Individuals for each long sequence that a round composes.
const INDIVIDUALS_PER_REPLAY: usize = 128;
const LONGEST_REPLAY: usize = 2048;
/// The first rounds detect much with little, so their sequences are short.
const FIRST_LENGTH: usize = 16;
/// Once activity finds nothing, it is tried only in one of this many rounds.
const ACTIVITY_PERIOD: u64 = 16;
/// The last compaction ends after this many restorations in a row that gain nothing.
const IDLE_RESTORATIONS: usize = 6;

/// A test, and how it was found.
#[derive(Clone, Debug)]
pub struct Generated {
    /// The job's own vectors, and then the new ones.
    pub vectors: Vectors,
    /// How many of the job's faults they detect.
    pub detected: usize,
    /// Why the search ended.
    pub stop: Stop,
    /// How many flip-flops were X at the start and at the end of every candidate.
    pub unknown_flip_flops: usize,
    /// The generations that were run.
    pub generations: u64,
    /// The individuals that were scored.
    pub individuals: u64,
    /// The time until the search ended.
    pub search_time: Duration,
    /// The time that the last compaction took.
    pub compaction_time: Duration,
    /// The test each time that it came to detect more.
    pub history: Vec<Milestone>,
}

/// Extends the job's test, which may be empty, so that it detects as many of the job's faults as the search can.
///
/// The job's own vectors are kept as they are, but its restarts are left out.
pub fn generate(
    job: &Job<'_>,
    options: &Options,
    executor: &dyn Executor,
    peers: Option<&dyn Peers>,
    control: &Control,
) -> Result<Generated, RunError> {
    let (began, circuit) = (Instant::now(), job.circuit());
    options.check(circuit.inputs().len())?;
    let deadline = |share| options.time_limit.and_then(|limit| began.checked_add(limit.mul_f64(share)));
    let mut settings = job.settings();
    settings.drop_detected = true;
    let subject = Subject { circuit, program: Program::new(circuit), settings, options };
    let alarm = Alarm { control, deadline: deadline(if options.compact { SEARCH_SHARE } else { COMPACTION_SHARE }) };
    let mut search = Search::new(job, Crew::new(&subject, alarm, executor, peers)?, began)?;
    let mut stop = search.run()?;
    let search_time = began.elapsed();
    if options.compact && stop != Stop::Interrupted {
        search.crew.alarm.deadline = deadline(COMPACTION_SHARE);
        search.compact_fully()?;
        stop = search.crew.agreed_stop()?.unwrap_or(stop);
    }
    // A pattern file needs a vector, even if none detects anything.
    if job.test().is_empty() && search.test.0.is_empty() {
        let vector = Sequence::random(circuit.inputs().len(), 1, &mut search.crew.random);
        search.append(&subject.constrained(vector))?;
    }
    let (mut vectors, new) = (job.test().vectors().clone(), search.test.0.to_vectors());
    (0..new.len()).map(|row| new.packed_row(row)).for_each(|(ones, unknowns)| vectors.push_packed(ones, unknowns));
    Ok(Generated {
        vectors,
        detected: search.detected(),
        stop,
        unknown_flip_flops: search.unknown.len(),
        generations: search.generations,
        individuals: search.individuals,
        search_time,
        compaction_time: began.elapsed() - search_time,
        history: search.history,
    })
}

struct Search<'a> {
    crew: Crew<'a>,
    options: &'a Options,
    began: Instant,
    given_vectors: usize,
    /// Where the job's own vectors end.
    origin: Frontier,
    /// The vectors after those, and what they detect.
    test: Finding,
    /// Where they end.
    frontier: Frontier,
    /// How often each fault has been the target.
    attempts: Vec<u32>,
    /// The flip-flops that nothing has brought out of X yet.
    unknown: Vec<usize>,
    generations: u64,
    individuals: u64,
    history: Vec<Milestone>,
}

impl<'a> Search<'a> {
    fn new(job: &Job<'_>, crew: Crew<'a>, began: Instant) -> Result<Self, RunError> {
        let Subject { program, options, .. } = crew.subject;
        let mut sites: Vec<_> = job.faults().iter().map(|&fault| program.site(fault)).collect();
        sites.sort_by_key(|&site| program.packing_key(site));
        let live = sites.iter().enumerate().map(|(index, &site)| LiveFault::new(index, site)).collect();
        let mut origin = Frontier { good: job.start().to_vec(), live };
        crew.advance(&mut origin, job.test().vectors().clone(), false)?;
        let is_unknown = |&flip_flop: &usize| job.start()[flip_flop] == Logic::X && origin.good[flip_flop] == Logic::X;
        Ok(Self {
            unknown: (0..job.start().len()).filter(is_unknown).collect(),
            crew,
            options,
            began,
            given_vectors: job.test().len(),
            frontier: origin.clone(),
            origin,
            test: (Sequence::new(job.circuit().inputs().len()), Vec::new()),
            attempts: vec![0; sites.len()],
            generations: 0,
            individuals: 0,
            history: Vec::new(),
        })
    }

    fn detected(&self) -> usize {
        self.attempts.len() - self.frontier.live.len()
    }

    fn run(&mut self) -> Result<Stop, RunError> {
        let borrows = self.options.algorithm != Algorithm::Plain;
        let (mut round, mut fruitful_round, mut compacted_len) = (0u64, 0u64, 0);
        let mut activity_pays = true;
        self.publish();
        loop {
            if let Some(stop) = self.stop()? {
                return Ok(stop);
            }
            if round - fruitful_round >= self.options.stall.saturating_add(fruitful_round) {
                return Ok(Stop::Stalled);
            }
            let (before, reach) = (self.detected(), FIRST_LENGTH << round.min(16));
            if activity_pays || round % ACTIVITY_PERIOD == 0 {
                self.evolve(None, reach)?;
                activity_pays = self.detected() > before;
            }
            if !activity_pays {
                let target = self.next_target();
                self.evolve(target, reach)?;
            }
            if borrows {
                self.replay(reach.min(LONGEST_REPLAY))?;
            }
            if borrows && self.options.compact && self.test.0.len() > compacted_len + compacted_len / 4 {
                self.restore()?;
                compacted_len = self.test.0.len();
            }
            round += 1;
            if self.detected() > before {
                fruitful_round = round;
            }
        }
    }

    fn generations_left(&self) -> u64 {
        self.options.generations.unwrap_or(u64::MAX) - self.generations
    }

    fn stop(&self) -> Result<Option<Stop>, RunError> {
        Ok(match self.crew.agreed_stop()? {
            None if self.frontier.live.is_empty() => Some(Stop::Complete),
            None if self.generations_left() == 0 => Some(Stop::Generations),
            stop => stop,
        })
    }

    /// The fault that has been tried least. One whose effect is in a flip-flop already gets more turns.
    fn next_target(&mut self) -> Option<usize> {
        let random = &mut self.crew.random;
        let turn = |fault: &&LiveFault| {
            let tries = u64::from(self.attempts[fault.index()]) + 1;
            (if fault.has_opposite_state() { tries } else { 4 * tries }, random.next_u64())
        };
        let target = self.frontier.live.iter().min_by_key(turn)?.index();
        self.attempts[target] += 1;
        Some(target)
    }

    /// Evolves sequences for a target, or else for activity, and simulates the best.
    fn evolve(&mut self, target: Option<usize>, reach: usize) -> Result<(), RunError> {
        if self.stop()?.is_some() {
            return Ok(());
        }
        let longest = self.options.mutations.longest.min(reach);
        let longest = longest.min(FIRST_LENGTH * any_size(longest / FIRST_LENGTH, &mut self.crew.random));
        let phase = Phase {
            objective: Objective {
                good: &self.frontier.good,
                target: target.and_then(|fault| self.frontier.find(fault)),
            },
            test: &self.test.0,
            mutations: Mutations { longest, ..self.options.mutations },
            generations: self.generations_left().min(self.options.phase_generations as u64) as usize,
            alarm: self.crew.alarm,
        };
        let evolved = match self.options.algorithm {
            Algorithm::Anneal => phase.anneal(&mut self.crew)?,
            Algorithm::Full | Algorithm::Plain => phase.evolve(&mut self.crew)?,
        };
        self.generations += evolved.generations as u64;
        self.individuals += evolved.individuals as u64;
        self.simulate(evolved.champions.len(), |_, index, _| evolved.champions[index].clone())
    }

    /// A generation of long sequences, which are scored by the faults that they detect.
    fn replay(&mut self, len: usize) -> Result<(), RunError> {
        if self.stop()?.is_some() {
            return Ok(());
        }
        let (subject, count) = (self.crew.subject, self.options.population.div_ceil(INDIVIDUALS_PER_REPLAY));
        self.generations += 1;
        self.individuals += count as u64;
        self.simulate(count, |test, _, random| subject.constrained(compose(test, len, random)))
    }

    /// Simulates candidates against all the faults left, and appends those that detect some, best first.
    fn simulate(
        &mut self,
        count: usize,
        candidate: impl Fn(&Sequence, usize, &mut SplitMix64) -> Sequence + Sync,
    ) -> Result<(), RunError> {
        let (test, frontier, alarm, compact) = (&self.test.0, &self.frontier, self.crew.alarm, self.options.compact);
        let results = self.crew.map(count, |bench, index, random| {
            let (mut sequence, mut end) = (candidate(test, index, random), frontier.clone());
            let detections = bench.advance(&mut end, &sequence, alarm);
            let known = self.unknown.iter().copied().filter(|&flip_flop| end.good[flip_flop] != Logic::X).collect();
            sequence.truncate(span(&detections));
            let finding = (sequence, detections);
            let trimmed =
                compact.then(|| restore(bench, frontier, &finding, Variant { cuts: 2, jitter: 0 }, alarm, random));
            (trimmed.flatten().unwrap_or(finding), known)
        })?;
        let (mut findings, known): (Vec<Finding>, Vec<Vec<usize>>) = results.into_iter().unzip();
        self.unknown.retain(|flip_flop| known.iter().all(|known| known.binary_search(flip_flop).is_err()));
        findings.sort_by_key(|(sequence, detections)| (Reverse(detections.len()), sequence.len()));
        for (place, (mut sequence, claims)) in findings.into_iter().enumerate() {
            let mut claimed = self.frontier.only(&claims);
            if claimed.live.is_empty() {
                continue;
            }
            // All but the first now start from another state than the one that they were found for.
            if place > 0 {
                if self.crew.agreed_stop()?.is_some() {
                    break;
                }
                sequence.truncate(span(&self.crew.advance(&mut claimed, sequence.to_vectors(), false)?));
            }
            self.append(&sequence)?;
        }
        self.publish();
        Ok(())
    }

    fn append(&mut self, sequence: &Sequence) -> Result<(), RunError> {
        let detections = self.crew.advance(&mut self.frontier, sequence.to_vectors(), false)?;
        self.test.1.extend(detections.into_iter().map(|(fault, vector)| (fault, self.test.0.len() + vector)));
        self.test.0.append(sequence);
        Ok(())
    }

    fn restore(&mut self) -> Result<(), RunError> {
        match restore_best(&mut self.crew, &self.origin, &self.test)? {
            Some((sequence, _)) => self.adopt(sequence),
            None => Ok(()),
        }
    }

    fn compact_fully(&mut self) -> Result<(), RunError> {
        let mut idle = 0;
        while idle < IDLE_RESTORATIONS && self.crew.agreed_stop()?.is_none() {
            let before = self.test.0.len();
            self.restore()?;
            idle = if self.test.0.len() + before / 200 < before { 0 } else { idle + 1 };
        }
        // Omission goes on until its alarm rings, and simulating what it leaves needs time too.
        let deadline = self.crew.alarm.deadline;
        self.crew.alarm.deadline = deadline.map(|end| end - end.saturating_duration_since(Instant::now()) / 4);
        let shorter = omit(&mut self.crew, &self.origin, &self.test)?;
        self.crew.alarm.deadline = deadline;
        self.adopt(shorter)
    }

    /// Makes a sequence the test, if simulating it shows that it loses no fault. It may well gain some.
    fn adopt(&mut self, sequence: Sequence) -> Result<(), RunError> {
        let mut frontier = self.origin.clone();
        let detections = self.crew.advance(&mut frontier, sequence.to_vectors(), true)?;
        let loses_none = self.test.1.iter().all(|&(fault, _)| frontier.find(fault).is_none());
        if self.crew.agreed_stop()?.is_none() && loses_none {
            (self.test, self.frontier) = ((sequence, detections), frontier);
            self.publish();
        }
        Ok(())
    }

    fn publish(&mut self) {
        let (time, vectors) = (self.began.elapsed(), self.given_vectors + self.test.0.len());
        let milestone = Milestone { time, generation: self.generations, detected: self.detected(), vectors };
        if self.history.last().is_none_or(|last| last.detected < milestone.detected) {
            self.history.push(milestone);
        }
        self.crew.alarm.control.publish(milestone);
    }
}
