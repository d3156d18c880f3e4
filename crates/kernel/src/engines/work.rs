//! Counts of what the sequential kernels have done. Unlike times, they do not depend on the machine.

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    pub(super) events: usize,
    pub(super) operations: usize,
    /// Those of the operations that ran as machine code.
    pub(super) native_operations: usize,
    pub(super) compiled_nodes: usize,
    /// The groups, each counted for every round, that took the whole circuit's code.
    pub(super) whole_circuit_groups: usize,
    /// Groups and faults, each times the vectors of its round. Their ratio is the mean number of lanes in use.
    pub(super) group_vectors: usize,
    pub(super) fault_vectors: usize,
    pub(super) strays: usize,
}

impl Work {
    pub(super) fn statistics(self) -> Vec<(&'static str, u64)> {
        let counts = [
            ("events", self.events),
            ("operations", self.operations),
            ("native_operations", self.native_operations),
            ("compiled_nodes", self.compiled_nodes),
            ("whole_circuit_groups", self.whole_circuit_groups),
            ("group_vectors", self.group_vectors),
            ("fault_vectors", self.fault_vectors),
            ("strays", self.strays),
        ];
        counts.into_iter().map(|(name, count)| (name, count as u64)).collect()
    }
}
