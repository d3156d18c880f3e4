use stuckat_netlist::NetId;

/// The values that a whole test gives the nets of the good circuit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GoodValues {
    held: Vec<[bool; 2]>,
    unknown_outputs: usize,
}

impl GoodValues {
    /// `held` says for each net whether it was ever 0, and whether it was ever 1.
    #[doc(hidden)]
    pub fn new(held: Vec<[bool; 2]>, unknown_outputs: usize) -> Self {
        Self { held, unknown_outputs }
    }

    /// The number of nets in its circuit.
    pub fn net_count(&self) -> usize {
        self.held.len()
    }

    /// Whether the net had that value at some vector.
    #[inline]
    pub fn has_held(&self, net: NetId, value: bool) -> bool {
        self.held[net.index()][usize::from(value)]
    }

    /// Whether the net was X at every vector.
    #[inline]
    pub fn stayed_unknown(&self, net: NetId) -> bool {
        self.held[net.index()] == [false; 2]
    }

    /// How many response columns were X at the last vector.
    pub fn unknown_outputs_at_end(&self) -> usize {
        self.unknown_outputs
    }
}
