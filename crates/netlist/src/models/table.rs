//! A list of faults of one model.

use std::sync::Arc;

use super::{AnyFault, FaultModel};
use crate::{Fault, Line};

/// Faults of one model, as their [carriers](AnyFault::carrier) and the vectors of upsets. Clones share their memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FaultTable {
    model: FaultModel,
    carriers: Arc<Vec<Fault>>,
    strikes: Arc<Vec<u32>>,
}

impl FaultTable {
    /// Stuck-at or transition faults, given their carriers.
    pub fn of_lines(model: FaultModel, carriers: Arc<Vec<Fault>>) -> Self {
        assert_ne!(model, FaultModel::Upset, "an upset needs its vector");
        Self { model, carriers, strikes: Arc::default() }
    }

    /// Those faults, which must all be of that model.
    pub fn new(model: FaultModel, faults: impl IntoIterator<Item = AnyFault>) -> Self {
        let mut strikes = Vec::new();
        let carriers = faults.into_iter().map(|fault| {
            assert_eq!(fault.model(), model, "a fault of another model");
            if let AnyFault::Upset { vector, .. } = fault {
                strikes.push(vector);
            }
            fault.carrier()
        });
        Self { model, carriers: Arc::new(carriers.collect()), strikes: Arc::new(strikes) }
    }

    /// The faults' model.
    pub fn model(&self) -> FaultModel {
        self.model
    }

    /// Each fault's carrier.
    pub fn carriers(&self) -> &Arc<Vec<Fault>> {
        &self.carriers
    }

    /// Each upset's vector. It is empty for the other models.
    pub fn strikes(&self) -> &[u32] {
        &self.strikes
    }

    /// The number of faults.
    pub fn len(&self) -> usize {
        self.carriers.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.carriers.is_empty()
    }

    /// The fault at that place.
    #[inline]
    pub fn get(&self, row: usize) -> AnyFault {
        match (self.model, self.carriers[row]) {
            (FaultModel::Transition, Fault { line, stuck_at }) => AnyFault::Transition { line, falls: stuck_at },
            (FaultModel::Upset, Fault { line: Line::Net(storage), .. }) => {
                AnyFault::Upset { storage, vector: self.strikes[row] }
            }
            (_, fault) => AnyFault::StuckAt(fault),
        }
    }

    /// Every fault.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = AnyFault> + Clone {
        (0..self.len()).map(|row| self.get(row))
    }

    /// The faults at those places.
    #[must_use]
    pub fn pick(&self, rows: &[usize]) -> Self {
        Self::new(self.model, rows.iter().map(|&row| self.get(row)))
    }
}
