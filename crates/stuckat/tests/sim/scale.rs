//! Shapes that would overflow a stack or take quadratic time.

use stuckat::{Circuit, CircuitBuilder, Driver, Logic, NetId, Simulation, Test, Vectors};

fn gate(builder: &mut CircuitBuilder, name: &str, driver: Driver, pins: &[NetId]) -> NetId {
    let net = builder.net(name);
    builder.drive(net, driver, pins).unwrap();
    net
}

fn undetected(circuit: &Circuit) -> usize {
    let test = Test::from(Vectors::random(circuit.inputs().len(), 100, 1));
    Simulation::new(circuit, &test).init(Logic::Zero).threads(2).run().unwrap().counts().undetected
}

#[test]
fn a_chain_of_a_million_gates_works() {
    let mut builder = CircuitBuilder::new("chain");
    let [mut net, side] = ["a", "b"].map(|name| gate(&mut builder, name, Driver::Input, &[]));
    net = gate(&mut builder, "q", Driver::FlipFlop, &[net]);
    for index in 0..1_000_000 {
        let (driver, pins) =
            if index % 1000 == 999 { (Driver::Xor, &[net, side][..]) } else { (Driver::Not, &[net][..]) };
        net = gate(&mut builder, &format!("g{index}"), driver, pins);
    }
    builder.output(net);
    // `b` enters an even number of times, so only its own two faults cancel out.
    assert_eq!(undetected(&builder.finish().unwrap()), 2);
}

#[test]
fn a_net_with_100_000_readers_works() {
    for source in [Driver::Buf, Driver::FlipFlop] {
        let mut builder = CircuitBuilder::new("fan");
        let input = gate(&mut builder, "a", Driver::Input, &[]);
        let stem = gate(&mut builder, "stem", source, &[input]);
        for index in 0..100_000 {
            let reader = gate(&mut builder, &format!("g{index}"), Driver::Not, &[stem]);
            builder.output(reader);
        }
        assert_eq!(undetected(&builder.finish().unwrap()), 0);
    }
}
