use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// A file that replaces its destination only when it is [committed](Self::commit), and leaves no trace otherwise.
///
/// `-` is standard output. That, a device and a pipe cannot be replaced, and are written as they are.
pub struct OutputFile {
    writer: BufWriter<Box<dyn Write + Send>>,
    replacement: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// Whether the path is `-`, or one of the system's names for the same.
    pub fn is_standard_output(path: &Path) -> bool {
        ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
    }

    /// Begins a new version of `path`.
    pub fn create(path: &Path) -> io::Result<Self> {
        let new = |sink: Box<dyn Write + Send>, replacement| Self {
            writer: BufWriter::with_capacity(1 << 16, sink),
            replacement,
        };
        if Self::is_standard_output(path) {
            return Ok(new(Box::new(io::stdout()), None));
        }
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) || is_descriptor(path) {
            return Ok(new(Box::new(File::options().append(true).open(path)?), None));
        }
        // Renaming asks only for the folder's permission, and would find these out too late or never.
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        if path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "that is not the name of a file"));
        }
        // A link keeps pointing at the file that is replaced.
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened by hand, because a temporary file's usual permissions would hide the result from other users.
        let temporary = tempfile::Builder::new().prefix(".stuckat-").make_in(folder, |path| File::create_new(path))?;
        let (file, temporary) = temporary.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(new(Box::new(file), Some((temporary, destination))))
    }

    /// Fails now if [`create`](Self::create) would fail after a long run.
    pub fn check(path: &Path) -> io::Result<()> {
        match fs::metadata(path) {
            _ if Self::is_standard_output(path) => Ok(()),
            Ok(metadata) if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            // Opening and closing a pipe would end its reader's input.
            Ok(metadata) if !metadata.is_file() => Ok(()),
            _ => Self::create(path).map(drop),
        }
    }

    /// As [`commit`](Self::commit), but the contents reach the disk first, so that they survive a power cut.
    pub fn commit_durably(mut self) -> io::Result<()> {
        self.writer.flush()?;
        if let Some((temporary, _)) = &self.replacement {
            File::options().write(true).open(temporary)?.sync_all()?;
        }
        self.commit()
    }

    /// Puts the complete file in its place.
    pub fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        drop(self.writer);
        self.replacement
            .map_or(Ok(()), |(temporary, destination)| temporary.persist(destination).map_err(|error| error.error))
    }
}

/// Whether the path names a file that the shell has opened, perhaps to add to it.
fn is_descriptor(path: &Path) -> bool {
    ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name))
}

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
