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
    /// Begins a new version of `path`.
    pub fn create(path: &Path) -> io::Result<Self> {
        let new = |sink: Box<dyn Write + Send>, replacement| Self {
            writer: BufWriter::with_capacity(1 << 16, sink),
            replacement,
        };
        if path == Path::new("-") {
            return Ok(new(Box::new(io::stdout()), None));
        }
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(new(Box::new(File::options().write(true).open(path)?), None));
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

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
