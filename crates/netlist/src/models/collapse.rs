//! Classes of equivalent faults, for either model of lines and for any observers.

use hashbrown::HashMap;

use super::FaultModel;
use crate::{Circuit, Fault, Line, NetId};

#[doc(hidden)]
impl Circuit {
    /// The last fault that no test can tell from this one, and the gates on the way to it. A class ends at a net that
    /// `is_end`. A delay passes through buffers and inverters alone.
    pub fn class_end(&self, model: FaultModel, mut fault: Fault, is_end: impl Fn(NetId) -> bool) -> (Fault, usize) {
        let mut gates = 0;
        while !matches!(fault.line, Line::Net(net) if is_end(net))
            && let Some(next) = self.equivalent_downstream(fault)
            && (model == FaultModel::StuckAt || self.pins(self.net_of(next.line)).len() == 1)
        {
            (fault, gates) = (next, gates + 1);
        }
        (fault, gates)
    }

    /// Of each class among the faults, the member nearest the outputs, and of those the first.
    pub fn collapse(&self, model: FaultModel, faults: &[Fault], observed: &[NetId]) -> Vec<Fault> {
        let mut is_observed = vec![false; self.net_count()];
        observed.iter().for_each(|net| is_observed[net.index()] = true);
        let mut nearest = HashMap::new();
        for (row, &fault) in faults.iter().enumerate() {
            let (end, gates) = self.class_end(model, fault, |net| is_observed[net.index()]);
            nearest.entry(end).and_modify(|best| *best = (gates, row).min(*best)).or_insert((gates, row));
        }
        let mut rows: Vec<usize> = nearest.into_values().map(|(_, row)| row).collect();
        rows.sort_unstable();
        rows.into_iter().map(|row| faults[row]).collect()
    }
}
