//! The typed design that stands between the netlist readers and a circuit.
//!
//! A reader only parses. It fills a [`Design`] with [`Module`]s and [`Cell`]s that mean what the user's file means,
//! whether or not that can be simulated. [`lower`] then runs the passes that make a circuit of it.
//!
//! Nothing here knows of files: a place is a [line number](lines), and every problem comes back as data.

mod cell;
mod design;
mod flat;
mod function;
mod gates;
pub mod limits;
pub mod lines;
mod lowered;
mod memory;
mod module;
mod obstacle;
mod passes;
mod storage;
mod supply;
mod surroundings;
pub mod text;

pub use cell::{Cell, Pin, PinKind};
pub use design::Design;
pub use function::Function;
pub use gates::drive_with_lut;
pub use lowered::{Clock, ClockDomain, ClockSource, Lowered, UnknownConstant, Warning};
pub use memory::{Edge, HexWords, Image, Load, Memory, MemoryCell, ReadPort, ReadRegister, WritePort};
pub use module::{
    Bit, Connection, Direction, Faults, Fit, Item, Kind, Module, ONE, OPEN, Port, Seat, Strength, UNKNOWN, WeakDriver,
    Wire, Wiring, ZERO,
};
pub use obstacle::{Obstacle, ObstacleKind, Obstacles, Refusal};
pub use passes::check::{Unchecked, check};
pub use passes::lower;
pub use storage::{FlipFlop, Latch, SetReset, Storage};
pub use supply::{Supply, level_by_name};
pub use surroundings::{BlackBox, MemoryShape, Surroundings, source_name};
