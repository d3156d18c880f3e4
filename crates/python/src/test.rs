//! A test for one design. Its values cross to Python as bytes, row after row: 0, 1, and 2 for X.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use stuckat_cli::test_args::{BlackBoxes, TestArgs};
use stuckat_library::{Dut, Logic, PatternFile, Vectors};

use crate::design::Design;
use crate::failure::{Failure, Fallible};
use crate::keywords::{Words, parse};
use crate::texts::{each_as_text, write_file};
use crate::waiting::wait_for;

const VALUES: [Logic; 3] = [Logic::Zero, Logic::One, Logic::X];

pub fn code_of(value: Logic) -> u8 {
    match value {
        Logic::Zero => 0,
        Logic::One => 1,
        Logic::X => 2,
    }
}

pub fn bytes_of(vectors: &Vectors, columns: &[usize]) -> Vec<u8> {
    let row = |row| columns.iter().map(move |&column| code_of(vectors.get(row, column)));
    (0..vectors.len()).flat_map(row).collect()
}

pub fn all_bytes_of(vectors: &Vectors) -> Vec<u8> {
    (0..vectors.len()).flat_map(|row| vectors.row(row)).map(code_of).collect()
}

/// Vectors of that width, of which the bytes give those columns. The others are 0.
fn vectors_of(bytes: &[u8], rows: usize, columns: &[usize], width: usize) -> Fallible<Vectors> {
    if rows > Vectors::MAX_LEN || bytes.len() != rows * columns.len() || bytes.iter().any(|&code| code > 2) {
        return Err(Failure::usage(format!("expected {rows} rows of {} values from 0 to 2", columns.len())));
    }
    let (mut vectors, mut row, mut codes) = (Vectors::new(width), vec![Logic::Zero; width], bytes.iter());
    for _ in 0..rows {
        columns.iter().zip(&mut codes).for_each(|(&column, &code)| row[column] = VALUES[usize::from(code)]);
        vectors.push(&row);
    }
    Ok(vectors)
}

#[pyclass(frozen, module = "stuckat._native")]
#[derive(Clone)]
pub struct Test {
    /// The design, in which a waveform may drive the outputs of black boxes.
    pub dut: Dut,
    pub patterns: Arc<PatternFile>,
}

impl Test {
    pub fn new(dut: Dut, patterns: impl Into<PatternFile>) -> Self {
        Self { dut, patterns: Arc::new(patterns.into()) }
    }
}

#[pymethods]
impl Test {
    /// A file's test, random vectors or zeros. One that is to go on after its end takes nothing from black boxes.
    #[staticmethod]
    fn load(py: Python<'_>, design: &Design, words: Words, is_beginning: bool) -> PyResult<Self> {
        let (dut, black_boxes) =
            (design.dut.clone(), if is_beginning { BlackBoxes::Unknown } else { BlackBoxes::FromWaves });
        wait_for(py, move |_| {
            let args: TestArgs = parse(words)?;
            let (dut, patterns) = args.load(args.patterns.first().map(PathBuf::as_path), dut, black_boxes)?;
            Ok(Self::new(dut, patterns))
        })
    }

    #[staticmethod]
    fn of_values(
        py: Python<'_>,
        design: &Design,
        rows: usize,
        values: &[u8],
        expected: Option<&[u8]>,
        restarts: Vec<usize>,
    ) -> Fallible<Self> {
        py.detach(|| {
            let circuit = design.dut.tested_circuit();
            let vectors = vectors_of(values, rows, &circuit.inputs_with_columns(), circuit.inputs().len())?;
            let outputs: Vec<usize> = (0..circuit.outputs().len()).collect();
            let mut patterns = PatternFile::from(stuckat_library::Test::with_restarts(vectors, restarts));
            patterns.expected = expected.map(|bytes| vectors_of(bytes, rows, &outputs, outputs.len())).transpose()?;
            Ok(Self::new(design.dut.clone(), patterns))
        })
    }

    fn __len__(&self) -> usize {
        self.patterns.test.len()
    }

    fn warnings(&self) -> Vec<String> {
        each_as_text(&self.patterns.warnings)
    }

    fn values(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| bytes_of(self.patterns.test.vectors(), &self.dut.tested_circuit().inputs_with_columns()))
    }

    fn expected(&self, py: Python<'_>) -> Option<Vec<u8>> {
        py.detach(|| self.patterns.expected.as_ref().map(all_bytes_of))
    }

    fn restarts(&self) -> Vec<usize> {
        self.patterns.test.restarts().to_vec()
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let Self { dut, patterns } = self.clone();
        wait_for(py, move |watch| {
            write_file(&path, watch, |out| Ok(stuckat_library::write_patterns(&patterns, dut.tested_circuit(), out)?))
        })
    }
}
