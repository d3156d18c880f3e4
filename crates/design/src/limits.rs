//! The limits past which a design is refused. docs/formats.md states them.

/// The gates, cells and module instances of a flattened design.
pub const GATES: u64 = 50_000_000;
/// The wires and pins of a flattened design.
pub const CONNECTIONS: u64 = 400_000_000;
/// The bytes of all the paths in a flattened design.
pub const NAME_BYTES: u64 = 16 << 30;
/// The levels of an expression, of a hierarchy, or of a library's groups.
pub const NESTING: usize = 200;
/// The terms of one function of a library cell.
pub const FUNCTION_NODES: usize = 10_000;
/// The drivers with a stated strength on one net, pull-ups and pull-downs among them.
pub const WEAK_DRIVERS: usize = 8;
/// The bits of a memory.
pub const MEMORY_BITS: u64 = 1 << 30;
/// The gates by which a memory's clocked reads see the writes on their own edge.
pub const MEMORY_GATES: usize = 1 << 23;
/// The bits of a memory's address.
pub const ADDRESS_BITS: usize = 64;
