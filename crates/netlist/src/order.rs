use crate::{Circuit, Driver, NetId};

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

/// The nets in topological order, or those of the first loop and the number of loops.
///
/// The stack is explicit, since a path may have a million gates.
pub(crate) fn depth_first_order(circuit: &Circuit) -> Result<Vec<NetId>, (Vec<NetId>, usize)> {
    let mut order = Vec::with_capacity(circuit.net_count());
    let mut visits = vec![Visit::New; circuit.net_count()];
    let mut path: Vec<(NetId, usize)> = Vec::new();
    // A flip-flop's data input is explored soon after the cone that reads the flip-flop, to keep a module together.
    let mut data_inputs = Vec::new();
    let mut other_roots = circuit.outputs().iter().chain(circuit.flip_flops()).copied().chain(circuit.nets());
    let mut loops: Option<(Vec<NetId>, usize)> = None;

    while let Some(root) = data_inputs.pop().or_else(|| other_roots.next()) {
        if visits[root.index()] == Visit::New {
            visits[root.index()] = Visit::Open;
            path.push((root, 0));
        }
        while let Some((net, next_pin)) = path.last_mut() {
            let is_flip_flop = circuit.driver(*net) == Driver::FlipFlop;
            let Some(&pin) = circuit.pins(*net).get(*next_pin).filter(|_| !is_flip_flop) else {
                if is_flip_flop {
                    data_inputs.push(circuit.pins(*net)[0]);
                }
                visits[net.index()] = Visit::Done;
                order.push(*net);
                path.pop();
                continue;
            };
            *next_pin += 1;
            match visits[pin.index()] {
                Visit::New => {
                    visits[pin.index()] = Visit::Open;
                    path.push((pin, 0));
                }
                Visit::Open => {
                    let downstream = path.iter().rev().map(|step| step.0).take_while(|&net| net != pin);
                    loops.get_or_insert_with(|| (std::iter::once(pin).chain(downstream).collect(), 0)).1 += 1;
                }
                Visit::Done => {}
            }
        }
    }
    loops.map_or(Ok(order), Err)
}
