//! Output files, which appear whole or not at all.

mod destination;
mod hidden_names;
#[cfg(unix)]
mod signals;
mod system;
mod temporary;
#[cfg(all(test, target_os = "linux"))]
mod tests;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use self::destination::Destination;
use self::temporary::Temporary;

/// A file that replaces its destination only when it is [committed](Self::commit), and leaves no trace otherwise.
///
/// Until then it has no name, so it vanishes however the process ends. Where the file system cannot do that (NFS, or
/// any outside Linux) it has a hidden name, and [`discard_on_signals`](Self::discard_on_signals) clears up.
///
/// A symbolic link is followed, even to a file that is not there yet. A file that is replaced keeps its permissions,
/// and its owner and group as far as the user may give them away.
///
/// `-` is standard output. That, a device and a pipe cannot be replaced, and are written as they are.
pub struct OutputFile {
    writer: BufWriter<Box<dyn Write + Send>>,
    temporary: Option<Temporary>,
}

impl OutputFile {
    /// Whether the path is `-`, or one of the system's names for the same.
    pub fn is_standard_output(path: &Path) -> bool {
        destination::is_standard_output(path)
    }

    /// The file that a path names, spelled in one way only: absolute, and with no links. It need not exist yet.
    /// Standard output is `-`.
    pub fn real_path(path: &Path) -> io::Result<PathBuf> {
        match Destination::of(path)? {
            Destination::StandardOutput => Ok("-".into()),
            Destination::Stream => Ok(path.canonicalize().unwrap_or_else(|_| path.to_owned())),
            Destination::File(real) => Ok(real),
        }
    }

    /// Begins a new version of `path`.
    pub fn create(path: &Path) -> io::Result<Self> {
        Ok(match Destination::of(path)? {
            Destination::StandardOutput => Self::new(Box::new(io::stdout()), None),
            Destination::Stream => Self::new(Box::new(File::options().append(true).open(path)?), None),
            Destination::File(real) => Self::replacing(Temporary::new(real)?),
        })
    }

    fn replacing(temporary: Temporary) -> Self {
        Self::new(Box::new(temporary.file()), Some(temporary))
    }

    fn new(sink: Box<dyn Write + Send>, temporary: Option<Temporary>) -> Self {
        Self { writer: BufWriter::with_capacity(1 << 16, sink), temporary }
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
        if let Some(temporary) = &self.temporary {
            temporary.file().sync_all()?;
        }
        self.commit()
    }

    /// Puts the complete file in its place.
    pub fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        self.temporary.map_or(Ok(()), Temporary::put_in_place)
    }

    /// Removes every unfinished output, for a process that is about to end without running destructors. It allocates
    /// nothing, so it may be called when memory has run out. No output can be committed afterwards.
    pub fn discard_all() {
        hidden_names::remove_all();
    }

    /// Has SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU and SIGXFSZ remove every unfinished output before they end the
    /// process. A signal that the program ignores, or handles itself, is left as it is.
    ///
    /// No signal is touched unless this or [`interrupt_on_signals`](Self::interrupt_on_signals) is called.
    pub fn discard_on_signals() {
        #[cfg(unix)]
        signals::catch_fatal();
    }

    /// Has SIGINT and SIGTERM set `flag` and let the process go on, so that it can write what it has. A second SIGINT
    /// removes every unfinished output and exits with status 130. Only the first flag that is given counts.
    pub fn interrupt_on_signals(flag: Arc<AtomicBool>) {
        #[cfg(unix)]
        signals::catch_interrupts(flag);
        #[cfg(not(unix))]
        drop(flag);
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
