mod editing;
mod error;

use std::sync::Arc;

pub use self::error::BuildError;
use crate::circuit::Tables;
use crate::clocking::{ClockTree, Form};
use crate::names::Names;
use crate::{Circuit, Clocking, Driver, Logic, NetId, NetRole};

/// Collects nets and gates in any order. A net that is never given a driver stays undriven.
///
/// A method may panic if it is given a net of another builder.
#[derive(Clone, Debug)]
pub struct CircuitBuilder {
    names: Names,
    pub(crate) tables: Tables,
    clocking: Option<Clocking>,
    /// The first net and the first pin that only the clocked form has.
    clock_tree_start: Option<(usize, usize)>,
    rewired: Vec<(NetId, NetId)>,
}

impl CircuitBuilder {
    /// An empty circuit.
    pub fn new(name: &str) -> Self {
        Self::with_capacity(name, 0)
    }

    /// An empty circuit with room for about `nets` nets.
    #[doc(hidden)]
    pub fn with_capacity(name: &str, nets: usize) -> Self {
        let tables = Tables {
            name: name.to_owned(),
            drivers: Vec::with_capacity(nets),
            pin_ranges: Vec::with_capacity(nets),
            pins: Vec::with_capacity(2 * nets),
            ..Tables::default()
        };
        Self { names: Names::with_capacity(nets), tables, clocking: None, clock_tree_start: None, rewired: Vec::new() }
    }

    /// The net of that name, created if it is new.
    #[inline]
    pub fn net(&mut self, name: &str) -> NetId {
        let net = NetId(self.names.intern(name));
        if net.index() == self.tables.drivers.len() {
            self.tables.drivers.push(Driver::Undriven);
            self.tables.pin_ranges.push(0..0);
        }
        net
    }

    /// A net that is sure to be new. If the name is taken, it gets `~` and a number as well.
    #[doc(hidden)]
    pub fn new_net(&mut self, name: &str, role: NetRole) -> NetId {
        let next = self.tables.drivers.len();
        let mut net = self.net(name);
        while net.index() != next {
            net = self.net(&format!("{}~{next}", self.net_name(net)));
        }
        self.set_role(net, role);
        net
    }

    /// A new net, whose name the caller knows to differ from every other, past and to come.
    #[doc(hidden)]
    pub fn distinct_net(&mut self, name: &str, role: NetRole) -> NetId {
        let net = NetId::from_index(self.tables.drivers.len());
        self.names.push(name);
        self.tables.drivers.push(Driver::Undriven);
        self.tables.pin_ranges.push(0..0);
        self.set_role(net, role);
        net
    }

    /// A new net inside a cell or a LUT. Its name has a space, which no file's names have.
    #[doc(hidden)]
    pub fn inner_net(&mut self) -> NetId {
        self.distinct_net(&format!("inner {}", self.tables.drivers.len()), NetRole::Inner)
    }

    /// Says what the net stands for. It is a [wire](NetRole::Wire) until then.
    #[doc(hidden)]
    pub fn set_role(&mut self, net: NetId, role: NetRole) {
        if role != NetRole::Wire && self.tables.roles.len() <= net.index() {
            self.tables.roles.resize(net.index() + 1, NetRole::Wire);
        }
        if let Some(slot) = self.tables.roles.get_mut(net.index()) {
            *slot = role;
        }
    }

    /// The number of nets so far.
    #[doc(hidden)]
    pub fn net_count(&self) -> usize {
        self.tables.drivers.len()
    }

    /// The net of that name, if there is one.
    #[doc(hidden)]
    pub fn find_net(&self, name: &str) -> Option<NetId> {
        self.names.find(name).map(NetId)
    }

    /// The net's name.
    #[doc(hidden)]
    pub fn net_name(&self, net: NetId) -> &str {
        self.names.get(net.0)
    }

    /// What the net stands for.
    #[doc(hidden)]
    pub fn role(&self, net: NetId) -> NetRole {
        self.tables.roles.get(net.index()).copied().unwrap_or_default()
    }

    /// Whether the net is an inner one with no driver, which is how a constant X is written.
    #[doc(hidden)]
    #[inline]
    pub fn is_inner_unknown(&self, net: NetId) -> bool {
        self.tables.drivers[net.index()] == Driver::Undriven && self.role(net) == NetRole::Inner
    }

    /// Makes the net a constant that is only [assumed](Circuit::is_assumed).
    #[doc(hidden)]
    pub fn assume(&mut self, net: NetId, value: bool) -> Result<(), BuildError> {
        self.drive(net, Driver::Constant(value), &[]).map(|()| self.tables.assumed.push(net))
    }

    /// Makes the net the next input.
    pub fn input(&mut self, net: NetId) -> Result<(), BuildError> {
        self.drive(net, Driver::Input, &[])
    }

    /// Makes the net the next output.
    pub fn output(&mut self, net: NetId) {
        self.tables.outputs.push(net);
    }

    /// Makes the net the output of the next flip-flop, with a declared start value.
    pub fn flip_flop(&mut self, net: NetId, data: NetId, start: Logic) -> Result<(), BuildError> {
        self.drive(net, Driver::FlipFlop, &[data])?;
        self.tables.declared_start[self.tables.flip_flops.len() - 1] = start;
        Ok(())
    }

    /// Gives the net its driver. A flip-flop made this way starts at X.
    pub fn drive(&mut self, net: NetId, driver: Driver, pins: &[NetId]) -> Result<(), BuildError> {
        let name = || self.names.get(net.0).to_owned();
        if self.tables.drivers[net.index()] != Driver::Undriven {
            return Err(BuildError::DefinedTwice { net, name: name() });
        }
        if driver.pin_count().map_or(pins.is_empty(), |count| count != pins.len()) {
            return Err(BuildError::PinCount { name: name(), driver, found: pins.len() });
        }
        self.tables.set_driver(net, driver, pins);
        match driver {
            Driver::Input => self.tables.inputs.push(net),
            Driver::FlipFlop => {
                self.tables.flip_flops.push(net);
                self.tables.declared_start.push(Logic::X);
            }
            _ => {}
        }
        Ok(())
    }

    /// Orders the gates, which fails if they form a loop.
    pub fn finish(self) -> Result<Circuit, BuildError> {
        let Self { names, mut tables, clocking, clock_tree_start, rewired } = self;
        tables.names = Arc::new(names);
        let Some(clocking) = clocking else { return Circuit::of_tables(tables) };
        let Some(start) = clock_tree_start else {
            return Ok(Circuit::of_tables(tables)?.into_clocked(clocking, None, None));
        };
        let needs_waves = clocking.needs_waves;
        let tree = ClockTree::split_off(&mut tables, start, rewired, clocking);
        if needs_waves {
            // A flip-flop that resets itself is a loop in the plain form only.
            let plain = Circuit::of_tables(tables.clone()).ok();
            return tree.join(tables, plain);
        }
        Circuit::of_tables(Tables { form: Form::PlainWithTree(tree), ..tables })
    }
}
