//! Seeded pairs of circuits.

use stuckat_netlist::{Circuit, CircuitBuilder, Driver, Logic, NetId, SplitMix64};
use stuckat_testkit::{Shape, random_circuit};

use crate::Start;

/// A copy with some gates of another type. If `disguised`, its inputs are in reverse order and every other
/// flip-flop has a new name.
fn changed_copy(circuit: &Circuit, changes: &[(NetId, Driver)], starts: &[Logic], disguised: bool) -> Circuit {
    let mut builder = CircuitBuilder::new("copy");
    let mut copy = |net: NetId| {
        let is_renamed = disguised && circuit.driver(net) == Driver::FlipFlop && net.index().is_multiple_of(2);
        let suffix = if is_renamed && !circuit.outputs().contains(&net) { "'" } else { "" };
        builder.net(&format!("{}{suffix}", circuit.net_name(net)))
    };
    let nets: Vec<NetId> = circuit.nets().map(&mut copy).collect();
    let mut inputs = circuit.inputs().to_vec();
    if disguised {
        inputs.reverse();
    }
    inputs.iter().for_each(|net| builder.input(nets[net.index()]).unwrap());
    for (&net, &start) in circuit.flip_flops().iter().zip(starts) {
        builder.flip_flop(nets[net.index()], nets[circuit.pins(net)[0].index()], start).unwrap();
    }
    for net in circuit.nets() {
        let driver = changes.iter().find(|change| change.0 == net).map_or(circuit.driver(net), |change| change.1);
        if driver.is_gate() || matches!(driver, Driver::Constant(_)) {
            let pins: Vec<NetId> = circuit.pins(net).iter().map(|pin| nets[pin.index()]).collect();
            builder.drive(nets[net.index()], driver, &pins).unwrap();
        }
    }
    circuit.outputs().iter().for_each(|net| builder.output(nets[net.index()]));
    builder.finish().unwrap()
}

/// A circuit, a copy with up to two gates changed, and a way to start them.
pub(super) fn random_pair(seed: u64, undriven: bool) -> ([Circuit; 2], Start) {
    let random = &mut SplitMix64::new(seed);
    let (inputs, flip_flops, gates) = (1 + random.below(3), random.below(8), 8 + random.below(30));
    let circuit = random_circuit(Shape { inputs, flip_flops, gates, outputs: 1 + random.below(2), undriven }, random);
    let types = [Driver::And, Driver::Nand, Driver::Or, Driver::Nor, Driver::Xor, Driver::Xnor];
    let gates: Vec<NetId> = circuit.nets().filter(|&net| circuit.driver(net).is_gate()).collect();
    let change = |_| (gates[random.below(gates.len())], types[random.below(types.len())]);
    let changes: Vec<_> = (0..1 + seed % 2).map(change).collect();
    let starts: Vec<_> = (0..flip_flops).map(|_| [Logic::X, Logic::Zero, Logic::One][random.below(3)]).collect();
    let pair =
        [changed_copy(&circuit, &[], &starts, false), changed_copy(&circuit, &changes, &starts, random.next_bool())];
    (pair, [Start::Declared, Start::All(false), Start::All(true), Start::Any][random.below(4)])
}

/// A counter that input `count` steps and input `clear` resets. Its output says that it holds `goal`.
pub(super) fn counter(bits: usize, goal: Option<usize>) -> Circuit {
    let mut builder = CircuitBuilder::new("counter");
    let [count, clear] = ["count", "clear"].map(|name| builder.net(name));
    [count, clear].into_iter().for_each(|net| builder.input(net).unwrap());
    let state: Vec<NetId> = (0..bits).map(|bit| builder.net(&format!("q{bit}"))).collect();
    let mut gate = |name: &str, driver, pins: &[NetId]| {
        let net = builder.net(name);
        builder.drive(net, driver, pins).unwrap();
        net
    };
    let (keep, mut carry, mut matches) = (gate("keep", Driver::Not, &[clear]), count, Vec::new());
    for (bit, &held) in state.iter().enumerate() {
        let sum = gate(&format!("sum{bit}"), Driver::Xor, &[held, carry]);
        let next = gate(&format!("next{bit}"), Driver::And, &[sum, keep]);
        gate(&format!("q{bit}"), Driver::FlipFlop, &[next]);
        carry = gate(&format!("carry{bit}"), Driver::And, &[held, carry]);
        let sense = |goal: usize| if goal >> bit & 1 == 1 { Driver::Buf } else { Driver::Not };
        matches.extend(goal.map(|goal| gate(&format!("match{bit}"), sense(goal), &[held])));
    }
    let output = gate("reached", if goal.is_some() { Driver::And } else { Driver::Constant(false) }, &matches);
    builder.output(output);
    builder.finish().unwrap()
}

/// The circuit with these nets as its outputs.
pub(super) fn probed(circuit: &Circuit, outputs: impl Iterator<Item = NetId>) -> Circuit {
    let mut builder = CircuitBuilder::new("probed");
    circuit.nets().for_each(|net| _ = builder.net(circuit.net_name(net)));
    let gates = circuit.nets().filter(|&net| !matches!(circuit.driver(net), Driver::Input | Driver::Undriven));
    for net in circuit.inputs().iter().copied().chain(gates) {
        builder.drive(net, circuit.driver(net), circuit.pins(net)).unwrap();
    }
    outputs.for_each(|net| builder.output(net));
    builder.finish().unwrap()
}
