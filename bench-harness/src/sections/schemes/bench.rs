//! One job, with the answer that every run of it must give.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, ensure};
use stuckat::{Circuit, Counts, Executor, Fault, Outcome, Scheme, Settings, Simulation, Status, Test};

use super::data::Time;
use super::meter::Meter;
use super::replay::Replay;
use crate::timed;

pub(super) struct Bench<'a> {
    circuit: &'a Circuit,
    test: Test,
    faults: Vec<Fault>,
    expected: Vec<Status>,
}

impl<'a> Bench<'a> {
    /// The answer comes from one thread with the screens on, which no timed run uses.
    pub(super) fn new(circuit: &'a Circuit, test: Test) -> Result<Self> {
        let grade = Simulation::new(circuit, &test).threads(1).run()?;
        Ok(Self { circuit, test, faults: grade.faults().to_vec(), expected: grade.statuses().to_vec() })
    }

    pub(super) fn counts(&self) -> Counts {
        Counts::of(&self.expected)
    }

    /// The mean seconds of a run, how many runs that took, and the last outcome.
    fn run(&self, scheme: &dyn Scheme, executor: &dyn Executor, at_least: Duration) -> Result<(f64, f64, Outcome)> {
        let mut settings = Settings::default();
        settings.screen = false;
        // A new simulation for each run, so that each pays for compiling.
        let simulation = || Simulation::new(self.circuit, &self.test).faults(&self.faults).settings(settings);
        let (mut runs, mut last) = (0.0, Outcome::default());
        let check = |grade: stuckat::Grade| {
            let (name, threads) = (scheme.name(), executor.threads());
            let is_right = grade.statuses() == self.expected;
            ensure!(is_right, "{name} gave a wrong answer on {} with {threads} threads", self.circuit.name());
            (runs, last) = (runs + 1.0, grade.outcome().clone());
            Ok(())
        };
        let seconds = timed(at_least, || Ok(simulation().scheme(scheme).executor(executor).run()?), check)?;
        Ok((seconds, runs, last))
    }

    /// One sample of a real run, with the scheme's statistics.
    pub(super) fn sample(
        &self,
        scheme: &dyn Scheme,
        executor: &str,
        threads: usize,
        at_least: Duration,
    ) -> Result<(Time, BTreeMap<String, u64>)> {
        let executor = stuckat::executor_named(executor, threads)?;
        let meter = Meter::new(&*executor);
        let (seconds, runs, outcome) = self.run(scheme, &meter, at_least)?;
        let time = Time { seconds, serial: seconds - meter.inside.seconds() / runs, busy: meter.busy.seconds() / runs };
        Ok((time, outcome.statistics.iter().map(|&(name, value)| (name.to_owned(), value)).collect()))
    }

    /// The time that a run would take on that many cores, and the number of pieces of work that were timed.
    pub(super) fn replay(&self, scheme: &dyn Scheme, threads: usize, at_least: Duration) -> Result<(Time, u64)> {
        let replay = Replay::new(threads);
        let meter = Meter::new(&replay);
        let (seconds, runs, _) = self.run(scheme, &meter, at_least)?;
        let (serial, replayed) = (seconds - meter.inside.seconds() / runs, replay.totals());
        let time = Time { seconds: serial + replayed.span / runs, serial, busy: replayed.busy / runs };
        Ok((time, replayed.pieces / runs as u64))
    }
}

#[cfg(test)]
mod tests {
    use stuckat::Vectors;

    use super::*;

    fn bench(circuit: &Circuit) -> Bench<'_> {
        Bench::new(circuit, Vectors::random(circuit.inputs().len(), 150, 1).into()).unwrap()
    }

    #[test]
    fn a_sample_with_one_wrong_status_is_an_error() {
        let circuit = stuckat_generate::generate(100, 1);
        let mut bench = bench(&circuit);
        assert!(bench.sample(stuckat::schemes()[0], "std", 2, Duration::ZERO).is_ok());
        bench.expected[7] = Status::Detected { vector: 1000 };
        let error = bench.sample(stuckat::schemes()[0], "std", 2, Duration::ZERO).unwrap_err();
        assert!(error.to_string().contains("wrong answer"), "{error}");
    }

    #[test]
    fn every_scheme_gives_its_answer_in_a_replay() {
        let circuit = stuckat_generate::generate(600, 1);
        let bench = bench(&circuit);
        for (&scheme, threads) in stuckat::schemes().iter().flat_map(|scheme| [(scheme, 2), (scheme, 5)]) {
            let (time, _) = bench.replay(scheme, threads, Duration::ZERO).unwrap();
            let span = time.seconds - time.serial + 1e-9;
            assert!(time.busy <= threads as f64 * span, "{} did more work than its threads can", scheme.name());
        }
    }
}
