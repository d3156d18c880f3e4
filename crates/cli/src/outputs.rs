//! A command's output files: checked before the work, and replaced only once all of them are complete.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use stuckat_library::{Error, OutputFile};

use super::error::CliError;

const STANDARD_OUTPUT: &str = "-";

#[must_use = "files are replaced only by `commit`"]
pub struct Outputs {
    uses_standard_output: bool,
    written: Vec<(PathBuf, OutputFile)>,
}

/// Names the file in an error. A reader that has closed its pipe has all it wants, so that is no error.
fn checked(path: &Path, result: io::Result<()>) -> Result<(), CliError> {
    match result {
        Err(source) if source.kind() != io::ErrorKind::BrokenPipe => {
            Err(CliError::Write { path: path.to_owned(), source })
        }
        _ => Ok(()),
    }
}

/// Finishes what was printed on standard output.
pub(super) fn check_printed(result: io::Result<()>) -> Result<(), CliError> {
    checked(Path::new(STANDARD_OUTPUT), result.and_then(|()| io::stdout().flush()))
}

/// A name for the file that is the same however the user spelled or linked it. A device has none, and may be named twice.
fn identity(path: &Path) -> Option<PathBuf> {
    let real = OutputFile::real_path(path).ok()?;
    (real == Path::new(STANDARD_OUTPUT) || path.is_file() || !path.exists()).then_some(real)
}

impl Outputs {
    /// Checks that each output can be written, and that none is another output or one of `inputs`. From now on, a
    /// signal that ends the process leaves no unfinished file.
    pub fn new<'a>(
        outputs: impl IntoIterator<Item = &'a Path>,
        inputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Self, CliError> {
        OutputFile::discard_on_signals();
        // Standard input may have been opened on a file.
        let inputs = inputs.into_iter().map(|path| if path == Path::new("-") { Path::new("/dev/stdin") } else { path });
        let inputs: Vec<PathBuf> = inputs.filter_map(identity).collect();
        let mut seen = Vec::new();
        for path in outputs {
            checked(path, OutputFile::check(path))?;
            let Some(real) = identity(path) else { continue };
            if inputs.contains(&real) || seen.contains(&real) {
                let other = if seen.contains(&real) { "another output" } else { "an input" };
                return Err(CliError::Usage(format!("`{}` is named as an output and as {other}", path.display())));
            }
            seen.push(real);
        }
        Ok(Self { uses_standard_output: seen.contains(&STANDARD_OUTPUT.into()), written: Vec::new() })
    }

    /// Writes a file, if the user asked for it.
    pub fn write(
        &mut self,
        path: Option<&Path>,
        contents: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<(), CliError> {
        self.write_with(path, |out| Ok(contents(out)?)).map(drop)
    }

    /// The same for a step that simulates as it writes. It gives what the step does, unless no file was asked for or
    /// its reader closed the pipe.
    pub fn write_with<T>(
        &mut self,
        path: Option<&Path>,
        contents: impl FnOnce(&mut (dyn Write + Send)) -> Result<T, Error>,
    ) -> Result<Option<T>, CliError> {
        let Some(path) = path else { return Ok(None) };
        let mut file = OutputFile::create(path).map_err(|source| CliError::Write { path: path.to_owned(), source })?;
        let result = match contents(&mut file) {
            Ok(result) => checked(path, file.flush()).map(|()| Some(result))?,
            Err(Error::Output(error)) => checked(path, Err(error)).map(|()| None)?,
            Err(other) => return Err(other.into()),
        };
        self.written.push((path.to_owned(), file));
        Ok(result)
    }

    /// Puts the files in their places and prints the summary: on standard error if a file took standard output.
    pub fn commit(self, summary: &str) -> Result<(), CliError> {
        self.written.into_iter().try_for_each(|(path, file)| checked(&path, file.commit()))?;
        if self.uses_standard_output {
            _ = io::stderr().write_all(summary.as_bytes());
            return Ok(());
        }
        check_printed(io::stdout().write_all(summary.as_bytes()))
    }
}

/// A checkpoint is replaced many times, and read back.
pub fn check_checkpoint_path(checkpoint: Option<&Path>) -> Result<(), CliError> {
    let is_special = |path: &&Path| {
        OutputFile::is_standard_output(path) || path.metadata().is_ok_and(|metadata| !metadata.is_file())
    };
    match checkpoint.filter(is_special) {
        Some(path) => Err(CliError::Usage(format!("--checkpoint needs a regular file, not `{}`", path.display()))),
        None => Ok(()),
    }
}
