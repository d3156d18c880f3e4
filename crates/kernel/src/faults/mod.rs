//! Faults during simulation: one at a time between rounds, and 512 side by side within one.

mod detection;
mod lane_group;
mod lane_states;
mod lane_tallies;
mod lanes_by_node;
mod live;
mod live_goals;
mod memories;
mod observations;
mod signal;
mod tally;
mod words;

pub use detection::{Mismatch, MismatchKind, Mismatches, compare_output};
pub(crate) use lane_group::LaneGroup;
pub use lane_states::LaneStates;
pub(crate) use lanes_by_node::LanesByNode;
pub use live::{LiveFault, StateDifference};
pub(crate) use live_goals::Strike;
pub use memories::MemorySteps;
pub(crate) use memories::{Flips, GroupState, flipped};
pub use observations::Observations;
pub use signal::{FaultyLanes, Signal};
