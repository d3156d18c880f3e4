//! The binary, as a user runs it.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::{Value, json};
use stuckat::Simd;

use crate::common::{Folder, PROGRAM, Ran};

/// `y` is `a AND` the last vector's `b`.
const CIRCUIT: &str = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(b)\ny = AND(a, q)\n";

pub fn stuckat(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(PROGRAM).current_dir(folder).args(arguments).output().unwrap()
}

pub fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

/// With `c.bench`, `t.test` and those files.
pub fn with_example(files: &[(&str, &str)]) -> Folder {
    Folder::with(&[&[("c.bench", CIRCUIT), ("t.test", "11\n10\n10\n")], files].concat())
}

/// The first three columns of a status file's rows, sorted.
fn rows(status_file: &str) -> Vec<String> {
    let mut rows: Vec<_> =
        status_file.lines().skip(1).map(|row| row.split('\t').take(3).collect::<Vec<_>>().join("|")).collect();
    rows.sort();
    rows
}

#[test]
fn sim_writes_statuses_json_and_responses() {
    let folder = with_example(&[]);
    let Ran { status, out: summary, .. } =
        folder.run("sim c.bench --patterns t.test --status s.tsv --json j.json --responses r.test");
    assert_eq!(status, 0);
    assert!(summary.contains("5 of 6 collapsed faults") && summary.contains("83.33%"), "{summary}");
    let right = [
        "a /1|undetected|",
        "b /0|detected|2",
        "b /1|detected|3",
        "q /1|detected|3",
        "y /0|detected|2",
        "y /1|detected|3",
    ];
    assert_eq!(rows(&folder.read("s.tsv")), right);
    assert_eq!(folder.read("r.test"), "1: 11 x\n2: 10 1\n3: 10 0\n");
    let report: Value = serde_json::from_str(&folder.read("j.json")).unwrap();
    let keys = ["format", "vectors", "faults", "detected", "potential", "undetected", "coverage", "simd"];
    assert_eq!(json!(keys.map(|key| &report[key])), json!([1, 3, 6, 5, 0, 1, 5.0 / 6.0, Simd::widest().name()]));
    assert_eq!(report["threads"], std::thread::available_parallelism().unwrap().get());
    assert!(["total", "read", "good", "screen", "faults"].iter().all(|phase| report["seconds"][phase].is_f64()));
}

#[test]
fn a_file_on_standard_output_has_it_alone() {
    let Ran { out: stdout, err: stderr, .. } = with_example(&[]).run("sim c.bench --random 9 --seed 4 --json -");
    assert_eq!(serde_json::from_str::<Value>(&stdout).unwrap()["vectors"], 9);
    assert!(stderr.contains("Coverage"));
}

#[test]
fn listed_faults_are_not_collapsed_and_a_status_file_is_a_list() {
    let folder = with_example(&[("f.txt", "a /0\nq /0\na /0\n")]);
    folder.run("sim c.bench --patterns t.test --faults f.txt --status s.tsv");
    assert_eq!(rows(&folder.read("s.tsv")), ["a /0|detected|2", "q /0|detected|2"]);
    assert_eq!(folder.run("sim c.bench --patterns t.test --faults s.tsv --status -").out, folder.read("s.tsv"));
    assert_eq!(rows(&folder.run("sim c.bench --patterns t.test --no-collapse --status -").out).len(), 8);
}

#[test]
fn start_values_come_from_init_and_then_from_the_pattern_file() {
    let folder = with_example(&[("s.test", "* state: q=1\n10\nRESTART\n10\n10\n")]);
    assert!(folder.run("sim c.bench --patterns t.test --init 0 --responses -").out.starts_with("1: 11 0\n"));
    let responses = folder.run("sim c.bench --patterns s.test --init 0 --responses -").out;
    assert_eq!(responses, "* state: q=1\n1: 10 1\nRESTART\n2: 10 1\n3: 10 0\n");
}

#[test]
fn full_scan_sets_and_observes_the_flip_flops() {
    let folder = with_example(&[("s.test", "101\n")]);
    assert_eq!(folder.run("sim c.bench --patterns s.test --full-scan --responses -").out, "1: 101 10\n");
}

#[test]
fn a_wrong_expected_response_fails_after_the_files_are_written() {
    let folder = with_example(&[("good.test", "11 1\n10 1\n10 x\n"), ("bad.test", "11 x\n10 0\n")]);
    let Ran { status, err: stderr, .. } = folder.run("sim c.bench --patterns good.test");
    assert!(status == 0 && stderr.contains("warning") && stderr.contains("vector 1"), "{stderr}");
    let Ran { status, err: stderr, .. } = folder.run("sim c.bench --patterns bad.test --status s.tsv");
    assert!(status == 1 && stderr.contains("vector 2") && stderr.contains("`y`"), "{stderr}");
    assert_eq!(rows(&folder.read("s.tsv")).len(), 6);
}

#[test]
fn outputs_that_stay_x_point_to_init() {
    let folder = with_example(&[("x.bench", "INPUT(a)\nOUTPUT(q)\nq = DFF(d)\nd = XOR(a, q)\np = DFF(a)\n")]);
    for scheme in ["auto", "dynamic --no-screen"] {
        let stderr = folder.run(&format!("sim x.bench --random 70 --scheme {scheme}")).err;
        assert!(stderr.contains("1 of 2 flip-flops never left X") && stderr.contains("--init"), "{stderr}");
    }
    assert_eq!(folder.run("sim x.bench --random 70 --init 0").err, "");
}

#[test]
fn bad_input_names_the_file_the_line_and_the_cause_and_leaves_outputs_alone() {
    let folder = with_example(&[
        ("gate.bench", "INPUT(a)\nOUTPUT(y)\ny = FOO(a)\n"),
        ("twice.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\ny = BUFF(a)\n"),
        ("loop.bench", "INPUT(a)\nOUTPUT(y)\ny = AND(a, z)\nz = NOT(y)\n"),
        ("wide.test", "11\n1011\n"),
        ("f.txt", "a /0\nnone /1\n"),
        ("s.tsv", "kept"),
    ]);
    for (arguments, words) in [
        ("gate.bench --random 1", &["gate.bench:3", "FOO"][..]),
        ("twice.bench --random 1", &["twice.bench:4", "twice"]),
        ("loop.bench --random 1", &["loop.bench:3", "y -> z -> y"]),
        ("c.bench --patterns wide.test", &["wide.test:2", "4 bits"]),
        ("c.bench --random 1 --faults f.txt", &["f.txt:2", "`none`"]),
        ("absent.bench --random 1", &["absent.bench"]),
        ("c.bench --random 1 --json no/such/folder", &["no/such/folder"]),
        ("c.bench --random 1 --json ./s.tsv", &["another output"]),
        ("c.bench --patterns t.test --responses t.test", &["an input"]),
        ("c.bench --random 1 --faults f.txt --html f.txt", &["an input"]),
        ("c.bench --random 1 --threads 0", &["--threads"]),
        ("c.bench", &["--patterns"]),
    ] {
        folder.refuses(&format!("sim {arguments} --status s.tsv"), words);
    }
    assert_eq!(folder.read("s.tsv"), "kept");
    assert_eq!(folder.file_count(), 8, "a temporary file was left");
}

#[test]
fn a_simd_path_that_the_processor_lacks_is_refused() {
    let lacking = Simd::ALL.iter().find(|simd| !simd.is_available()).unwrap();
    with_example(&[])
        .refuses(&format!("sim c.bench --random 1 --simd {lacking}"), &["processor lacks", lacking.name()]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_replaces_no_file() {
    let folder = with_example(&[("s.tsv", "kept")]);
    folder.refuses("sim c.bench --random 1 --status s.tsv --json /dev/full", &["/dev/full", "No space"]);
    assert_eq!(folder.read("s.tsv"), "kept");
}

#[test]
fn the_clocks_faults_are_counted_apart() {
    let design = "module m(ck, d, q);\ninput ck, d;\noutput q;\n\\$_DFF_P_ f (.C(ck), .D(d), .Q(q));\nendmodule\n";
    let Ran { out: stdout, err: summary, .. } = with_example(&[("m.v", design)]).run("sim m.v --random 20 --json -");
    let report: Value = serde_json::from_str(&stdout).unwrap();
    assert_eq!(json!([report["clock"], report["clock_faults"], report["undetected"]]), json!(["ck", 4, 0]));
    assert!(summary.contains("ck, rising edge, with 4 faults counted apart"), "{summary}");
}

#[test]
fn info_describes_the_circuit() {
    let Ran { status, out: stdout, .. } = with_example(&[]).run("info c.bench");
    assert_eq!(status, 0);
    assert!(
        stdout.contains("2 inputs, 1 output, 1 flip-flop, 1 gate") && stdout.contains("6 collapsed, 8 uncollapsed")
    );
}

#[test]
fn likely_mistakes_are_pointed_out() {
    let arrows = "INPUT(a)\nOUTPUT(y)\nOUTPUT(a->y)\ny = NOT(a)\na->y = BUF(a)\n";
    let folder = with_example(&[("arrows.bench", arrows), ("state.test", "* state: q=1\n111\n")]);
    for (command, warning) in [
        ("sim arrows.bench --random 4", "two faults have the name `a->y /"),
        ("sim c.bench --patterns t.test --fail-under 0.95", "0.95 is less than 1%"),
    ] {
        let Ran { status, err: stderr, .. } = folder.run(command);
        assert!(status == 0 && stderr.contains(warning), "{command}: {stderr}");
    }
    folder.refuses("sim c.bench --full-scan --patterns state.test", &["state.test:1", "full scan"]);
    folder.refuses("generate --gates 50 --out g.v", &["g.v", ".bench files only"]);
}

#[test]
fn init_warns_of_the_declared_values_that_it_overrides_and_init_undeclared_keeps_them() {
    let folder = with_example(&[("rom.v", include_str!("declared-start/rom.v"))]);
    let Ran { status, err: warnings, .. } = folder.run("sim rom.v --random 20 --init 0 --html page");
    assert!(status == 0 && warnings.contains("--init 0 overrides 1 declared start value,"), "{warnings}");
    assert!(folder.read("page").contains("1 declared start value overridden"));
    let Ran { err: advice, .. } = folder.run("sim rom.v --random 20");
    assert!(advice.contains("never left X") && advice.contains("--init-undeclared 0"), "{advice}");

    // With `q` at its declared 1 and `u` at 0, the output follows the input.
    let Ran { out: responses, err: summary, .. } =
        folder.run("sim rom.v --random 20 --init-undeclared 0 --responses -");
    assert!(!summary.contains("warning"), "{summary}");
    assert!(responses.lines().all(|line| line.ends_with(" 0 0") || line.ends_with(" 1 1")), "{responses}");
    let Ran { out: test, .. } = folder.run("atpg rom.v --generations 1 --init-undeclared 0 --out -");
    assert!(test.starts_with("* From stuckat atpg --init-undeclared 0:"), "{test}");
}

#[test]
fn the_json_counts_the_threads_that_really_worked() {
    let folder = with_example(&[("big.bench", include_str!("../../../../data/circuits/cpu.bench"))]);
    for (options, threads, working) in [
        ("c.bench --threads 8", 8, 1),
        ("c.bench --threads 8 --scheme dynamic", 8, 1),
        ("big.bench --threads 3 --scheme dynamic", 3, 3),
        ("big.bench --threads 3 --scheme serial", 1, 1),
    ] {
        let json = folder.json(&format!("sim {options} --random 100"));
        assert_eq!([&json["threads"], &json["working_threads"]], [threads, working], "{options}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn random_vectors_take_no_memory() {
    let folder = with_example(&[]);
    // Held in memory, the first test would take 6 GB and the second 190 MB. Only the screen visits every vector.
    for test in ["400000000 --no-screen", "12000000"] {
        let line = format!("ulimit -v 150000; exec stuckat sim c.bench --init 0 --threads 1 --json - --random {test}");
        let json: Value = serde_json::from_str(&folder.script(&line)).unwrap();
        assert_eq!(json["coverage"], 1.0);
    }
}
