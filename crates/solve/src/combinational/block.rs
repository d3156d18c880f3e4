//! Which of 64 vectors detect each fault. The kernel tells only the first, and choosing among vectors needs them all.

use stuckat_kernel::program::{Literal, Program, Site};

use super::queue::Queue;
use super::{excitation, is_output, side_input};

/// The good circuit under 64 vectors, one in each bit of a word.
pub struct Block<'a> {
    pub(super) program: &'a Program,
    /// For each literal, the vectors that make it 1.
    pub(super) good: Vec<u64>,
    /// The same, but for the nodes in `changed`.
    pub(super) faulty: Vec<u64>,
    pub(super) changed: Vec<usize>,
    /// For each node, the end of its fanout-free region.
    stems: Vec<u32>,
    /// For each node, the vectors in which inverting it inverts that stem.
    reaches_stem: Vec<u64>,
    /// For each stem, the vectors in which some fault inverts it, and then those in which an output shows that.
    stem_vectors: Vec<u64>,
    queue: Queue,
}

impl<'a> Block<'a> {
    /// How many vectors it holds.
    pub const VECTORS: usize = 64;

    /// A block with no vectors yet.
    pub fn new(program: &'a Program) -> Self {
        let nodes = program.node_count();
        let mut stems: Vec<u32> = (0..nodes as u32).collect();
        for node in (0..nodes).rev() {
            if let &[reader] = program.readers_of(node) {
                stems[node] = stems[reader as usize];
            }
        }
        let mut good = vec![0; 2 * nodes];
        good[Literal::TRUE.rail()] = u64::MAX;
        let (reaches_stem, stem_vectors, queue) = (vec![u64::MAX; nodes], vec![0; nodes], Queue::new(program));
        Self { program, faulty: good.clone(), good, changed: Vec::new(), stems, reaches_stem, stem_vectors, queue }
    }

    /// Simulates the good circuit, given the bits of each input column.
    pub fn load(&mut self, mut column: impl FnMut(usize) -> u64) {
        self.load_rails(|index| {
            let ones = column(index);
            [ones, !ones]
        });
    }

    /// The same, given where each column is 1 and where it is 0. Elsewhere it is X.
    pub fn load_rails(&mut self, mut column: impl FnMut(usize) -> [u64; 2]) {
        let program = self.program;
        for (index, node) in program.input_nodes().enumerate() {
            self.good[2 * node..][..2].copy_from_slice(&column(index));
        }
        for node in program.source_count()..program.node_count() {
            let rails = evaluate(program, &self.good, node);
            self.good[2 * node..][..2].copy_from_slice(&rails);
        }
        self.faulty.copy_from_slice(&self.good);
        self.changed.clear();
    }

    /// An input's value in one of the vectors.
    pub fn input(&self, vector: usize, column: usize) -> bool {
        self.good[2 * (self.program.input_nodes().start + column)] >> vector & 1 == 1
    }

    /// The vectors in which an output is 1, and those in which it is 0.
    pub fn output(&self, column: usize) -> [u64; 2] {
        let node = self.program.output_nodes().start + column;
        [self.good[2 * node], self.good[2 * node + 1]]
    }

    /// For each fault, the vectors that detect it. Faults of one fanout-free region share one propagation.
    pub fn detections(&mut self, sites: impl Iterator<Item = Site>) -> Vec<u64> {
        let program = self.program;
        for node in (0..program.node_count()).rev() {
            if let &[reader] = program.readers_of(node) {
                let side = side_input(program, reader as usize, node);
                self.reaches_stem[node] = self.reaches_stem[reader as usize] & self.good[side.rail()];
            }
        }
        let to_stem = |site: Site| (self.stems[site.node()], self.exciting(site) & self.reaches_stem[site.node()]);
        let at_stems: Vec<(u32, u64)> = sites.map(to_stem).collect();
        self.stem_vectors.fill(0);
        at_stems.iter().for_each(|&(stem, vectors)| self.stem_vectors[stem as usize] |= vectors);
        for stem in 0..program.node_count() {
            if self.stem_vectors[stem] != 0 {
                self.stem_vectors[stem] = self.invert(stem, self.stem_vectors[stem]);
            }
        }
        at_stems.into_iter().map(|(stem, vectors)| vectors & self.stem_vectors[stem as usize]).collect()
    }

    /// The vectors that detect one fault. Its faulty values stay until the next question.
    pub fn detecting(&mut self, site: Site) -> u64 {
        self.invert(site.node(), self.exciting(site))
    }

    /// A fault that makes its node X, or known where it was X, turns no known value into the opposite one.
    #[inline]
    fn exciting(&self, site: Site) -> u64 {
        excitation(self.program, site).iter().fold(u64::MAX, |vectors, need| vectors & self.good[need.rail()])
    }

    /// Inverts a node in vectors in which it is known, and gives those in which an output is then inverted.
    fn invert(&mut self, start: usize, vectors: u64) -> u64 {
        let program = self.program;
        for node in self.changed.drain(..) {
            self.faulty[2 * node..][..2].copy_from_slice(&self.good[2 * node..][..2]);
        }
        let (mut node, mut detecting) = (start, 0);
        let mut rails = [0, 1].map(|rail| self.good[2 * start + rail] ^ vectors);
        loop {
            let good = [self.good[2 * node], self.good[2 * node + 1]];
            if rails != good {
                self.faulty[2 * node..][..2].copy_from_slice(&rails);
                self.changed.push(node);
                self.queue.push_readers(program, node);
                if is_output(program, node) {
                    detecting |= rails[0] & good[1] | rails[1] & good[0];
                }
            }
            let Some(next) = self.queue.pop() else { return detecting };
            (node, rails) = (next, evaluate(program, &self.faulty, next));
        }
    }
}

#[inline]
fn evaluate(program: &Program, rails: &[u64], node: usize) -> [u64; 2] {
    let [a, b] = program.operands(node);
    [rails[a.rail()] & rails[b.rail()], rails[(!a).rail()] | rails[(!b).rail()]]
}
