//! The names of buses' bits, as pattern files and VCD files write them.

use std::fmt;

use stuckat_netlist::Circuit;

/// The `[3:0]` of a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BusRange {
    pub left: i32,
    pub right: i32,
}

impl BusRange {
    pub fn width(self) -> u64 {
        u64::from(self.left.abs_diff(self.right)) + 1
    }

    /// The place of an index, counted from the right.
    pub fn bit_of(self, index: i32) -> Option<usize> {
        let is_inside = (self.left.min(self.right)..=self.left.max(self.right)).contains(&index);
        is_inside.then_some(index.abs_diff(self.right) as usize)
    }

    pub fn is_ascending(self) -> bool {
        self.left < self.right
    }
}

impl fmt::Display for BusRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}:{}]", self.left, self.right)
    }
}

/// The bus and the index of `bus[3]`.
pub(crate) fn bus_bit(name: &str) -> Option<(&str, i32)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.parse().ok()?))
}

/// The bus and the range of `bus[3:0]`.
pub(crate) fn bus_range(name: &str) -> Option<(&str, BusRange)> {
    let (bus, range) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = range.split_once(':')?;
    Some((bus, BusRange { left: left.parse().ok()?, right: right.parse().ok()? }))
}

/// Yosys lists the bits of a BLIF file's bus from the right, so one whose indices fall was declared ascending.
pub(crate) fn declare_buses_listed_from_the_right(circuit: &mut Circuit) {
    let mut ascending = Vec::new();
    for ports in [circuit.inputs(), circuit.outputs()] {
        let bits: Vec<_> = ports.iter().filter_map(|&net| bus_bit(circuit.net_name(net))).collect();
        let falling = bits.chunk_by(|(bus, index), next| (*bus, index.wrapping_sub(1)) == *next);
        for bits in falling.filter(|bits| bits.len() > 1) {
            let (bus, right) = bits[0];
            ascending.push((bus.to_owned(), (bits[bits.len() - 1].1, right)));
        }
    }
    ascending.into_iter().for_each(|(bus, range)| circuit.set_bus_range(&bus, range));
}
