//! A circuit with a test and a start, and the answer that every run of it must give.

use std::cell::OnceCell;
use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use stuckat::{Counts, Fault, Grade, Logic, PatternFile, Settings, Simulation, Status, Test, Vectors, WaveOptions};

use crate::options::Options;
use crate::workload::Workload;

/// Where a job's vectors come from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Source {
    Seed(u64),
    File(PathBuf),
}

/// All that defines a job, beside its circuit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Conditions {
    pub(crate) vectors: usize,
    pub(crate) source: Source,
    /// `x`, `0` or `1`. With none, the flip-flops start as the circuit declares, which is X in the benchmarks.
    pub(crate) init: Option<char>,
    pub(crate) screen: bool,
    pub(crate) restart_every: Option<usize>,
}

impl Conditions {
    pub(crate) const fn random(vectors: usize, init: Option<char>, screen: bool) -> Self {
        Self { vectors, source: Source::Seed(1), init, screen, restart_every: None }
    }

    /// These conditions, but for what the user chose.
    pub(crate) fn chosen_by(self, options: &Options) -> Self {
        let (vectors, source) = match (&options.patterns, self.source) {
            (Some(file), _) => (usize::MAX, Source::File(file.clone())),
            (None, Source::Seed(_)) => (self.vectors, Source::Seed(options.seed())),
            (None, file) => (self.vectors, file),
        };
        let (init, screen) = (options.init.or(self.init), options.screen().unwrap_or(self.screen));
        Self { vectors: options.vectors.unwrap_or(vectors), source, init, screen, ..self }
    }
}

impl fmt::Display for Conditions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.source {
            Source::Seed(1) => write!(f, "{} random vectors", self.vectors)?,
            Source::Seed(seed) => write!(f, "{} random vectors of seed {seed}", self.vectors)?,
            Source::File(path) => write!(f, "{} vectors of {}", self.vectors, path.display())?,
        }
        if let Some(every) = self.restart_every {
            write!(f, ", RESTART every {every}")?;
        }
        if let Some(init) = self.init {
            write!(f, ", from {}", init.to_ascii_uppercase())?;
        }
        f.write_str(if self.screen { ", screened" } else { ", not screened" })
    }
}

/// What a record says of a job.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct JobFacts {
    pub(crate) circuit: String,
    #[serde(flatten)]
    pub(crate) conditions: Conditions,
    pub(crate) gates: Option<usize>,
    pub(crate) flip_flops: Option<usize>,
    pub(crate) faults: Option<usize>,
    pub(crate) detected: Option<usize>,
}

impl JobFacts {
    /// For a record that holds no counts.
    pub(crate) fn bare(circuit: String, conditions: Conditions) -> Self {
        Self { circuit, conditions, gates: None, flip_flops: None, faults: None, detected: None }
    }
}

impl fmt::Display for JobFacts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.circuit, self.conditions)
    }
}

pub(crate) struct Job {
    pub(crate) workload: Workload,
    pub(crate) conditions: Conditions,
    patterns: PatternFile,
    faults: Vec<Fault>,
    answer: OnceCell<Vec<Status>>,
}

impl Job {
    /// A file's test is cut short if it has more vectors than the conditions say.
    pub(crate) fn new(workload: Workload, conditions: Conditions) -> Result<Self> {
        let mut patterns = match &conditions.source {
            Source::Seed(seed) => workload.dut.random_test(conditions.vectors, *seed).into(),
            Source::File(path) => workload.dut.read_test(path, &WaveOptions::default())?,
        };
        if patterns.test.len() > conditions.vectors {
            patterns.test = patterns.test.first(conditions.vectors);
        }
        let conditions = Conditions { vectors: patterns.test.len(), ..conditions };
        Ok(Self::of_patterns(workload, conditions, patterns))
    }

    fn of_patterns(workload: Workload, conditions: Conditions, patterns: PatternFile) -> Self {
        Self { faults: workload.circuit().collapsed_faults(), workload, conditions, patterns, answer: OnceCell::new() }
    }

    pub(crate) fn test(&self) -> &Test {
        &self.patterns.test
    }

    pub(crate) fn with_restarts(&self, every: usize) -> Self {
        let mut patterns = self.patterns.clone();
        patterns.test = Test::with_restarts(self.test().vectors().clone(), (0..self.test().len()).step_by(every));
        let conditions = Conditions { restart_every: Some(every), ..self.conditions.clone() };
        Self::of_patterns(self.workload.clone(), conditions, patterns)
    }

    /// The same job so many times over: each copy of the circuit gets the same vectors and start.
    pub(crate) fn copies(&self, count: usize) -> Result<Self> {
        let (vectors, flip_flops) = (self.test().vectors(), self.workload.circuit().flip_flops().len());
        let mut wide = Vectors::new(count * vectors.width());
        (0..vectors.len()).for_each(|row| wide.push(&vectors.row(row).collect::<Vec<_>>().repeat(count)));
        let mut patterns = PatternFile::from(Test::with_restarts(wide, self.test().restarts().iter().copied()));
        for copy in 0..count {
            patterns.state.extend(self.patterns.state.iter().map(|&(place, value)| (copy * flip_flops + place, value)));
        }
        Ok(Self::of_patterns(self.workload.copies(count)?, self.conditions.clone(), patterns))
    }

    /// A new simulation, which has yet to compile the circuit.
    pub(crate) fn simulation(&self) -> Simulation<'_> {
        let simulation = Simulation::new(self.workload.circuit(), self.test()).faults(&self.faults);
        let init = self.conditions.init.and_then(Logic::from_char);
        simulation.state(&self.patterns.state).init(init).settings(self.settings())
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.screen = self.conditions.screen;
        settings
    }

    /// The same job as arguments of `stuckat sim`.
    pub(crate) fn arguments(&self) -> Result<Vec<OsString>> {
        let absolute = |path: &Path| std::path::absolute(path).map(OsString::from);
        let mut arguments = vec![absolute(&self.workload.path)?];
        for library in &self.workload.liberty {
            arguments.extend(["--liberty".into(), absolute(library)?]);
        }
        match &self.conditions.source {
            Source::File(path) => arguments.extend(["--patterns".into(), absolute(path)?]),
            Source::Seed(seed) => {
                arguments
                    .extend([format!("--random={}", self.conditions.vectors).into(), format!("--seed={seed}").into()]);
            }
        }
        arguments.extend(self.conditions.init.map(|init| format!("--init={init}").into()));
        arguments.extend((!self.conditions.screen).then(|| "--no-screen".into()));
        Ok(arguments)
    }

    /// The statuses of a serial run with the default settings.
    pub(crate) fn answer(&self) -> Result<&[Status]> {
        if let Some(answer) = self.answer.get() {
            return Ok(answer);
        }
        let grade = self.simulation().settings(Settings::default()).threads(1).run()?;
        Ok(self.answer.get_or_init(|| grade.statuses().to_vec()))
    }

    pub(crate) fn check(&self, grade: &Grade, runner: impl fmt::Display) -> Result<()> {
        ensure!(grade.statuses() == self.answer()?, "{runner} gave a wrong answer on {}", self.workload.name);
        Ok(())
    }

    pub(crate) fn facts(&self) -> Result<JobFacts> {
        let (circuit, mut conditions) = (self.workload.circuit(), self.conditions.clone());
        // A record is the same wherever the files lie.
        if let Source::File(path) = &mut conditions.source {
            *path = path.file_name().unwrap_or_default().into();
        }
        Ok(JobFacts {
            circuit: self.workload.name.clone(),
            conditions,
            gates: Some(circuit.gate_count()),
            flip_flops: Some(circuit.flip_flops().len()),
            faults: Some(self.faults.len()),
            detected: Some(Counts::of(self.answer()?).detected),
        })
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.workload.name, self.conditions)
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::source_tree::workspace;

    pub(crate) fn uart(vectors: usize) -> Job {
        let workload = Workload::read(None, &workspace().join("data/circuits/uart.bench"), &[]).unwrap();
        Job::new(workload, Conditions::random(vectors, Some('0'), false)).unwrap()
    }

    #[test]
    fn one_wrong_status_is_an_error() {
        let mut job = uart(50);
        let grade = job.simulation().run().unwrap();
        job.check(&grade, "a scheme").unwrap();
        job.answer.get_mut().unwrap()[7] = Status::Detected { vector: 1000 };
        assert_eq!(job.check(&grade, "a scheme").unwrap_err().to_string(), "a scheme gave a wrong answer on uart");
    }

    #[test]
    fn three_copies_are_three_times_the_job() {
        let counts = |job: &Job| job.facts().map(|facts| [facts.gates, facts.faults, facts.detected]).unwrap();
        let job = uart(50);
        assert_eq!(counts(&job.copies(3).unwrap()), counts(&job).map(|count| Some(3 * count?)));
    }
}
