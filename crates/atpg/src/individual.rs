//! A member of a population: a candidate sequence with its fitness.

use stuckat_anneal::Sequence;

use crate::wire::{Wire, Words};

#[derive(Clone, Debug)]
pub(crate) struct Individual {
    pub(crate) sequence: Sequence,
    pub(crate) fitness: f32,
}

impl Wire for Individual {
    fn write(&self, out: &mut Vec<u8>) {
        self.sequence.write(out);
        u64::from(self.fitness.to_bits()).write(out);
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        Some(Self { sequence: Sequence::read(words)?, fitness: f32::from_bits(u64::read(words)? as u32) })
    }
}

/// The place of the fittest of some individuals, or 0 if there are none.
pub(crate) fn fittest(population: &[Individual], places: impl Iterator<Item = usize>) -> usize {
    places.max_by(|&a, &b| population[a].fitness.total_cmp(&population[b].fitness)).unwrap_or(0)
}
