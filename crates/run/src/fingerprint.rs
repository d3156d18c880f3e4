//! Tells one job from another within a process, so that a snapshot is not taken for that of another.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::job::Job;

impl Job<'_> {
    /// A hash of the circuit's gates, the test, the start state and the faults.
    pub(crate) fn fingerprint(&self) -> u64 {
        let (circuit, test, mut hasher) = (self.circuit(), self.test(), DefaultHasher::new());
        circuit.nets().for_each(|net| (circuit.driver(net), circuit.pins(net)).hash(&mut hasher));
        let rows = test.steps().map_or(test.vectors(), |steps| steps.rows());
        rows.packed_pieces().for_each(|piece| piece.words().hash(&mut hasher));
        (circuit.outputs(), test.restarts(), self.start(), self.faults(), self.strikes(), self.goal())
            .hash(&mut hasher);
        circuit.memories().iter().for_each(|memory| memory.declared.to_numbers().hash(&mut hasher));
        hasher.finish()
    }
}
