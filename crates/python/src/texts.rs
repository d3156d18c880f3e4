//! What goes back to Python as text, and what goes into files.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use stuckat_cli::error::CliError;
use stuckat_library::{Error, OutputFile};

use crate::failure::Fallible;
use crate::waiting::{Watch, wait_for};

/// What a command would print, what its `--json` would write, and its warnings.
#[derive(Clone, IntoPyObject)]
pub struct Texts {
    pub summary: String,
    pub json: String,
    pub warnings: Vec<String>,
}

pub fn each_as_text(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

pub fn text_of(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Fallible<String> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(Error::Output)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Replaces a file, once all of the new one is written.
pub fn write_file(
    path: &Path,
    watch: &Watch,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Error>,
) -> Fallible<()> {
    let naming_file = |source| CliError::Write { path: path.to_owned(), source };
    let mut file = OutputFile::create(path).map_err(naming_file)?;
    write(&mut file)
        .map_err(|error| if let Error::Output(source) = error { naming_file(source) } else { error.into() })?;
    watch.check_wanted()?;
    Ok(file.commit().map_err(naming_file)?)
}

/// Fails if the file cannot be written, which is worth knowing before long work.
pub fn check_file(path: &Path) -> Fallible<()> {
    Ok(OutputFile::check(path).map_err(|source| CliError::Write { path: path.to_owned(), source })?)
}

#[pyfunction]
pub fn rank(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Texts> {
    wait_for(py, move |_| {
        let ranking = stuckat_library::rank::rank(&paths)?;
        Ok(Texts { summary: ranking.summary(), json: text_of(|out| ranking.write_json(out))?, warnings: Vec::new() })
    })
}

#[pyfunction]
pub fn write_text(py: Python<'_>, path: PathBuf, text: String) -> PyResult<()> {
    wait_for(py, move |watch| write_file(&path, watch, |out| Ok(out.write_all(text.as_bytes())?)))
}
