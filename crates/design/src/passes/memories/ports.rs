//! The pins of a memory's ports.

use hashbrown::HashMap;

use super::Parts;
use crate::memory::Memory;
use crate::module::{Bit, OPEN, ZERO};

impl Parts<'_, '_> {
    /// Puts a pin on each net that the memory reads, if its module has faults. The first port on a net names it.
    pub(super) fn add_pins(&mut self, memory: &mut Memory) {
        if self.module.is_behavioural {
            return;
        }
        let mut pins = HashMap::new();
        let mut add = |port: &str, number: usize, bits: &mut [Bit]| {
            let first = number * bits.len();
            for (index, bit) in (first..).zip(bits).filter(|(_, bit)| **bit > OPEN) {
                let new_pin = || self.module.add_pin(format!("{}/{port}[{index}]", self.name), *bit, self.line);
                *bit = *pins.entry(*bit).or_insert_with(new_pin);
            }
        };
        for (number, port) in memory.writes.iter_mut().enumerate() {
            port.edge.iter_mut().for_each(|edge| add("WR_CLK", number, std::slice::from_mut(&mut edge.clock)));
            add("WR_ADDR", number, &mut port.pins.address);
            add("WR_EN", number, &mut port.pins.enables);
            add("WR_DATA", number, &mut port.pins.data);
        }
        for (number, port) in memory.reads.iter_mut().enumerate() {
            add("RD_ADDR", number, &mut port.address);
            let Some(register) = &mut port.register else { continue };
            add("RD_CLK", number, std::slice::from_mut(&mut register.edge.clock));
            add("RD_EN", number, std::slice::from_mut(&mut register.enable));
            add("RD_SRST", number, std::slice::from_mut(&mut register.reset.0));
            add("RD_ARST", number, std::slice::from_mut(&mut register.asynchronous_reset.0));
        }
    }
}

/// Takes out what would cost time and changes nothing.
pub(super) fn simplify(memory: &mut Memory) {
    // A constant X on a pin would have every group simulated on two rails, and so would an address with no word.
    for port in memory.writes.iter_mut().map(|port| &mut port.pins) {
        port.data
            .iter_mut()
            .zip(&port.enables)
            .filter(|(_, enable)| **enable == ZERO)
            .for_each(|(data, _)| *data = ZERO);
    }
    if memory.first_address >= 0 {
        let used = memory.addresses().filter_map(|address| address.iter().rposition(|&bit| bit != ZERO)).max();
        memory.set_address_bits(used.map_or(0, |highest| highest + 1));
    }
    // Yosys makes a port of each assignment, and so of each byte that has an enable.
    for later in (1..memory.writes.len()).rev() {
        if are_one_port(memory, later - 1, later) {
            join(memory, later - 1, later);
        }
    }
}

/// Whether two neighbours write different bits at one address, and stand alike to all other ports.
fn are_one_port(memory: &Memory, earlier: usize, later: usize) -> bool {
    let [first, second] = [earlier, later].map(|port| &memory.writes[port]);
    let mut collisions = memory.reads.iter().flat_map(|port| &port.register).map(|register| &register.collisions);
    first.edge == second.edge
        && first.pins.address == second.pins.address
        && first.pins.enables.iter().zip(&second.pins.enables).all(|(&first, &second)| first == ZERO || second == ZERO)
        && second.pins.wins_over.starts_with(&first.pins.wins_over)
        && memory.writes[later + 1..].iter().all(|port| port.pins.wins_over[earlier] == port.pins.wins_over[later])
        && collisions.all(|collisions| collisions[earlier] == collisions[later])
}

fn join(memory: &mut Memory, earlier: usize, later: usize) {
    let second = memory.writes.remove(later).pins;
    let first = &mut memory.writes[earlier].pins;
    for bit in (0..memory.width).filter(|&bit| second.enables[bit] != ZERO) {
        (first.enables[bit], first.data[bit]) = (second.enables[bit], second.data[bit]);
    }
    memory.writes[later..].iter_mut().for_each(|port| _ = port.pins.wins_over.remove(later));
    memory
        .reads
        .iter_mut()
        .flat_map(|port| &mut port.register)
        .for_each(|register| _ = register.collisions.remove(later));
}
