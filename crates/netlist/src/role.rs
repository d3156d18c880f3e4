use crate::{Circuit, Driver, Line, NetId, Reader};

/// What a net stands for in the user's design, which decides the faults that it carries.
///
/// A cell or a LUT is lowered to plain gates, with a buffer for each pin. Simulation ignores roles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NetRole {
    /// A net of the design, with faults on it and on its branches.
    #[default]
    Wire,
    /// The wire on a cell's output pin. Its faults may be named, but are listed under the pin.
    Alias,
    /// A cell's pin, with faults on it alone.
    Pin,
    /// The buffer on a LUT's pin, named like a branch. It has faults if the net before it has several readers.
    Branch,
    /// Part of a cell or a LUT, or a supply. It has no faults.
    Inner,
}

impl Circuit {
    /// What the net stands for.
    #[inline]
    #[doc(hidden)]
    pub fn role(&self, net: NetId) -> NetRole {
        self.tables.roles.get(net.index()).copied().unwrap_or_default()
    }

    /// Whether the net is a constant only in this model of the design, as a clock is that logic reads as data.
    ///
    /// Simulation takes it at its value. A proof that a fault is untestable must allow it either value.
    #[doc(hidden)]
    pub fn is_assumed(&self, net: NetId) -> bool {
        self.tables.assumed.binary_search(&net).is_ok()
    }

    /// Whether the net is driven by a gate, and not by a buffer that only carries a pin's or a wire's name.
    #[doc(hidden)]
    pub fn is_logic_gate(&self, net: NetId) -> bool {
        match self.driver(net) {
            Driver::Buf => self.role(net) == NetRole::Wire && self.role(self.pins(net)[0]) != NetRole::Pin,
            driver => driver.is_gate(),
        }
    }

    /// Whether the line's faults are among [`all_faults`](Self::all_faults).
    #[doc(hidden)]
    pub fn is_listed(&self, line: Line) -> bool {
        self.has_faults(line) && (self.lists_clock_faults || !self.is_clock_line(line))
    }

    /// Whether the line's faults are listed, or would be with those of the clock tree.
    #[doc(hidden)]
    pub fn has_faults(&self, line: Line) -> bool {
        let has_branches =
            |net| matches!(self.role(net), NetRole::Wire | NetRole::Alias) && self.readers(net).len() > 1;
        match line {
            Line::Net(net) => match self.role(net) {
                NetRole::Wire | NetRole::Pin => true,
                NetRole::Branch => self.pins(net).first().is_some_and(|&source| has_branches(source)),
                NetRole::Alias | NetRole::Inner => false,
            },
            Line::Branch(Reader::Pin { gate, .. }) if self.role(gate) != NetRole::Wire => false,
            Line::Branch(reader) => has_branches(self.net_read_by(reader)),
        }
    }
}
