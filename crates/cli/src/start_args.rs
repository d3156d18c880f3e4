//! How the flip-flops start.

use clap::Args;
use stuckat_library::{Logic, Simulation};

use super::options::logic_value;

#[derive(Args, Clone, Debug)]
pub struct StartArgs {
    /// Start every flip-flop at this value [default: what the netlist declares, else x]
    #[arg(long, value_name = "x|0|1", value_parser = logic_value, help_heading = "Test")]
    init: Option<Logic>,
    /// Start only the flip-flops that have no declared value at this one [default: x]
    #[arg(long, value_name = "x|0|1", value_parser = logic_value, help_heading = "Test")]
    init_undeclared: Option<Logic>,
}

impl StartArgs {
    pub fn apply_to<'a>(&self, simulation: Simulation<'a>) -> Simulation<'a> {
        simulation.init(self.init).init_undeclared(self.init_undeclared)
    }
}
