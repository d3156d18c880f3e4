//! Where the benchmarks are.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::cargo::workspace;

/// The folder that `STUCKAT_DATA` names.
pub fn named_folder() -> Option<PathBuf> {
    std::env::var_os("STUCKAT_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// The folder that `fetch-data` fills.
pub fn download_folder() -> PathBuf {
    workspace().join("data/benchmarks")
}

/// The file of a benchmark, or the file that `name` is the path of.
pub fn circuit(name: &str) -> Result<PathBuf> {
    let benchmark = named_folder().unwrap_or_else(download_folder).join(format!("circuits/{name}.bench"));
    [benchmark.clone(), name.into()].into_iter().find(|path| path.is_file()).with_context(|| {
        format!(
            "there is no file {name} or {}; `cargo xtask fetch-data` downloads the benchmarks, or STUCKAT_DATA names \
             a folder that has them",
            benchmark.display()
        )
    })
}
