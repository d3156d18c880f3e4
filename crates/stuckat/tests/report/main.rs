//! The reasons, the page and the exit status, as a user meets them.

mod benchmarks;
#[cfg(unix)]
mod browser;
#[path = "../common/mod.rs"]
mod common;
mod endings;
mod proofs;
mod reasons;
mod stil;

use common::Folder;

/// Under `TEST` it has faults with every reason.
const CIRCUIT: &str = "\
INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)
t = gnd\nq = DFF(b)\ny = AND(a, q)\nz = XOR(a, t)\nspare = NOT(lost)\nlost = DFF(spare)\n";
const TEST: &str = "11\n11\n";

fn with_example() -> Folder {
    Folder::with(&[("c.bench", CIRCUIT), ("t.test", TEST)])
}
