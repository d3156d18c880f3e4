//! Which values each net could ever take, under any test.
//!
//! The values of a gate's pins are taken to be independent, so a set may be too large but is never too small. Sets
//! only grow, and a net's readers hear of each value once.

use stuckat_netlist::{Circuit, Driver, Logic, NetId, Reader};

/// A subset of 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Values(u8);

impl Values {
    const NONE: Self = Self(0);
    pub(crate) const BOTH: Self = Self(3);

    fn only(value: bool) -> Self {
        Self(1 << u8::from(value))
    }

    pub(crate) fn has(self, value: bool) -> bool {
        self.0 & Self::only(value).0 != 0
    }

    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    fn when(self, condition: bool) -> Self {
        Self(self.0 * u8::from(condition))
    }

    fn inverted_if(self, inverts: bool) -> Self {
        Self([self.0, (self.0 << 1 | self.0 >> 1) & 3][usize::from(inverts)])
    }
}

impl From<[bool; 2]> for Values {
    fn from([zero, one]: [bool; 2]) -> Self {
        Self(u8::from(zero) | u8::from(one) << 1)
    }
}

pub(crate) struct Possible {
    /// The known values that each net could take. What can never leave X counts as both: that is a want of a driver
    /// or a reset, and no tie.
    pub(crate) known: Vec<Values>,
    /// The same if each X at the start could be 0 or 1. A net with one value here has it at every vector.
    pub(crate) if_x_is_either: Vec<Values>,
}

impl Possible {
    /// `seen` has values that the nets are known to take, which only saves work.
    pub(crate) fn new(circuit: &Circuit, start: &[Logic], seen: &[Values]) -> Self {
        let mut spread = Spread::new(circuit, start, seen);
        let flip_flops = || circuit.flip_flops().iter().copied();
        spread.settle(flip_flops().map(|net| (net, spread.values[circuit.pins(net)[0].index()])).collect());
        let mut unknown = std::mem::take(&mut spread.undriven);
        unknown.extend(flip_flops().filter(|net| spread.values[net.index()] == Values::NONE));
        spread.settle(unknown.into_iter().map(|net| (net, Values::BOTH)).collect());
        let known = spread.values.clone();
        let unknown_at_start = flip_flops().zip(start).filter(|(_, value)| **value == Logic::X);
        spread.settle(unknown_at_start.map(|(net, _)| (net, Values::BOTH)).collect());
        Self { known, if_x_is_either: spread.values }
    }
}

struct Spread<'a> {
    circuit: &'a Circuit,
    values: Vec<Values>,
    /// For an AND or an OR, the pins that lack the value that lets the others through. For an XOR, those with no
    /// value at all. Counting them keeps a wide gate from being read again for each pin.
    waiting: Vec<u32>,
    undriven: Vec<NetId>,
}

impl<'a> Spread<'a> {
    /// The values of the first vector, and those seen.
    fn new(circuit: &'a Circuit, start: &[Logic], seen: &[Values]) -> Self {
        let mut spread = Self { circuit, values: seen.to_vec(), waiting: vec![0; seen.len()], undriven: Vec::new() };
        for (net, value) in circuit.flip_flops().iter().zip(start) {
            spread.values[net.index()] = seen[net.index()].or(value.known().map_or(Values::NONE, Values::only));
        }
        for &net in circuit.order().iter().filter(|net| seen[net.index()] != Values::BOTH) {
            spread.values[net.index()] = spread.values[net.index()].or(spread.evaluate(net));
        }
        spread
    }

    /// What the net's driver gives within a cycle. Counts the pins that it waits for.
    #[inline]
    fn evaluate(&mut self, net: NetId) -> Values {
        let (driver, pins) = (self.circuit.driver(net), self.circuit.pins(net));
        let pin = |index: usize| self.values[pins[index].index()];
        let all_pins = || pins.iter().map(|pin| self.values[pin.index()]);
        let (plain, waiting) = match driver {
            Driver::Buf | Driver::Not => (pin(0), 0),
            Driver::And | Driver::Nand | Driver::Or | Driver::Nor => {
                let controlling = matches!(driver, Driver::Or | Driver::Nor);
                let (any, waiting) = all_pins().fold((Values::NONE, 0), |(any, waiting), pin| {
                    (any.or(pin), waiting + u32::from(!pin.has(!controlling)))
                });
                (any.and(Values::only(controlling)).or(Values::only(!controlling).when(waiting == 0)), waiting)
            }
            Driver::Xor | Driver::Xnor => {
                let parity = all_pins().fold(Values::only(false), |so_far, pin| {
                    so_far.when(pin.has(false)).or(so_far.inverted_if(true).when(pin.has(true)))
                });
                (parity, all_pins().filter(|&pin| pin == Values::NONE).count() as u32)
            }
            Driver::Mux => (pin(1).when(pin(0).has(false)).or(pin(2).when(pin(0).has(true))).or(pin(1).and(pin(2))), 0),
            Driver::Input => (Values::BOTH, 0),
            Driver::Constant(value) => (Values::only(value), 0),
            Driver::FlipFlop => (Values::NONE, 0),
            Driver::Undriven => {
                self.undriven.push(net);
                (Values::NONE, 0)
            }
        };
        self.waiting[net.index()] = waiting;
        plain.inverted_if(driver.inverts())
    }

    /// Gives nets further values, and follows all that comes of them.
    fn settle(&mut self, mut offers: Vec<(NetId, Values)>) {
        while let Some((net, offered)) = offers.pop() {
            let old = self.values[net.index()];
            let new = Values(offered.0 & !old.0);
            if new == Values::NONE {
                continue;
            }
            self.values[net.index()] = old.or(new);
            for &reader in self.circuit.readers(net) {
                let Reader::Pin { gate, .. } = reader else { break };
                let held = self.values[gate.index()];
                if held != Values::BOTH {
                    let given = self.pass_on(gate, old, new);
                    if given.or(held) != held {
                        offers.push((gate, given));
                    }
                }
            }
        }
    }

    /// What a gate can give now that one of its pins, which had `old`, has `new` too.
    #[inline]
    fn pass_on(&mut self, gate: NetId, old: Values, new: Values) -> Values {
        let (driver, waiting) = (self.circuit.driver(gate), &mut self.waiting[gate.index()]);
        match driver {
            Driver::And | Driver::Nand | Driver::Or | Driver::Nor => {
                let controlling = matches!(driver, Driver::Or | Driver::Nor);
                *waiting -= u32::from(new.has(!controlling));
                let plain = new.and(Values::only(controlling)).or(Values::only(!controlling).when(*waiting == 0));
                plain.inverted_if(driver.inverts())
            }
            Driver::Xor | Driver::Xnor if old != Values::NONE => Values::BOTH.when(*waiting == 0),
            Driver::Xor | Driver::Xnor if *waiting > 1 => {
                *waiting -= 1;
                Values::NONE
            }
            Driver::Xor | Driver::Xnor | Driver::Mux => self.evaluate(gate),
            _ => new.inverted_if(driver == Driver::Not),
        }
    }
}
