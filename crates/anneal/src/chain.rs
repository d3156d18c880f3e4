use stuckat_netlist::SplitMix64;

/// A loss of this many times the energy has a chance below that of the least draw, and needs no exponential.
const HOPELESS_LOSS: f64 = 40.0;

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

/// The neighbours that one step chose, by their places among its scores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Chosen {
    /// The one that is the current point from now on, if any was accepted.
    pub current: Option<usize>,
    /// The first with the highest score, if that beats all before it.
    pub best: Option<usize>,
}

/// One pass through a schedule, taken a step at a time. It sees only scores, so the points may be made anywhere.
#[derive(Clone, Debug)]
pub struct Chain {
    schedule: Schedule,
    steps: usize,
    idle_steps: usize,
    current_score: f64,
    best_score: f64,
}

impl Chain {
    /// A chain at the first temperature. It accepts the first score that it is given, which should be its start's.
    pub fn new(schedule: &Schedule) -> Self {
        let none = f64::NEG_INFINITY;
        Self { schedule: *schedule, steps: 0, idle_steps: 0, current_score: none, best_score: none }
    }

    /// Takes the scores of the current point's neighbours. Each in turn replaces it or not, by the Metropolis rule.
    pub fn step(&mut self, scores: &[f64], random: &mut SplitMix64) -> Chosen {
        let (mut chosen, energy) = (Chosen::default(), self.schedule.boltzmann * self.temperature());
        for (place, &score) in scores.iter().enumerate() {
            if score > self.best_score {
                (chosen.best, self.best_score) = (Some(place), score);
            }
            let gain = score - self.current_score;
            let chance = || if gain < -HOPELESS_LOSS * energy { 0.0 } else { (gain / energy).exp() };
            if gain >= 0.0 || random.chance(chance()) {
                (chosen.current, self.current_score) = (Some(place), score);
            }
        }
        self.steps += 1;
        self.idle_steps = if chosen.best.is_some() { 0 } else { self.idle_steps + 1 };
        chosen
    }

    /// Whether the last step was the schedule's last, or used up its patience.
    pub fn has_ended(&self) -> bool {
        self.temperature() < self.schedule.end_temperature || self.idle_steps >= self.schedule.patience
    }

    fn temperature(&self) -> f64 {
        self.schedule.start_temperature - self.steps as f64 * self.schedule.cooling_step
    }
}
