//! What a process on Linux needs when `ulimit -v` or `ulimit -d` caps its memory.
#![allow(unsafe_code, reason = "limits, signals and the C allocator's settings have no safe interface")]

use std::ptr::null_mut;

use libc::c_int;

use super::ending::{exit_after, exit_with_line};

/// Memory counts as exhausted when this much more cannot be had. It is more than a thread takes to start, so the
/// answer holds even if a few threads have ended since the failure.
const PROBE_BYTES: usize = 16 << 20;

/// The caps on the address space and on the data, where there are any.
fn caps() -> [Option<libc::rlim_t>; 2] {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the pointer is to a live `rlimit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        Some(limit.rlim_cur).filter(|&cap| cap != libc::RLIM_INFINITY)
    })
}

pub(crate) fn is_capped() -> bool {
    caps() != [None; 2]
}

pub(super) fn is_exhausted() -> bool {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    // SAFETY: a new anonymous mapping touches no memory that is in use, and only that mapping is removed.
    unsafe {
        let probe = libc::mmap(null_mut(), PROBE_BYTES, access, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS, -1, 0);
        probe == libc::MAP_FAILED || libc::munmap(probe, PROBE_BYTES) != 0
    }
}

/// SIGABRT follows the line that a runtime library prints when its own request fails. SIGSEGV comes when the main
/// stack cannot grow. With memory to spare either is a bug, and takes its default course.
extern "C" fn on_crash(signal: c_int) {
    match signal {
        _ if !is_exhausted() => {}
        libc::SIGABRT => exit_after(b""),
        _ => exit_with_line(None),
    }
    // SAFETY: both calls are allowed in a handler. The signal stays blocked until this one returns.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// glibc reserves 64 MB of addresses for each thread's arena, so a few threads would use up a small cap on nothing.
#[cfg(target_env = "gnu")]
fn limit_arenas(address_space: libc::rlim_t) {
    let gigabytes = c_int::try_from(address_space >> 30).unwrap_or(c_int::MAX);
    // SAFETY: no other thread is running yet.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, gigabytes.max(1)) };
}

pub(super) fn prepare() {
    if !is_capped() {
        return;
    }
    #[cfg(target_env = "gnu")]
    if let [Some(address_space), _] = caps() {
        limit_arenas(address_space);
    }
    // SAFETY: all zeros is a valid `sigaction`, and the handler allocates nothing.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_crash as extern "C" fn(c_int) as libc::sighandler_t;
        action.sa_flags = libc::SA_ONSTACK;
        for signal in [libc::SIGABRT, libc::SIGSEGV] {
            libc::sigaction(signal, &action, null_mut());
        }
    }
}
