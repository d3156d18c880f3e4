//! Finds what an output's path leads to.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub(super) enum Destination {
    StandardOutput,
    /// A device, a pipe, or a file that the shell has opened, perhaps to add to it.
    Stream,
    /// A regular file, which may not exist yet. The path is absolute and has no links.
    File(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        if is_standard_output(path) {
            return Ok(Self::StandardOutput);
        }
        // The system goes first, because it refuses a loop of links, and a stranger's link in a shared folder.
        let is_special = match fs::metadata(path) {
            Ok(metadata) => !metadata.is_file(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => false,
            Err(error) => return Err(error),
        };
        // `canonicalize` would not follow a link to a file that is not there.
        let mut path = Path::new(".").join(path);
        for _ in 0..=MOST_LINKS {
            if is_standard_output(&path) {
                return Ok(Self::StandardOutput);
            } else if is_descriptor(&path) {
                return Ok(Self::Stream);
            }
            match fs::read_link(&path) {
                Ok(target) => path.set_file_name(target),
                Err(_) if is_special => return Ok(Self::Stream),
                Err(_) => return in_real_folder(&path).map(Self::File),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

pub(super) fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
}

fn is_descriptor(path: &Path) -> bool {
    ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name))
}

fn in_real_folder(path: &Path) -> io::Result<PathBuf> {
    // `file_name` overlooks a `/` or a `/.` at the end.
    let name = path.file_name().filter(|name| path.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes()));
    match (path.parent(), name) {
        (Some(folder), Some(name)) => Ok(folder.canonicalize()?.join(name)),
        _ => Err(io::Error::new(io::ErrorKind::InvalidInput, "that is not the name of a file")),
    }
}
