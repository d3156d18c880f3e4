//! Runs several engines on a few threads until one of them has an answer.

use std::sync::Mutex;

use stuckat_anneal::Sequence;
use stuckat_core::{Executor, RunError, lock};

use crate::control::Control;
use crate::model::Model;

/// The least work of one turn, so that an engine's memory stays in the cache for a while.
const SHORTEST_TURN: u64 = 500_000;

/// What an engine can end a race with.
pub enum Finding {
    /// The model's output is never true.
    Proof,
    /// The model's output is true at some vector of this trace.
    Trace(Sequence),
    /// A smaller model that does the same, and the depth of the induction that proved so.
    Smaller(Model, usize),
}

/// How a step of an engine ended.
pub enum Step {
    /// No answer yet, after this much work.
    Worked(u64),
    /// The race is won.
    Found(Finding),
    /// This engine can do no more.
    GaveUp,
}

/// A way to work on a model, in steps that are short enough to take turns.
pub trait Engine: Send {
    /// The name that reports give it.
    fn name(&self) -> &'static str;

    /// Does a little more. Work is counted, not timed, in units of very roughly a nanosecond, so that one thread
    /// takes the same turns on any machine.
    fn step(&mut self) -> Step;
}

/// An engine, with its share of the work.
pub struct Entrant<'a> {
    engine: Box<dyn Engine + 'a>,
    share: u64,
    work: u64,
}

impl<'a> Entrant<'a> {
    /// An engine with twice the share of another gets twice the work.
    pub fn new(engine: impl Engine + 'a, share: u64) -> Self {
        Self { engine: Box::new(engine), share, work: 0 }
    }

    fn take_turn(&mut self, control: &Control) -> Step {
        let mut turn = 0;
        while turn < SHORTEST_TURN && !control.is_over() {
            match self.engine.step() {
                Step::Worked(work) => turn += work.max(1),
                end => return end,
            }
        }
        Step::Worked(turn)
    }
}

/// The first finding and its engine's name, or `None` if time runs out or every engine gives up.
pub fn race(
    entrants: Vec<Entrant<'_>>,
    control: &Control,
    executor: &dyn Executor,
) -> Result<Option<(Finding, &'static str)>, RunError> {
    let threads = entrants.len();
    let (waiting, winner) = (Mutex::new(entrants), Mutex::new(None));
    let furthest_behind = || {
        let mut waiting = lock(&waiting);
        let place = (0..waiting.len()).min_by_key(|&place| waiting[place].work / waiting[place].share)?;
        Some(waiting.remove(place))
    };
    executor.team(threads, &|_| {
        while !control.is_over()
            && let Some(mut entrant) = furthest_behind()
        {
            match entrant.take_turn(control) {
                Step::Worked(work) => {
                    entrant.work += work;
                    control.add_work(work);
                    lock(&waiting).push(entrant);
                }
                Step::Found(finding) => {
                    let mut winner = lock(&winner);
                    // An answer beats a smaller model that came just before it.
                    if matches!(*winner, None | Some((Finding::Smaller(..), _))) {
                        *winner = Some((finding, entrant.engine.name()));
                    }
                    control.set_won(true);
                }
                Step::GaveUp => {}
            }
        }
    })?;
    control.set_won(false);
    Ok(lock(&winner).take())
}
