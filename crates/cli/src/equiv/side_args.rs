//! The netlist options that apply to one of the two circuits.

use std::path::PathBuf;

use clap::Args;

use crate::circuit_args::NetlistOptions;

#[derive(Args, Debug)]
#[command(next_help_heading = "Netlist")]
pub struct SideArgs {
    /// The top module of A, in place of --top
    #[arg(long, value_name = "NAME")]
    top_a: Option<String>,
    /// The top module of B, in place of --top
    #[arg(long, value_name = "NAME")]
    top_b: Option<String>,
    /// The clock input of A, in place of --clock
    #[arg(long, value_name = "NAME")]
    clock_a: Option<String>,
    /// The clock input of B, in place of --clock
    #[arg(long, value_name = "NAME")]
    clock_b: Option<String>,
    /// A Liberty file for A alone (may be repeated)
    #[arg(long, value_name = "FILE")]
    liberty_a: Vec<PathBuf>,
    /// A Liberty file for B alone (may be repeated)
    #[arg(long, value_name = "FILE")]
    liberty_b: Vec<PathBuf>,
}

impl SideArgs {
    /// How to read each circuit, given the options for both.
    pub fn netlist_options(&self, both: &NetlistOptions) -> [NetlistOptions; 2] {
        let sides = [(&self.top_a, &self.clock_a, &self.liberty_a), (&self.top_b, &self.clock_b, &self.liberty_b)];
        sides.map(|(top, clock, liberty)| {
            let mut options = both.clone();
            options.top = top.clone().or(options.top);
            options.clock = clock.clone().or(options.clock);
            options.liberty.extend_from_slice(liberty);
            options
        })
    }
}
