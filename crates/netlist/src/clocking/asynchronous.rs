//! The inputs that can change storage between two edges of its clock.

use super::{Clocking, Form};
use crate::{Circuit, Driver, NetId};

/// An input that reaches a set or a reset through gates alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AsynchronousInput {
    /// Its place among the inputs.
    pub input: usize,
    /// The level at which it does all that it does at the other and at X, whatever the state and the fault.
    pub active_level: Option<bool>,
}

impl Clocking {
    fn sets_and_resets(&self) -> impl Iterator<Item = NetId> {
        self.controls.iter().flat_map(|control| control.nets().skip(1))
    }
}

impl Circuit {
    /// Its asynchronous inputs, in order.
    #[doc(hidden)]
    pub fn asynchronous_inputs(&self) -> Vec<AsynchronousInput> {
        match &self.tables.form {
            Form::Clocked { clocking, .. } => self.inputs_behind(clocking),
            Form::PlainWithTree(tree) if tree.clocking.sets_and_resets().next().is_some() => {
                self.with_clock_tree().asynchronous_inputs()
            }
            _ => Vec::new(),
        }
    }

    fn inputs_behind(&self, clocking: &Clocking) -> Vec<AsynchronousInput> {
        // For each net, whether its going to 0 can raise a set or a reset, and whether its going to 1 can.
        let mut raises = vec![[false; 2]; self.net_count()];
        clocking.sets_and_resets().for_each(|net| raises[net.index()][1] = true);
        for &gate in self.order().iter().rev().filter(|&&net| self.driver(net).is_gate()) {
            let [low, high] = raises[gate.index()];
            let [low, high] = match self.driver(gate) {
                Driver::Xor | Driver::Xnor | Driver::Mux => [low || high; 2],
                driver if driver.inverts() => [high, low],
                _ => [low, high],
            };
            for pin in self.pins(gate) {
                raises[pin.index()][0] |= low;
                raises[pin.index()][1] |= high;
            }
        }
        // Where storage resets other storage, one reset may end another.
        let reads_state = self.flip_flops().iter().any(|net| raises[net.index()] != [false; 2]);
        let asynchronous = |(input, net): (usize, &NetId)| {
            let [low, high] = raises[net.index()];
            let active_level = (low != high && !reads_state).then_some(high);
            (low || high).then_some(AsynchronousInput { input, active_level })
        };
        self.inputs().iter().enumerate().filter_map(asynchronous).collect()
    }
}
