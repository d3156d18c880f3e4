//! What a cell can store, and when that changes.

use stuckat_netlist::Logic;

use crate::function::Function;

/// The one bit that a cell stores.
///
/// The cell's functions see it as two more inputs after the pins: the state, and its inverse. Those two are each
/// other's opposites except while [set and reset](SetReset) are both active.
#[derive(Clone, Debug)]
pub enum Storage {
    /// It changes on a clock's edge.
    FlipFlop(FlipFlop),
    /// It follows its data for as long as it is enabled.
    Latch(Latch),
}

/// An edge-triggered flip-flop.
///
/// When `clock` goes from 0 to 1, the state takes the value that `next_state` had just before. At all other times it
/// holds. An enable, a synchronous reset or a scan multiplexer is part of `next_state`, which may read the state.
#[derive(Clone, Debug)]
pub struct FlipFlop {
    /// An inverted pin here makes it act on that pin's falling edge.
    pub clock: Function,
    /// What it loads.
    pub next_state: Function,
    /// What overrides the state, whatever the clock does.
    pub set_reset: SetReset,
}

/// A level-sensitive latch.
///
/// While `enable` is 1, the state follows `data`. When `enable` falls, the state keeps what it had.
#[derive(Clone, Debug)]
pub struct Latch {
    /// It is the constant 0 in a latch that has only a set and a reset.
    pub enable: Function,
    /// What it follows.
    pub data: Function,
    /// What overrides the state, whatever the enable does.
    pub set_reset: SetReset,
}

/// An asynchronous set and reset.
///
/// While `clear` is 1 the state is 0, and while `preset` is 1 it is 1. The outputs show that at once, and it stays
/// stored afterwards. If one of them is X, the state is X unless it has that value already.
#[derive(Clone, Debug)]
pub struct SetReset {
    /// The reset.
    pub clear: Option<Function>,
    /// The set.
    pub preset: Option<Function>,
    /// The state, and then its inverse, while both are 1. `None` leaves that one as it was.
    pub if_both: [Option<Logic>; 2],
}

impl SetReset {
    /// Those of the two that there are.
    pub(crate) fn functions(&self) -> impl Iterator<Item = &Function> {
        self.clear.iter().chain(&self.preset)
    }
}

impl Storage {
    pub(crate) fn set_reset(&self) -> &SetReset {
        match self {
            Self::FlipFlop(FlipFlop { set_reset, .. }) | Self::Latch(Latch { set_reset, .. }) => set_reset,
        }
    }

    /// Every function that it has.
    pub(crate) fn functions(&self) -> impl Iterator<Item = &Function> {
        let own = match self {
            Self::FlipFlop(flip_flop) => [&flip_flop.clock, &flip_flop.next_state],
            Self::Latch(latch) => [&latch.enable, &latch.data],
        };
        own.into_iter().chain(self.set_reset().functions())
    }
}
