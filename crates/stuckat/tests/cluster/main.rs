//! Tests of `--shard`, `merge` and `--checkpoint` on the command line.

mod released;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

const JOB: &str = "sim uart.bench --random 300 --init 0";

/// A folder to run in, which holds the example circuits.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let (folder, circuits) =
            (TempDir::new().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/circuits"));
        for name in ["uart.bench", "counter.bench"] {
            fs::copy(circuits.join(name), folder.path().join(name)).unwrap();
        }
        Self(folder)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stuckat"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Checks the exit status, and gives standard output and standard error.
    fn run(&self, status: i32, line: &str) -> [String; 2] {
        let output = self.command(line).output().unwrap();
        let texts = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}: {}", texts[1]);
        texts
    }

    fn answer(&self, line: &str) -> String {
        let [status_file, _] = self.run(0, &format!("{line} --status -"));
        status_file
    }

    fn refuses(&self, line: &str, cause: &str) {
        let [_, errors] = self.run(2, line);
        assert!(errors.contains(cause), "{line}: {errors}");
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }
}

#[test]
fn merged_shards_are_the_file_of_a_single_run() {
    let folder = Folder::new();
    for options in ["", "--full-scan", "--no-collapse --scheme fault-list"] {
        for (number, extra) in [(1, "--threads 1"), (2, "--no-screen"), (3, "--checkpoint saved")] {
            folder.run(0, &format!("{JOB} {options} {extra} --shard {number}/3 --status part{number}"));
        }
        assert_eq!(folder.answer("merge part3 part1 part2"), folder.answer(&format!("{JOB} {options}")));
        fs::remove_file(folder.0.path().join("saved")).unwrap();
    }
}

#[test]
fn a_shard_may_be_empty_and_its_file_is_a_fault_list() {
    let folder = Folder::new();
    let first_row = folder.answer(JOB).lines().take(2).map(|line| format!("{line}\n")).collect::<String>();
    fs::write(folder.0.path().join("one"), &first_row).unwrap();
    for number in 1..=2 {
        folder
            .run(0, &format!("{JOB} --faults one --shard {number}/2 --status part{number} --checkpoint saved{number}"));
    }
    assert_eq!(folder.answer("merge part1 part2"), first_row);
    assert_eq!(folder.answer(&format!("{JOB} --faults part1")), first_row);
}

#[test]
fn merge_refuses_wrong_shards_and_writes_nothing() {
    let folder = Folder::new();
    folder.run(0, &format!("{JOB} --shard 1/2 --status first"));
    folder.run(0, &format!("{JOB} --status whole"));
    folder.refuses("merge first --status out", "shard 2/2 of this job is missing");
    folder.refuses("merge first first --status out", "shard 1/2 is repeated");
    folder.refuses("merge first whole --status out", "whole:1: this is not a shard");
    folder.refuses("merge first --status first", "named as an output and as an input");
    for (other, part) in [
        ("sim counter.bench --random 300 --init 0", "circuit"),
        ("sim uart.bench --random 300 --init 0 --seed 2", "test"),
        ("sim uart.bench --random 300 --init 1", "start state"),
    ] {
        folder.run(0, &format!("{other} --shard 2/2 --status second"));
        folder
            .refuses("merge first second --status out", &format!("second: shard 2/2 is of another {part} than first"));
    }
    assert_eq!(folder.read("out"), None);
    folder.refuses(&format!("{JOB} --shard 0/2"), "shards count from 1");
}

#[test]
fn a_wrong_checkpoint_is_refused_and_left_as_it_is() {
    let folder = Folder::new();
    assert_eq!(folder.answer(&format!("{JOB} --checkpoint saved")), folder.answer(JOB));
    let saved = folder.read("saved").unwrap();
    folder.refuses(&format!("{JOB} --seed 2 --checkpoint saved --status out"), "of another job, with another test");
    assert_eq!(folder.read("saved").unwrap(), saved);
    for damaged in [&saved[..saved.len() - 2], "", "notes\n"] {
        fs::write(folder.0.path().join("saved"), damaged).unwrap();
        folder.refuses(&format!("{JOB} --checkpoint saved --status out"), "damaged");
        assert_eq!(folder.read("saved").unwrap(), damaged);
    }
    assert_eq!(folder.read("out"), None);
    folder.refuses(&format!("{JOB} --checkpoint -"), "needs a regular file");
    folder.refuses(&format!("{JOB} --checkpoint same --status same"), "another output");
    folder.refuses(&format!("{JOB} --checkpoint missing/saved"), "cannot write missing/saved");
}

#[test]
fn a_killed_run_resumes_to_the_same_answer() {
    let folder = Folder::new();
    let holds_a_state = |name: &str| folder.read(name).is_some_and(|text| text.contains(':'));
    // The test grows until a run lasts long enough to be caught in the middle.
    let caught = (16..26).find_map(|power| {
        let (job, name) =
            (format!("sim uart.bench --random {} --init 0 --no-drop", 1 << power), format!("saved{power}"));
        let mut command = folder.command(&format!("{job} --threads 1 --checkpoint {name}"));
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        while !holds_a_state(&name) && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(5));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        holds_a_state(&name).then_some((job, name))
    });
    let (job, name) = caught.expect("no checkpoint was written in mid-run");
    let [resumed, notes] = folder.run(0, &format!("{job} --threads 2 --checkpoint {name} --status -"));
    assert!(notes.contains("resuming from"), "{notes}");
    assert_eq!(resumed, folder.answer(&job));
    assert!(!holds_a_state(&name));
}
