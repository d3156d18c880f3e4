//! The public API of stuckat. Depend on the `stuckat` crate, which re-exports all of it.
//!
//! It is a crate of its own so that the command line can be built on it, and can reach nothing else.

pub mod atpg;
pub mod cluster;
pub mod conformance;
pub mod diagnose;
pub mod dictionary;
mod dut;
pub mod engines;
pub mod equiv;
mod error;
mod executors;
pub mod explain;
mod files;
pub mod generate;
pub mod info;
pub mod init_sequence;
mod inout_drivers;
pub mod rank;
pub mod scheme;
mod schemes;
mod search_options;
pub mod shard;
pub mod sim;
mod stimulus;
mod surroundings;
pub mod text;

pub use dut::{Dut, WaveOptions};
pub use error::Error;
pub use executors::{MOST_THREADS, available_threads, executor_named, executor_names};
pub use files::{load_circuit, read_circuit, read_circuit_with, read_faults, read_patterns, write_patterns};
pub use schemes::{scheme_named, schemes};
pub use sim::{Explanation, Grade, Simulation};
pub use stimulus::Stimulus;
pub use stuckat_core::fault_set::FaultSet;
pub use stuckat_core::{Executor, GoodValues, Member, Progress, RunError, Settings, Simd, Team};
pub use stuckat_formats::{
    AnyFaultList, BlackBox, Clock, ClockDomain, ClockSource, FaultList, LoadedCircuit, MemoryShape, Obstacle,
    ObstacleKind, OutputFile, PatternFile, ReadError, ReadOptions, Surroundings, UnknownConstant,
};
pub use stuckat_netlist::{
    AnyFault, BuildError, Circuit, CircuitBuilder, Counts, Driver, Fault, FaultModel, FaultName, FaultNameError,
    FullScan, Line, Logic, NetId, Reader, Sightings, Status, Test, Vectors,
};
pub use stuckat_reasons::{Class, Classes, Reason};
pub use stuckat_run::{Job, Mismatch, MismatchKind, Model, Outcome, Run, Scheme, Snapshot};
