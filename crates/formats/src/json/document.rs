//! The parts of Yosys's JSON that matter here. Other keys are skipped.

use serde::Deserialize;

use super::values::{Constant, Entries, Signal, Text};

#[derive(Deserialize)]
#[serde(expecting = "a netlist of Yosys")]
pub(crate) struct Document<'a> {
    #[serde(borrow)]
    pub modules: Entries<'a, ModuleData<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "a module")]
pub(crate) struct ModuleData<'a> {
    #[serde(borrow)]
    pub attributes: Attributes<'a>,
    pub ports: Entries<'a, PortData>,
    pub cells: Entries<'a, CellData<'a>>,
    pub netnames: Entries<'a, NetData<'a>>,
    pub memories: Entries<'a, MemoryData<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "attributes")]
pub(crate) struct Attributes<'a> {
    /// Where the user's text has it.
    #[serde(borrow)]
    pub src: Option<Constant<'a>>,
    pub init: Option<Constant<'a>>,
    pub top: Option<Constant<'a>>,
    blackbox: Option<Constant<'a>>,
    /// It marks a bus such as `[0:0]`.
    pub single_bit_vector: Option<Constant<'a>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PortDirection {
    Input,
    Output,
    Inout,
}

#[derive(Deserialize)]
#[serde(expecting = "a port")]
pub(crate) struct PortData {
    pub direction: PortDirection,
    /// From the lowest.
    pub bits: Vec<Signal>,
    /// The lowest index.
    #[serde(default)]
    pub offset: i32,
    /// 1 if the indices rise from left to right.
    #[serde(default)]
    pub upto: u8,
}

#[derive(Deserialize)]
#[serde(expecting = "a net")]
pub(crate) struct NetData<'a> {
    pub bits: Vec<Signal>,
    #[serde(default)]
    pub offset: i32,
    #[serde(default)]
    pub upto: u8,
    #[serde(borrow, default)]
    pub attributes: Attributes<'a>,
}

#[derive(Deserialize)]
#[serde(expecting = "a cell")]
pub(crate) struct CellData<'a> {
    #[serde(borrow, rename = "type")]
    pub model: Text<'a>,
    #[serde(default)]
    pub parameters: Entries<'a, Constant<'a>>,
    #[serde(default)]
    pub attributes: Attributes<'a>,
    pub connections: Entries<'a, Vec<Signal>>,
}

/// A memory whose ports are cells of their own.
#[derive(Deserialize)]
#[serde(expecting = "a memory")]
pub(crate) struct MemoryData<'a> {
    pub width: usize,
    pub size: usize,
    #[serde(default)]
    pub start_offset: i32,
    #[serde(borrow, default)]
    pub attributes: Attributes<'a>,
}

impl Attributes<'_> {
    pub fn is_black_box(&self) -> bool {
        self.blackbox.as_ref().is_some_and(Constant::is_set)
    }
}
