//! The papers' three measures of a parallel run. Every page gets them from here, so they mean one thing.

use super::Estimate;

/// How well p workers are used. p counts every thread or process that works, also when they outnumber the cores.
#[derive(Clone, Debug)]
pub(crate) struct Scaling {
    /// S = T1 / Tp, where T1 is the same method on one worker.
    pub(crate) speed_up: Estimate,
    /// E = S / p.
    pub(crate) efficiency: Estimate,
    /// f = (p / S - 1) / (p - 1), which is missing for one worker.
    pub(crate) serial_fraction: Estimate,
}

impl Scaling {
    pub(crate) const COLUMNS: [&str; 3] = ["S", "E", "f"];

    pub(crate) fn new(speed_up: Estimate, workers: usize) -> Self {
        let p = workers as f64;
        let serial_fraction = speed_up.map(|speed_up| (p / speed_up - 1.0) / (p - 1.0));
        Self { efficiency: speed_up.map(|speed_up| speed_up / p), serial_fraction, speed_up }
    }

    /// The speed-up that the same serial fraction gives on another number of workers, by Amdahl's law.
    pub(crate) fn speed_up_on(&self, workers: usize) -> Estimate {
        let p = workers as f64;
        self.serial_fraction.map(|fraction| p / (1.0 + fraction * (p - 1.0)))
    }

    /// In the order of [`COLUMNS`](Self::COLUMNS).
    pub(crate) fn figures(self) -> [Estimate; 3] {
        [self.speed_up, self.efficiency, self.serial_fraction]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_follows_the_papers() {
        let scaling = Scaling::new(Estimate::exact(2.0), 4);
        assert_eq!(scaling.speed_up_on(2).value(), 1.5);
        assert_eq!(scaling.figures().map(|figure| figure.value()), [2.0, 0.5, 1.0 / 3.0]);
        assert!(Scaling::new(Estimate::exact(1.0), 1).serial_fraction.is_missing());
    }
}
