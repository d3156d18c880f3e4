//! Tests of `--shard`, `merge` and `--checkpoint` on the command line.

#[path = "../common/mod.rs"]
mod common;
mod released;

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use common::Folder;

const JOB: &str = "sim uart.bench --random 300 --init 0";

fn with_examples() -> Folder {
    Folder::copy_of("data/circuits")
}

#[test]
fn merged_shards_are_the_file_of_a_single_run() {
    let folder = with_examples();
    for options in ["", "--full-scan", "--no-collapse --scheme fault-list"] {
        for (number, extra) in [(1, "--threads 1"), (2, "--no-screen"), (3, "--checkpoint saved")] {
            folder.expect(0, &format!("{JOB} {options} {extra} --shard {number}/3 --status part{number}"));
        }
        assert_eq!(folder.status_file("merge part3 part1 part2"), folder.status_file(&format!("{JOB} {options}")));
        fs::remove_file(folder.path("saved")).unwrap();
    }
}

#[test]
fn a_shard_may_be_empty_and_its_file_is_a_fault_list() {
    let folder = with_examples();
    let first_row = folder.status_file(JOB).lines().take(2).map(|line| format!("{line}\n")).collect::<String>();
    folder.write("one", &first_row);
    for number in 1..=2 {
        folder.expect(
            0,
            &format!("{JOB} --faults one --shard {number}/2 --status part{number} --checkpoint saved{number}"),
        );
    }
    assert_eq!(folder.status_file("merge part1 part2"), first_row);
    assert_eq!(folder.status_file(&format!("{JOB} --faults part1")), first_row);
}

#[test]
fn merge_refuses_wrong_shards_and_writes_nothing() {
    let folder = with_examples();
    folder.expect(0, &format!("{JOB} --shard 1/2 --status first"));
    folder.expect(0, &format!("{JOB} --status whole"));
    folder.refuses("merge first --status out", &["shard 2/2 of this job is missing"]);
    folder.refuses("merge first first --status out", &["shard 1/2 is repeated"]);
    folder.refuses("merge first whole --status out", &["whole:1: this is not a shard"]);
    folder.refuses("merge first --status first", &["named as an output and as an input"]);
    for (other, part) in [
        ("sim counter.bench --random 300 --init 0", "circuit"),
        ("sim uart.bench --random 300 --init 0 --seed 2", "test"),
        ("sim uart.bench --random 300 --init 1", "start state"),
    ] {
        folder.expect(0, &format!("{other} --shard 2/2 --status second"));
        folder.refuses(
            "merge first second --status out",
            &[&format!("second: shard 2/2 is of another {part} than first")],
        );
    }
    assert!(!folder.has("out"));
    folder.refuses(&format!("{JOB} --shard 0/2"), &["shards count from 1"]);
}

#[test]
fn a_wrong_checkpoint_is_refused_and_left_as_it_is() {
    let folder = with_examples();
    assert_eq!(folder.status_file(&format!("{JOB} --checkpoint saved")), folder.status_file(JOB));
    let saved = folder.read("saved");
    folder.refuses(&format!("{JOB} --seed 2 --checkpoint saved --status out"), &["of another job, with another test"]);
    assert_eq!(folder.read("saved"), saved);
    for damaged in [&saved[..saved.len() - 2], "", "notes\n"] {
        folder.write("saved", damaged);
        folder.refuses(&format!("{JOB} --checkpoint saved --status out"), &["damaged"]);
        assert_eq!(folder.read("saved"), damaged);
    }
    assert!(!folder.has("out"));
    folder.refuses(&format!("{JOB} --checkpoint -"), &["needs a regular file"]);
    folder.refuses(&format!("{JOB} --checkpoint same --status same"), &["another output"]);
    folder.refuses(&format!("{JOB} --checkpoint missing/saved"), &["cannot write missing/saved"]);
}

#[test]
fn a_killed_run_resumes_to_the_same_answer() {
    let folder = with_examples();
    let holds_a_state = |name: &str| folder.has(name) && folder.read(name).contains(':');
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
    let (resumed, notes) = folder.expect(0, &format!("{job} --threads 2 --checkpoint {name} --status -"));
    assert!(notes.contains("resuming from"), "{notes}");
    assert_eq!(resumed, folder.status_file(&job));
    assert!(!holds_a_state(&name));
}
