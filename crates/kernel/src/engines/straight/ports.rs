//! Signals that come into a program from outside, or leave it.

use crate::faults::Flips;
use crate::simd::Lanes;

const GOOD: Flips = [Lanes::NONE; 2];

/// For each of some signals, the lanes in which each of its rails differs from the good circuit's.
///
/// They pass between cores at every vector. So the words of one that does not differ are neither written nor read.
#[derive(Debug, Default)]
pub struct Signals {
    differs: Vec<bool>,
    flips: Vec<Flips>,
}

impl Signals {
    /// So many signals, none of which differs.
    pub fn new(count: usize) -> Self {
        Self { differs: vec![false; count], flips: vec![GOOD; count] }
    }

    /// A signal, if it differs.
    #[inline(always)]
    pub fn get(&self, place: usize) -> Option<Flips> {
        self.differs[place].then(|| self.flips[place])
    }

    /// Sets a signal, which `None` makes good.
    #[inline(always)]
    pub fn set(&mut self, place: usize, flips: Option<Flips>) {
        let flips = flips.filter(|[one, zero]| !(*one | *zero).is_empty());
        self.differs[place] = flips.is_some();
        flips.inspect(|&flips| self.flips[place] = flips);
    }
}

/// Flip-flops that stand for such signals.
#[derive(Debug)]
pub struct Ports<'a> {
    /// The signals.
    pub signals: &'a mut Signals,
    /// The flip-flops that take one before the vector, each with that signal's place.
    pub imports: &'a [(u32, u32)],
    /// Those that give one with what they have loaded.
    pub exports: &'a [(u32, u32)],
}
