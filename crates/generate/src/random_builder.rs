//! The circuit so far, and the seeded choices that shape it.

use std::collections::HashMap;

use stuckat_netlist::{Circuit, CircuitBuilder, Driver, NetId, SplitMix64};

pub(crate) struct RandomBuilder {
    builder: CircuitBuilder,
    /// How many nets have each prefix.
    counts: HashMap<&'static str, usize>,
    pub(crate) random: SplitMix64,
}

impl RandomBuilder {
    pub(crate) fn new(name: &str, gates: usize, seed: u64) -> Self {
        let builder = CircuitBuilder::with_capacity(name, gates + gates / 8);
        Self { builder, counts: HashMap::new(), random: SplitMix64::new(seed) }
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.below(choices.len())]
    }

    /// A new net, yet to be driven.
    pub(crate) fn net(&mut self, prefix: &'static str) -> NetId {
        let count = self.counts.entry(prefix).or_default();
        *count += 1;
        self.builder.net(&format!("{prefix}{count}"))
    }

    pub(crate) fn drive(&mut self, net: NetId, driver: Driver, pins: &[NetId]) -> NetId {
        self.builder.drive(net, driver, pins).expect("each net is driven once, with the pins that its gate takes");
        net
    }

    pub(crate) fn input(&mut self, prefix: &'static str) -> NetId {
        let net = self.net(prefix);
        self.drive(net, Driver::Input, &[])
    }

    pub(crate) fn gate(&mut self, driver: Driver, pins: &[NetId]) -> NetId {
        let net = self.net("n");
        self.drive(net, driver, pins)
    }

    pub(crate) fn output(&mut self, net: NetId) {
        self.builder.output(net);
    }

    pub(crate) fn finish(self) -> Circuit {
        self.builder.finish().expect("a gate reads only nets that are older than it is")
    }
}
