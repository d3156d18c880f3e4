//! The tables, with rows for a scheme and a set structure of your own. Any crate that depends on `stuckat` and on
//! `stuckat-bench-harness` can be this program:
//!
//! ```sh
//! cargo run --release --example own_rows -- reproduce-tables --quick --sections schemes,deductive --out mine
//! ```

use std::collections::BTreeSet;
use std::process::ExitCode;

use stuckat::engines::{FaultSet, Neighbours, Operation};
use stuckat::scheme::{Batches, Plan};
use stuckat::{Job, Scheme};
use stuckat_bench_harness::Registry;

/// Hands out batches of one group each.
struct SmallBatches;

impl Scheme for SmallBatches {
    fn name(&self) -> &str {
        "small-batches"
    }

    fn plan<'a>(&'a self, _: &Job<'a>, _threads: usize) -> Option<Plan<'a>> {
        Some(Plan::new(Batches::of_at_most(512)))
    }
}

/// The standard library's tree, with no tuning.
#[derive(Default)]
struct PlainTree(BTreeSet<u32>);

impl FaultSet for PlainTree {
    type Pool = ();

    fn pool(_faults: usize) {}

    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, (): &mut ()) -> bool {
        let mut result = match operation {
            Operation::Union => &a.0 | &b.0,
            Operation::Intersection => &a.0 & &b.0,
            Operation::Difference => &a.0 - &b.0,
        };
        result.extend(own.faults());
        std::mem::replace(&mut self.0, result) != self.0
    }

    fn insert(&mut self, fault: u32, (): &mut ()) {
        self.0.insert(fault);
    }

    fn remove(&mut self, fault: u32, (): &mut ()) {
        self.0.remove(&fault);
    }

    fn among(&self, faults: Neighbours, (): &()) -> u32 {
        faults.bits_in(self.0.range(32 * faults.group..).copied())
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn equals(&self, other: &Self, (): &()) -> bool {
        self.0 == other.0
    }

    fn for_each(&self, (): &(), visit: impl FnMut(u32)) {
        self.0.iter().copied().for_each(visit);
    }
}

pub(crate) fn main() -> ExitCode {
    stuckat_bench_harness::main_with(Registry::built_in().scheme(&SmallBatches).sets::<PlainTree>("plain-tree"))
}
