//! Writes sequences that are far likelier than uniform ones to reach rare states.
//!
//! A sequence is made of pieces, each in a style drawn at random. A style takes its vectors from somewhere, flips
//! their bits at a rate for each input, and holds some of them. The compacted test is the best source that there is:
//! every vector in it is there because a fault needs it.

use stuckat_anneal::Sequence;
use stuckat_netlist::SplitMix64;

/// An input flips with probability 1/2, 1/4 and so on, down to one in two to this power.
const RATES: usize = 8;

/// A number in `1..=most`, with every order of size about as likely.
pub(crate) fn any_size(most: usize, random: &mut SplitMix64) -> usize {
    let top = most.max(1) >> random.below(most.max(1).ilog2() as usize + 1);
    top - random.below(top.div_ceil(2))
}

fn one_of<T: Copy>(choices: &[T], random: &mut SplitMix64) -> T {
    choices[random.below(choices.len())]
}

/// Where a vector comes from, before its bits are flipped.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// One vector, which makes weighted random inputs.
    Base,
    /// The vector before, which makes inputs that seldom change.
    Previous,
    /// The next vector of the test.
    Replay,
    /// Any vector of the test.
    Pick,
}

/// How 64 inputs behave.
#[derive(Clone, Copy)]
struct Columns {
    base: u64,
    /// The inputs that may flip.
    free: u64,
    /// Each set that an input is in halves its chance to flip.
    calm: [u64; RATES - 1],
}

impl Columns {
    fn flips(&self, random: &mut SplitMix64) -> u64 {
        let calm = self.calm.iter().take_while(|&&calm| calm != 0);
        calm.fold(self.free & random.next_u64(), |flips, calm| flips & (random.next_u64() | !calm))
    }
}

struct Style {
    source: Source,
    columns: Vec<Columns>,
    /// The probability that a vector has bits flipped at all.
    disturb: f64,
    /// The probability that a vector is held, and for how long at most.
    hold: (f64, usize),
}

impl Style {
    fn new(test: &Sequence, random: &mut SplitMix64) -> Self {
        use Source::*;
        let sources = [Base, Previous, Base, Replay, Replay, Replay, Pick, Replay];
        let source = one_of(&sources[..if test.is_empty() { 3 } else { sources.len() }], random);
        let disturb = match source {
            Base | Previous => 1.0,
            Replay | Pick => one_of(&[1.0, 1.0, 0.25, 0.0625, 0.0156], random),
        };
        let hold = (one_of(&[0.0, 0.0, 0.0, 0.0156, 0.125, 1.0], random), 2 << random.below(7));
        // Inputs that keep one value in a stretch of the test had better keep it here too.
        let stretch = any_size(test.len(), random).max(test.len() >> random.below(4));
        let first = random.below((test.len() + 1).saturating_sub(stretch));
        let samples: [usize; 2 * RATES] = std::array::from_fn(|_| first + random.below(stretch));
        let (kind, rate) = (random.below(if test.is_empty() { 3 } else { 6 }), random.below(RATES));
        let from_test = !test.is_empty() && (kind >= 3 || random.next_bool());
        let columns = (0..test.width().div_ceil(64)).map(|word| {
            let base = if from_test { test.row(samples[0])[word] } else { random.next_u64() };
            let mut calm = u64::MAX;
            let calm = std::array::from_fn(|level| {
                let agree = |sample: usize| !(test.row(samples[sample])[word] ^ base);
                calm &= match kind {
                    0 if level >= rate => 0,
                    1 => random.next_u64() | random.next_u64(),
                    2 if level == 0 => random.next_u64(),
                    3 => agree(level + 1),
                    4 => agree(2 * level + 1) & agree(2 * level + 2),
                    5 if level == 0 => (1..=rate + 1).fold(u64::MAX, |all, sample| all & agree(sample)),
                    _ => u64::MAX,
                };
                calm
            });
            let frozen = if kind != 0 && random.next_bool() { calm[RATES - 2] } else { 0 };
            Columns { base, free: !frozen, calm }
        });
        Self { source, columns: columns.collect(), disturb, hold }
    }

    /// Appends vectors until the sequence is `end` long.
    fn write(&self, sequence: &mut Sequence, end: usize, test: &Sequence, random: &mut SplitMix64) {
        let mut row: Vec<u64> = self.columns.iter().map(|columns| columns.base).collect();
        let mut place = random.below(test.len());
        while sequence.len() < end {
            match self.source {
                Source::Base => row.iter_mut().zip(&self.columns).for_each(|(word, columns)| *word = columns.base),
                Source::Previous => {}
                Source::Replay => {
                    row.copy_from_slice(test.row(place));
                    place = if place + 1 == test.len() { 0 } else { place + 1 };
                }
                Source::Pick => row.copy_from_slice(test.row(random.below(test.len()))),
            }
            if random.chance(self.disturb) {
                row.iter_mut().zip(&self.columns).for_each(|(word, columns)| *word ^= columns.flips(random));
            }
            let times = if random.chance(self.hold.0) { any_size(self.hold.1, random) } else { 1 };
            (0..times.min(end - sequence.len())).for_each(|_| sequence.push_packed(&row));
        }
    }
}

/// A sequence of `len` vectors, which borrows from the test unless that is empty.
pub(crate) fn compose(test: &Sequence, len: usize, random: &mut SplitMix64) -> Sequence {
    let (mut sequence, mut style) = (Sequence::new(test.width()), Style::new(test, random));
    while sequence.len() < len {
        let end = len.min(sequence.len() + 4 * any_size(len.min(256), random));
        style.write(&mut sequence, end, test, random);
        if end < len && random.next_bool() {
            style = Style::new(test, random);
        }
    }
    sequence
}
