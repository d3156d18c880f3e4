//! The flags that choose a fault model, narrow the list, and say where and when to look.

use clap::Args;
use stuckat_library::{FaultModel, Simulation};

use super::options::one_of;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Faults")]
pub struct FaultArgs {
    /// What goes wrong: a line is stuck, a line is slow, or a flip-flop is inverted once [default: stuck-at]
    #[arg(long, value_name = "MODEL", value_parser = one_of(FaultModel::ALL, FaultModel::name))]
    pub fault_model: Option<FaultModel>,

    /// Keep only the faults whose names match, where * is any text and ? any character (may be repeated)
    #[arg(long, value_name = "GLOB")]
    only: Vec<String>,

    /// Leave out the faults whose names match (may be repeated)
    #[arg(long, value_name = "GLOB")]
    except: Vec<String>,

    /// Draw N of the faults at random, and give the coverage with its 95% interval
    #[arg(long, value_name = "N")]
    sample: Option<usize>,

    /// The seed of that sample [default: 1]
    #[arg(long, value_name = "S", requires = "sample")]
    sample_seed: Option<u64>,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Observers")]
pub struct ObserverArgs {
    /// Observe these outputs or inner nets (may be repeated) [default: every output that is not an alarm]
    #[arg(long, value_name = "GLOB")]
    observe: Vec<String>,

    /// Observe only at the vectors where this net is 1 in the good circuit
    #[arg(long, value_name = "NET")]
    observe_when: Option<String>,

    /// Observe nothing before this vector, counted from 1
    #[arg(long, value_name = "VECTOR", value_parser = clap::value_parser!(u32).range(1..))]
    observe_from: Option<u32>,

    /// Take these outputs or nets as alarms, and give each fault a safety class (may be repeated)
    #[arg(long, value_name = "GLOB")]
    alarm: Vec<String>,

    /// An alarm is too late if it comes more than N vectors after the first detection [default: never]
    #[arg(long, value_name = "N", requires = "alarm")]
    alarm_within: Option<u32>,

    /// Count the vectors that detect each fault, up to N
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    detections: Option<u32>,
}

impl FaultArgs {
    pub fn apply_to<'a>(&self, simulation: Simulation<'a>) -> Simulation<'a> {
        let simulation = simulation.fault_model(self.fault_model).only(&self.only).except(&self.except);
        self.sample.into_iter().fold(simulation, |all, count| all.sample(count, self.sample_seed.unwrap_or(1)))
    }
}

impl ObserverArgs {
    pub fn apply_to<'a>(&self, simulation: Simulation<'a>) -> Simulation<'a> {
        let simulation = self.observe_when.iter().fold(simulation, Simulation::observe_when);
        let simulation = simulation.observe(&self.observe).observe_from(self.observe_from.unwrap_or(1) as usize - 1);
        simulation.alarms(&self.alarm).alarm_within(self.alarm_within).detections(self.detections)
    }
}
