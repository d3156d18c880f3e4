//! Where the benchmarks are.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::cargo::workspace;

/// The folder that `STUCKAT_DATA` names.
pub fn named_folder() -> Option<PathBuf> {
    std::env::var_os("STUCKAT_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// The folder that `fetch-data` fills.
pub fn download_folder() -> PathBuf {
    workspace().join("data/benchmarks")
}

const ADVICE: &str = "`cargo xtask fetch-data` downloads the benchmarks, or STUCKAT_DATA names a folder that has them";

fn benchmark_folder() -> PathBuf {
    named_folder().unwrap_or_else(download_folder)
}

/// The file of a benchmark, or the file that `name` is the path of.
pub fn circuit(name: &str) -> Result<PathBuf> {
    let benchmark = benchmark_folder().join(format!("circuits/{name}.bench"));
    let found = [benchmark.clone(), name.into()].into_iter().find(|path| path.is_file());
    found.with_context(|| format!("there is no file {name} or {}; {ADVICE}", benchmark.display()))
}

/// A file among the published designs.
pub fn design(file: &str) -> Result<PathBuf> {
    let path = benchmark_folder().join("designs").join(file);
    ensure!(path.is_file(), "there is no file {}; {ADVICE}", path.display());
    Ok(path)
}

/// A test of a processor, or their cell library. These are the project's own, and need no download.
pub fn processor_file(file: &str) -> PathBuf {
    workspace().join("data/processors").join(file)
}
