//! The nodes that wait to be evaluated.

use stuckat_kernel::program::Program;

/// A set of nodes that gives up the lowest first, which is an order in which to evaluate them.
#[derive(Clone)]
pub(super) struct Queue {
    words: Vec<u64>,
    /// A bit for each word that is not 0.
    summary: Vec<u64>,
    /// No word of the summary before this one has a bit.
    first: usize,
}

impl Queue {
    pub(super) fn new(program: &Program) -> Self {
        let words = program.node_count().div_ceil(64);
        Self { words: vec![0; words], summary: vec![0; words.div_ceil(64)], first: usize::MAX }
    }

    #[inline]
    pub(super) fn push_readers(&mut self, program: &Program, node: usize) {
        for &reader in program.readers_of(node) {
            let word = reader as usize / 64;
            self.words[word] |= 1 << (reader % 64);
            self.summary[word / 64] |= 1 << (word % 64);
            self.first = self.first.min(word / 64);
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<usize> {
        while *self.summary.get(self.first)? == 0 {
            self.first += 1;
        }
        let word = 64 * self.first + self.summary[self.first].trailing_zeros() as usize;
        let node = 64 * word + self.words[word].trailing_zeros() as usize;
        self.words[word] &= self.words[word] - 1;
        self.summary[self.first] &= !(u64::from(self.words[word] == 0) << (word % 64));
        Some(node)
    }

    pub(super) fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
