//! The chores that are left, and which of them comes first.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use stuckat_kernel::good::{Trace, ValuesSeen, Windows};
use stuckat_kernel::screen::{EscapeScreen, SupportPart};

use super::stretches::Stretches;
use super::windows::WindowStore;

/// The good circuit waits if so many of its windows have not had their values noted.
const MOST_UNSEEN: usize = 4;

/// Which chores a thread is ready to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Chores {
    /// Those that others will wait for: the good circuit and the support screen.
    Pressing,
    /// Also those that whichever thread needs their result would do, such as the escape screen of the next window.
    All,
}

/// A few milliseconds of work. It takes its tools off the board, so that no lock is held meanwhile.
pub(super) enum Chore<'a> {
    Simulate { machine: Box<Windows<'a>>, towards: usize, done: Option<(usize, Trace)> },
    NoteValues(ValuesSeen, Arc<Trace>),
    Screen { place: usize, part: Box<SupportPart>, windows: Vec<Arc<Trace>> },
    Prepare(EscapeScreen, Arc<Trace>, Range<usize>),
}

pub(super) struct Board<'a> {
    pub(super) machine: Option<Box<Windows<'a>>>,
    pub(super) store: WindowStore,
    /// The good circuit goes on until so many windows have been reached, whether or not any is wanted.
    pub(super) goal: usize,
    /// `None` while a thread has them, and if nobody will ask for them.
    pub(super) values: Option<ValuesSeen>,
    pub(super) unseen: Option<VecDeque<Arc<Trace>>>,
    /// The stretch that the screen will begin with, until it is set up.
    pub(super) first_stretch: Range<usize>,
    pub(super) stretches: Option<Stretches>,
    /// `None` if the engine does not use them.
    pub(super) escape_screens: Option<Vec<EscapeScreen>>,
}

impl<'a> Board<'a> {
    pub(super) fn take(
        &mut self,
        chores: Chores,
        new_escape_screen: impl FnOnce() -> EscapeScreen,
    ) -> Option<Chore<'a>> {
        let pressing = self.simulate().or_else(|| self.note_values()).or_else(|| self.screen());
        pressing.or_else(|| {
            let screens = self.escape_screens.as_mut().filter(|_| chores == Chores::All)?;
            let (trace, block) = self.store.next_block()?;
            Some(Chore::Prepare(screens.pop().unwrap_or_else(new_escape_screen), trace, block))
        })
    }

    fn simulate(&mut self) -> Option<Chore<'a>> {
        if self.unseen.as_ref().is_some_and(|unseen| unseen.len() >= MOST_UNSEEN) {
            return None;
        }
        let for_screen = || self.stretches.as_ref()?.awaited().find_map(|windows| self.store.first_missing(windows));
        let onwards = (self.store.reached < self.goal).then_some(self.store.reached);
        let towards = self.store.awaited().or(onwards).or_else(for_screen)?;
        Some(Chore::Simulate { machine: self.machine.take()?, towards, done: None })
    }

    fn note_values(&mut self) -> Option<Chore<'a>> {
        let unseen = self.unseen.as_mut().filter(|unseen| !unseen.is_empty())?;
        Some(Chore::NoteValues(self.values.take()?, unseen.pop_front()?))
    }

    fn screen(&mut self) -> Option<Chore<'a>> {
        let are_there = |windows| self.store.first_missing(windows).is_none();
        let (place, part, needed) = self.stretches.as_mut()?.take_part(are_there)?;
        Some(Chore::Screen { place, part: Box::new(part), windows: self.store.take_for_screen(needed) })
    }

    pub(super) fn put_back(&mut self, chore: Chore<'a>) {
        match chore {
            Chore::Simulate { machine, done, .. } => {
                self.machine = Some(machine);
                if let Some((index, trace)) = done {
                    let is_awaited =
                        self.stretches.iter().flat_map(Stretches::awaited).any(|part| part.contains(&index));
                    let new = self.store.add(index, trace, is_awaited || self.first_stretch.contains(&index));
                    self.unseen.iter_mut().zip(new).for_each(|(unseen, trace)| unseen.push_back(trace));
                }
            }
            Chore::NoteValues(values, _) => self.values = Some(values),
            Chore::Screen { place, part, .. } => {
                self.stretches.as_mut().expect("the screen ends only with all its parts").put_back(place, *part);
            }
            Chore::Prepare(screen, ..) => self.escape_screens.get_or_insert_default().push(screen),
        }
    }

    /// Whether no pressing chore is left, or in some thread's hands.
    pub(super) fn is_settled(&self) -> bool {
        let has_values = self.unseen.as_ref().is_none_or(|unseen| unseen.is_empty() && self.values.is_some());
        self.store.reached >= self.goal && self.store.awaited().is_none() && self.stretches.is_none() && has_values
    }
}
