//! Both kinds of temporary file, in a process that is ended while it writes one.
#![allow(unsafe_code, reason = "an allocator that can run out")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs, io};

use libc::{SIGHUP, SIGINT, SIGKILL, SIGTERM};
use tempfile::TempDir;

use super::{OutputFile, Temporary};

/// Tells a copy of this test program what to do: words from [`write_as_told`].
const PLAN: &str = "STUCKAT_TEST_WRITER";

thread_local!(static IS_OUT_OF_MEMORY: Cell<bool> = const { Cell::new(false) });

struct Exhaustible;

// SAFETY: every call goes to the system's allocator, or fails as any allocation may.
unsafe impl GlobalAlloc for Exhaustible {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the one that `System` needs.
        if IS_OUT_OF_MEMORY.get() { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Exhaustible = Exhaustible;

/// In the copy, begins `out`, and goes on when standard input closes. Elsewhere it does nothing.
fn write_as_told() {
    let Ok(plan) = env::var(PLAN) else { return };
    let flag = Arc::new(AtomicBool::new(false));
    if plan.contains("catch") {
        OutputFile::discard_on_signals();
    }
    if plan.contains("interrupt") {
        OutputFile::interrupt_on_signals(Arc::clone(&flag));
    }
    let begin = || {
        let start = if plan.contains("hidden") { Temporary::named } else { Temporary::new };
        let mut file = OutputFile::replacing(start(env::current_dir().unwrap().join("out")).unwrap());
        file.write_all(b"new").and_then(|()| file.flush()).unwrap();
        file
    };
    let file = begin();
    eprintln!("begun");
    while plan.contains("busy") {
        begin().commit().unwrap();
    }
    while plan.contains("interrupt") && !flag.load(Ordering::SeqCst) {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    eprintln!("waiting");
    io::stdin().lines().count();
    if plan.contains("discard") {
        let other = begin();
        IS_OUT_OF_MEMORY.set(true);
        OutputFile::discard_all();
        IS_OUT_OF_MEMORY.set(false);
        assert!(other.commit().is_err());
    } else {
        file.commit_durably().unwrap();
    }
    std::process::exit(0);
}

struct Writer {
    folder: TempDir,
    child: Child,
}

impl Writer {
    /// Runs the calling test again in a folder that holds `out`, with default signals but for those in `ignored`.
    fn start(plan: &str, ignored: &[&str]) -> Self {
        write_as_told();
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("out"), "old").unwrap();
        let mut command = Command::new("env");
        command.arg("--default-signal").args(ignored.iter().map(|signal| format!("--ignore-signal={signal}")));
        command.arg(env::current_exe().unwrap());
        command.args([std::thread::current().name().unwrap(), "--exact", "--nocapture"]);
        command.env(PLAN, plan).current_dir(&folder);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        Self { folder, child }.after("begun")
    }

    fn after(mut self, wanted: &str) -> Self {
        let mut line = String::new();
        BufReader::with_capacity(1, self.child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line.trim_end(), wanted);
        self
    }

    fn signal(self, signal: i32) -> Self {
        let kill = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        self
    }

    /// Lets it go on to its end.
    fn release(mut self) -> Self {
        self.child.stdin = None;
        self
    }

    /// How it ended, what `out` holds, and how many other files there are.
    fn end(mut self) -> (ExitStatus, String, usize) {
        let _open_input = self.child.stdin.take();
        let status = self.child.wait().unwrap();
        (status, fs::read_to_string(self.folder.path().join("out")).unwrap(), strays(self.folder.path()))
    }
}

fn strays(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count() - 1
}

fn killed_by(signal: i32) -> ExitStatus {
    ExitStatus::from_raw(signal)
}

fn exited_with(code: i32) -> ExitStatus {
    ExitStatus::from_raw(code << 8)
}

#[test]
fn an_unnamed_file_vanishes_with_no_help() {
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGKILL] {
        assert_eq!(Writer::start("", &[]).signal(signal).end(), (killed_by(signal), "old".into(), 0));
    }
}

#[test]
fn a_hidden_file_is_removed_on_a_signal() {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        let writer = Writer::start("hidden catch", &[]);
        assert_eq!(strays(writer.folder.path()), 1);
        assert_eq!(writer.signal(signal).end(), (killed_by(signal), "old".into(), 0));
    }
}

#[test]
fn a_signal_leaves_nothing_at_whatever_moment_it_comes() {
    for plan in ["hidden catch busy", "catch busy"].repeat(15) {
        let (status, text, strays) = Writer::start(plan, &[]).signal(SIGTERM).end();
        assert_eq!((status, strays), (killed_by(SIGTERM), 0), "{plan}");
        assert!(text == "old" || text == "new", "{text}");
    }
}

#[test]
fn signals_are_left_alone_unless_asked_for_and_when_ignored() {
    assert_eq!(Writer::start("hidden", &[]).signal(SIGTERM).end(), (killed_by(SIGTERM), "old".into(), 1));
    let under_nohup = Writer::start("hidden catch", &["HUP"]).signal(SIGHUP);
    assert_eq!(under_nohup.release().end(), (exited_with(0), "new".into(), 0));
}

#[test]
fn an_interrupted_program_may_finish_until_the_second_ctrl_c() {
    for plan in ["hidden catch interrupt", "catch interrupt"] {
        let after = |signal| Writer::start(plan, &[]).signal(signal).after("waiting");
        assert_eq!(after(SIGINT).release().end(), (exited_with(0), "new".into(), 0));
        assert_eq!(after(SIGTERM).signal(SIGTERM).release().end(), (exited_with(0), "new".into(), 0));
        assert_eq!(after(SIGINT).signal(SIGINT).end(), (exited_with(130), "old".into(), 0));
        assert_eq!(after(SIGINT).signal(SIGHUP).end(), (killed_by(SIGHUP), "old".into(), 0));
    }
}

#[test]
fn discarding_removes_every_unfinished_file_with_no_memory() {
    for plan in ["hidden discard", "discard"] {
        assert_eq!(Writer::start(plan, &[]).release().end(), (exited_with(0), "old".into(), 0));
    }
}
