//! Real runs: what they write, what the options change, and how they resume.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};

use crate::{Desk, in_source_tree};

const SMALL_RUN: &str = "reproduce-tables --quick --sections schemes --threads 2 --executors std";

#[test]
fn a_run_without_benchmarks_says_so_and_links_every_file() {
    let (desk, run) = (Desk::new(), format!("{SMALL_RUN} --circuits s27 --vectors 16 --samples 1 --out a"));
    let printed = desk.run(&run);
    assert!(
        printed.starts_with("0:00 gone, about 0:45 left") && printed.contains("cargo xtask fetch-data"),
        "{printed}"
    );
    let (index, page) = (desk.read("a/index.md"), desk.read("a/schemes.md"));
    assert!(index.starts_with("# Measurements\n\n## Verdicts\n\n| Paper | Claim |") && !page.contains("s27"));
    for text in ["Static shares of the fault list", "Best on this machine", "Generated circuits stand in"] {
        assert!(index.contains(text) && printed.contains(text), "{text}");
    }
    let files = || fs::read_dir(desk.path("a/schemes")).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(files().all(|name| page.contains(&format!("](schemes/{})", name.display()))));
    assert_eq!(files().count(), page.matches("](schemes/").count());
    let rows = desk.read("a/schemes/all.csv");
    assert!(stuckat::schemes().iter().all(|scheme| rows.contains(&format!(",std,{},1,", scheme.name()))));

    fs::remove_file(desk.path("a/index.md")).unwrap();
    desk.run("reproduce-tables --render-only --out a");
    assert_eq!((desk.read("a/index.md"), desk.read("a/schemes.md")), (index, page));

    desk.write("a/schemes/notes.md", "the user's own");
    desk.run(&format!("{run} --schemes serial"));
    assert!(desk.path("a/schemes/notes.md").exists() && !desk.path("a/schemes/projection.svg").exists());
}

#[test]
fn the_options_choose_the_job() {
    let desk = Desk::new();
    desk.write("mine.test", &fs::read_to_string(in_source_tree("../data/patterns/counter.test")).unwrap());
    let job_with = |options: &str| {
        desk.run(&format!("{SMALL_RUN} --circuits counter --schemes fault-list --samples 1 --out a {options}"));
        desk.record("a/schemes.json")["data"]["blocks"][0]["job"].take()
    };
    let dut = stuckat::Dut::read(in_source_tree("../data/circuits/counter.bench"), &Default::default()).unwrap();
    let detected =
        |test: &stuckat::Test, init| stuckat::Simulation::on(&dut, test).init(init).run().unwrap().counts().detected;

    let job = job_with("--vectors 9 --seed 7 --init 1 --screen");
    assert_eq!([&job["source"], &job["init"], &job["screen"]], [&json!({"seed": 7}), &json!("1"), &json!(true)]);
    assert_eq!(job["detected"], detected(&dut.random_test(9, 7), stuckat::Logic::One));

    let (job, test) =
        (job_with("--patterns mine.test"), dut.read_test(desk.path("mine.test"), &Default::default()).unwrap().test);
    assert_eq!([&job["source"], &job["vectors"]], [&json!({"file": "mine.test"}), &json!(test.len())]);
    assert_eq!(job["detected"], detected(&test, stuckat::Logic::X));
}

#[test]
fn a_run_that_was_killed_goes_on_from_its_samples() {
    let (desk, run) =
        (Desk::new(), format!("{SMALL_RUN} --circuits counter --schemes fault-list --vectors 16 --samples 4 --out a"));
    let mut child = desk.command(&run).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let journal = || fs::read_to_string(desk.path("a/unfinished.jsonl")).unwrap_or_default();
    while journal().matches('\n').count() < 2 {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before it saved a sample");
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    // A time that no real run takes shows that this very sample gets into the record.
    let mut lines: Vec<Value> = journal().lines().take(2).map(|line| serde_json::from_str(line).unwrap()).collect();
    lines[1]["result"][0]["seconds"] = json!(1234.5);
    desk.write("a/unfinished.jsonl", &format!("{}\n{}\n", lines[0], lines[1]));

    assert!(desk.run(&run).contains("resuming an unfinished run"));
    let seconds = desk.record("a/schemes.json")["data"]["blocks"][0]["rows"][0]["seconds"].take();
    assert!(seconds[0] == 1234.5 && seconds.as_array().unwrap().len() == 4, "{seconds}");
    assert!(!desk.path("a/unfinished.jsonl").exists());
}
