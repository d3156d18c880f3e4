//! The first half of a wave: the gates settle while all storage holds.

use std::collections::HashMap;

use stuckat_netlist::{Clocking, Driver, Logic, NetId};

use super::memories::{Accesses, ReadBit, read_gates};
use crate::clock_gates::quiet_nets;
use crate::copies::{Copies, Symbol};
use crate::lines::{Lines, Stem};

/// Each stem's present copy, and the stems that may need a new one.
pub(super) struct Gates<'a> {
    pub copies: Copies,
    /// One for each memory.
    pub accesses: Vec<Accesses>,
    read_gates: HashMap<NetId, ReadBit>,
    lines: &'a Lines,
    values: Vec<Symbol>,
    levels: Vec<[bool; 2]>,
    is_due: Vec<bool>,
    is_quiet: Vec<bool>,
    /// For each stem that leads to a clock pin, what is 0 if nothing that drives it has changed in this wave.
    causes: Vec<Symbol>,
    leads_to_clock: Vec<bool>,
    pins: Vec<Symbol>,
}

fn clock_cones(lines: &Lines, clocking: &Clocking) -> Vec<bool> {
    let mut leads_to_clock = vec![false; lines.stem_count()];
    clocking.controls.iter().for_each(|control| leads_to_clock[control.clock.index()] = true);
    for stem in lines.order().rev() {
        let (driver, pins) = lines.gate(stem);
        if leads_to_clock[stem.index()] && driver.is_gate() {
            pins.iter().for_each(|pin| leads_to_clock[pin.index()] = true);
        }
    }
    leads_to_clock
}

impl<'a> Gates<'a> {
    /// The inputs, the main clock and the storage must be set before the gates first settle.
    pub fn new(lines: &'a Lines, clocking: &Clocking) -> Self {
        let count = lines.stem_count();
        let mut gates = Self {
            copies: Copies::new(),
            accesses: lines.circuit.memories().iter().map(|_| Accesses::default()).collect(),
            read_gates: read_gates(&lines.circuit).collect(),
            lines,
            values: vec![Symbol::LOW; count],
            levels: vec![[false; 2]; count],
            is_due: vec![false; count],
            is_quiet: quiet_nets(&lines.circuit, &clocking.controls),
            causes: vec![Symbol::LOW; count],
            leads_to_clock: clock_cones(lines, clocking),
            pins: Vec::new(),
        };
        for stem in lines.order().filter(|&stem| stem != Stem::of_net(clocking.main_clock)) {
            match lines.gate(stem).0 {
                driver @ (Driver::Constant(_) | Driver::Undriven) => {
                    gates.values[stem.index()] = gates.copies.add(driver, &[], Some(stem));
                }
                driver => gates.is_due[stem.index()] = driver.is_gate(),
            }
        }
        gates
    }

    pub fn finish(self) -> (Copies, Vec<[bool; 2]>, Vec<Accesses>) {
        (self.copies, self.levels, self.accesses)
    }

    pub fn value(&self, stem: Stem) -> Symbol {
        self.values[stem.index()]
    }

    /// The cause of a clock's change in this wave.
    pub fn cause(&self, clock: NetId) -> Symbol {
        self.causes[clock.index()]
    }

    /// Gives an input or a storage element a value. `cause` is 0 where that is surely the value that it had.
    pub fn set_source(&mut self, stem: Stem, value: Symbol, cause: Symbol) {
        let copy = if value.level().is_some() { value } else { self.copies.add(Driver::Buf, &[value], Some(stem)) };
        if self.set(stem, copy) {
            self.causes[stem.index()] = cause;
        }
    }

    /// Gives whether the stem changed.
    fn set(&mut self, stem: Stem, copy: Symbol) -> bool {
        if let Some(level) = copy.level() {
            self.levels[stem.index()][usize::from(level)] = true;
        }
        if std::mem::replace(&mut self.values[stem.index()], copy) == copy {
            return false;
        }
        if let Some(net) = self.lines.net(stem).filter(|net| !self.is_quiet[net.index()]) {
            for &reader in self.lines.circuit.readers(net) {
                self.is_due[self.lines.pin_of(reader).0.index()] = true;
            }
        }
        true
    }

    pub fn settle(&mut self) {
        let lines = self.lines;
        self.read_gates.keys().for_each(|gate| self.is_due[gate.index()] = true);
        for stem in lines.order() {
            if std::mem::take(&mut self.is_due[stem.index()]) {
                if !self.read_gates.is_empty() {
                    self.read_word(stem);
                }
                let copy = self.evaluate(stem);
                if self.set(stem, copy) && self.leads_to_clock[stem.index()] {
                    let causes = lines.gate(stem).1.iter().map(|pin| self.causes[pin.index()]);
                    self.causes[stem.index()] = causes.fold(Symbol::LOW, |any, cause| self.copies.or(any, cause));
                }
            }
        }
    }

    /// If the stem passes on a bit of a read port, gives that bit its value. The address has settled by then.
    fn read_word(&mut self, gate: Stem) {
        let circuit = &self.lines.circuit;
        let Some(&[memory, port, bit]) = self.lines.net(gate).and_then(|net| self.read_gates.get(&net)) else { return };
        let port = &circuit.memories()[memory].reads[port];
        let address = port.address.iter().map(|net| self.values[net.index()]).collect();
        let word = self.accesses[memory].read(address, port.word.len(), &mut self.copies);
        let flip_flop = circuit.flip_flops()[port.word.start + bit].index();
        if std::mem::replace(&mut self.values[flip_flop], word[bit]) != word[bit] {
            self.causes[flip_flop] = Symbol::HIGH;
        }
    }

    /// Ends a wave, once the storage has looked at the causes.
    pub fn forget_causes(&mut self) {
        self.causes.fill(Symbol::LOW);
    }

    fn evaluate(&mut self, stem: Stem) -> Symbol {
        let (driver, nets) = self.lines.gate(stem);
        self.pins.clear();
        self.pins.extend(nets.iter().map(|net| self.values[net.index()]));
        if self.pins.iter().any(|pin| pin.level().is_some()) {
            let by_clocks = driver.evaluate(self.pins.iter().map(|pin| pin.level().map_or(Logic::X, Logic::from)));
            if let Some(level) = by_clocks.known() {
                return Symbol::of_level(level);
            }
            if let (Driver::Mux, Some(select)) = (driver, self.pins[0].level()) {
                self.pins[2 - usize::from(select)] = Symbol::LOW;
            }
        }
        let old = self.values[stem.index()];
        if self.copies.pins(old) == self.pins { old } else { self.copies.add(driver, &self.pins, Some(stem)) }
    }
}
