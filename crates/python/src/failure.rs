//! Errors, on their way to becoming exceptions.

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use stuckat_cli::error::CliError;
use stuckat_library::{Error, RunError};

pyo3::import_exception!(stuckat._errors, InputError);
pyo3::import_exception!(stuckat._errors, StuckatError);

pub type Fallible<T> = Result<T, Failure>;

pub struct Failure(Box<CliError>);

impl Failure {
    pub fn usage(cause: impl ToString) -> Self {
        CliError::Usage(cause.to_string()).into()
    }
}

impl<E: Into<CliError>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(Box::new(error.into()))
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(error): Failure) -> Self {
        let message = error.to_string();
        match *error {
            CliError::Read(read) | CliError::Library(Error::Read(read)) => {
                InputError::new_err((message, read.file, read.line, read.cause))
            }
            CliError::Write { path, source } => {
                PyOSError::new_err((source.raw_os_error(), source.to_string(), path.into_os_string()))
            }
            CliError::Run(run) | CliError::Library(Error::Run(run)) => match run {
                RunError::InvalidJob(_) | RunError::SimdUnavailable(_) => InputError::new_err((message,)),
                _ => StuckatError::new_err((message,)),
            },
            CliError::Usage(_) => InputError::new_err((message,)),
            CliError::Library(_) => StuckatError::new_err((message,)),
        }
    }
}
