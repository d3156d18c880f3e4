//! The provers' turns in a search on a circuit with flip-flops.

use std::time::{Duration, Instant};

use stuckat_anneal::Sequence;
use stuckat_core::RunError;
use stuckat_kernel::program::{Program, Site};
use stuckat_netlist::{FullScan, Logic, Test};
use stuckat_reasons::Reasons;
use stuckat_run::{Job, LiveFault};
use stuckat_solve::Verdict;
use stuckat_solve::sequential::{Invariants, Question};

use crate::combinational::{Fate, Setting, Settlement};
use crate::control::Alarm;
use crate::growing_test::GrowingTest;
use crate::options::Options;
use crate::workers::{Workers, scaled};

/// The faults that are asked about side by side.
const BATCH: usize = 16;
/// The work of a fault's first question, and of one share: a fixed part, and a part for each node. A share is about
/// what a round of the search takes.
const FIRST_BUDGET: [u64; 2] = [30_000_000, 30_000];
const SHARE: [u64; 2] = [30_000_000, 10_000];
/// Each question that runs out of work makes the next so many times longer.
const GROWTH: u64 = 4;
const MOST_QUESTIONS: u32 = 32;
/// The limits on the proofs with the flip-flops cut: conflicts for each fault, and a share of the time.
const CUT_CONFLICTS: u64 = 1000;
const CUT_TIME_SHARE: f64 = 0.25;
/// The limits on the good circuit's invariants: the work to find them, and the faults that share a solver.
const INVARIANT_BUDGET: [u64; 2] = [300_000_000, 100_000];
const FAULTS_A_SOLVER: usize = 24;
/// From X, so many cycles may precede the one that is asked about, within so many nodes in all.
const EARLIER_CYCLES: usize = 4;
const EARLIER_NODES: usize = 12_000;
/// The random vectors that bring the circuits out of X, where no test is kept.
const WARM_UP: usize = 256;
/// What it costs for each node to state a question.
const MITER_WORK: u64 = 100;

/// What a search is for.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// If not, it is enough to know that a fault has a test.
    pub(crate) keeps_test: bool,
    /// The vectors at the start in which a proof may not assume the held inputs.
    pub(crate) free_vectors: usize,
}

impl Aim {
    /// A test that begins with the given one, which need not obey the hold.
    pub(crate) fn test_after(given: &Test, held: &[(usize, bool)]) -> Self {
        let breaks_hold =
            |&vector: &usize| held.iter().any(|&(column, value)| given.vectors().get(vector, column) != value.into());
        Self { keeps_test: true, free_vectors: (0..given.len()).rev().find(breaks_hold).map_or(0, |last| last + 1) }
    }
}

/// How a step of the provers ended.
pub(crate) enum Turn {
    /// With these candidates for the next stretch of the test, which may be none.
    Found(Vec<Sequence>),
    /// They have used the work that they were allowed.
    Over,
    /// No fault is left to ask about, or no time.
    Done,
}

/// What is known of one fault.
#[derive(Clone, Copy, Default)]
struct Record {
    questions: u32,
    /// The questions that ran out of work.
    failures: u32,
    /// It has a test from the start. What is left to ask is whether it has one from the end of the test so far.
    is_testable: bool,
}

pub(crate) struct Prover<'a> {
    job: Job<'a>,
    options: &'a Options,
    aim: Aim,
    records: Vec<Record>,
    has_tried_cut: bool,
    /// The work that they may still do in this turn. A debt is carried over.
    credit: i64,
    time_taken: Duration,
    /// The faults that have no test from the start, by index.
    pub(crate) undetectable: Vec<usize>,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(job: &Job<'a>, options: &'a Options, aim: Aim) -> Self {
        let (records, undetectable) = (vec![Record::default(); job.faults().len()], Vec::new());
        Self {
            job: *job,
            options,
            aim,
            records,
            has_tried_cut: false,
            credit: 0,
            time_taken: Duration::ZERO,
            undetectable,
        }
    }

    pub(crate) fn allow(&mut self, shares: u64, program: &Program) {
        self.credit = self.credit.saturating_add_unsigned(shares.saturating_mul(scaled(SHARE, program)));
    }

    /// Asks about some of the undetected faults, and sets aside those that have no test.
    pub(crate) fn step(&mut self, workers: &mut Workers<'_>, growing: &mut GrowingTest) -> Result<Turn, RunError> {
        let began = Instant::now();
        let alarm = workers.alarm.within(self.options.prove_time.map(|limit| limit.saturating_sub(self.time_taken)));
        let turn = if workers.agree(alarm)?.is_some() {
            Turn::Done
        } else if !std::mem::replace(&mut self.has_tried_cut, true) {
            self.prove_cheaply(workers, growing, alarm.after_share(CUT_TIME_SHARE))?;
            self.prove_by_invariants(workers, growing, alarm.after_share(CUT_TIME_SHARE))?;
            Turn::Found(Vec::new())
        } else if self.credit > 0 {
            self.ask(workers, growing, alarm)?
        } else {
            Turn::Over
        };
        self.time_taken += began.elapsed();
        Ok(turn)
    }

    /// By structure, and then with the flip-flops cut: a fault that shows at no output and no flip-flop from any state
    /// never makes the two circuits part.
    fn prove_cheaply(
        &mut self,
        workers: &mut Workers<'_>,
        growing: &mut GrowingTest,
        alarm: Alarm<'_>,
    ) -> Result<(), RunError> {
        let (circuit, fault_of) = (self.job.circuit(), |index: usize| self.job.faults()[growing.rows[index]]);
        let reasons = Reasons::new(circuit, self.job.start(), |_| [false; 2]);
        let live = || growing.frontier.live.iter().map(LiveFault::index);
        // Only the first process knows which constants are merely assumed.
        let mut proved: Vec<usize> =
            workers.of_first_rank(live().filter(|&index| reasons.of(fault_of(index)).is_untestable()).collect())?;
        let open: Vec<usize> = live().filter(|index| proved.binary_search(index).is_err()).collect();

        let scan = FullScan::new(circuit);
        let program = Program::new(scan.circuit());
        let sites: Vec<Site> = open.iter().map(|&index| program.site(scan.fault(fault_of(index)))).collect();
        let setting = Setting::new(&program, self.lasting_holds(), &sites);
        let mut settlement = Settlement::by_random_vectors(&setting, workers, alarm)?;
        settlement.aim_at_open_faults(&setting, workers, (CUT_CONFLICTS, alarm))?;
        proved.extend(settlement.faults_that_are(Fate::Undetectable).map(|fault| open[fault]));
        proved.sort_unstable();
        growing.set_aside(&proved);
        self.undetectable.extend(proved);
        Ok(())
    }

    /// What detects a fault from X detects it from any two states, so a proof may then begin at the end of the test.
    /// Most flip-flops are known there, and the states that occur only at power-up are behind it.
    fn starts_unknown(&self) -> bool {
        self.job.start().iter().all(|&value| value == Logic::X)
    }

    /// With the flip-flops cut again, but only in the states that the good circuit may reach.
    fn prove_by_invariants(
        &mut self,
        workers: &mut Workers<'_>,
        growing: &mut GrowingTest,
        alarm: Alarm<'_>,
    ) -> Result<(), RunError> {
        let program = &**workers.subject.model.program();
        if self.starts_unknown() && !self.aim.keeps_test {
            let vectors = Sequence::random(program.input_nodes().len(), WARM_UP, &mut workers.random);
            growing.append(workers, &workers.subject.constrained(vectors))?;
        }
        let live = &growing.frontier.live;
        if live.is_empty() {
            return Ok(());
        }
        let (state, earlier_cycles) = match self.starts_unknown() {
            true => (&growing.frontier.good[..], EARLIER_CYCLES.min(EARLIER_NODES / program.node_count())),
            false => (self.job.start(), 0),
        };
        let limits = alarm.limits().with_most_work(scaled(INVARIANT_BUDGET, program));
        let invariants =
            Invariants::new(program, (state, self.lasting_holds()), earlier_cycles, (&limits, self.options.seed));
        let (groups, limits) = (Vec::from_iter(live.chunks(FAULTS_A_SOLVER)), alarm.limits());
        let hidden = workers.map(groups.len(), |_, group, _| {
            if limits.is_over() {
                return Vec::new();
            }
            let sites: Vec<Site> = groups[group].iter().map(LiveFault::site).collect();
            let faults = groups[group].iter().zip(invariants.hide(&sites, &limits));
            faults.filter(|&(_, is_hidden)| is_hidden).map(|(fault, _)| fault.index()).collect()
        })?;
        let proved: Vec<usize> = hidden.concat();
        growing.set_aside(&proved);
        self.undetectable.extend(proved);
        Ok(())
    }

    /// The held inputs, if they may be assumed in every cycle.
    fn lasting_holds(&self) -> &[(usize, bool)] {
        if self.aim.free_vectors == 0 { &self.options.held } else { &[] }
    }

    /// Asks the model checker about the faults that it has been asked about least.
    fn ask(
        &mut self,
        workers: &mut Workers<'_>,
        growing: &mut GrowingTest,
        alarm: Alarm<'_>,
    ) -> Result<Turn, RunError> {
        let (program, frontier) = (&**workers.subject.model.program(), &growing.frontier);
        let record_of = |fault: &LiveFault| self.records[fault.index()];
        let mut batch: Vec<&LiveFault> =
            frontier.live.iter().filter(|fault| record_of(fault).questions < MOST_QUESTIONS).collect();
        batch.sort_by_key(|fault| (record_of(fault).failures, record_of(fault).questions));
        let Some(fewest_failures) = batch.first().map(|fault| record_of(fault).failures) else { return Ok(Turn::Done) };
        batch.truncate(BATCH);
        batch.retain(|fault| record_of(fault).failures == fewest_failures);

        let budget = scaled(FIRST_BUDGET, program).saturating_mul(GROWTH.saturating_pow(fewest_failures));
        let (start, held, free_vectors) = (self.job.start(), &self.options.held[..], self.aim.free_vectors);
        let starts_unknown = self.starts_unknown();
        let answers = workers.map(batch.len(), |_, place, random| {
            let (fault, limits) = (batch[place], alarm.limits().with_most_work(budget));
            let (good, faulty) = (&frontier.good, &fault.faulty_state(&frontier.good));
            let from_end = Question { program, site: fault.site(), good, faulty, held, free_vectors: 0 };
            let question = match record_of(fault).is_testable {
                true => from_end,
                false if starts_unknown => Question { free_vectors, ..from_end },
                false => Question { good: start, faulty: start, free_vectors, ..from_end },
            };
            // This runs in a task, whose executor turns the panic back into an error.
            let verdict = question.decide(&limits, random.next_u64()).unwrap_or_else(|error| panic!("{error}"));
            (verdict, limits.work() + MITER_WORK * program.node_count() as u64)
        })?;

        let (mut tests, mut settled) = (Vec::new(), Vec::new());
        for (fault, (verdict, work)) in batch.iter().map(|fault| fault.index()).zip(answers) {
            let record = &mut self.records[fault];
            self.credit = self.credit.saturating_sub_unsigned(work);
            record.questions += 1;
            match verdict {
                Verdict::Unresolved => record.failures += 1,
                // The test has left for good the states that show it. Only a revision can help.
                Verdict::Undetectable if record.is_testable => record.questions = MOST_QUESTIONS,
                Verdict::Undetectable => {
                    self.undetectable.push(fault);
                    settled.push(fault);
                }
                Verdict::Test(test) => {
                    record.is_testable = !starts_unknown || free_vectors > 0;
                    settled.extend((!self.aim.keeps_test).then_some(fault));
                    tests.push(workers.subject.constrained(test));
                }
            }
        }
        settled.sort_unstable();
        growing.set_aside(&settled);
        Ok(Turn::Found(tests))
    }
}
