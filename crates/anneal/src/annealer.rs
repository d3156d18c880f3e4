use std::ops::ControlFlow;

use stuckat_netlist::SplitMix64;

/// How the temperature falls. The default is that of Ivanov and Zouaoui (2009).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    /// The first temperature.
    pub start_temperature: f64,
    /// The last temperature.
    pub end_temperature: f64,
    /// How much it falls at each step. It must be above 0.
    pub cooling_step: f64,
    /// How many neighbours are scored at each step.
    pub neighbours: usize,
    /// A loss `d` is accepted with probability `exp(-d / (boltzmann * temperature))`.
    pub boltzmann: f64,
    /// The search ends after this many steps without a new best score.
    pub patience: usize,
}

impl Default for Schedule {
    fn default() -> Self {
        Self {
            start_temperature: 120.0,
            end_temperature: 1.0,
            cooling_step: 1.0,
            neighbours: 50,
            boltzmann: 1e-5,
            patience: 50,
        }
    }
}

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

/// One pass through a schedule, taken a step at a time.
#[derive(Clone, Debug)]
pub struct Chain<Point> {
    schedule: Schedule,
    steps: usize,
    idle_steps: usize,
    current: Point,
    current_score: f64,
    result: Annealed<Point>,
}

impl<Point: Clone> Chain<Point> {
    /// A chain at `start`, and at the first temperature.
    pub fn new(start: Point, schedule: &Schedule) -> Self {
        let result = Annealed { best: start.clone(), score: f64::NEG_INFINITY, candidates: 0, stopped: false };
        Self { schedule: *schedule, steps: 0, idle_steps: 0, current: start, current_score: result.score, result }
    }

    /// Scores the neighbours of the current point together. Each in turn then replaces the current point or not, by
    /// the Metropolis rule. `Break` means that this step was the last.
    pub fn step(&mut self, landscape: &mut impl Landscape<Point = Point>, random: &mut SplitMix64) -> ControlFlow<()> {
        // The start is scored with the first neighbours, since a batch of one costs as much as a full one.
        let mut points = if self.steps == 0 { vec![self.current.clone()] } else { Vec::new() };
        points.resize_with(self.schedule.neighbours.max(1), || landscape.neighbour(&self.current, random));
        let mut scores = vec![f64::NEG_INFINITY; points.len()];
        self.result.stopped = landscape.score(&points, &mut scores).is_break();
        self.result.candidates += points.len();
        self.idle_steps += 1;
        let energy = self.schedule.boltzmann * self.temperature();
        for (point, score) in points.into_iter().zip(scores) {
            if score > self.result.score {
                (self.result.best, self.result.score, self.idle_steps) = (point.clone(), score, 0);
            }
            let gain = score - self.current_score;
            if gain >= 0.0 || random.chance((gain / energy).exp()) {
                (self.current, self.current_score) = (point, score);
            }
        }
        self.steps += 1;
        let is_cold = self.temperature() < self.schedule.end_temperature;
        if self.result.stopped || is_cold || self.idle_steps >= self.schedule.patience {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    fn temperature(&self) -> f64 {
        self.schedule.start_temperature - self.steps as f64 * self.schedule.cooling_step
    }
}

/// Follows the schedule once, from `start`.
pub fn anneal<L: Landscape>(
    landscape: &mut L,
    start: L::Point,
    schedule: &Schedule,
    random: &mut SplitMix64,
) -> Annealed<L::Point> {
    let mut chain = Chain::new(start, schedule);
    while chain.step(landscape, random).is_continue() {}
    chain.result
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
