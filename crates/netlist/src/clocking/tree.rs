//! A plain circuit's clock tree, which is put aside until a job needs it.

use std::ops::Range;

use super::{Clocking, Control, Form, Trigger};
use crate::circuit::Tables;
use crate::{BuildError, Circuit, CircuitBuilder, Driver, NetId, NetRole};

/// What turns a plain circuit into its clocked form: further nets, and new sources for some that it has.
#[derive(Clone, Debug)]
pub(crate) struct ClockTree {
    drivers: Vec<Driver>,
    roles: Vec<NetRole>,
    pin_ranges: Vec<Range<u32>>,
    pins: Vec<NetId>,
    rewired: Vec<(NetId, NetId)>,
    pub(super) clocking: Clocking,
}

impl ClockTree {
    /// Takes the nets from `first_net` on, and the pins from `first_pin` on, out of the tables. The names stay.
    pub(crate) fn split_off(
        tables: &mut Tables,
        (first_net, first_pin): (usize, usize),
        rewired: Vec<(NetId, NetId)>,
        clocking: Clocking,
    ) -> Self {
        tables.assumed.retain(|net| net.index() < first_net);
        let mut roles = tables.roles.split_off(first_net.min(tables.roles.len()));
        roles.resize(tables.drivers.len() - first_net, NetRole::Wire);
        let wires_at_end = tables.roles.iter().rev().take_while(|&&role| role == NetRole::Wire).count();
        tables.roles.truncate(tables.roles.len() - wires_at_end);
        Self {
            drivers: tables.drivers.split_off(first_net),
            roles,
            pin_ranges: tables.pin_ranges.split_off(first_net),
            pins: tables.pins.split_off(first_pin),
            rewired,
            clocking,
        }
    }

    /// The clocked form. `plain` is the circuit of those tables, unless they hold a loop.
    pub(crate) fn join(&self, mut tables: Tables, plain: Option<Circuit>) -> Result<Circuit, BuildError> {
        tables.roles.resize(tables.drivers.len(), NetRole::Wire);
        tables.roles.extend(&self.roles);
        tables.drivers.extend(&self.drivers);
        tables.pin_ranges.extend_from_slice(&self.pin_ranges);
        tables.pins.extend(&self.pins);
        tables.assumed.push(self.clocking.main_clock);
        self.rewired.iter().for_each(|&(net, source)| tables.set_driver(net, Driver::Buf, &[source]));
        let first_net = tables.drivers.len() - self.drivers.len();
        Ok(Circuit::of_tables(tables)?.into_clocked(self.clocking.clone(), plain, Some(first_net)))
    }
}

impl Circuit {
    /// The same design with its clocks as nets. Its nets and its faults keep their meaning there, and its list of
    /// faults is the same. A circuit that has that form already is only cloned.
    #[doc(hidden)]
    #[must_use]
    pub fn with_clock_tree(&self) -> Self {
        let joined = match &self.tables.form {
            Form::Clocked { .. } => return self.clone(),
            Form::PlainWithTree(tree) => tree.join(Tables::clone(&self.tables), Some(self.clone())),
            Form::Plain => return self.with_ideal_clock(),
        };
        joined.expect("a clock tree only reads the nets before it")
    }

    /// The clocked form of a circuit whose clock is no net of its file.
    fn with_ideal_clock(&self) -> Self {
        let mut builder = CircuitBuilder::copy_of(self);
        builder.begin_clock_tree();
        let main_clock = builder.inner_net();
        builder.assume(main_clock, self.clock_idles_high()).expect("the net is new");
        let clock = builder.inner_gate(if self.clock_idles_high() { Driver::Not } else { Driver::Buf }, &[main_clock]);
        let controls =
            vec![Control { trigger: Trigger::Edge, clock, clear: None, preset: None }; self.flip_flops().len()];
        builder.set_clocking(Clocking { main_clock, other_clocks: Vec::new(), controls, needs_waves: false });
        builder.finish().expect("a clock adds no loop").with_clock_tree()
    }

    /// A clocked circuit from its parts, as another process took them from one.
    #[doc(hidden)]
    #[must_use]
    pub fn with_clocking(self, clocking: Clocking, plain: Option<Self>) -> Self {
        let first_tree_net = plain.as_ref().map(Self::net_count);
        self.into_clocked(clocking, plain, first_tree_net)
    }

    /// Gives it its controls. If the clock tree was put aside, it begins at `first_tree_net`.
    pub(crate) fn into_clocked(
        mut self,
        clocking: Clocking,
        plain: Option<Self>,
        first_tree_net: Option<usize>,
    ) -> Self {
        let reach = super::lines::reach(&self, &clocking, first_tree_net);
        self.tables_mut().form = Form::Clocked { clocking, plain, reach };
        self
    }
}
