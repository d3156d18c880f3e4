//! Tells one job from another within a process, so that a snapshot or a grade is not taken for that of another.

use std::hash::{DefaultHasher, Hash, Hasher};

use stuckat_netlist::Vectors;

use crate::job::Job;

fn hash_rows(rows: &Vectors, hasher: &mut DefaultHasher) {
    (rows.width(), rows.len()).hash(hasher);
    rows.packed_pieces().for_each(|piece| piece.words().hash(hasher));
}

#[doc(hidden)]
impl Job<'_> {
    /// A hash of the test and the start state.
    pub fn test_fingerprint(&self) -> u64 {
        let (test, mut hasher) = (self.test(), DefaultHasher::new());
        hash_rows(test.steps().map_or(test.vectors(), |steps| steps.rows()), &mut hasher);
        (test.restarts(), self.start()).hash(&mut hasher);
        hasher.finish()
    }

    /// A hash of the circuit's gates, the test, the start state and the faults.
    pub fn fingerprint(&self) -> u64 {
        let (circuit, mut hasher) = (self.circuit(), DefaultHasher::new());
        circuit.nets().for_each(|net| (circuit.driver(net), circuit.pins(net)).hash(&mut hasher));
        (circuit.outputs(), self.faults(), self.test_fingerprint()).hash(&mut hasher);
        hasher.finish()
    }
}
