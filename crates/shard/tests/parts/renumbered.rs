//! A later release may number the nets and list the faults in another order. Its files must still be ours.

use std::collections::BTreeSet;
use std::time::Duration;

use stuckat_netlist::{CircuitBuilder, Driver, Fault};
use stuckat_run::Snapshot;
use stuckat_shard::{Checkpoint, DispatchOptions, Shard};
use stuckat_testkit::{Case, reference};

use crate::rig::{checkpoint_of, long_case, run, source};

/// The same job, with its nets and its faults in reverse order.
fn renumbered(case: &Case) -> Case {
    let (old, mut builder) = (&case.circuit, CircuitBuilder::new("renumbered"));
    old.nets().collect::<Vec<_>>().into_iter().rev().for_each(|net| _ = builder.net(old.net_name(net)));
    let new: Vec<_> = old.nets().map(|net| builder.net(old.net_name(net))).collect();
    let is_listed = |net| matches!(old.driver(net), Driver::Input | Driver::FlipFlop | Driver::Undriven);
    for net in old.inputs().iter().chain(old.flip_flops()).copied().chain(old.nets().filter(|&net| !is_listed(net))) {
        let pins: Vec<_> = old.pins(net).iter().map(|pin| new[pin.index()]).collect();
        builder.drive(new[net.index()], old.driver(net), &pins).unwrap();
    }
    old.outputs().iter().for_each(|net| builder.output(new[net.index()]));
    let circuit = builder.finish().unwrap();
    let find = |&fault| circuit.find_fault(&old.fault_name(fault).to_string()).unwrap();
    Case { faults: case.faults.iter().rev().map(find).collect(), circuit, ..case.clone() }
}

fn faults_of(case: &Case, shard: Shard) -> Vec<Fault> {
    shard.rows(&case.job()).into_iter().map(|row| case.faults[row]).collect()
}

#[test]
fn a_shard_has_the_same_faults_and_resumes_from_the_same_checkpoint() {
    let (options, mut states) = (DispatchOptions::new(true, true), 0);
    for (seed, shard) in (0..12).zip(["1/1", "2/3", "5/5"].into_iter().cycle()) {
        let (old, shard): (_, Shard) = (long_case(seed), shard.parse().unwrap());
        let new = renumbered(&old);
        let [old_part, new_part] = [&old, &new].map(|case| Case { faults: faults_of(case, shard), ..case.clone() });
        let names = |case: &Case| -> BTreeSet<_> {
            case.faults.iter().map(|&fault| case.circuit.fault_name(fault).to_string()).collect()
        };
        assert_eq!(names(&old_part), names(&new_part), "seed {seed}");

        let mut snapshot = Snapshot::new(old_part.faults.len(), old.test.len());
        run(&old_part.job(), &mut snapshot, (&[1], options), 2, |_, _| Duration::ZERO);
        let of_shard = |case: &Case| Checkpoint { shard, rows: Some(shard.rows(&case.job())), ..checkpoint_of(case) };
        let saved = source("saved", |out| of_shard(&old).write(&snapshot, out));
        states += usize::from(saved.text().contains(':'));
        let mut snapshot = of_shard(&new).parse(&saved, &new_part.job()).unwrap();
        run(&new_part.job(), &mut snapshot, (&[1], options), usize::MAX, |_, _| Duration::ZERO);
        assert_eq!(snapshot.statuses(), Some(reference::statuses(&new_part.job())), "seed {seed}");
    }
    assert!(states > 0);
}
