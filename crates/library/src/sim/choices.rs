//! What can be chosen about a simulation.

use stuckat_core::{Executor, Progress, RunError, Settings};
use stuckat_netlist::{FaultModel, FaultTable, Logic, Test, Vectors};
use stuckat_run::{Engine, Scheme};
use stuckat_shard::Shard;

use super::history::History;
use super::selection::Narrowing;
use super::watch::Watch;
use crate::dut::Dut;

/// Which faults are simulated.
#[derive(Clone)]
pub(crate) enum FaultChoice {
    Collapsed,
    Uncollapsed,
    Listed(FaultTable),
}

impl FaultChoice {
    /// The word for it in reports.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Collapsed => "collapsed",
            Self::Uncollapsed => "uncollapsed",
            Self::Listed(_) => "listed",
        }
    }
}

/// Each field is set by the method of [`Simulation`](super::Simulation) that has its name.
#[derive(Clone)]
pub(crate) struct Choices<'a> {
    pub(crate) dut: Dut,
    pub(crate) test: &'a Test,
    pub(crate) expected: Option<&'a Vectors>,
    pub(crate) init: Option<Logic>,
    pub(crate) init_undeclared: Option<Logic>,
    pub(crate) state: &'a [(usize, Logic)],
    pub(crate) faults: FaultChoice,
    pub(crate) fault_model: Option<FaultModel>,
    pub(crate) narrowing: Narrowing,
    pub(crate) watch: Watch,
    pub(crate) earlier: Option<&'a History>,
    pub(crate) test_name: Option<&'a str>,
    pub(crate) shard: Option<Shard>,
    pub(crate) settings: Settings,
    pub(crate) engine: &'a dyn Engine,
    pub(crate) scheme: &'a dyn Scheme,
    pub(crate) threads: Option<usize>,
    pub(crate) executor: Option<&'a dyn Executor>,
    pub(crate) progress: Option<&'a Progress>,
}

impl Choices<'_> {
    /// The value at which each flip-flop starts.
    pub(crate) fn start_state(&self) -> Result<Vec<Logic>, RunError> {
        if self.dut.full_scan().is_some() && self.dut.circuit().has_memories() {
            return Err(RunError::InvalidJob(
                "--full-scan does not work with memories, which no chain holds".to_owned(),
            ));
        }
        let mut start = self.dut.tested_circuit().start_state(self.init);
        if let (None, Some(value)) = (self.init, self.init_undeclared) {
            start.iter_mut().filter(|declared| **declared == Logic::X).for_each(|undeclared| *undeclared = value);
        }
        for &(flip_flop, value) in self.state {
            let missing = || RunError::InvalidJob(format!("the circuit has no flip-flop number {flip_flop}"));
            *start.get_mut(flip_flop).ok_or_else(missing)? = value;
        }
        Ok(start)
    }
}
