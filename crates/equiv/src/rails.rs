//! Gates on 0, 1 and X, as dual-rail logic in an and-inverter graph.

use stuckat_netlist::Driver;
use stuckat_prove::{Aig, Lit};

/// When a net is 1, and when it is 0. If neither, it is X.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rails {
    pub(crate) one: Lit,
    pub(crate) zero: Lit,
}

impl Rails {
    pub(crate) const X: Self = Self { one: Lit::FALSE, zero: Lit::FALSE };

    pub(crate) fn known(one: Lit) -> Self {
        Self { one, zero: !one }
    }

    fn is_known(self) -> bool {
        self.zero == !self.one
    }

    fn inverted_if(self, invert: bool) -> Self {
        if invert { Self { one: self.zero, zero: self.one } } else { self }
    }

    fn and(self, other: Self, graph: &mut Aig) -> Self {
        Self { one: graph.and(self.one, other.one), zero: graph.or(self.zero, other.zero) }
    }

    fn or(self, other: Self, graph: &mut Aig) -> Self {
        self.inverted_if(true).and(other.inverted_if(true), graph).inverted_if(true)
    }

    pub(crate) fn xor(self, other: Self, graph: &mut Aig) -> Self {
        if self.is_known() && other.is_known() {
            return Self::known(graph.xor(self.one, other.one));
        }
        self.and(other.inverted_if(true), graph).or(other.and(self.inverted_if(true), graph), graph)
    }

    fn mux(self, if_zero: Self, if_one: Self, graph: &mut Aig) -> Self {
        if [self, if_zero, if_one].into_iter().all(Self::is_known) {
            return Self::known(graph.mux(self.one, if_zero.one, if_one.one));
        }
        let chosen = self.inverted_if(true).and(if_zero, graph).or(self.and(if_one, graph), graph);
        chosen.or(if_zero.and(if_one, graph), graph)
    }
}

pub(crate) fn gate(driver: Driver, mut pins: impl Iterator<Item = Rails>, graph: &mut Aig) -> Rails {
    let (zero, one) = (Rails::known(Lit::FALSE), Rails::known(Lit::TRUE));
    let plain = match driver {
        Driver::Constant(value) => zero.inverted_if(value),
        Driver::Or | Driver::Nor => pins.fold(zero, |a, b| a.or(b, graph)),
        Driver::Xor | Driver::Xnor => pins.fold(zero, |a, b| a.xor(b, graph)),
        Driver::Mux => {
            let [select, if_zero, if_one] = std::array::from_fn(|_| pins.next().unwrap_or(Rails::X));
            select.mux(if_zero, if_one, graph)
        }
        Driver::Buf | Driver::Not | Driver::And | Driver::Nand => pins.fold(one, |a, b| a.and(b, graph)),
        _ => unreachable!("a source is no gate"),
    };
    plain.inverted_if(driver.inverts())
}
