//! Tells for how long the vectors at the edges of a one-clock circuit say all that its dump does.
//!
//! Between two edges only a set or a reset can change the state, so the vectors are exact until the asynchronous
//! inputs leave values that no vector has. A clock that goes to X may or may not have an edge, which no vector can say.

use stuckat_netlist::{AsynchronousInput, Logic};

#[derive(Clone)]
pub(super) struct Exactness<'a> {
    asynchronous: &'a [AsynchronousInput],
    /// Whether the last vector has the values that the asynchronous inputs have now.
    are_sampled: bool,
}

impl<'a> Exactness<'a> {
    pub fn new(asynchronous: &'a [AsynchronousInput]) -> Self {
        Self { asynchronous, are_sampled: false }
    }

    pub fn follows(&self, input: usize) -> bool {
        self.asynchronous.binary_search_by_key(&input, |known| known.input).is_ok()
    }

    pub fn note_vector(&mut self) {
        self.are_sampled = true;
    }

    /// Whether the vectors are still exact after a step. Each row has the inputs and then the clock.
    #[inline]
    pub fn survives(&mut self, before: &[Logic], now: &[Logic]) -> bool {
        let changed = || self.asynchronous.iter().filter(|it| before[it.input] != now[it.input]);
        // A reset that only grows stronger hides what it did before.
        let grows = |it: &AsynchronousInput| {
            it.active_level.is_some_and(|active| now[it.input] == active.into() || before[it.input] == (!active).into())
        };
        let loses_nothing = self.are_sampled || changed().all(grows);
        self.are_sampled &= changed().next().is_none();
        loses_nothing && now.last() != Some(&Logic::X)
    }
}
