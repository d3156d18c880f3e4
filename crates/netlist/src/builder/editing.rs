//! What the readers of clocked designs need of a builder, and the circuits that are derived from others.

use std::sync::Arc;

use super::CircuitBuilder;
use crate::circuit::Tables;
use crate::clocking::Form;
use crate::{Circuit, Clocking, Driver, Inout, NetId, NetRole};

#[doc(hidden)]
impl CircuitBuilder {
    /// The gates of a circuit, without its controls. Nets keep their ids.
    pub fn copy_of(circuit: &Circuit) -> Self {
        let mut tables = Tables { form: Form::Plain, ..Tables::clone(&circuit.tables) };
        let mut names = Arc::unwrap_or_clone(std::mem::take(&mut tables.names));
        names.truncate(circuit.net_count());
        Self { names, tables, ..Self::new("") }
    }

    /// A new inner net of a circuit that no user sees.
    pub fn nameless_net(&mut self) -> NetId {
        self.distinct_net("", NetRole::Inner)
    }

    /// What drives the net so far, and the nets on its pins.
    pub fn gate(&self, net: NetId) -> (Driver, &[NetId]) {
        let range = &self.tables.pin_ranges[net.index()];
        (self.tables.drivers[net.index()], &self.tables.pins[range.start as usize..range.end as usize])
    }

    /// A new inner net with that gate.
    pub fn inner_gate(&mut self, driver: Driver, pins: &[NetId]) -> NetId {
        let net = self.inner_net();
        self.drive(net, driver, pins).expect("the net is new, and the caller counts the pins");
        net
    }

    /// Takes a gate or a constant off its net, which may then be driven again.
    pub fn undrive(&mut self, net: NetId) {
        assert!(!matches!(self.tables.drivers[net.index()], Driver::Input | Driver::FlipFlop), "it is in a list");
        self.tables.set_driver(net, Driver::Undriven, &[]);
        self.tables.assumed.retain(|&assumed| assumed != net);
    }

    /// Gives a flip-flop another data input.
    pub fn set_data(&mut self, flip_flop: NetId, data: NetId) {
        assert_eq!(self.tables.drivers[flip_flop.index()], Driver::FlipFlop);
        self.tables.set_driver(flip_flop, Driver::FlipFlop, &[data]);
    }

    /// Declares an `inout` port, whose columns must be there.
    pub fn inout(&mut self, inout: Inout) {
        self.tables.inouts.push(inout);
    }

    /// Says that the plain form is complete. The nets from here on are in the clocked form alone, and the main clock
    /// must be among them. No earlier net may be driven any more, except by [`rewire`](Self::rewire).
    pub fn begin_clock_tree(&mut self) {
        self.clock_tree_start = Some((self.net_count(), self.tables.pins.len()));
    }

    /// Makes a gate or a constant of the plain form a buffer of `source` in the clocked form.
    pub fn rewire(&mut self, net: NetId, source: NetId) {
        self.rewired.push((net, source));
    }

    /// Gives every flip-flop its control. Call it last.
    pub fn set_clocking(&mut self, mut clocking: Clocking) {
        assert_eq!(clocking.controls.len(), self.tables.flip_flops.len(), "a control for each flip-flop");
        // A buffer makes each control a reader of its net, so that no fault is collapsed past it.
        for control in &mut clocking.controls {
            for net in [Some(&mut control.clock), control.clear.as_mut(), control.preset.as_mut()].into_iter().flatten()
            {
                *net = self.inner_gate(Driver::Buf, &[*net]);
            }
        }
        self.clocking = Some(clocking);
    }
}
