//! Which lines lead to an output, through any number of flip-flops.

use stuckat_netlist::{Circuit, Driver, Line, NetId, Reader};

use crate::values::Values;

pub(crate) struct Paths {
    /// For each net, whether wires and gates lead from it to an output.
    wired: Vec<bool>,
    /// For each net, whether they do so with no constant in the way.
    /// `None` if the circuit has no constant.
    open: Option<Vec<bool>>,
}

impl Paths {
    /// A net that has not both of its `values` is a constant.
    pub(crate) fn new(circuit: &Circuit, values: &[Values]) -> Self {
        let wired = behind_outputs(circuit, |_| true, |_, _| true);
        // A gate that a constant decides is itself constant, so only a multiplexer closes a pin on its own.
        let varies = |net: NetId| values[net.index()] == Values::BOTH;
        let open = (!circuit.nets().all(varies))
            .then(|| behind_outputs(circuit, varies, |gate, pin| can_select(circuit, values, gate, pin)));
        Self { wired, open }
    }

    #[inline]
    pub(crate) fn is_wired(&self, line: Line) -> bool {
        match line {
            Line::Net(net) | Line::Branch(Reader::Pin { gate: net, .. }) => self.wired[net.index()],
            Line::Branch(Reader::Output(_)) => true,
        }
    }

    /// Whether constants close every path from the line.
    #[inline]
    pub(crate) fn is_blocked(&self, circuit: &Circuit, values: &[Values], line: Line) -> bool {
        self.open.as_ref().is_some_and(|open| match line {
            Line::Net(net) => !open[net.index()],
            Line::Branch(Reader::Pin { gate, pin }) => {
                !open[gate.index()] | !can_select(circuit, values, gate, pin as usize)
            }
            Line::Branch(Reader::Output(_)) => false,
        })
    }
}

#[inline]
fn can_select(circuit: &Circuit, values: &[Values], gate: NetId, pin: usize) -> bool {
    circuit.driver(gate) != Driver::Mux || pin == 0 || values[circuit.pins(gate)[0].index()].has(pin == 2)
}

/// Marks the nets that can be reached backwards from the outputs, over the nets and pins that pass.
fn behind_outputs(
    circuit: &Circuit,
    net_passes: impl Fn(NetId) -> bool,
    pin_passes: impl Fn(NetId, usize) -> bool,
) -> Vec<bool> {
    let (mut marked, mut queue) =
        (vec![false; circuit.net_count()], vec![NetId::from_index(0); circuit.net_count() + 1]);
    // A net is written whether or not it is kept, because a branch on that could not be predicted.
    let mut visit = |queue: &mut [NetId], end: usize, net: NetId, passes: bool| {
        let is_new = passes & net_passes(net) & !marked[net.index()];
        marked[net.index()] |= is_new;
        queue[end] = net;
        end + usize::from(is_new)
    };
    let mut end = circuit.outputs().iter().fold(0, |end, &net| visit(&mut queue, end, net, true));
    let mut next = 0;
    while next < end {
        let gate = queue[next];
        for (pin, &net) in circuit.pins(gate).iter().enumerate() {
            end = visit(&mut queue, end, net, pin_passes(gate, pin));
        }
        next += 1;
    }
    marked
}
