//! The calls on files and processes that differ between systems.
#![allow(unsafe_code, reason = "the standard library lacks these calls, or allocates in them")]

use std::ffi::{CStr, CString};
use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub(super) use self::unnamed::{create_unnamed, link};

pub(super) fn c_path(path: &Path) -> io::Result<CString> {
    Ok(CString::new(path.as_os_str().as_encoded_bytes())?)
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::io::Write;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;

    use super::{CStr, File, Path, io};

    /// A file in the folder that has no name until it is [linked](link).
    pub fn create_unnamed(folder: &Path) -> io::Result<File> {
        let file = File::options().write(true).custom_flags(libc::O_TMPFILE).open(folder)?;
        // Linking goes through `/proc`, which may not be mounted.
        Path::new(&format!("/proc/self/fd/{}", file.as_raw_fd())).metadata()?;
        Ok(file)
    }

    /// Gives the file a name that is not taken. It runs under the lock on hidden names, so it allocates nothing.
    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let mut from = [0; 32];
        write!(&mut from[..], "/proc/self/fd/{}", file.as_raw_fd())?;
        let mut to = [0; libc::PATH_MAX as usize + 1];
        (&mut to[..libc::PATH_MAX as usize]).write_all(name.as_os_str().as_encoded_bytes())?;
        let from = CStr::from_bytes_until_nul(&from).map_err(io::Error::other)?;
        let to = CStr::from_bytes_until_nul(&to).map_err(io::Error::other)?;
        // SAFETY: both paths are C strings that outlive the call.
        let status = unsafe {
            libc::linkat(libc::AT_FDCWD, from.as_ptr(), libc::AT_FDCWD, to.as_ptr(), libc::AT_SYMLINK_FOLLOW)
        };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, io};

    pub fn create_unnamed(_folder: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Only root may give a file away, and others may choose only among their own groups. So either step may fail.
#[cfg(unix)]
pub(super) fn copy_owner(old: &Metadata, new: &File) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(new, None, Some(old.gid()));
    _ = fchown(new, Some(old.uid()), None);
}

/// Removes a file without allocating.
#[cfg(unix)]
pub(super) fn remove(path: &CStr) {
    // SAFETY: the path is a C string that outlives the call.
    unsafe { libc::unlink(path.as_ptr()) };
}

/// Ends the process as the signal would have if it had not been caught, so that the parent sees the cause.
#[cfg(unix)]
pub(super) fn end_by(signal: i32) -> ! {
    // SAFETY: zeros are a valid `sigset_t`, and a signal handler may make each of these calls.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        // A signal is blocked inside its own handler.
        let mut only = std::mem::zeroed();
        libc::sigemptyset(&mut only);
        libc::sigaddset(&mut only, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &only, std::ptr::null_mut());
        libc::raise(signal);
        // The first process of a container survives that.
        libc::_exit(128 + signal)
    }
}

#[cfg(not(unix))]
pub(super) fn copy_owner(_old: &Metadata, _new: &File) {}

#[cfg(not(unix))]
pub(super) fn remove(path: &CStr) {
    _ = std::fs::remove_file(&*path.to_string_lossy());
}

#[cfg(not(unix))]
pub(super) fn end_by(signal: i32) -> ! {
    std::process::exit(128 + signal)
}
