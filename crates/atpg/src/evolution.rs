//! One phase of the genetic algorithm, under each of the three models.

use std::ops::Range;

use stuckat_anneal::{Mutations, Sequence};
use stuckat_core::RunError;
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;

use crate::breeding::child;
use crate::composer::compose;
use crate::control::Alarm;
use crate::individual::{Individual, fittest};
use crate::options::{Algorithm, PopulationModel};
use crate::workbench::{DETECTS, Objective, Workbench};
use crate::workers::Workers;

const TOURNAMENT: usize = 4;

/// A search for sequences that score well on one objective.
#[derive(Clone, Copy)]
pub(crate) struct Phase<'a> {
    pub(crate) objective: Objective<'a>,
    /// The test so far, for the first generation to borrow from.
    pub(crate) test: &'a Sequence,
    /// The mutations, with this phase's longest individual.
    pub(crate) mutations: Mutations,
    /// The most generations, at least 1.
    pub(crate) generations: usize,
    pub(crate) alarm: Alarm<'a>,
}

/// The end of a phase.
pub(crate) struct Evolved {
    /// The best of each batch, island or chain.
    pub(crate) champions: Vec<Sequence>,
    pub(crate) generations: usize,
    pub(crate) individuals: usize,
}

impl Phase<'_> {
    /// Runs the phase under the model that the options name.
    pub(crate) fn evolve(&self, workers: &mut Workers<'_>) -> Result<Evolved, RunError> {
        let options = workers.subject.options;
        let (size, batch) = match options.model {
            PopulationModel::Islands => {
                let island = options.population.min(Lanes::COUNT);
                (island * options.population.div_ceil(island).max(workers.count()).max(2), island)
            }
            _ => (options.population, options.population.div_ceil(options.population.div_ceil(Lanes::COUNT))),
        };
        let places = |index: usize| index * batch..size.min((index + 1) * batch);
        let batches = size.div_ceil(batch);
        let founders =
            workers.map(batches, |bench, index, random| self.founders(bench, places(index).len(), random))?;
        let mut population: Vec<Individual> = founders.into_iter().flatten().collect();
        let mut generations = 1;
        while generations < self.generations && is_promising(&population) && workers.agreed_stop()?.is_none() {
            let epoch = if options.model == PopulationModel::Islands { options.migration_interval } else { 1 };
            let epoch = epoch.min(self.generations - generations);
            let children = workers.map(batches, |bench, index, random| match options.model {
                PopulationModel::MasterWorker => self.offspring(bench, &population, places(index).len(), random),
                PopulationModel::Cellular => self.cell_offspring(bench, &population, places(index), random),
                PopulationModel::Islands => {
                    let first = self.offspring(bench, &population[places(index)], batch, random);
                    let rest = (1..epoch).take_while(|_| !self.alarm.rings());
                    rest.fold(first, |island, _| self.offspring(bench, &island, batch, random))
                }
            })?;
            for (old, new) in population.iter_mut().zip(children.into_iter().flatten()) {
                if options.model != PopulationModel::Cellular || new.fitness >= old.fitness {
                    *old = new;
                }
            }
            if options.model == PopulationModel::Islands {
                migrate(&mut population, batch, options.migrants);
            }
            generations += epoch;
        }
        let champion = |index| population[fittest(&population, places(index))].sequence.clone();
        Ok(Evolved { champions: (0..batches).map(champion).collect(), generations, individuals: generations * size })
    }

    /// The first generation: `count` new individuals, at most one for each lane.
    pub(crate) fn founders(&self, bench: &mut Workbench<'_>, count: usize, random: &mut SplitMix64) -> Vec<Individual> {
        let (longest, algorithm) = (self.mutations.longest, bench.subject.options.algorithm);
        let founder = |_| {
            let len = longest - random.below(longest.div_ceil(2));
            match algorithm {
                Algorithm::Plain => Sequence::random(self.test.width(), len, random),
                Algorithm::Full | Algorithm::Anneal => compose(self.test, len, random),
            }
        };
        self.scored(bench, (0..count).map(founder))
    }

    /// Children of the winners of tournaments. The fittest parent lives on among them.
    fn offspring(
        &self,
        bench: &mut Workbench<'_>,
        parents: &[Individual],
        count: usize,
        random: &mut SplitMix64,
    ) -> Vec<Individual> {
        let (options, elite) = (bench.subject.options, &parents[fittest(parents, 0..parents.len())]);
        let children = (1..count).map(|_| {
            let mut winner = || fittest(parents, (0..TOURNAMENT).map(|_| random.below(parents.len())));
            child([winner(), winner()].map(|place| &parents[place].sequence), options, &self.mutations, random)
        });
        self.scored(bench, std::iter::once(elite.sequence.clone()).chain(children))
    }

    /// A child for each cell, with the better of two of its neighbours.
    fn cell_offspring(
        &self,
        bench: &mut Workbench<'_>,
        grid: &[Individual],
        cells: Range<usize>,
        random: &mut SplitMix64,
    ) -> Vec<Individual> {
        let options = bench.subject.options;
        let children = cells.map(|cell| {
            let around = neighbours(cell, grid.len());
            let mut parents = [cell, fittest(grid, (0..2).map(|_| around[random.below(around.len())]))];
            parents.rotate_left(random.below(2));
            child(parents.map(|place| &grid[place].sequence), options, &self.mutations, random)
        });
        self.scored(bench, children)
    }

    fn scored(&self, bench: &mut Workbench<'_>, sequences: impl Iterator<Item = Sequence>) -> Vec<Individual> {
        let sequences: Vec<Sequence> = sequences.map(|sequence| bench.subject.constrained(sequence)).collect();
        let scores = bench.score(self.objective, &sequences, self.alarm);
        sequences.into_iter().zip(scores).map(|(sequence, fitness)| Individual { sequence, fitness }).collect()
    }
}

/// Whether more generations could help: something has scored, and nothing detects the target yet.
pub(crate) fn is_promising(population: &[Individual]) -> bool {
    let best = population[fittest(population, 0..population.len())].fitness;
    best > 0.0 && best < DETECTS
}

/// The four cells next to one. Rows wrap into each other, so that any number of cells makes a torus.
fn neighbours(cell: usize, cells: usize) -> [usize; 4] {
    let row = cells.isqrt();
    [1, row, cells - 1, cells - row].map(|step| (cell + step) % cells)
}

/// Copies of each island's best take the places of the next island's worst.
fn migrate(population: &mut [Individual], island: usize, migrants: usize) {
    let (migrants, size) = (migrants.min(island / 2), population.len());
    population.chunks_mut(island).for_each(|island| island.sort_by(|a, b| b.fitness.total_cmp(&a.fitness)));
    for (first, rank) in (0..size).step_by(island).flat_map(|first| (0..migrants).map(move |rank| (first, rank))) {
        population[(first + 2 * island - 1 - rank) % size] = population[first + rank].clone();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_of_each_island_replace_the_worst_of_the_next() {
        let individual = |fitness: u8| Individual { sequence: Sequence::new(1), fitness: fitness.into() };
        let mut population = [1, 3, 2, 20, 10, 30, 7, 8, 9].map(individual);
        migrate(&mut population, 3, 1);
        assert_eq!(population.map(|individual| individual.fitness as u8), [3, 2, 9, 30, 20, 3, 9, 8, 30]);
    }

    #[test]
    fn cells_mate_across_the_edges_of_the_grid() {
        assert_eq!((neighbours(5, 16), neighbours(0, 16)), ([6, 9, 4, 1], [1, 4, 15, 12]));
    }
}
