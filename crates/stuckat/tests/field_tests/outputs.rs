//! Outputs that are links, and outputs that a signal interrupts.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use crate::run::{files, run_in};

fn folder_with_circuit() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(files("four.bench"), folder.path().join("c.bench")).unwrap();
    folder
}

#[test]
fn a_link_to_a_file_that_is_not_there_yet_is_followed() {
    let folder = folder_with_circuit();
    for (option, start) in [("--status", "fault\t"), ("--checkpoint", "# stuckat"), ("--dictionary", "stuckat-")] {
        let line = format!("rm -f link real; ln -s real link; stuckat sim c.bench --random 9 {option} link");
        run_in(folder.path(), 0, &line);
        assert!(folder.path().join("link").is_symlink(), "{option}");
        assert!(fs::read_to_string(folder.path().join("real")).unwrap().starts_with(start), "{option}");
    }
}

#[test]
fn a_link_does_not_hide_that_two_files_are_one() {
    let folder = folder_with_circuit();
    run_in(folder.path(), 0, "ln -s new a; ln -s a b; ln -s c.bench circuit; ln -s loop loop");
    for (options, cause) in [
        ("c.bench --status a --json new", "as an output and as another output"),
        ("c.bench --status a --checkpoint b", "as an output and as another output"),
        ("c.bench --status circuit", "as an output and as an input"),
        ("- --status circuit < c.bench", "as an output and as an input"),
        ("c.bench --status loop", "symbolic links"),
    ] {
        run_in(folder.path(), 2, &format!("stuckat sim --random 9 {options}")).says(cause);
    }
    assert!(!folder.path().join("new").exists());
}

#[test]
fn a_signal_during_a_dictionary_leaves_nothing() {
    let folder = folder_with_circuit();
    let real_folder = folder.path().canonicalize().unwrap();
    for signal in [1, 2, 9, 15] {
        let mut command = Command::new("env");
        command.args(["--default-signal", env!("CARGO_BIN_EXE_stuckat")]);
        command.args("sim c.bench --random 20000000 --threads 1 --dictionary d".split(' '));
        let mut child = command.current_dir(&folder).stderr(Stdio::null()).spawn().unwrap();
        let is_begun = |open: fs::DirEntry| {
            let is_here = fs::read_link(open.path()).is_ok_and(|file| file.starts_with(&real_folder));
            is_here && fs::metadata(open.path()).is_ok_and(|file| file.len() > 10_000)
        };
        while !fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten().any(is_begun) {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(2));
        }
        run_in(folder.path(), 0, &format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(run_in(folder.path(), 0, "ls -A").output, "c.bench\n");
    }
}
