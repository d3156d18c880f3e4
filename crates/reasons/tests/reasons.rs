//! The reasons, against exhaustive search and a plain simulation.

use std::collections::HashSet;

use stuckat_netlist::{Circuit, CircuitBuilder, Driver, Fault, Line, Logic, NetId, Reader, SplitMix64, Status, Test};
use stuckat_reasons::{Reason, Reasons, Totals, class_sizes};
use stuckat_testkit::{Case, Shape, reference};

const LOGIC: [Logic; 3] = [Logic::Zero, Logic::One, Logic::X];

/// One vector: every net's value, the outputs, and the next state.
fn step(circuit: &Circuit, fault: Option<Fault>, inputs: &[Logic], state: &[Logic]) -> [Vec<Logic>; 3] {
    let on_line = |line, value| fault.filter(|fault| fault.line == line).map_or(value, |fault| fault.stuck_at.into());
    let read = |nets: &[Logic], reader| on_line(Line::Branch(reader), nets[circuit.net_read_by(reader).index()]);
    let evaluate = |nets: &[Logic], gate: NetId| {
        circuit
            .driver(gate)
            .evaluate((0..circuit.pins(gate).len() as u32).map(|pin| read(nets, Reader::Pin { gate, pin })))
    };
    let mut nets = vec![Logic::X; circuit.net_count()];
    let sources = circuit.inputs().iter().zip(inputs).chain(circuit.flip_flops().iter().zip(state));
    sources.for_each(|(&net, &value)| nets[net.index()] = on_line(Line::Net(net), value));
    for &net in circuit.order().iter().filter(|&&net| !matches!(circuit.driver(net), Driver::Input | Driver::FlipFlop))
    {
        nets[net.index()] = on_line(Line::Net(net), evaluate(&nets, net));
    }
    let outputs = (0..circuit.outputs().len() as u32).map(|column| read(&nets, Reader::Output(column))).collect();
    let next = circuit.flip_flops().iter().map(|&net| evaluate(&nets, net)).collect();
    [nets, outputs, next]
}

/// Whether any test at all detects the fault, or potentially does: a search of every pair of states.
fn can_show(circuit: &Circuit, start: &[Logic], fault: Fault) -> bool {
    let width = circuit.inputs().len() as u32;
    let mut open = vec![(start.to_vec(), start.to_vec())];
    let mut met: HashSet<_> = open.iter().cloned().collect();
    while let Some((good, faulty)) = open.pop() {
        for number in 0..3usize.pow(width) {
            let inputs: Vec<Logic> = (0..width).map(|column| LOGIC[number / 3usize.pow(column) % 3]).collect();
            let [_, right, next_good] = step(circuit, None, &inputs, &good);
            let [_, found, next_faulty] = step(circuit, Some(fault), &inputs, &faulty);
            if right.iter().zip(&found).any(|(right, found)| *right != Logic::X && right != found) {
                return true;
            }
            let next = (next_good, next_faulty);
            open.extend(met.insert(next.clone()).then_some(next));
        }
    }
    false
}

fn values_seen(circuit: &Circuit, test: &Test, start: &[Logic]) -> Vec<[bool; 2]> {
    let (mut seen, mut state) = (vec![[false; 2]; circuit.net_count()], start.to_vec());
    for vector in 0..test.len() {
        let inputs: Vec<Logic> = test.vectors().row(vector).collect();
        let [nets, _, next] = step(circuit, None, &inputs, if test.restarts_at(vector) { start } else { &state });
        for (seen, value) in seen.iter_mut().zip(nets) {
            value.known().into_iter().for_each(|value| seen[usize::from(value)] = true);
        }
        state = next;
    }
    seen
}

/// A small case in which many gates are replaced by constants.
fn case_with_ties(seed: u64) -> Case {
    let mut random = SplitMix64::new(seed);
    let (inputs, flip_flops, gates) = (1 + random.below(2), random.below(4), 3 + random.below(12));
    let shape = Shape { inputs, flip_flops, gates, outputs: 1 + random.below(4), undriven: random.chance(0.2) };
    let case = Case::with_shape(shape, 1 + random.below(12), &mut random);
    let (old, mut builder) = (&case.circuit, CircuitBuilder::new("ties"));
    old.nets().for_each(|net| _ = builder.net(old.net_name(net)));
    for net in old.nets() {
        let is_tied = old.driver(net).is_gate() && random.chance(0.12);
        let (driver, pins) =
            if is_tied { (Driver::Constant(random.next_bool()), &[][..]) } else { (old.driver(net), old.pins(net)) };
        builder.drive(net, driver, pins).unwrap();
    }
    old.outputs().iter().for_each(|&net| builder.output(net));
    let circuit = builder.finish().unwrap();
    Case { faults: circuit.all_faults(), circuit, ..case }
}

fn without_a_test<'a>(circuit: &'a Circuit, start: &[Logic]) -> Reasons<'a> {
    Reasons::new(circuit, start, |_| [false; 2])
}

#[test]
fn no_test_at_all_shows_an_untestable_fault() {
    let mut proved = Totals::default();
    for seed in 0..1500 {
        let Case { circuit, start, faults, .. } = case_with_ties(seed);
        let reasons = without_a_test(&circuit, &start);
        for fault in faults.into_iter().filter(|&fault| reasons.of(fault).is_untestable()) {
            assert!(!can_show(&circuit, &start, fault), "seed {seed}: {}", circuit.fault_name(fault));
            proved.add(Status::Undetected, Some(reasons.of(fault)), 1);
        }
    }
    assert!(proved.with_reason(Reason::Tied) > 2000 && proved.with_reason(Reason::NoPath) > 2000, "{proved:?}");
}

#[test]
fn excitation_follows_a_plain_simulation_and_the_test_changes_no_proof() {
    for (seed, case) in (0..400).flat_map(|seed| [(seed, Case::random(seed)), (seed, case_with_ties(seed))]) {
        let Case { circuit, test, start, faults } = &case;
        let seen = values_seen(circuit, test, start);
        let (reasons, proofs) = (Reasons::new(circuit, start, |net| seen[net.index()]), without_a_test(circuit, start));
        for &fault in faults {
            let is_excited = seen[circuit.net_of(fault.line).index()][usize::from(!fault.stuck_at)];
            let right = match proofs.of(fault) {
                Reason::NeverExcited if is_excited => Reason::NeverObserved,
                reason => reason,
            };
            assert_eq!(reasons.of(fault), right, "seed {seed}: {}", circuit.fault_name(fault));
        }
    }
}

#[test]
fn class_sizes_give_the_totals_of_the_uncollapsed_list() {
    for (seed, case) in (0..60).flat_map(|seed| [(seed, Case::random(seed)), (seed, case_with_ties(seed))]) {
        let seen = values_seen(&case.circuit, &case.test, &case.start);
        let reasons = Reasons::new(&case.circuit, &case.start, |net| seen[net.index()]);
        let totals = |faults: &[Fault], weights: Vec<u32>| {
            let statuses = reference::statuses(&case.job().with_faults(faults).unwrap());
            let shown = faults.iter().zip(&statuses).filter(|(_, status)| **status != Status::Undetected);
            shown.for_each(|(&fault, _)| assert_eq!(reasons.of(fault), Reason::NeverObserved, "seed {seed}"));
            let totals = Totals::weighted(&statuses, &reasons.of_each(faults, &statuses), weights);
            [totals.faults(), totals.detected, totals.potential, totals.untestable()]
        };
        let collapsed = case.circuit.collapsed_faults();
        let by_classes = totals(&collapsed, class_sizes(&case.circuit, &collapsed).collect());
        assert_eq!(by_classes, totals(&case.faults, vec![1; case.faults.len()]), "seed {seed}");
    }
}

/// Each gate is its net, its driver and its pins. Inputs are `a` and `b`, and the output is `y`.
fn circuit_of(gates: &[(&str, Driver, &str)]) -> Circuit {
    let mut builder = CircuitBuilder::new("example");
    for &(name, driver, pins) in [("a", Driver::Input, ""), ("b", Driver::Input, "")].iter().chain(gates) {
        let pins: Vec<NetId> = pins.split_whitespace().map(|pin| builder.net(pin)).collect();
        let net = builder.net(name);
        builder.drive(net, driver, &pins).unwrap();
    }
    let output = builder.net("y");
    builder.output(output);
    builder.finish().unwrap()
}

#[test]
fn ties_blocked_paths_and_unknowns_get_the_documented_reasons() {
    use Driver::{And, Constant, FlipFlop, Mux, Or, Xor};
    let check = |gates: &[(&str, Driver, &str)], start, faults: &[&str], right: &[&str]| {
        let circuit = circuit_of(gates);
        let reasons = without_a_test(&circuit, &circuit.start_state(Some(start)));
        let found: Vec<_> = faults.iter().map(|name| reasons.of(circuit.find_fault(name).unwrap()).name()).collect();
        assert_eq!(found, right, "{gates:?}");
    };
    let (zero, open) = (("t", Constant(false), ""), "never_excited");
    check(
        &[zero, ("y", And, "a t")],
        Logic::X,
        &["t /0", "t /1", "a /1", "b /0"],
        &["tied", open, "no_path", "no_path"],
    );
    // The tie closes each of its own paths, and its fault opens both.
    check(&[zero, ("y", And, "t t a")], Logic::X, &["t /1"], &[open]);
    check(&[zero, ("y", Mux, "t a b")], Logic::X, &["a /0", "b /0"], &[open, "no_path"]);
    check(&[zero, ("y", FlipFlop, "t")], Logic::X, &["y /0", "y /1"], &["tied", open]);
    let sticky = [("q", FlipFlop, "d"), ("d", Or, "q a"), ("y", Or, "q b")];
    check(&sticky, Logic::One, &["q /1", "q /0", "b /0"], &["tied", open, "no_path"]);
    check(&sticky, Logic::Zero, &["q /1", "q /0", "b /0"], &[open; 3]);
    check(&[("q", FlipFlop, "d"), ("d", Xor, "q a"), ("y", And, "q b")], Logic::X, &["q /0", "y /0"], &[open; 2]);
    check(&[("y", And, "floating a")], Logic::X, &["floating /1", "y /0"], &[open; 2]);
}

#[test]
fn a_long_shift_register_under_a_wide_gate_needs_no_recursion() {
    let mut builder = CircuitBuilder::new("long");
    let nets: Vec<NetId> = (0..200_000).map(|index| builder.net(&format!("n{index}"))).collect();
    builder.input(nets[0]).unwrap();
    for (index, pair) in nets.windows(2).enumerate() {
        builder.drive(pair[1], if index < 100_000 { Driver::FlipFlop } else { Driver::Not }, &pair[..1]).unwrap();
    }
    let all = builder.net("all");
    builder.drive(all, Driver::Xor, &nets[..100_000]).unwrap();
    [all, nets[nets.len() - 1]].into_iter().for_each(|net| builder.output(net));
    let circuit = builder.finish().unwrap();
    let (faults, reasons) = (circuit.all_faults(), without_a_test(&circuit, &circuit.start_state(None)));
    assert!(faults.iter().all(|&fault| reasons.of(fault) == Reason::NeverExcited));
    assert_eq!(class_sizes(&circuit, &circuit.collapsed_faults()).sum::<u32>() as usize, faults.len());
}
