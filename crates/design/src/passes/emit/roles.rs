//! Decides which faults a net of the design carries.

use stuckat_netlist::NetRole;

use crate::flat::{Drive, Element, Flat, Signal};
use crate::module::{Faults, Kind};

pub(super) struct Roles<'a> {
    flat: &'a Flat<'a>,
    /// For each root, whether it is a port of the top module or a wire of a module that is not behavioural.
    /// It is empty if everything in the design has faults.
    is_in_netlist: Vec<bool>,
}

impl<'a> Roles<'a> {
    pub fn new(flat: &'a Flat<'a>) -> Self {
        let mut is_in_netlist = Vec::new();
        if flat.has_parts_without_faults() {
            is_in_netlist.resize(flat.drives.len(), false);
            for scope in flat.scopes.iter().filter(|scope| !scope.module.is_behavioural) {
                let bits = scope.module.wires.iter().filter(|wire| !wire.name.is_empty()).flat_map(|wire| wire.bits());
                bits.for_each(|bit| is_in_netlist[flat.root(scope.signal(bit)) as usize] = true);
            }
            flat.ports.iter().for_each(|port| is_in_netlist[flat.root(port.0) as usize] = true);
        }
        Self { flat, is_in_netlist }
    }

    fn driver(&self, root: Signal) -> Option<&'a Element<'a>> {
        let Drive::Element(element) = self.flat.drive(root) else { return None };
        Some(&self.flat.elements[element as usize])
    }

    /// The name and the role of a net that is a pin of something with no faults inside, or a bit of a read register.
    pub fn named_by_driver(&self, root: Signal) -> Option<(String, NetRole)> {
        let element = self.driver(root).filter(|_| !self.is_in_netlist.is_empty())?;
        let scope = &self.flat.scopes[element.scope];
        let role = match (element.item.faults, &element.item.kind) {
            (Faults::Pin, _) if !scope.module.is_behavioural || scope.is_in_netlist => NetRole::Pin,
            (Faults::None, Kind::FlipFlop { .. } | Kind::Latch { .. }) => NetRole::Inner,
            _ => return None,
        };
        Some((self.flat.element_name(element), role))
    }

    /// The role of any other net. `is_port` says whether it has the name of a port of the top module.
    pub fn of(&self, root: Signal, is_port: bool) -> NetRole {
        let driver = self.driver(root).filter(|element| element.item.faults == Faults::Own);
        let is_on_pin = match self.flat.drive(root) {
            Drive::Bus => self.flat.buses[&root].is_on_pin,
            _ => driver.is_some_and(|element| element.cell.is_some()),
        };
        if is_on_pin && !is_port {
            NetRole::Alias
        } else if driver.is_some() || self.is_in_netlist.get(root as usize).is_none_or(|&is_in| is_in) {
            NetRole::Wire
        } else {
            NetRole::Inner
        }
    }
}
