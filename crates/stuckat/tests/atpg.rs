//! `stuckat atpg`, as a user runs it.

mod common;

use common::Folder;
use serde_json::Value;
use stuckat_testkit::benchmark_data;

/// `q` can be set only by its own value, and `open` can be seen only after `a` and `b` have both been 1.
const LATCHED: &str =
    "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(open)\nboth = AND(a, b)\nopen = XOR(q, both)\ny = AND(q, a)\n";

fn folder() -> Folder {
    let folder = Folder::copy_of("data/circuits");
    folder.write("latched.bench", LATCHED);
    folder
}

/// Checks a report against what `sim` finds in `new.test`.
fn assert_sim_agrees(folder: &Folder, question: &str, report: &Value) {
    let graded = folder.json(&format!("sim {question} --patterns new.test"));
    for key in ["format", "vectors", "faults", "detected", "coverage"] {
        assert_eq!(report[key], graded[key], "{key} of {question}");
    }
}

fn generate(folder: &Folder, question: &str, options: &str) -> Value {
    let report = folder.json(&format!("atpg {question} {options} --threads 1 --out new.test"));
    assert_sim_agrees(folder, question, &report);
    report
}

#[test]
fn sim_finds_the_reported_coverage() {
    let folder = folder();
    folder.write("two.faults", "both /0\ny /1\n");
    for (question, options) in [
        ("uart.bench --init 0", "--model islands"),
        ("uart.bench --init 1 --no-collapse", "--model cellular"),
        ("uart.bench --full-scan", "--algorithm plain"),
        ("uart.bench --init 0", "--algorithm anneal --random 20"),
    ] {
        let report = generate(&folder, question, &format!("{options} --generations 12 --population 64 --seed 7"));
        assert!(report["coverage"].as_f64().unwrap() > 0.2 && report["seed"] == 7, "{report}");
    }
    let report = generate(&folder, "latched.bench --init 0 --faults two.faults", "--seconds 100");
    assert_eq!((&report["detected"], &report["stopped"]), (&2.into(), &"complete".into()));
}

#[test]
fn it_goes_on_from_a_test_with_its_state_and_holds_an_input() {
    let folder = folder();
    folder.write("old.test", "* state: q=0\n0x\nRESTART\n01\n");
    let report =
        generate(&folder, "latched.bench", "--patterns old.test --hold a=1 --seed 3 --stall 2 --prove-seconds 0");
    let text = folder.read("new.test");
    let lines: Vec<&str> = text.lines().skip(1).collect();
    assert_eq!(lines[..5], ["* inputs: a b y", "* state: q=0", "1: 0x 0", "RESTART", "2: 01 0"]);
    assert!(lines.len() > 5 && lines[5..].iter().all(|line| line.contains(": 1")), "{text}");
    assert_eq!(report["stopped"], "stalled");
}

#[test]
fn a_circuit_that_stays_at_x_points_to_init() {
    let folder = folder();
    for (init, warns) in [("x", true), ("0", false)] {
        let (test, told) = folder.expect(0, &format!("atpg latched.bench --out - --stall 1 --threads 1 --init {init}"));
        assert!(test.lines().skip(1).all(|line| line.contains(": ")) && told.contains("Stopped"), "{test}");
        assert_eq!(told.contains("1 of 1 flip-flops out of X") && told.contains("--init 0"), warns, "{told}");
    }
}

#[test]
fn bad_options_are_named_and_write_nothing() {
    let folder = folder();
    for (options, cause) in [
        ("--hold q=1", "`q`, which is not an input"),
        ("--hold a=1 --hold a=0", "both 0 and 1"),
        ("--hold a=x", "=0 or =1"),
        ("--seconds 0", "above 0"),
        ("--seconds nan", "above 0"),
        ("--prove-seconds nan", "from 0 to 1e9"),
        ("--status latched.bench", "as an input"),
        ("--population 1", "at least 2"),
        ("--population 100000000000", "4 GiB"),
        ("--population 500000000 --longest 1", "4 GiB"),
        ("--vertical 1.5", "from 0 to 1"),
        ("--discount 0", "discount"),
        ("--algorithm anneal --model islands", "no --model"),
        ("--json latched.bench", "as an input"),
        ("--patterns missing.test", "missing.test"),
    ] {
        folder.refuses(&format!("atpg latched.bench --out new.test {options}"), &[cause]);
        assert!(!folder.has("new.test"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_and_sigterm_write_the_best_test_so_far() {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    /// Its handler is the last to be set.
    const SIGTERM_BIT: u64 = 1 << 14;
    let line =
        "atpg uart.bench --init 0 --out new.test --json - --stall 1000000 --seconds 600 --prove-seconds 0 --threads 1";
    // `timeout` sends SIGTERM twice: to the process, and then to its group.
    for kill in ["kill -INT $0", "kill -TERM $0; kill -TERM $0"] {
        let folder = folder();
        let mut child = folder.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let id = child.id().to_string();
        let is_ready = || {
            let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
            let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(mask.trim(), 16).unwrap() & SIGTERM_BIT != 0
        };
        while !is_ready() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(100));
        }
        assert!(Command::new("sh").args(["-c", kill, &id]).status().unwrap().success());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(report["stopped"], "interrupted", "{kill}");
        assert_sim_agrees(&folder, "uart.bench --init 0", &report);
    }
}

#[test]
fn benchmarks_reach_their_ceilings_with_short_tests() {
    let Some(data) = benchmark_data("benchmarks_reach_their_ceilings_with_short_tests") else { return };
    let folder = folder();
    for (name, ceiling, longest) in [("s298", 265, 150), ("s344", 329, 100), ("s382", 364, 1000), ("s1196", 1239, 300)]
    {
        let file = format!("{name}.bench");
        std::fs::copy(data.join("circuits").join(&file), folder.path(&file)).unwrap();
        let report = generate(&folder, &file, "--generations 150");
        assert_eq!((&report["detected"], &report["unresolved"]), (&ceiling.into(), &0.into()), "{name}");
        assert!(report["vectors"].as_u64().unwrap() <= longest, "{name}: {}", report["vectors"]);
    }
}

#[test]
fn a_search_goes_on_from_its_checkpoint_and_refuses_that_of_another_job() {
    let (folder, question) = (folder(), "uart.bench --init 0");
    let options = "--prove-seconds 0 --no-compact --checkpoint saved --generations";
    let first = generate(&folder, question, &format!("{options} 2"));
    // The limit has been reached already, so the test is the saved one, whatever the seed.
    let again = generate(&folder, question, &format!("{options} 2 --seed 9"));
    assert!(["vectors", "detected", "generations"].iter().all(|&key| again[key] == first[key]), "{again}");
    let further = generate(&folder, question, &format!("{options} 30"));
    assert!(further["detected"].as_u64() > first["detected"].as_u64() && further["generations"] == 30, "{further}");

    let saved = folder.read("saved");
    folder.write("cut", &saved[..saved.len() - 3]);
    for (line, cause) in [
        ("uart.bench --init 1 --checkpoint saved", "saved: the checkpoint is of another job, with another start state"),
        ("uart.bench --init 0 --checkpoint cut", "cut:2: the search checkpoint is damaged"),
        ("uart.bench --init 0 --checkpoint latched.bench", "latched.bench:1: this is not a search checkpoint"),
    ] {
        folder.refuses(&format!("atpg {line} --generations 1 --out other.test"), &[cause]);
    }
    assert_eq!(folder.read("saved"), saved);
}

#[test]
fn the_population_fills_the_threads_unless_the_generations_are_counted() {
    let folder = folder();
    let individuals = |limit: &str| {
        let line = format!("atpg latched.bench --init 0 --threads 16 --prove-seconds 0 {limit} --out t");
        let report = folder.json(&line);
        report["individuals"].as_u64().unwrap()
    };
    assert!(individuals("--generations 1") == 2048 && individuals("--seconds 600") >= 16 * 512);
}
