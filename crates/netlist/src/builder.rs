use std::ops::Range;
use std::sync::Arc;

use crate::circuit::Tables;
use crate::names::Names;
use crate::order::depth_first_order;
use crate::{Circuit, Driver, Logic, NetId, NetRole};

/// Why a set of gates is not a circuit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A net has a second driver.
    #[error("net `{name}` is defined twice")]
    #[non_exhaustive]
    DefinedTwice {
        /// The net.
        net: NetId,
        /// Its name.
        name: String,
    },
    /// A gate has too many or too few pins.
    #[error("{} `{name}` has {found} inputs, but takes {}", driver.name(), pins_wanted(*driver))]
    #[non_exhaustive]
    PinCount {
        /// The name of the net that it drives.
        name: String,
        /// The kind of gate.
        driver: Driver,
        /// How many it was given.
        found: usize,
    },
    /// Gates form a loop with no flip-flop in it.
    #[error("combinational loop: {}", describe_loop(names))]
    #[non_exhaustive]
    Loop {
        /// The nets on the loop, each feeding the next, without those inside cells.
        nets: Vec<NetId>,
        /// Their names.
        names: Vec<String>,
        /// How many loops were found, this one among them.
        count: usize,
    },
}

fn pins_wanted(driver: Driver) -> String {
    driver.pin_count().map_or_else(|| "at least 1".to_owned(), |count| count.to_string())
}

fn describe_loop(names: &[String]) -> String {
    const SHOWN: usize = 20;
    let mut steps: Vec<String> = names.iter().take(SHOWN).cloned().collect();
    if names.len() > SHOWN {
        steps.push(format!("({} more)", names.len() - SHOWN));
    }
    steps.extend(names.first().cloned());
    steps.join(" -> ")
}

/// Collects nets and gates in any order. A net that is never given a driver stays undriven.
///
/// A method may panic if it is given a net of another builder.
#[derive(Clone, Debug)]
pub struct CircuitBuilder {
    name: String,
    names: Names,
    drivers: Vec<Driver>,
    roles: Vec<NetRole>,
    assumed: Vec<NetId>,
    pin_ranges: Vec<Range<u32>>,
    pins: Vec<NetId>,
    inputs: Vec<NetId>,
    outputs: Vec<NetId>,
    flip_flops: Vec<NetId>,
    declared_start: Vec<Logic>,
}

impl CircuitBuilder {
    /// An empty circuit.
    pub fn new(name: &str) -> Self {
        Self::with_capacity(name, 0)
    }

    /// An empty circuit with room for about `nets` nets.
    #[doc(hidden)]
    pub fn with_capacity(name: &str, nets: usize) -> Self {
        Self {
            name: name.to_owned(),
            names: Names::with_capacity(nets),
            drivers: Vec::with_capacity(nets),
            roles: Vec::new(),
            assumed: Vec::new(),
            pin_ranges: Vec::with_capacity(nets),
            pins: Vec::with_capacity(2 * nets),
            inputs: Vec::new(),
            outputs: Vec::new(),
            flip_flops: Vec::new(),
            declared_start: Vec::new(),
        }
    }

    /// The net of that name, created if it is new.
    #[inline]
    pub fn net(&mut self, name: &str) -> NetId {
        let net = NetId(self.names.intern(name));
        if net.index() == self.drivers.len() {
            self.drivers.push(Driver::Undriven);
            self.pin_ranges.push(0..0);
        }
        net
    }

    /// A net that is sure to be new. If the name is taken, it gets `~` and a number as well.
    #[doc(hidden)]
    pub fn new_net(&mut self, name: &str, role: NetRole) -> NetId {
        let next = self.drivers.len();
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
        let net = NetId::from_index(self.drivers.len());
        self.names.push(name);
        self.drivers.push(Driver::Undriven);
        self.pin_ranges.push(0..0);
        self.set_role(net, role);
        net
    }

    /// A new net inside a cell or a LUT. Its name has a space, which no file's names have.
    #[doc(hidden)]
    pub fn inner_net(&mut self) -> NetId {
        self.distinct_net(&format!("inner {}", self.drivers.len()), NetRole::Inner)
    }

    /// Says what the net stands for. It is a [wire](NetRole::Wire) until then.
    #[doc(hidden)]
    pub fn set_role(&mut self, net: NetId, role: NetRole) {
        if role != NetRole::Wire && self.roles.len() <= net.index() {
            self.roles.resize(net.index() + 1, NetRole::Wire);
        }
        if let Some(slot) = self.roles.get_mut(net.index()) {
            *slot = role;
        }
    }

    /// The number of nets so far.
    #[doc(hidden)]
    pub fn net_count(&self) -> usize {
        self.drivers.len()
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
        self.roles.get(net.index()).copied().unwrap_or_default()
    }

    /// Whether the net is an inner one with no driver, which is how a constant X is written.
    #[doc(hidden)]
    #[inline]
    pub fn is_inner_unknown(&self, net: NetId) -> bool {
        self.drivers[net.index()] == Driver::Undriven && self.role(net) == NetRole::Inner
    }

    /// Makes the net a constant that is only [assumed](Circuit::is_assumed).
    #[doc(hidden)]
    pub fn assume(&mut self, net: NetId, value: bool) -> Result<(), BuildError> {
        self.drive(net, Driver::Constant(value), &[]).map(|()| self.assumed.push(net))
    }

    /// Makes the net the next input.
    pub fn input(&mut self, net: NetId) -> Result<(), BuildError> {
        self.drive(net, Driver::Input, &[])
    }

    /// Makes the net the next output.
    pub fn output(&mut self, net: NetId) {
        self.outputs.push(net);
    }

    /// Makes the net the output of the next flip-flop, with a declared start value.
    pub fn flip_flop(&mut self, net: NetId, data: NetId, start: Logic) -> Result<(), BuildError> {
        self.drive(net, Driver::FlipFlop, &[data])?;
        self.declared_start[self.flip_flops.len() - 1] = start;
        Ok(())
    }

    /// Gives the net its driver. A flip-flop made this way starts at X.
    pub fn drive(&mut self, net: NetId, driver: Driver, pins: &[NetId]) -> Result<(), BuildError> {
        let name = || self.names.get(net.0).to_owned();
        if self.drivers[net.index()] != Driver::Undriven {
            return Err(BuildError::DefinedTwice { net, name: name() });
        }
        if driver.pin_count().map_or(pins.is_empty(), |count| count != pins.len()) {
            return Err(BuildError::PinCount { name: name(), driver, found: pins.len() });
        }
        self.drivers[net.index()] = driver;
        self.pin_ranges[net.index()] = self.pins.len() as u32..(self.pins.len() + pins.len()) as u32;
        self.pins.extend_from_slice(pins);
        match driver {
            Driver::Input => self.inputs.push(net),
            Driver::FlipFlop => {
                self.flip_flops.push(net);
                self.declared_start.push(Logic::X);
            }
            _ => {}
        }
        Ok(())
    }

    /// Orders the gates, which fails if they form a loop.
    pub fn finish(mut self) -> Result<Circuit, BuildError> {
        self.assumed.sort_unstable();
        let tables = Tables {
            name: self.name,
            names: Arc::new(self.names),
            drivers: self.drivers,
            roles: self.roles,
            assumed: self.assumed,
            pin_ranges: self.pin_ranges,
            pins: self.pins,
            inputs: self.inputs,
            outputs: self.outputs,
            flip_flops: self.flip_flops,
            declared_start: self.declared_start,
            clock: None,
            bus_ranges: Default::default(),
            order: Vec::new(),
            reader_starts: Vec::new(),
            readers: Vec::new(),
        };
        let mut circuit = Circuit { tables: Arc::new(tables) };
        let order = depth_first_order(&circuit).map_err(|(mut nets, count)| {
            let is_named = |net: &NetId| !matches!(circuit.role(*net), NetRole::Inner | NetRole::Branch);
            if nets.iter().any(is_named) {
                nets.retain(is_named);
            }
            let names = nets.iter().map(|&net| circuit.net_name(net).to_owned()).collect();
            BuildError::Loop { nets, names, count }
        })?;
        circuit.tables_mut().order = order;
        circuit.index_readers();
        Ok(circuit)
    }
}
