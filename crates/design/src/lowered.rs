//! What lowering gives.

use stuckat_netlist::{Circuit, NetId};

use crate::surroundings::Surroundings;

/// A circuit, and what else its design says.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// The circuit.
    pub circuit: Circuit,
    /// What is odd in the design.
    pub warnings: Vec<Warning>,
    /// The main clock, if the design or the user names one.
    pub clock: Option<Clock>,
    /// Every clock, with what it drives. The main one comes first.
    pub clock_domains: Vec<ClockDomain>,
    /// The number of library cells, without fillers, and without the clock's buffers if there is only one clock.
    pub cells: usize,
    /// The inputs that reach an asynchronous set or reset through gates.
    pub asynchronous_inputs: Vec<NetId>,
    /// The constant X values that the circuit reads, in the order of their lines.
    pub unknown_constants: Vec<UnknownConstant>,
    /// Its behavioural modules, memories and black boxes.
    pub surroundings: Surroundings,
}

impl Lowered {
    pub(crate) fn set_clock(&mut self, clock: Clock) {
        self.circuit.set_clock(&clock.name, clock.rising);
        self.clock = Some(clock);
    }

    /// Names a clock that the design does not have as a port, so that it can be found in a waveform.
    pub fn name_implied_clock(&mut self, name: &str) {
        self.set_clock(Clock::implied(name));
    }
}

/// Something odd in a design that can still be simulated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// Its line.
    pub line: usize,
    /// What it is.
    pub cause: String,
}

/// The main clock, which each vector pulses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clock {
    /// Its name.
    pub name: String,
    /// Whether it idles low, so that its rising edge is the active one.
    pub rising: bool,
    /// The uncollapsed faults on the clocks, their buffers and the pins that they reach. The default list has none.
    pub faults: usize,
    /// Whether it is only a name that the user gave, and no port of the netlist.
    pub is_implied: bool,
}

impl Clock {
    pub(crate) fn implied(name: &str) -> Self {
        Self { name: name.to_owned(), rising: true, faults: 0, is_implied: true }
    }
}

/// A clock, and what it reaches through buffers, inverters and clock gates.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClockDomain {
    /// The name of its net. It is empty for a clock that the netlist only implies.
    pub name: String,
    /// Where it comes from.
    pub source: ClockSource,
    /// The flip-flops that take its rising edge.
    pub rising_flip_flops: usize,
    /// The flip-flops that take its falling edge.
    pub falling_flip_flops: usize,
    /// The latches that it opens, without those inside clock gates.
    pub latches: usize,
    /// The clock-gate cells.
    pub clock_gates: usize,
}

impl ClockDomain {
    pub(crate) fn new(name: String, source: ClockSource) -> Self {
        Self { name, source, rising_flip_flops: 0, falling_flip_flops: 0, latches: 0, clock_gates: 0 }
    }
}

/// Where a clock comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClockSource {
    /// It is the main clock.
    Main,
    /// It is another input, with a column of its own.
    Input,
    /// Logic or storage makes it.
    Derived,
    /// It is a constant, or nothing drives it.
    Constant,
}

/// A place where the design states the value X, as `1'bx` does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownConstant {
    /// The undriven net that stands for it in the circuit. Several constants may share one.
    pub net: NetId,
    /// The wire that is given the X, or else the wire or the instance whose logic reads it.
    pub name: String,
    /// Its file, as the user named it.
    pub file: String,
    /// Its line, counted from 1.
    pub line: usize,
}
