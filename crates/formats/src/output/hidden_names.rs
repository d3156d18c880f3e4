//! The hidden names of unfinished outputs, listed so that a process that is ending can remove them.
//!
//! A file is made and listed under one lock, so that none exists unlisted. A signal handler must not wait for that
//! lock, since it may have interrupted the holder. It leaves the signal in `FATAL_SIGNAL`, and whichever thread next
//! finds the lock free ends the process.

use std::collections::LinkedList;
use std::ffi::CString;
use std::io;
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, fence};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tempfile::TempPath;

use super::system;

/// A linked list grows without allocating under the lock, where running out of memory would leave it locked.
static NAMES: Mutex<LinkedList<CString>> = Mutex::new(LinkedList::new());
/// The signal that is to end the process, or 0.
static FATAL_SIGNAL: AtomicI32 = AtomicI32::new(0);
static IS_DISCARDED: AtomicBool = AtomicBool::new(false);

/// A hidden file, which is removed when this is dropped.
pub(super) struct HiddenName {
    // Fields drop in order, so the file goes before its entry does.
    path: TempPath,
    _entry: Entry,
}

struct Entry(CString);

impl HiddenName {
    /// Calls `create` with new names in the folder until one is free.
    pub fn make<T>(folder: &Path, create: impl Fn(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        let create_and_list = |path: &Path| {
            let name = system::c_path(path)?;
            let mut node = LinkedList::from([name.clone()]);
            let made = with_names(|names| {
                check_not_discarded()?;
                create(path).inspect(|_| names.append(&mut node))
            })?;
            Ok((made, Entry(name)))
        };
        let made = tempfile::Builder::new().prefix(".stuckat-").make_in(folder, create_and_list)?;
        let ((made, entry), path) = made.into_parts();
        Ok((Self { path, _entry: entry }, made))
    }

    pub fn rename(self, destination: &Path) -> io::Result<()> {
        self.path.persist(destination).map_err(|error| error.error)
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        with_names(|names| names.extract_if(|name| *name == self.0).next());
    }
}

fn with_names<T>(work: impl FnOnce(&mut LinkedList<CString>) -> T) -> T {
    let result = work(&mut NAMES.lock().unwrap_or_else(PoisonError::into_inner));
    end_if_signalled();
    result
}

pub(super) fn check_not_discarded() -> io::Result<()> {
    if IS_DISCARDED.load(SeqCst) { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
}

/// Removes every hidden file, and lets no more be made. It allocates nothing.
pub(super) fn remove_all() {
    IS_DISCARDED.store(true, SeqCst);
    // The wait has an end, in case the caller has interrupted this very thread under the lock.
    for _ in 0..1000 {
        if let Ok(names) = NAMES.try_lock() {
            names.iter().for_each(|name| system::remove(name));
            break;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    end_if_signalled();
}

/// Removes every hidden file and ends the process, now or as soon as the list is free. A signal handler may call it.
#[cfg(unix)]
pub(super) fn remove_all_and_end(signal: i32) {
    FATAL_SIGNAL.store(signal, SeqCst);
    end_if_signalled();
}

fn end_if_signalled() {
    // Either the handler sees the lock free, or its holder sees the signal.
    fence(SeqCst);
    let signal = FATAL_SIGNAL.load(SeqCst);
    if signal != 0
        && let Ok(names) = NAMES.try_lock()
    {
        names.iter().for_each(|name| system::remove(name));
        system::end_by(signal);
    }
}
