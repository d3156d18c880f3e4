//! Random inputs that are biased and held. Uniform ones reset a counter long before it has counted far.

use stuckat_anneal::Sequence;
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;

/// 64 signals. Each has a usual value, which it leaves never, or one time in 2, in 8 or in 32.
#[derive(Clone, Copy, Debug, Default)]
struct Bias {
    usual: u64,
    may_leave: u64,
    often: u64,
    sometimes: u64,
}

/// A word in which each bit is set one time in `2^halvings`.
fn sparse(halvings: usize, random: &mut SplitMix64) -> u64 {
    (0..halvings).fold(u64::MAX, |bits, _| bits & random.next_u64())
}

impl Bias {
    /// `calm` runs from 0, where every signal is uniform, to 3, where few are.
    fn new(calm: usize, random: &mut SplitMix64) -> Self {
        let usual = random.next_u64();
        let (often, sometimes) = (sparse(calm, random), random.next_u64());
        Self { usual, may_leave: often | !sparse(4 - calm, random), often, sometimes }
    }

    #[inline]
    fn draw(&self, random: &mut SplitMix64) -> u64 {
        // Rotated copies stand in for further draws: each signal still sees independent bits.
        let bits = random.next_u64();
        let quarter = |first, second| bits.rotate_left(first) & bits.rotate_left(second);
        self.usual ^ (bits & self.may_leave & (self.often | quarter(13, 29) & (self.sometimes | quarter(41, 53))))
    }
}

/// A random sequence, with biases and a rate of change that are themselves drawn at random.
pub fn biased_sequence(width: usize, len: usize, random: &mut SplitMix64) -> Sequence {
    let (calm, pace) = (random.below(4), [1, 1, 4, 16][random.below(4)]);
    let biases: Vec<Bias> = (0..width.div_ceil(64)).map(|_| Bias::new(calm, random)).collect();
    let (mut sequence, mut row) = (Sequence::new(width), vec![0; biases.len()]);
    for vector in 0..len {
        if vector == 0 || pace == 1 || random.below(pace) == 0 {
            row.iter_mut().zip(&biases).for_each(|(word, bias)| *word = bias.draw(random));
        }
        sequence.push_packed(&row);
    }
    sequence
}

/// A stream of vectors in each lane. It depends on the last seed alone, so it can be made again.
#[derive(Debug)]
pub(crate) struct BiasedInputs {
    columns: Vec<usize>,
    biases: Vec<[Bias; 8]>,
    random: SplitMix64,
    is_first: bool,
}

impl BiasedInputs {
    /// Streams for these columns.
    pub(crate) fn new(columns: Vec<usize>, seed: u64) -> Self {
        let mut inputs = Self { columns, biases: Vec::new(), random: SplitMix64::new(0), is_first: true };
        inputs.reseed(seed);
        inputs
    }

    pub(crate) fn reseed(&mut self, seed: u64) {
        (self.random, self.is_first) = (SplitMix64::new(seed), true);
        let mut biases = |_| std::array::from_fn(|part| Bias::new([0, 1, 2, 3, 3, 1, 2, 3][part], &mut self.random));
        self.biases = (0..self.columns.len()).map(&mut biases).collect();
    }

    /// What one vector costs.
    pub(crate) fn vector_work(&self) -> u64 {
        16 * self.columns.len() as u64
    }

    /// Replaces the last vector with the next.
    pub(crate) fn advance(&mut self, inputs: &mut [Lanes]) {
        let pace = if std::mem::take(&mut self.is_first) { [0; 8] } else { [0, 0, 0, 0, 0, 1, 2, 3] };
        let changing = pace.map(|halvings| sparse(halvings, &mut self.random));
        for (&column, biases) in self.columns.iter().zip(&self.biases) {
            for ((bits, bias), changing) in inputs[column].0.iter_mut().zip(biases).zip(changing) {
                *bits ^= (*bits ^ bias.draw(&mut self.random)) & changing;
            }
        }
    }
}
