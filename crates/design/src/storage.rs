//! What a cell can store, and when that changes.

use stuckat_netlist::Logic;

use crate::function::Function;

/// One bit that a cell stores.
///
/// The cell's functions see it as two more inputs after the pins and the bits before it: the state, and its inverse.
/// Those two are each other's opposites except while [set and reset](SetReset) are both active.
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

    pub(crate) fn set_reset_mut(&mut self) -> &mut SetReset {
        let (Self::FlipFlop(FlipFlop { set_reset, .. }) | Self::Latch(Latch { set_reset, .. })) = self;
        set_reset
    }

    /// A flip-flop's clock, or a latch's enable.
    pub(crate) fn clock(&self) -> &Function {
        let (Self::FlipFlop(FlipFlop { clock, .. }) | Self::Latch(Latch { enable: clock, .. })) = self;
        clock
    }

    /// What it takes in.
    pub(crate) fn data(&self) -> &Function {
        let (Self::FlipFlop(FlipFlop { next_state: data, .. }) | Self::Latch(Latch { data, .. })) = self;
        data
    }

    /// Every function that it has.
    pub(crate) fn functions(&self) -> impl Iterator<Item = &Function> {
        [self.clock(), self.data()].into_iter().chain(self.set_reset().functions())
    }

    /// Every function that it has, to be changed.
    pub fn functions_mut(&mut self) -> impl Iterator<Item = &mut Function> {
        let (Self::FlipFlop(FlipFlop { clock, next_state: data, set_reset })
        | Self::Latch(Latch { enable: clock, data, set_reset })) = self;
        [clock, data].into_iter().chain(&mut set_reset.clear).chain(&mut set_reset.preset)
    }
}
