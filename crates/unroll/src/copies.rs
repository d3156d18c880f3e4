//! The symbols that the waves are simulated on: each is a gate of the unrolled circuit, if anything turns out to need it.

use std::ops::Range;

use stuckat_netlist::Driver;

use crate::lines::Stem;

/// A value that some net has during a part of a vector. Two equal symbols have equal values, with any fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Symbol(u32);

impl Symbol {
    /// The two levels come from the clocks alone. A constant of the design is a symbol like any other, since it has faults.
    pub const LOW: Self = Self(0);
    pub const HIGH: Self = Self(1);

    pub fn of_level(level: bool) -> Self {
        Self(level.into())
    }

    pub fn level(self) -> Option<bool> {
        (self.0 < 2).then_some(self == Self::HIGH)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

struct Gate {
    driver: Driver,
    /// The stem of which it is a copy. The gates that stand for storage have none.
    stem: Option<Stem>,
    pins: Range<u32>,
}

/// Every symbol so far. Apart from a flip-flop, each reads only earlier ones.
pub(crate) struct Copies {
    gates: Vec<Gate>,
    pins: Vec<Symbol>,
}

impl Copies {
    pub fn new() -> Self {
        let mut copies = Self { gates: Vec::new(), pins: Vec::new() };
        [false, true].into_iter().for_each(|level| _ = copies.add(Driver::Constant(level), &[], None));
        copies
    }

    pub fn len(&self) -> usize {
        self.gates.len()
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.gates.len() as u32).map(Symbol)
    }

    pub fn driver(&self, symbol: Symbol) -> Driver {
        self.gates[symbol.index()].driver
    }

    pub fn stem(&self, symbol: Symbol) -> Option<Stem> {
        self.gates[symbol.index()].stem
    }

    pub fn pins(&self, symbol: Symbol) -> &[Symbol] {
        let pins = &self.gates[symbol.index()].pins;
        &self.pins[pins.start as usize..pins.end as usize]
    }

    pub fn add(&mut self, driver: Driver, pins: &[Symbol], stem: Option<Stem>) -> Symbol {
        self.gates.push(Gate { driver, stem, pins: self.pins.len() as u32..(self.pins.len() + pins.len()) as u32 });
        self.pins.extend_from_slice(pins);
        Symbol(self.gates.len() as u32 - 1)
    }

    /// A flip-flop of the unrolled circuit, whose data input is given later.
    pub fn flip_flop(&mut self) -> Symbol {
        self.add(Driver::FlipFlop, &[Symbol::LOW], None)
    }

    pub fn set_data(&mut self, flip_flop: Symbol, data: Symbol) {
        self.pins[self.gates[flip_flop.index()].pins.start as usize] = data;
    }

    pub fn not(&mut self, value: Symbol) -> Symbol {
        value.level().map_or_else(|| self.add(Driver::Not, &[value], None), |level| Symbol::of_level(!level))
    }

    pub fn and(&mut self, a: Symbol, b: Symbol) -> Symbol {
        self.and_or(Driver::And, Symbol::LOW, a, b)
    }

    pub fn or(&mut self, a: Symbol, b: Symbol) -> Symbol {
        self.and_or(Driver::Or, Symbol::HIGH, a, b)
    }

    fn and_or(&mut self, driver: Driver, controlling: Symbol, a: Symbol, b: Symbol) -> Symbol {
        match (a.level(), b.level()) {
            _ if a == controlling || b == controlling => controlling,
            (Some(_), _) => b,
            (_, Some(_)) => a,
            _ if a == b => a,
            _ => self.add(driver, &[a, b], None),
        }
    }

    pub fn mux(&mut self, select: Symbol, if_zero: Symbol, if_one: Symbol) -> Symbol {
        match select.level() {
            Some(true) => if_one,
            None if if_zero != if_one => self.add(Driver::Mux, &[select, if_zero, if_one], None),
            _ => if_zero,
        }
    }

    /// A multiplexer that mostly gives `usual`, and `rare` where `is_usual` is 0. Its gates are such that the kernel can
    /// leave them all out for as long as `is_usual` stays 1.
    pub fn biased_mux(&mut self, is_usual: Symbol, usual: Symbol, rare: Symbol) -> Symbol {
        if is_usual.level().is_some() || usual == rare {
            return self.mux(is_usual, rare, usual);
        }
        let is_rare = self.not(is_usual);
        let (raises, cannot_lower) = (self.and(is_rare, rare), self.or(is_usual, rare));
        let raised = self.or(usual, raises);
        self.and(raised, cannot_lower)
    }

    /// Which symbols those depend on, within the vector or through flip-flops.
    pub fn needed_by(&self, roots: impl IntoIterator<Item = Symbol>) -> Vec<bool> {
        let mut is_needed = vec![false; self.len()];
        let mut unvisited: Vec<Symbol> = roots.into_iter().collect();
        while let Some(symbol) = unvisited.pop() {
            if !std::mem::replace(&mut is_needed[symbol.index()], true) {
                unvisited.extend(self.pins(symbol).iter().filter(|pin| !is_needed[pin.index()]));
            }
        }
        is_needed
    }
}
