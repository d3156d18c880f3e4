//! Tests that need no file.

use stuckat_core::RunError;
use stuckat_netlist::{Circuit, Logic, Test, Vectors};

use crate::dut::Dut;

/// A test that needs no file: vectors of zeros or random ones, with some inputs held and some resets.
///
/// ```
/// # use stuckat_library as stuckat;
/// use stuckat::{Dut, Logic, ReadOptions, Simulation, Stimulus};
///
/// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
/// let dut = Dut::read("data/circuits/counter.bench", &ReadOptions::default())?;
/// let test = Stimulus::cycles(1000).reset("reset", true, 2).hold("enable", true).test_for(&dut)?;
///
/// let length = Simulation::on(&dut, &test).length_until("count_7")?.unwrap_or(test.len());
/// let grade = Simulation::on(&dut, &test.first(length)).run()?;
/// assert!(length < 1000 && grade.counts().detected > 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Stimulus {
    vectors: usize,
    /// `None` gives zeros.
    seed: Option<u64>,
    fixed: Vec<(String, Course)>,
}

/// What a fixed input does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Course {
    value: bool,
    /// For a reset, the first vector that has the opposite value.
    release: Option<usize>,
}

impl Course {
    fn at(self, vector: usize) -> Logic {
        (self.value != self.release.is_some_and(|release| vector >= release)).into()
    }

    fn option(self) -> &'static str {
        if self.release.is_some() { "--reset" } else { "--hold" }
    }
}

impl Stimulus {
    /// So many vectors of zeros, as with `--cycles`.
    pub fn cycles(vectors: usize) -> Self {
        Self { vectors, seed: None, fixed: Vec::new() }
    }

    /// The vectors of `--random vectors --seed seed`. Fixing some inputs leaves the others as they are drawn.
    pub fn random(vectors: usize, seed: u64) -> Self {
        Self { seed: Some(seed), ..Self::cycles(vectors) }
    }

    /// Keeps an input, or every bit of a bus, at one value.
    pub fn hold(mut self, input: impl Into<String>, value: bool) -> Self {
        self.fixed.push((input.into(), Course { value, release: None }));
        self
    }

    /// Gives an input that value for the first so many vectors, and the opposite afterwards.
    pub fn reset(mut self, input: impl Into<String>, value: bool, vectors: usize) -> Self {
        self.fixed.push((input.into(), Course { value, release: Some(vectors) }));
        self
    }

    /// The test. Its vectors are worked out when they are needed, and take no memory.
    pub fn test_for(&self, dut: &Dut) -> Result<Test, RunError> {
        if self.vectors > Vectors::MAX_LEN {
            return Err(RunError::InvalidJob(format!("a test may have at most {} vectors", Vectors::MAX_LEN)));
        }
        let circuit = dut.tested_circuit();
        let courses = self.courses(circuit).map_err(RunError::InvalidJob)?;
        let is_random = self.seed.is_some();
        let drawn = match self.seed {
            Some(seed) if self.fixed.is_empty() => return Ok(dut.random_test(self.vectors, seed)),
            Some(seed) => circuit.random_vectors(self.vectors, seed),
            None => Vectors::random(0, self.vectors, 0),
        };
        let vectors = drawn.derived(courses.len(), move |vector, row, input| match courses[input] {
            Some(course) => course.at(vector),
            None if is_random => row.get(input),
            None => Logic::Zero,
        });
        Ok(vectors.into())
    }

    /// The course of each input that has one.
    fn courses(&self, circuit: &Circuit) -> Result<Vec<Option<Course>>, String> {
        let mut courses = vec![None; circuit.inputs().len()];
        for (name, course) in &self.fixed {
            let inputs = circuit.inputs_named(name);
            if inputs.is_empty() {
                let is_clock = circuit.clock().is_some_and(|(clock, _)| clock == name);
                let what = if is_clock { "the main clock" } else { "not an input of the circuit" };
                return Err(format!("{} names `{name}`, which is {what}", course.option()));
            }
            for input in inputs {
                if let Some(earlier) = courses[input].replace(*course).filter(|earlier| earlier != course) {
                    let (first, second, name) = (earlier.option(), course.option(), circuit.input_name(input));
                    return Err(format!("{first} and {second} give `{name}` different values"));
                }
            }
        }
        Ok(courses)
    }
}
