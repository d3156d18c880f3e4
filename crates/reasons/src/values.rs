//! Which values each net could ever take, under any test.
//!
//! The values of a gate's pins are taken to be independent, so a set may be too large but is never too small. Sets
//! only grow, and a net's readers hear of each value once.

use std::ops::Range;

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

    /// Two copies side by side, shifted by one, are the two bits swapped.
    fn inverted_if(self, inverts: bool) -> Self {
        Self((5 * self.0) >> u8::from(inverts) & 3)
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
        flip_flops().for_each(|net| spread.offer(net, spread.values[circuit.pins(net)[0].index()]));
        spread.settle();
        for net in std::mem::take(&mut spread.undriven).into_iter().chain(flip_flops()) {
            spread.offer(net, Values::BOTH.when(spread.values[net.index()] == Values::NONE));
        }
        spread.settle();
        let known = spread.values.clone();
        flip_flops().zip(start).for_each(|(net, &value)| spread.offer(net, Values::BOTH.when(value == Logic::X)));
        spread.settle();
        Self { known, if_x_is_either: spread.values }
    }
}

struct Spread<'a> {
    circuit: &'a Circuit,
    /// The values that each net's readers have heard of.
    values: Vec<Values>,
    /// Those, and the ones that they have yet to hear of.
    offered: Vec<Values>,
    /// The nets that have such news are at `unheard`. None has news more than twice.
    queue: Vec<u32>,
    unheard: Range<usize>,
    /// For an AND or an OR, the pins that lack the value that lets the others through. For an XOR, those with no
    /// value at all. Counting them keeps a wide gate from being read again for each pin.
    waiting: Vec<u32>,
    undriven: Vec<NetId>,
}

/// Whether the driver is an AND or an OR. A buffer counts as an AND of one pin.
#[inline]
fn is_simple(driver: Driver) -> bool {
    matches!(driver, Driver::Buf | Driver::Not | Driver::And | Driver::Nand | Driver::Or | Driver::Nor)
}

/// The value that decides such a gate alone, and the one that lets the other pins through.
#[inline]
fn deciding_and_passing(driver: Driver) -> [Values; 2] {
    let is_or = matches!(driver, Driver::Or | Driver::Nor);
    [is_or, !is_or].map(Values::only)
}

impl<'a> Spread<'a> {
    /// The values of the first vector, and those seen.
    fn new(circuit: &'a Circuit, start: &[Logic], seen: &[Values]) -> Self {
        let mut spread = Self {
            circuit,
            values: seen.to_vec(),
            offered: Vec::new(),
            queue: vec![0; 2 * seen.len() + 1],
            unheard: 0..0,
            waiting: vec![0; seen.len()],
            undriven: Vec::new(),
        };
        for (net, value) in circuit.flip_flops().iter().zip(start) {
            spread.values[net.index()] = seen[net.index()].or(value.known().map_or(Values::NONE, Values::only));
        }
        for &net in circuit.order().iter().filter(|net| seen[net.index()] != Values::BOTH) {
            let given = if is_simple(circuit.driver(net)) { spread.evaluate_simple(net) } else { spread.evaluate(net) };
            spread.values[net.index()] = spread.values[net.index()].or(given);
        }
        spread.offered = spread.values.clone();
        spread
    }

    /// What an AND or an OR gives. Counts the pins that it waits for.
    #[inline]
    fn evaluate_simple(&mut self, gate: NetId) -> Values {
        let driver = self.circuit.driver(gate);
        let [deciding, passing] = deciding_and_passing(driver);
        let (mut any, mut waiting) = (Values::NONE, 0);
        for pin in self.circuit.pins(gate).iter().map(|pin| self.values[pin.index()]) {
            (any, waiting) = (any.or(pin), waiting + u32::from(pin.and(passing) == Values::NONE));
        }
        self.waiting[gate.index()] = waiting;
        any.and(deciding).or(passing.when(waiting == 0)).inverted_if(driver.inverts())
    }

    /// The same for any other driver, within a cycle.
    fn evaluate(&mut self, net: NetId) -> Values {
        let (driver, pins) = (self.circuit.driver(net), self.circuit.pins(net));
        let pin = |index: usize| self.values[pins[index].index()];
        match driver {
            Driver::Xor | Driver::Xnor => {
                let all_pins = || (0..pins.len()).map(pin);
                self.waiting[net.index()] = all_pins().filter(|&pin| pin == Values::NONE).count() as u32;
                all_pins().fold(Values::only(driver.inverts()), |so_far, pin| {
                    so_far.when(pin.has(false)).or(so_far.inverted_if(true).when(pin.has(true)))
                })
            }
            Driver::Mux => pin(1).when(pin(0).has(false)).or(pin(2).when(pin(0).has(true))).or(pin(1).and(pin(2))),
            Driver::Constant(_) if self.circuit.is_assumed(net) => Values::BOTH,
            Driver::Constant(value) => Values::only(value),
            Driver::FlipFlop => Values::NONE,
            Driver::Undriven => {
                self.undriven.push(net);
                Values::NONE
            }
            _ => Values::BOTH,
        }
    }

    /// The net is written whether or not it is queued, because a branch on that could not be predicted.
    #[inline]
    fn offer(&mut self, net: NetId, values: Values) {
        let before = self.offered[net.index()];
        self.offered[net.index()] = before.or(values);
        self.queue[self.unheard.end] = net.index() as u32;
        self.unheard.end += usize::from((before.or(values) != before) & (before == self.values[net.index()]));
    }

    /// Follows all that comes of the values offered.
    fn settle(&mut self) {
        while let Some(place) = self.unheard.next() {
            let net = self.queue[place] as usize;
            let old = std::mem::replace(&mut self.values[net], self.offered[net]);
            let new = Values(self.offered[net].0 & !old.0);
            for &reader in self.circuit.readers(NetId::from_index(net)) {
                if let Reader::Pin { gate, .. } = reader {
                    let given = self.pass_on(gate, old, new);
                    self.offer(gate, given);
                }
            }
        }
    }

    /// What a gate can give now that one of its pins, which had `old`, has `new` too.
    #[inline]
    fn pass_on(&mut self, gate: NetId, old: Values, new: Values) -> Values {
        let (driver, waiting) = (self.circuit.driver(gate), &mut self.waiting[gate.index()]);
        if is_simple(driver) | (driver == Driver::FlipFlop) {
            // A flip-flop waits for nothing, and neither does a gate that was seen with both values.
            let [deciding, passing] = deciding_and_passing(driver);
            *waiting = waiting.saturating_sub(u32::from(new.and(passing) != Values::NONE));
            return new.and(deciding.or(passing.when(*waiting == 0))).inverted_if(driver.inverts());
        }
        match driver {
            _ if self.offered[gate.index()] == Values::BOTH => Values::BOTH,
            Driver::Xor | Driver::Xnor if old != Values::NONE => Values::BOTH.when(*waiting == 0),
            Driver::Xor | Driver::Xnor if *waiting > 1 => {
                *waiting -= 1;
                Values::NONE
            }
            _ => self.evaluate(gate),
        }
    }
}
