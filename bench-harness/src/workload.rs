//! The circuits that sections measure on.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use stuckat::{Circuit, Test, Vectors};
use tempfile::TempPath;

use crate::machine::{project_data, workspace};

/// A circuit to measure on.
#[derive(Debug)]
pub struct Workload {
    /// The name for tables. A stand-in never takes the benchmark's.
    pub name: String,
    /// The circuit.
    pub circuit: Circuit,
    /// Its file, which lasts as long as this does.
    pub path: PathBuf,
    /// Whether it was generated because the benchmark is missing.
    pub is_stand_in: bool,
    _temporary: Option<TempPath>,
}

impl Workload {
    pub(crate) fn find(name: &str, data: &Path) -> Result<Self> {
        let file = format!("{name}.bench");
        let places = [data.join("circuits").join(&file), workspace().join("data/circuits").join(&file), name.into()];
        if let Some(path) = places.into_iter().find(|path| path.is_file()) {
            let circuit = stuckat::read_circuit(&path)?;
            let name = if path == Path::new(name) { circuit.name() } else { name }.to_owned();
            return Ok(Self { name, circuit, path, is_stand_in: false, _temporary: None });
        }
        let sizes = project_data("benchmark-sizes.tsv")?;
        let size = sizes.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('\t')?.parse().ok());
        Self::stand_in(size.with_context(|| format!("`{name}` is neither a benchmark nor a file"))?)
    }

    fn stand_in(gates: usize) -> Result<Self> {
        let circuit = stuckat_generate::generate(gates, 1);
        let mut text = Vec::new();
        stuckat_formats::write_bench(&circuit, &mut text)?;
        let mut file = tempfile::Builder::new().prefix("generated-").suffix(".bench").tempfile()?;
        file.write_all(&text)?;
        let temporary = file.into_temp_path();
        // Read back, so that the faults are in the order that another process will find.
        let (name, path) = (format!("generated-{gates}"), temporary.to_path_buf());
        Ok(Self { name, circuit: stuckat::read_circuit(&path)?, path, is_stand_in: true, _temporary: Some(temporary) })
    }

    /// The test of `--random vectors --seed 1`.
    pub fn random_test(&self, vectors: usize) -> Test {
        Vectors::random(self.circuit.inputs().len(), vectors, 1).into()
    }
}
