//! What clocks a circuit's storage, where that takes more than one implied clock.
//!
//! A circuit has one of two forms. In the *plain* form the clock is implied, and each vector is one edge of it. In the
//! *clocked* form the clocks are nets, and each flip-flop or latch has a [`Control`]. The gates of a clocked circuit,
//! taken alone, are the design at the moment of an observation. `docs/clocks.md` says what the controls mean.

mod asynchronous;
mod lines;
mod tree;

pub use self::asynchronous::AsynchronousInput;
pub(crate) use self::tree::ClockTree;
use crate::{Circuit, Driver, NetId};

/// After so many waves in one step, an element that would change becomes X.
pub const MOST_WAVES: usize = 256;

/// When a storage element takes its data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// When its clock rises: it is a flip-flop.
    Edge,
    /// While its clock is 1: it is a latch.
    Level,
}

/// The nets that make one storage element change. Each acts when it is 1.
///
/// The element's data input must have its set and reset applied already, since an edge takes that input as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Control {
    /// Whether it is a flip-flop or a latch.
    pub trigger: Trigger,
    /// Its clock, or its enable.
    pub clock: NetId,
    /// Its asynchronous reset, which wins over the set.
    pub clear: Option<NetId>,
    /// Its asynchronous set.
    pub preset: Option<NetId>,
}

impl Control {
    /// Its clock, and then those of its reset and set that it has.
    pub fn nets(&self) -> impl Iterator<Item = NetId> + use<> {
        [Some(self.clock), self.clear, self.preset].into_iter().flatten()
    }
}

/// The clocks of a clocked circuit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clocking {
    /// The clock that each vector pulses. Among the gates it is an assumed constant, at its idle level.
    pub main_clock: NetId,
    /// The other clock inputs, which are ordinary inputs too.
    pub other_clocks: Vec<NetId>,
    /// One for each of [`Circuit::flip_flops`].
    pub controls: Vec<Control>,
    /// Whether the answers to a pattern file depend on the controls. If not, the plain form gives the same ones.
    pub needs_waves: bool,
}

/// Which form a circuit has.
#[derive(Clone, Debug, Default)]
pub(crate) enum Form {
    /// Plain, with no word of a clock tree.
    #[default]
    Plain,
    /// Plain, with the clock tree put aside.
    PlainWithTree(ClockTree),
    Clocked {
        clocking: Clocking,
        /// The same design with its clock implied, if it has such a form. Its nets are the first of this one's.
        plain: Option<Circuit>,
        /// For each net, whether a clock input reaches it, and whether it reaches anything but clock pins.
        reach: Vec<lines::Reach>,
    },
}

#[doc(hidden)]
impl Circuit {
    /// Its clocks, if it has the clocked form.
    pub fn clocking(&self) -> Option<&Clocking> {
        if let Form::Clocked { clocking, .. } = &self.tables.form { Some(clocking) } else { None }
    }

    /// How many of its [`flip_flops`](Self::flip_flops) are latches, those of clock gates among them.
    pub fn latch_count(&self) -> usize {
        let controls = self.clocking().into_iter().flat_map(|clocking| &clocking.controls);
        controls.take(self.design_storage().len()).filter(|control| control.trigger == Trigger::Level).count()
    }

    /// Whether even a pattern file has to be simulated in waves.
    pub fn needs_waves(&self) -> bool {
        self.clocking().is_some_and(|clocking| clocking.needs_waves)
    }

    /// The design with its clock implied, if it has such a form. That is wrong about a design that needs waves.
    pub fn plain_form(&self) -> Option<&Self> {
        if let Form::Clocked { plain, .. } = &self.tables.form { plain.as_ref() } else { Some(self) }
    }

    /// Whether the main clock is 1 between its pulses.
    pub fn clock_idles_high(&self) -> bool {
        match self.clocking() {
            Some(clocking) => self.driver(clocking.main_clock) == Driver::Constant(true),
            None => self.clock().is_some_and(|(_, rising)| !rising),
        }
    }
}
