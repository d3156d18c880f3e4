use std::ops::ControlFlow;

use stuckat_netlist::SplitMix64;

use crate::{Chain, Schedule};

/// What is searched: points, moves between them, and a score to maximise.
pub trait Landscape {
    /// A candidate.
    type Point: Clone;

    /// A point near the given one.
    fn neighbour(&mut self, point: &Self::Point, random: &mut SplitMix64) -> Self::Point;

    /// Gives each point its score. `Break` ends the search, though these scores still count.
    fn score(&mut self, points: &[Self::Point], scores: &mut [f64]) -> ControlFlow<()>;
}

/// The end of one search.
#[derive(Clone, Debug)]
pub struct Annealed<Point> {
    /// The first point that had the highest score.
    pub best: Point,
    /// Its score.
    pub score: f64,
    /// How many points were scored.
    pub candidates: usize,
    /// Whether the landscape ended the search.
    pub stopped: bool,
}

/// Follows the schedule once, from `start`.
pub fn anneal<L: Landscape>(
    landscape: &mut L,
    start: L::Point,
    schedule: &Schedule,
    random: &mut SplitMix64,
) -> Annealed<L::Point> {
    let mut result = Annealed { best: start.clone(), score: f64::NEG_INFINITY, candidates: 0, stopped: false };
    let (mut chain, mut current) = (Chain::new(schedule), start);
    // The start is scored with the first neighbours, since a batch of one costs as much as a full one.
    let mut points = vec![current.clone()];
    loop {
        points.resize_with(schedule.neighbours.max(1), || landscape.neighbour(&current, random));
        let mut scores = vec![f64::NEG_INFINITY; points.len()];
        result.stopped = landscape.score(&points, &mut scores).is_break();
        result.candidates += points.len();
        let chosen = chain.step(&scores, random);
        if let Some(best) = chosen.best {
            (result.best, result.score) = (points[best].clone(), scores[best]);
        }
        if result.stopped || chain.has_ended() {
            return result;
        }
        if let Some(accepted) = chosen.current {
            current = points.swap_remove(accepted);
        }
        points.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A walk along a row of heights, which ends at the height `goal`.
    struct Hills {
        heights: &'static [f64],
        goal: f64,
    }

    impl Landscape for Hills {
        type Point = usize;

        fn neighbour(&mut self, &at: &usize, random: &mut SplitMix64) -> usize {
            if random.next_bool() { at.saturating_sub(1) } else { (at + 1).min(self.heights.len() - 1) }
        }

        fn score(&mut self, points: &[usize], scores: &mut [f64]) -> ControlFlow<()> {
            points.iter().zip(&mut *scores).for_each(|(&at, score)| *score = self.heights[at]);
            if scores.contains(&self.goal) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }

    fn walk(schedule: Schedule) -> Annealed<usize> {
        let mut hills = Hills { heights: &[3.0, 2.0, 1.0, 9.0], goal: 9.0 };
        anneal(&mut hills, 0, &schedule, &mut SplitMix64::new(1))
    }

    #[test]
    fn a_cold_search_stays_on_its_hill_until_its_patience_ends() {
        let result = walk(Schedule::default());
        assert_eq!((result.best, result.candidates, result.stopped), (0, 51 * 50, false));
        assert_eq!(walk(Schedule { patience: usize::MAX, ..Schedule::default() }).candidates, 120 * 50);
    }

    #[test]
    fn a_hot_search_crosses_the_valley() {
        let result = walk(Schedule { boltzmann: 0.1, ..Schedule::default() });
        assert_eq!((result.best, result.score, result.stopped), (3, 9.0, true));
    }
}
