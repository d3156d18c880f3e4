//! The way out. Nothing here allocates, or waits for a lock that a thread which has failed may hold.
#![allow(unsafe_code, reason = "the standard library has no way to print and exit without its locks")]

use std::io::{Cursor, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use stuckat_library::OutputFile;

/// The status of any run that cannot be done.
const STATUS: i32 = 2;

/// Whether the one error line has been printed. The thread that ends the process keeps the lock, so that the others
/// that fail wait for the end in silence. Nothing is allocated under it.
static HAS_PRINTED: Mutex<bool> = Mutex::new(false);

fn print_once(has_printed: &mut bool, mut line: &[u8]) {
    while !*has_printed && !line.is_empty() {
        // SAFETY: the pointer and the length are those of one slice.
        let written = unsafe { libc::write(2, line.as_ptr().cast(), line.len() as _) };
        let Ok(written @ 1..) = usize::try_from(written) else { break };
        line = &line[written..];
    }
    *has_printed = true;
}

/// Prints the error that a command ends with. A thread that runs out of memory meanwhile then adds no second line.
pub(crate) fn print_last_line(line: &str) {
    print_once(&mut HAS_PRINTED.lock().unwrap_or_else(PoisonError::into_inner), line.as_bytes());
}

/// Says that memory has run out, and how much was asked for if that is known. Leaves no unfinished output behind.
#[cold]
pub(super) fn exit_with_line(bytes: Option<usize>) -> ! {
    // The C library prints a line of its own if it fails too, as in a thread that is starting. That must come first.
    std::thread::sleep(Duration::from_millis(50));
    let mut line = Cursor::new([0; 200]);
    _ = write!(line, "error: out of memory");
    if let Some(bytes) = bytes {
        _ = write!(line, ", with {bytes} more bytes needed");
    }
    _ = writeln!(line, "; use fewer --threads or a smaller job, or raise the limit (ulimit -v, ulimit -d)");
    exit_after(&line.get_ref()[..line.position() as usize])
}

/// Prints the line, unless one has been printed already, and ends the process.
pub(super) fn exit_after(line: &[u8]) -> ! {
    let mut has_printed = HAS_PRINTED.lock().unwrap_or_else(PoisonError::into_inner);
    print_once(&mut has_printed, line);
    OutputFile::discard_all();
    // SAFETY: `_exit` has no preconditions. Unlike `exit` it runs no handlers, which might allocate.
    unsafe { libc::_exit(STATUS) }
}
