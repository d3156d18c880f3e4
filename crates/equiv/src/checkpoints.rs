//! The inner nets whose differences guide the search.

use hashbrown::HashSet;
use stuckat_netlist::{Circuit, Driver, NetId};

/// The most checkpoints of each of the two kinds. Each costs about as much to compare as three gates to simulate.
const MOST_CHECKPOINTS: usize = 64;

/// Gates of the same name: those that are built differently, where a difference can begin, and a spread of stems.
pub(crate) fn choose_checkpoints([first, second]: [&Circuit; 2]) -> Vec<[NetId; 2]> {
    let outputs: HashSet<NetId> = first.outputs().iter().copied().collect();
    let is_inner = |driver: Driver| driver.is_gate() || matches!(driver, Driver::Constant(_));
    let (mut changed, mut stems) = (Vec::new(), Vec::new());
    for &net in first.order().iter().filter(|&&net| is_inner(first.driver(net)) && !outputs.contains(&net)) {
        let Some(partner) = second.find_net(first.net_name(net)) else { continue };
        let pin_names = first.pins(net).iter().map(|&pin| first.net_name(pin));
        let same_pins = pin_names.eq(second.pins(partner).iter().map(|&pin| second.net_name(pin)));
        if !same_pins || first.driver(net) != second.driver(partner) {
            changed.push([net, partner]);
        } else if first.readers(net).len() > 1 {
            stems.push([net, partner]);
        }
    }
    let spread = |nets: Vec<[NetId; 2]>| {
        let stride = nets.len().div_ceil(MOST_CHECKPOINTS).max(1);
        nets.into_iter().step_by(stride)
    };
    spread(changed).chain(spread(stems)).collect()
}
