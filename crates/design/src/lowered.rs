//! What lowering gives.

use stuckat_netlist::{Circuit, NetId};

/// A circuit, and what else its design says.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// The circuit.
    pub circuit: Circuit,
    /// What is odd in the design.
    pub warnings: Vec<Warning>,
    /// The clock, if the design or the user names one.
    pub clock: Option<Clock>,
    /// The number of library cells, without fillers and clock buffers.
    pub cells: usize,
    /// The inputs that reach an asynchronous set or reset through nothing but buffers and inverters.
    pub asynchronous_inputs: Vec<NetId>,
    /// The constant X values that the circuit reads, in the order of their lines.
    pub unknown_constants: Vec<UnknownConstant>,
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

/// The input that clocks every flip-flop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clock {
    /// Its name.
    pub name: String,
    /// Whether the flip-flops act when it rises.
    pub rising: bool,
    /// The uncollapsed faults on it, on its buffers and on the pins that it reaches. They are not simulated.
    pub faults: usize,
    /// Whether it is only a name that the user gave, and no port of the netlist.
    pub is_implied: bool,
}

impl Clock {
    pub(crate) fn implied(name: &str) -> Self {
        Self { name: name.to_owned(), rising: true, faults: 0, is_implied: true }
    }
}

/// A place where the design states the value X, as `1'bx` does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownConstant {
    /// The undriven net that stands for it in the circuit. Several constants may share one.
    pub net: NetId,
    /// The wire that is given the X, or else the wire or the instance whose logic reads it.
    pub name: String,
    /// Its line, counted from 1.
    pub line: usize,
}
