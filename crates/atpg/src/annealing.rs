//! One phase by simulated annealing: a chain in place of each batch of the population.

use std::ops::ControlFlow;

use stuckat_anneal::{Landscape, Schedule, Sequence, anneal};
use stuckat_core::RunError;
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;

use crate::evolution::{Evolved, Phase, is_promising};
use crate::individual::fittest;
use crate::workbench::{DETECTS, Workbench};
use crate::workers::Workers;

struct Chain<'a, 's> {
    phase: &'a Phase<'a>,
    bench: &'a mut Workbench<'s>,
}

impl Landscape for Chain<'_, '_> {
    type Point = Sequence;

    fn neighbour(&mut self, point: &Sequence, random: &mut SplitMix64) -> Sequence {
        let mut neighbour = point.clone();
        self.phase.mutations.apply(&mut neighbour, random);
        self.bench.subject.constrained(neighbour)
    }

    fn score(&mut self, points: &[Sequence], scores: &mut [f64]) -> ControlFlow<()> {
        let fitness = self.bench.score(self.phase.objective, points, self.phase.alarm);
        scores.iter_mut().zip(&fitness).for_each(|(score, &fitness)| *score = fitness.into());
        if fitness.contains(&DETECTS) || self.phase.alarm.rings() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Phase<'_> {
    /// Each chain starts from the best of a first generation, and cools by one step for each further one.
    pub(crate) fn anneal(&self, workers: &mut Workers<'_>) -> Result<Evolved, RunError> {
        let options = workers.subject.options;
        let neighbours = options.population.min(Lanes::COUNT);
        let schedule = Schedule {
            start_temperature: (self.generations - 1) as f64,
            end_temperature: 1.0,
            cooling_step: 1.0,
            neighbours,
            // At first, the loss of one flip-flop at one vector is accepted about one time in three.
            boltzmann: f64::from(options.flip_flop_weight.max(options.gate_weight)) / self.generations as f64,
            patience: self.generations,
        };
        let chains = workers.map(options.population.div_ceil(neighbours), |bench, _, random| {
            let founders = self.founders(bench, neighbours, random);
            let start = founders[fittest(&founders, 0..neighbours)].sequence.clone();
            if !is_promising(&founders) {
                return (start, neighbours);
            }
            let annealed = anneal(&mut Chain { phase: self, bench }, start, &schedule, random);
            (annealed.best, neighbours + annealed.candidates)
        })?;
        let (champions, counts): (Vec<Sequence>, Vec<usize>) = chains.into_iter().unzip();
        let generations = counts.iter().max().map_or(1, |most| most / neighbours);
        Ok(Evolved { champions, generations, individuals: counts.iter().sum() })
    }
}
