//! An order of nets and of faults that follows from the design alone, and keeps neighbours together.
//!
//! Shards and checkpoints are laid out in it, so it is part of their format. That is why it does not use
//! [`Circuit::order`] or the nets' numbers, which are free to change.

use stuckat_netlist::{Circuit, Driver, Line, NetId, NetRole, Reader};
use stuckat_run::Job;

const UNSEEN: u32 = u32::MAX;

/// Every net but the unread insides of cells.
pub(crate) struct Walk {
    pub(crate) nets: Vec<NetId>,
    places: Vec<u32>,
}

impl Walk {
    /// Depth first from the outputs, the flip-flops, the inputs and the controls, and then from the rest, by name.
    pub(crate) fn new(circuit: &Circuit) -> Self {
        let mut walk = Self { nets: Vec::new(), places: vec![UNSEEN; circuit.net_count()] };
        walk.visit(circuit, &[circuit.outputs(), circuit.flip_flops(), circuit.inputs()].concat());
        let controls = circuit.clocking().into_iter().flat_map(|clocking| &clocking.controls);
        walk.visit(circuit, &controls.flat_map(|control| control.nets()).collect::<Vec<_>>());
        let is_left = |&net: &NetId| walk.place(net) == UNSEEN && circuit.role(net) != NetRole::Inner;
        let mut left: Vec<NetId> = circuit.nets().filter(is_left).collect();
        left.sort_unstable_by_key(|&net| circuit.net_name(net));
        walk.visit(circuit, &left);
        walk
    }

    pub(crate) fn place(&self, net: NetId) -> u32 {
        self.places[net.index()]
    }

    /// A flip-flop's data input waits until the cone that reads the flip-flop is finished.
    fn visit(&mut self, circuit: &Circuit, roots: &[NetId]) {
        let (mut cone, mut cones): (Vec<NetId>, Vec<NetId>) = (Vec::new(), roots.iter().rev().copied().collect());
        while let Some(net) = cone.pop().or_else(|| cones.pop()) {
            if self.place(net) == UNSEEN {
                self.places[net.index()] = self.nets.len() as u32;
                self.nets.push(net);
                let stack = if circuit.driver(net) == Driver::FlipFlop { &mut cones } else { &mut cone };
                stack.extend(circuit.pins(net).iter().rev());
            }
        }
    }
}

/// The places of the job's faults in its list, in the order of the walk. A gate's pins go with the gate.
pub(crate) fn fault_order(job: &Job<'_>) -> Vec<usize> {
    let (circuit, faults) = (job.circuit(), job.faults());
    let walk = Walk::new(circuit);
    let mut order: Vec<usize> = (0..faults.len()).collect();
    order.sort_by_cached_key(|&row| {
        let (net, kind, number) = match faults[row].line {
            Line::Net(net) => (net, 0u8, 0),
            Line::Branch(Reader::Pin { gate, pin }) => (gate, 1, pin),
            Line::Branch(Reader::Output(column)) => (circuit.outputs()[column as usize], 2, column),
        };
        (walk.place(net), kind, number, faults[row].stuck_at)
    });
    order
}
