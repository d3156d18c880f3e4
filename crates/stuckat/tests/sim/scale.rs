//! Shapes that would overflow a stack or take quadratic time.

use stuckat::{Circuit, CircuitBuilder, Driver, Logic, NetId, Simulation, Status, Test, Vectors};

fn gate(builder: &mut CircuitBuilder, name: &str, driver: Driver, pins: &[NetId]) -> NetId {
    let net = builder.net(name);
    builder.drive(net, driver, pins).unwrap();
    net
}

fn undetected(circuit: &Circuit) -> usize {
    let test = Test::from(Vectors::random(circuit.inputs().len(), 100, 1));
    Simulation::new(circuit, &test).init(Logic::Zero).threads(2).run().unwrap().counts().undetected
}

const CHAIN_GATES: usize = 1_000_000;

/// NANDs, XORs and NORs in turn, behind a gate of the type `head`. The path from `a` is sensitised while `high` is 1 and
/// `low` is 0.
fn chain(head: Driver) -> Circuit {
    let mut builder = CircuitBuilder::new("chain");
    let [mut net, high, flip, low] =
        ["a", "high", "flip", "low"].map(|name| gate(&mut builder, name, Driver::Input, &[]));
    net = gate(&mut builder, "head", head, &[net]);
    let stages = [(Driver::Nand, high), (Driver::Xor, flip), (Driver::Nor, low)];
    for (index, (driver, side)) in stages.into_iter().cycle().take(CHAIN_GATES).enumerate() {
        net = gate(&mut builder, &format!("g{index}"), driver, &[net, side]);
    }
    builder.output(net);
    builder.finish().unwrap()
}

/// The first vector that sensitises the whole chain while its head has this value. The head is `a` of `delay` vectors ago.
fn first_showing(vectors: &Vectors, head: bool, delay: usize) -> Status {
    let is_one = |vector: usize, column| vectors.get(vector, column) == Logic::One;
    let head_at = |vector: usize| vector >= delay && is_one(vector - delay, 0);
    let shows = |&vector: &usize| is_one(vector, 1) && !is_one(vector, 3) && head_at(vector) == head;
    Status::Detected { vector: (0..vectors.len()).find(shows).unwrap() as u32 }
}

#[test]
fn every_fault_on_a_path_of_a_million_gates_is_detected() {
    let circuit = chain(Driver::Buf);
    let test = Test::from(Vectors::random(4, 100, 1));
    let grade = Simulation::new(&circuit, &test).threads(2).run().unwrap();
    // A side pin that is stuck at its passing value shows only while its input blocks the path. That input then blocks
    // the next gate of the same type too, so only the last NAND and the last NOR have theirs detected.
    let nands_and_nors = CHAIN_GATES - (CHAIN_GATES + 1) / 3;
    assert_eq!(grade.counts().undetected, nands_and_nors - 2);
    assert!(grade.counts().coverage() > 0.75);
    let deepest = circuit.find_fault("head /1").unwrap();
    assert_eq!(grade.iter().find(|&(fault, _)| fault == deepest).unwrap().1, first_showing(test.vectors(), false, 0));
}

/// Behind a flip-flop each group of faults is taken through the whole chain, so this simulates only the deepest.
#[test]
fn the_faults_of_a_flip_flop_are_seen_through_a_million_gates() {
    let circuit = chain(Driver::FlipFlop);
    let test = Test::from(Vectors::random(4, 30, 1));
    let faults = ["head /0", "head /1"].map(|name| circuit.find_fault(name).unwrap());
    let grade = Simulation::new(&circuit, &test).init(Logic::Zero).faults(&faults).threads(2).run().unwrap();
    assert_eq!(grade.statuses(), [true, false].map(|head| first_showing(test.vectors(), head, 1)));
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
