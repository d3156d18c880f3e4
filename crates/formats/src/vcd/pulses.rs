//! Looks for a level of an asynchronous input that the test leaves out.

use stuckat_netlist::Logic;

struct Watched {
    input: usize,
    /// Its last level other than X, and how often that has changed since the last check.
    level: Logic,
    changes: usize,
}

#[derive(Default)]
pub(super) struct Pulses {
    watched: Vec<Watched>,
    /// The first input that had such a level, and the number of the vector after that.
    pub missed: Option<(usize, u64)>,
}

impl Pulses {
    pub fn on(inputs: impl Iterator<Item = usize>) -> Self {
        Self { watched: inputs.map(|input| Watched { input, level: Logic::X, changes: 0 }).collect(), missed: None }
    }

    #[inline]
    pub fn see(&mut self, values: &[Logic]) {
        for watched in &mut self.watched {
            let level = values[watched.input];
            if level != watched.level && level != Logic::X {
                watched.level = level;
                watched.changes += 1;
            }
        }
    }

    /// The test has the present levels, but none since the last check.
    #[inline]
    pub fn check(&mut self, next_vector: u64) {
        for watched in &mut self.watched {
            if std::mem::take(&mut watched.changes) > 1 {
                self.missed.get_or_insert((watched.input, next_vector));
            }
        }
    }

    pub fn stop_watching(&mut self, is_followed: impl Fn(usize) -> bool) {
        self.watched.retain(|watched| !is_followed(watched.input));
    }
}
