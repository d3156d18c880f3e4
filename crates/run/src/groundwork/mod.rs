//! The groundwork of a run: all that is worked out from the good circuit alone, before the faults can use it.
//!
//! It is cut into short *chores*, which any thread may take. One thread at a time simulates the good circuit. Behind
//! it, others note its values, take the support screen's parts through their passes, and prepare the next window. A
//! scheme's workers may do chores between their groups, so that none of this is ever waited for.

mod board;
mod stretches;
mod windows;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use stuckat_core::{Executor, GoodValues, Member, RunError, Settings, lock};
use stuckat_kernel::good::{BLOCK, Trace, ValuesSeen, Windows};
use stuckat_kernel::program::Program;
use stuckat_kernel::screen::{EscapeScreen, SupportScreen};

pub use self::board::Chores;
use self::board::{Board, Chore};
use self::stretches::{Stretches, cut_test};
use self::windows::WindowStore;
use crate::lowered::LoweredJob;

/// A chore takes the good circuit through about so many nodes times vectors.
const SIMULATED_IN_CHORE: usize = 1 << 23;
/// Or it sweeps over about so many nodes.
const SWEPT_IN_CHORE: usize = 1 << 19;

/// What a run's groundwork is to cover.
pub(crate) struct Needs {
    pub(crate) window_len: usize,
    pub(crate) kept_bytes: usize,
    pub(crate) notes_values: bool,
    /// Whether the engine uses the escape screen.
    pub(crate) prepares_blocks: bool,
}

/// See the [module](self).
pub(crate) struct Groundwork<'a> {
    program: Arc<Program>,
    settings: Settings,
    window_len: usize,
    window_count: usize,
    board: Mutex<Board<'a>>,
    screened: OnceLock<SupportScreen>,
    good_nanos: AtomicU64,
}

/// The groundwork as a window's workers see it.
pub(crate) trait Help: Sync {
    /// Does one of those chores, and gives false if there is none to take now. A member does it in its turn.
    fn do_chore(&self, chores: Chores, member: Option<&Member<'_>>) -> bool;

    /// The support screen, once it has ended.
    fn screened(&self) -> Option<&SupportScreen>;
}

impl<'a> Groundwork<'a> {
    pub(crate) fn new(lowered: &LoweredJob<'a>, settings: Settings, needs: Needs) -> Self {
        let (program, test_len) = (lowered.program(), lowered.test().len());
        let window_len = needs.window_len.min(Trace::longest_window(program));
        let board = Board {
            machine: Some(Box::new(Windows::new(lowered.good_machine(), window_len))),
            store: WindowStore::new(needs.kept_bytes),
            goal: 0,
            values: needs.notes_values.then(|| ValuesSeen::new(program, test_len)),
            unseen: needs.notes_values.then(Default::default),
            first_stretch: 0..0,
            stretches: None,
            escape_screens: needs.prepares_blocks.then(Vec::new),
        };
        Self {
            program: Arc::clone(program),
            settings,
            window_len,
            window_count: test_len.div_ceil(window_len),
            board: Mutex::new(board),
            screened: OnceLock::new(),
            good_nanos: AtomicU64::new(0),
        }
    }

    pub(crate) fn window_len(&self) -> usize {
        self.window_len
    }

    /// Sends the good circuit to the end of the test, where the screen begins. That can be set up meanwhile, and is
    /// then given to the result.
    pub(crate) fn expect_screen(&self, threads: usize) -> impl FnOnce(SupportScreen) + Send {
        let left = cut_test(&self.program, self.window_count, self.window_len, threads);
        let first = left.last().and_then(|parts| parts.first()).map_or(0, |part| part.start);
        let mut board = lock(&self.board);
        (board.goal, board.first_stretch) = (self.window_count, first..self.window_count);
        move |screen| {
            let stretches = Stretches::new(screen, left);
            let board = &mut *lock(&self.board);
            (board.stretches, board.first_stretch) = (Some(stretches), 0..0);
            self.publish_screen(board);
        }
    }

    fn publish_screen(&self, board: &mut Board<'_>) {
        if let Some(stretches) = board.stretches.take_if(|stretches| stretches.is_done()) {
            _ = self.screened.set(stretches.into_screen());
        }
    }

    pub(crate) fn take_screen(&mut self) -> Option<SupportScreen> {
        self.screened.take()
    }

    /// Makes the window with that vector, if the test has one, the next that the faults will take.
    pub(crate) fn want(&self, vector: usize) {
        if vector / self.window_len < self.window_count {
            lock(&self.board).store.want(vector / self.window_len);
        }
    }

    pub(crate) fn has_wanted(&self) -> bool {
        lock(&self.board).store.awaited().is_none()
    }

    pub(crate) fn take_wanted(&self) -> Option<Arc<Trace>> {
        lock(&self.board).store.take_wanted()
    }

    pub(crate) fn is_screening(&self) -> bool {
        lock(&self.board).stretches.is_some()
    }

    pub(crate) fn is_settled(&self) -> bool {
        lock(&self.board).is_settled()
    }

    /// Does the pressing chores on this thread.
    pub(crate) fn settle_here(&self) {
        while self.do_chore(Chores::Pressing, None) {}
    }

    /// Simulates the next window so as to keep it. Gives false if there is none, or no room is left.
    pub(crate) fn look_ahead(&self) -> bool {
        {
            let Board { store, goal, .. } = &mut *lock(&self.board);
            if !store.has_room() || store.reached == self.window_count {
                return false;
            }
            *goal = (*goal).max(store.reached + 1);
        }
        self.settle_here();
        true
    }

    /// Has all threads do the errands and then chores, until `is_enough` holds and the errands are done.
    pub(crate) fn work_until(
        &self,
        executor: &dyn Executor,
        errands: Vec<Errand<'_>>,
        is_enough: impl Fn() -> bool + Sync,
    ) -> Result<(), RunError> {
        let (errands_left, changes) = (AtomicUsize::new(errands.len()), AtomicUsize::new(0));
        let errands = Mutex::new(errands);
        // Further threads would find nothing to take.
        let size = 2 + errands_left.load(SeqCst) + self.window_count * self.window_len / (8 * BLOCK);
        executor.team(size, &|member| {
            let chores = if member.size() == 1 { Chores::Pressing } else { Chores::All };
            // Nothing can begin before the good circuit has, so the first member goes straight to that.
            let mut takes_errands = member.index() > 0 || member.size() == 1;
            loop {
                member.give_way();
                let seen = changes.load(SeqCst);
                if errands_left.load(SeqCst) == 0 && is_enough() {
                    // The others may be waiting for a change, though the run has been cancelled.
                    changes.fetch_add(1, SeqCst);
                    return member.notify();
                }
                if let Some(errand) = takes_errands.then(|| lock(&errands).pop()).flatten() {
                    errand();
                    member.give_way();
                    errands_left.fetch_sub(1, SeqCst);
                } else if !self.do_chore(chores, Some(member)) {
                    if std::mem::replace(&mut takes_errands, true) {
                        member.wait_until(|| changes.load(SeqCst) != seen);
                    }
                    continue;
                }
                changes.fetch_add(1, SeqCst);
                member.notify();
            }
        })
    }

    /// The time that threads have spent on the good circuit and its values.
    pub(crate) fn good_time(&self) -> Duration {
        Duration::from_nanos(self.good_nanos.load(SeqCst))
    }

    /// The good circuit's values, if every window has been noted.
    pub(crate) fn values(&self) -> Option<GoodValues> {
        lock(&self.board).values.as_ref()?.values(&self.program)
    }

    fn work_on(&self, chore: &mut Chore<'_>) {
        let (began, nodes) = (Instant::now(), self.program.node_count());
        match chore {
            Chore::Simulate { machine, towards, done } => {
                *done = machine.work_towards(*towards, (SIMULATED_IN_CHORE / nodes + 1).next_multiple_of(BLOCK));
            }
            Chore::NoteValues(values, trace) => values.see(&self.program, trace),
            Chore::Screen { part, windows, .. } if windows.is_empty() => return part.go_on(SWEPT_IN_CHORE / nodes + 1),
            Chore::Screen { part, windows, .. } => return part.take_windows(&std::mem::take(windows)),
            Chore::Prepare(screen, trace, block) => {
                return drop(screen.activity(&self.program, trace, Range::clone(block)));
            }
        }
        self.good_nanos.fetch_add(began.elapsed().as_nanos() as u64, SeqCst);
    }
}

/// Something that a run has to do once at its start, and that a thread can do while the good circuit is simulated.
pub(crate) type Errand<'e> = Box<dyn FnOnce() + Send + 'e>;

impl Help for Groundwork<'_> {
    fn do_chore(&self, chores: Chores, member: Option<&Member<'_>>) -> bool {
        let Some(mut chore) = lock(&self.board).take(chores, || EscapeScreen::new(self.settings)) else { return false };
        self.work_on(&mut chore);
        member.inspect(|member| member.give_way());
        let board = &mut *lock(&self.board);
        board.put_back(chore);
        self.publish_screen(board);
        true
    }

    fn screened(&self) -> Option<&SupportScreen> {
        self.screened.get()
    }
}
