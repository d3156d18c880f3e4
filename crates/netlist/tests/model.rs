//! The circuit model: building, faults, their names, full scan and vectors.

use std::collections::HashSet;

use stuckat_netlist::{
    BuildError, Circuit, CircuitBuilder, Driver, FullScan, Logic, NetRole, SplitMix64, Status, Test, Vectors,
};
use stuckat_testkit::{Case, reference};

/// Each gate is its name, its driver and its pins.
fn build(gates: &[(&str, Driver, &[&str])], outputs: &[&str]) -> Result<Circuit, BuildError> {
    let mut builder = CircuitBuilder::new("t");
    for (name, driver, pins) in gates {
        let (net, pins) = (builder.net(name), pins.iter().map(|pin| builder.net(pin)).collect::<Vec<_>>());
        builder.drive(net, *driver, &pins)?;
    }
    for output in outputs {
        let net = builder.net(output);
        builder.output(net);
    }
    builder.finish()
}

#[test]
fn splitmix64_gives_its_published_sequence() {
    let mut random = SplitMix64::new(0);
    assert_eq!([(); 3].map(|()| random.next_u64()), [0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f]);
}

#[test]
fn random_vectors_take_the_top_bit_of_one_draw_for_each_input() {
    for width in [0, 1, 63, 64, 65, 200] {
        let (vectors, mut random) = (Vectors::random(width, 5, 9), SplitMix64::new(9));
        assert_eq!(vectors.len(), 5);
        for value in (0..5).flat_map(|row| vectors.row(row)) {
            assert_eq!(value, Logic::from(random.next_u64() >> 63 == 1));
        }
    }
}

#[test]
fn restarts_are_sorted_and_lie_within_the_test() {
    assert_eq!(Test::with_restarts(Vectors::random(1, 5, 1), [4, 0, 2, 5, 2]).restarts(), [2, 4]);
}

#[test]
fn merging_statuses_keeps_the_strongest_and_earliest() {
    let order = [Status::Undetected, Status::Potential, Status::Detected { vector: 7 }, Status::Detected { vector: 2 }];
    for (a, b) in (0..4).flat_map(|a| (0..4).map(move |b| (a, b))) {
        assert_eq!(order[a].merge(order[b]), order[a.max(b)]);
    }
}

#[test]
fn what_is_not_a_circuit_is_refused() {
    let error = |gates| build(gates, &["a"]).unwrap_err().to_string();
    assert_eq!(error(&[("a", Driver::Input, &[]), ("a", Driver::Input, &[])]), "net `a` is defined twice");
    assert_eq!(error(&[("a", Driver::Mux, &["b"])]), "MUX `a` has 1 inputs, but takes 3");
    assert_eq!(error(&[("a", Driver::Not, &["b"]), ("b", Driver::Buf, &["a"])]), "combinational loop: a -> b -> a");
    assert!(build(&[("a", Driver::Not, &["b"]), ("b", Driver::FlipFlop, &["a"])], &["a"]).is_ok());
}

#[test]
fn a_new_net_never_joins_an_old_one() {
    let mut builder = CircuitBuilder::new("t");
    let old = ["a", "a~2"].map(|name| builder.net(name));
    let new = builder.new_net("a", NetRole::Pin);
    assert!(!old.contains(&new));
    assert_eq!([builder.role(old[1]), builder.role(new)], [NetRole::Wire, NetRole::Pin]);
}

#[test]
fn repeated_branches_are_numbered() {
    let gates: [(_, _, &[_]); 3] =
        [("a", Driver::Input, &[]), ("g", Driver::Xor, &["a", "a"]), ("a_PO", Driver::Not, &["a"])];
    let circuit = build(&gates, &["a", "a"]).unwrap();
    let faults: Vec<_> = circuit.all_faults().into_iter().filter(|fault| fault.stuck_at).collect();
    let names: Vec<String> = faults.iter().map(|&fault| circuit.fault_name(fault).to_string()).collect();
    assert_eq!(names.concat().replace(" /1", " "), "a a->g a->g(2) a->a_PO a->a_PO(2) a->a_PO(3) g a_PO ");
    assert!(names.iter().map(|name| circuit.find_fault(name).unwrap()).eq(faults));
}

#[test]
fn gates_follow_their_pins_and_faults_are_found_by_their_names() {
    for Case { circuit, faults, .. } in (0..100).map(Case::random) {
        let mut done = HashSet::new();
        for &net in circuit.order() {
            assert!(!circuit.driver(net).is_gate() || circuit.pins(net).iter().all(|pin| done.contains(pin)));
            assert!(done.insert(net));
        }
        assert_eq!(done.len(), circuit.net_count());
        for fault in faults {
            assert_eq!(circuit.find_fault(&circuit.fault_name(fault).to_string()), Ok(fault));
        }
    }
}

#[test]
fn a_collapsed_fault_responds_as_the_rest_of_its_class() {
    for seed in 0..25 {
        let Case { circuit, test, start, faults } = Case::random(seed);
        let (collapsed, responses) =
            (circuit.collapsed_faults(), |fault| reference::responses(&circuit, &test, &start, Some(fault)));
        for fault in faults {
            let next = circuit.equivalent_downstream(fault);
            assert_eq!(collapsed.contains(&fault), next.is_none());
            assert!(next.is_none_or(|next| responses(next) == responses(fault)), "seed {seed}");
        }
    }
}

#[test]
fn full_scan_with_its_state_fed_back_is_the_sequential_circuit() {
    for seed in 0..25 {
        let Case { circuit, test, start, faults } = Case::random(seed);
        let (scan, test) = (FullScan::new(&circuit), Test::from(test.vectors().clone()));
        for fault in faults.into_iter().step_by(3) {
            let mut state = start.clone();
            for (vector, wanted) in
                reference::responses(&circuit, &test, &start, Some(fault)).iter().enumerate().take(8)
            {
                let mut one = Vectors::new(scan.circuit().inputs().len());
                one.push(&test.vectors().row(vector).chain(state).collect::<Vec<_>>());
                let mut found =
                    reference::responses(scan.circuit(), &one.into(), &[], Some(scan.fault(fault))).remove(0);
                state = found.split_off(wanted.len());
                assert_eq!(&found, wanted, "seed {seed}");
            }
        }
    }
}

#[test]
fn a_black_box_can_be_opened_or_driven() {
    let mut builder = CircuitBuilder::new("t");
    let (read, unknown, given) = (builder.net("a"), builder.inner_net(), builder.new_net("u/Y", NetRole::Pin));
    builder.input(read).unwrap();
    builder.drive(given, Driver::Buf, &[unknown]).unwrap();
    builder.output(given);
    builder.mark_black_box_input(read);
    builder.mark_black_box_output(given);
    let circuit = builder.finish().unwrap();

    let open = circuit.with_black_boxes_open();
    assert!(open.is_assumed(given) && open.outputs() == [given, read] && open.readers(read).len() == 1);
    let driven = circuit.with_black_boxes_driven();
    assert_eq!((driven.inputs(), driven.inputs_with_columns()), (&[read, given][..], vec![0]));
    assert_eq!(driven.all_faults(), circuit.all_faults());
}
