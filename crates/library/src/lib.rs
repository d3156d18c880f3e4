//! The public API of stuckat. Depend on the `stuckat` crate, which re-exports all of it.
//!
//! It is a crate of its own so that the command line can be built on it, and can reach nothing else.

pub mod engines;
pub mod equiv;
mod executors;
mod files;
pub mod generate;
mod grade;
pub mod info;
pub mod init_sequence;
mod responses;
mod schemes;
mod search_options;
mod simulation;

pub use executors::{available_threads, executor_named, executor_names};
pub use files::{read_circuit, read_circuit_with, read_faults, read_patterns};
pub use grade::{Explanation, Grade};
pub use responses::good_responses;
pub use schemes::{scheme_named, schemes};
pub use simulation::Simulation;
pub use stuckat_core::fault_set::FaultSet;
pub use stuckat_core::{Executor, GoodValues, Job, Member, Outcome, Progress, RunError, Scheme, Settings, Simd, Team};
pub use stuckat_formats::{
    Clock, FaultList, LoadedCircuit, Obstacle, ObstacleKind, OutputFile, PatternFile, ReadError, ReadOptions,
    UnknownConstant,
};
pub use stuckat_netlist::{
    BuildError, Circuit, CircuitBuilder, Counts, Driver, Fault, FaultName, FaultNameError, FullScan, Line, Logic,
    NetId, Reader, Status, Test, Vectors,
};
pub use stuckat_reasons::Reason;
