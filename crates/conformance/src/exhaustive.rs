//! Whether any test at all detects a fault, by trying every vector in every pair of states that can be reached.

use std::collections::HashSet;

use stuckat_netlist::{Circuit, Fault, FullScan, Logic, Vectors};

use crate::reference;

/// The tests of 0s and 1s for a small circuit with an implied clock.
pub struct AllTests<'a> {
    /// The circuit.
    pub circuit: &'a Circuit,
    /// Its start state.
    pub start: &'a [Logic],
    /// The inputs that are held, by column.
    pub held: &'a [(usize, bool)],
    /// The number of vectors at the start in which those are free too.
    pub free_vectors: usize,
}

impl AllTests<'_> {
    /// For each fault, whether one of them detects it.
    pub fn detect(&self, faults: &[Fault]) -> Vec<bool> {
        let scan = FullScan::new(self.circuit);
        faults.iter().map(|&fault| self.detect_one(&scan, scan.fault(fault))).collect()
    }

    fn detect_one(&self, scan: &FullScan, fault: Fault) -> bool {
        let outputs = self.circuit.outputs().len();
        let mut pending = vec![(self.start.to_vec(), self.start.to_vec(), self.free_vectors)];
        let mut seen = HashSet::new();
        while let Some((good, faulty, free_vectors)) = pending.pop() {
            // With the flip-flops cut, a response is the outputs and then the next state.
            let respond = |state: &[Logic], fault| {
                reference::responses(scan.circuit(), &self.vectors(state, free_vectors == 0).into(), &[], fault)
            };
            for (good, faulty) in respond(&good, None).into_iter().zip(respond(&faulty, Some(fault))) {
                if reference::status(&[good[..outputs].to_vec()], &[faulty[..outputs].to_vec()]).is_detected() {
                    return true;
                }
                let next = (good[outputs..].to_vec(), faulty[outputs..].to_vec(), free_vectors.saturating_sub(1));
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        false
    }

    /// Every vector that is allowed, each followed by the state.
    fn vectors(&self, state: &[Logic], obeys_hold: bool) -> Vectors {
        let inputs = self.circuit.inputs().len();
        let mut vectors = Vectors::new(inputs + state.len());
        for bits in 0..1usize << inputs {
            let bit = |column: usize| bits >> column & 1 == 1;
            if !obeys_hold || self.held.iter().all(|&(column, value)| bit(column) == value) {
                let row: Vec<Logic> =
                    (0..inputs).map(|column| bit(column).into()).chain(state.iter().copied()).collect();
                vectors.push(&row);
            }
        }
        vectors
    }
}
