//! What can go wrong in a step that both simulates and touches files.

use std::io;
use std::path::PathBuf;

use stuckat_core::RunError;
use stuckat_formats::ReadError;

/// Why a step that both simulates and touches files did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read, or its contents are wrong.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The simulation gave no answer.
    #[error(transparent)]
    Run(#[from] RunError),
    /// The writer that the caller gave has failed.
    #[error(transparent)]
    Output(#[from] io::Error),
    /// A file could not be written.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
}
