//! Runs several engines on a few threads until one of them has an answer.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use stuckat_anneal::Sequence;
use stuckat_core::{Executor, RunError, lock};

use crate::model::Model;
use crate::pair::Stimulus;

/// The least work of one turn, so that an engine's memory stays in the cache for a while.
const SHORTEST_TURN: u64 = 500_000;

/// What the engines share: when to stop, and what they have learnt short of an answer.
#[derive(Debug, Default)]
pub(crate) struct Board {
    pub(crate) deadline: Option<Instant>,
    pub(crate) is_won: AtomicBool,
    /// No trace of this many vectors or fewer shows a difference.
    pub(crate) bound: AtomicUsize,
    pub(crate) inner_difference: AtomicBool,
    pub(crate) candidates: AtomicU64,
}

impl Board {
    pub(crate) fn is_over(&self) -> bool {
        self.is_won.load(Relaxed) || is_past(self.deadline)
    }
}

pub(crate) fn is_past(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

pub(crate) enum Finding {
    /// The model's output is never true.
    Proof,
    /// The model's output is true at the end of this trace.
    Trace(Sequence),
    /// The circuits differ at the end of this stimulus.
    Stimulus(Stimulus),
    /// A smaller model that does the same, and the depth of the induction that proved so.
    Smaller(Model, usize),
}

pub(crate) enum Step {
    /// No answer yet, after this much work.
    Worked(u64),
    Found(Finding),
    /// This engine can do no more.
    GaveUp,
}

pub(crate) trait Engine: Send {
    /// The name that reports give it.
    fn name(&self) -> &'static str;

    /// Does a little more. Work is counted, not timed, in units of very roughly a nanosecond, so that one thread
    /// takes the same turns on any machine.
    fn step(&mut self) -> Step;
}

/// An engine, with its share of the work.
pub(crate) struct Runner<'a> {
    engine: Box<dyn Engine + 'a>,
    share: u64,
    work: u64,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(engine: impl Engine + 'a, share: u64) -> Self {
        Self { engine: Box::new(engine), share, work: 0 }
    }

    fn take_turn(&mut self, board: &Board) -> Step {
        let mut turn = 0;
        while turn < SHORTEST_TURN && !board.is_over() {
            match self.engine.step() {
                Step::Worked(work) => turn += work.max(1),
                end => return end,
            }
        }
        Step::Worked(turn)
    }
}

/// The first finding and its engine's name, or `None` if time runs out or every engine gives up.
pub(crate) fn race(
    runners: Vec<Runner<'_>>,
    board: &Board,
    executor: &dyn Executor,
) -> Result<Option<(Finding, &'static str)>, RunError> {
    let threads = runners.len();
    let (waiting, winner) = (Mutex::new(runners), Mutex::new(None));
    let furthest_behind = || {
        let mut waiting = lock(&waiting);
        let place = (0..waiting.len()).min_by_key(|&place| waiting[place].work / waiting[place].share)?;
        Some(waiting.remove(place))
    };
    executor.team(threads, &|_| {
        while !board.is_over()
            && let Some(mut runner) = furthest_behind()
        {
            match runner.take_turn(board) {
                Step::Worked(work) => {
                    runner.work += work;
                    lock(&waiting).push(runner);
                }
                Step::Found(finding) => {
                    let mut winner = lock(&winner);
                    // An answer beats a smaller model that came just before it.
                    if matches!(*winner, None | Some((Finding::Smaller(..), _))) {
                        *winner = Some((finding, runner.engine.name()));
                    }
                    board.is_won.store(true, Relaxed);
                }
                Step::GaveUp => {}
            }
        }
    })?;
    board.is_won.store(false, Relaxed);
    Ok(lock(&winner).take())
}
