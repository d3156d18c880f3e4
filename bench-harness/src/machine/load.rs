//! How much of the machine other work took while the harness ran. Linux only.

use std::fmt;
use std::fs;

use serde::{Deserialize, Serialize};

/// Other work on more cores than this disturbs a run that uses them all.
const BUSY_CORES: f64 = 0.25;

/// Mean numbers of cores.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Load {
    /// Busy with other programs.
    others: f64,
    /// Kept from this virtual machine by its host.
    stolen: f64,
}

impl Load {
    pub(crate) fn is_busy(self) -> bool {
        self.others + self.stolen > BUSY_CORES
    }
}

impl fmt::Display for Load {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "other programs kept {:.2} cores busy, and the host took {:.2}", self.others, self.stolen)
    }
}

/// The system's counts of clock ticks, summed over the cores.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LoadMeter {
    cores: f64,
    all: f64,
    others: f64,
    stolen: f64,
}

impl LoadMeter {
    pub(crate) fn start() -> Option<Self> {
        Self::parse(&fs::read_to_string("/proc/stat").ok()?, &fs::read_to_string("/proc/self/stat").ok()?)
    }

    /// The load since the start.
    pub(crate) fn read(self) -> Option<Load> {
        self.until(Self::start()?)
    }

    fn parse(system: &str, process: &str) -> Option<Self> {
        let numbers = |text: &str, skip: usize, count: usize| -> Option<Vec<f64>> {
            text.split_whitespace().skip(skip).take(count).map(|word| word.parse().ok()).collect()
        };
        let [user, nice, kernel, idle, waiting, interrupts, soft_interrupts, stolen] = numbers(system, 1, 8)?[..]
        else {
            return None;
        };
        // The 12th to 15th fields after the program's name are its user and system time, and its children's.
        let own: f64 = numbers(process.rsplit_once(')')?.1, 11, 4)?.iter().sum();
        let busy = user + nice + kernel + interrupts + soft_interrupts;
        let cores = system.lines().skip(1).filter(|line| line.starts_with("cpu")).count() as f64;
        Some(Self { cores, all: busy + idle + waiting + stolen, others: busy - own, stolen })
    }

    fn until(self, end: Self) -> Option<Load> {
        let ticks = (end.all - self.all) / self.cores;
        let cores = |from: f64, to: f64| (to - from).max(0.0) / ticks;
        (ticks > 0.0).then(|| Load { others: cores(self.others, end.others), stolen: cores(self.stolen, end.stolen) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_harness_and_its_children_are_not_load() {
        let meter = |system: &str, own: &str| {
            let process = format!("7 (a (b) c) R 1 7 7 0 -1 0 0 0 0 0 {own} 20 0");
            LoadMeter::parse(&format!("cpu  {system} 0 0\ncpu0 0\ncpu1 0\nintr 5"), &process).unwrap()
        };
        let start = meter("10 0 10 10 0 0 0 0", "1 1 1 1");
        let load = start.until(meter("130 0 40 50 0 0 0 10", "61 11 21 11")).unwrap();
        assert_eq!(load, Load { others: 0.5, stolen: 0.1 });
        assert!(load.is_busy() && !start.until(meter("160 0 10 60 0 0 0 0", "151 1 1 1")).unwrap().is_busy());
    }
}
