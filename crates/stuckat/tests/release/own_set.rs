//! The deductive engine, on its own sets and on a structure written outside.

use std::collections::BTreeSet;

use stuckat::engines::{self, Deductive, Neighbours, Operation};
use stuckat::{FaultSet, RunError, Simulation};

use crate::simulation::{assert_is_stored_result, stored_job};

#[derive(Default)]
struct Plain(BTreeSet<u32>);

impl engines::FaultSet for Plain {
    type Pool = ();

    fn pool(_faults: usize) {}

    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, _: &mut ()) -> bool {
        let mut members = match operation {
            Operation::Intersection => &a.0 & &b.0,
            Operation::Difference => &a.0 - &b.0,
            Operation::Union => &a.0 | &b.0,
        };
        members.extend(own.faults());
        std::mem::replace(&mut self.0, members) != self.0
    }

    fn insert(&mut self, fault: u32, _: &mut ()) {
        self.0.insert(fault);
    }

    fn remove(&mut self, fault: u32, _: &mut ()) {
        self.0.remove(&fault);
    }

    fn among(&self, faults: Neighbours, _: &()) -> u32 {
        faults.bits_in(self.0.range(32 * faults.group..).copied())
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn equals(&self, other: &Self, _: &()) -> bool {
        self.0 == other.0
    }

    fn for_each(&self, _: &(), visit: impl FnMut(u32)) {
        self.0.iter().copied().for_each(visit);
    }
}

const ENGINE: Deductive = Deductive::on::<Plain>("plain").memory_limit(1usize << 20);
const SETS: &str = ENGINE.sets();
const HAS_BIT_PER_FAULT: [bool; 2] = [ENGINE.has_bit_per_fault(), <Plain as FaultSet>::HAS_BIT_PER_FAULT];

#[test]
fn every_structure_gives_the_one_answer() -> Result<(), RunError> {
    assert_eq!((SETS, HAS_BIT_PER_FAULT), ("plain", [false; 2]));
    let built_in: &'static [Deductive] = engines::deductive();
    assert_eq!(built_in[0].sets(), "flp");
    let named: [&'static Deductive; 6] =
        ["flp", "bitvec", "sorted", "list", "btree", "hash"].map(|sets| engines::deductive_named(sets).unwrap());
    assert!(named[1].has_bit_per_fault() && engines::deductive_named("plain").is_none());

    let (circuit, test) = stored_job();
    for engine in named.into_iter().chain([&ENGINE]) {
        assert_is_stored_result(&circuit, &Simulation::new(&circuit, &test).scheme(engine).run()?);
    }
    Ok(())
}

#[test]
fn operations_and_neighbours() {
    const ALL: [Operation; 3] = Operation::ALL;
    const NONE: Neighbours = Neighbours::NONE;
    assert_eq!(ALL.map(|operation| operation.on_bits(0b011u32, 0b110u32)), [0b111u32, 0b010, 0b001]);
    assert_eq!(ALL.map(|operation| operation.bound(5usize, 3usize)), [8usize, 3, 5]);
    assert_eq!(NONE, Neighbours::default());
    assert_eq!(Neighbours::only(34u32), Neighbours { group: 1u32, bits: 0b100u32 });
    let faults = Neighbours { group: 1, bits: 0b101 }.faults();
    assert!(faults.clone().eq([32u32, 34]));
    assert_eq!(Neighbours::only(34).bits_in(faults), 0b100u32);
}
