//! What a search needs to take a fault from the simulator into the lanes.

use stuckat_netlist::Logic;

use crate::bits::ones;
use crate::live::LiveFault;
use crate::program::{Program, Site};

impl LiveFault {
    /// Where it sits.
    pub fn site(&self) -> Site {
        self.site
    }

    /// The faulty circuit's flip-flops, given the good circuit's at the same vector.
    pub fn faulty_state(&self, good: &[Logic]) -> Vec<Logic> {
        let mut state = good.to_vec();
        for chunk in &self.state {
            for bit in ones(chunk.rails[0] | chunk.rails[1]) {
                let value = &mut state[64 * chunk.index as usize + bit];
                let has = |level, flips: u64| (*value == level) != (flips >> bit & 1 == 1);
                let (one, zero) = (has(Logic::One, chunk.rails[0]), has(Logic::Zero, chunk.rails[1]));
                *value = if one || zero { one.into() } else { Logic::X };
            }
        }
        state
    }

    /// Whether a flip-flop is 0 in one circuit and 1 in the other.
    pub fn has_opposite_state(&self) -> bool {
        self.state.iter().any(|chunk| chunk.rails[0] & chunk.rails[1] != 0)
    }
}

impl Program {
    /// A key that sorts faults so that neighbours in the circuit share a group.
    pub fn packing_key(&self, site: Site) -> u32 {
        self.places[site.node as usize]
    }
}
