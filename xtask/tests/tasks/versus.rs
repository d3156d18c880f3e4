use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::TempDir;

use crate::{outcome, twin, xtask};

/// Stands in for `stuckat sim`. It logs its timed runs, and then does what the test adds.
const STUCKAT: &str = r#"
case "$*" in *--responses*)
    while [ "$1" != --responses ]; do shift; done
    test=${4##*/}
    echo "$test" >> tests.log; echo '1: 01 x' > "$2"; exit
esac
LOG
echo "{\"faults\": $faults, \"detected\": $detected, \"potential\": $potential, \"seconds\": {\"good\": 0.125}}"
"#;

/// Stands in for HOPE, and gives a summary only if it is called as HOPE should be.
const HOPE: &str = r#"
read number vector < "$3"; read circuit < "$4"
[ "$1 $2 $number" = '-0 -t 1:' ] || exit
set -- "$circuit" "$vector"
LOG
echo " Number of collapsed faults : $faults"; echo " Number of detected faults : $detected"; exit 1
"#;

const LOG: &str = r#"
echo "$*" >> "$0.log"
run=0; while read line; do run=$((run + 1)); done < "$0.log"
faults=9 detected=5 potential=2
"#;

const TINY: &str = "--hope hope --baseline baseline --circuits tiny.bench:0";

/// A folder with the three programs and a circuit. It also serves as `STUCKAT_DATA`.
struct Bench(TempDir);

impl Bench {
    fn new() -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        fs::write(bench.0.path().join("tiny.bench"), "tiny\n").unwrap();
        ["stuckat", "baseline", "hope"].into_iter().fold(bench, |bench, program| bench.with(program, ""))
    }

    /// Has a program run a line of shell before it answers.
    fn with(self, program: &str, line: &str) -> Self {
        let script = if program == "hope" { HOPE } else { STUCKAT }.replace("LOG", &format!("{LOG}{line}"));
        let path = self.0.path().join(program);
        fs::write(&path, format!("#!/bin/sh{script}")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        self
    }

    fn with_design(self, file: &str, text: &str) -> Self {
        fs::create_dir_all(self.0.path().join("designs")).unwrap();
        let file = fs::File::create(self.0.path().join("designs").join(file)).unwrap();
        GzEncoder::new(file, Compression::fast()).write_all(text.as_bytes()).unwrap();
        self
    }

    fn versus(&self, arguments: &str) -> (i32, String) {
        let mut command = xtask("versus");
        command.current_dir(self.0.path()).env("STUCKAT_DATA", self.0.path());
        outcome(command.args(["--stuckat", "./stuckat"]).args(arguments.split(' ')))
    }

    fn runs_of(&self, program: &str) -> Vec<String> {
        let log = fs::read_to_string(self.0.path().join(format!("{program}.log"))).unwrap_or_default();
        log.lines().map(str::to_owned).collect()
    }
}

#[test]
fn every_variant_gets_a_ratio_to_each_peer_and_the_baseline_only_plain_flags() {
    let bench = Bench::new();
    let (status, text) = bench.versus(&format!("{TINY} --threads 1,2 -- --new-flag"));
    assert!(status == 0 && text.contains("| tiny | 0 | 9 | 5 |") && text.contains(" | 55.6 | "), "{text}");
    for wanted in ["HOPE over auto, 2 threads: geometric", "Baseline over auto, 1 thread: geometric", "Baseline peak"] {
        assert!(text.contains(wanted), "{text}");
    }
    assert_eq!(bench.runs_of("hope"), ["tiny 01"; 3]);
    assert_eq!(bench.runs_of("stuckat").iter().filter(|run| run.contains("--new-flag")).count(), 6);
    let baseline = bench.runs_of("baseline");
    assert!(baseline.len() == 3 && baseline[2].ends_with("case.test --init 0 --threads 1 --json -"), "{baseline:?}");
}

#[test]
fn other_counts_in_any_run_of_any_program_give_status_1() {
    for (program, line, wanted) in [
        ("hope", "detected=4", "HOPE detects 4 of 9 in its run 1"),
        ("hope", "[ $run = 3 ] && faults=8", "HOPE detects 5 of 8 in its run 3"),
        ("baseline", "[ $run = 2 ] && detected=6", "Baseline detects 6 of 9, with 2 potential in its run 2"),
        ("baseline", "[ $run = 3 ] && potential=1", "Baseline detects 5 of 9, with 1 potential in its run 3"),
        ("stuckat", "[ $run = 2 ] && potential=3", "(auto, 1 thread) detects 5 of 9, with 3 potential in its run 2"),
    ] {
        let (status, text) = Bench::new().with(program, line).versus(TINY);
        assert!(status == 1 && text.contains(wanted) && !text.contains("mean"), "{text}");
    }
}

#[test]
fn hope_may_leave_out_the_faults_of_unread_inputs_and_no_others() {
    let circuit =
        "y = AND(a, late) # NOT(idle)\nINPUT(a)\nINPUT(late)\ninput( idle )\nINPUT(b)\nOUTPUT(b)\nOUTPUT(y)\n";
    for (faults, status) in [(5, 1), (7, 0), (9, 1)] {
        let bench = Bench::new().with("hope", &format!("faults={faults}"));
        fs::write(bench.0.path().join("tiny.bench"), circuit).unwrap();
        assert_eq!(bench.versus(TINY).0, status, "{faults}");
    }
}

#[test]
fn a_peer_that_has_had_its_time_is_not_started_again() {
    let bench = Bench::new();
    assert_eq!(bench.versus(&format!("{TINY} --peer-seconds 0")).0, 0);
    assert_eq!(["stuckat", "baseline", "hope"].map(|program| bench.runs_of(program).len()), [3, 1, 1]);
}

#[test]
fn a_baseline_needs_no_hope_and_reads_the_pattern_file_itself() {
    let bench = Bench::new();
    let (status, text) = bench.versus("--baseline baseline --circuits tiny.bench --patterns restarts.test");
    assert!(status == 0 && text.contains("Baseline ratio") && !text.contains("HOPE"), "{text}");
    assert!(bench.runs_of("baseline")[0].contains("--patterns restarts.test --init x"));
}

#[test]
fn what_cannot_be_measured_is_an_error() {
    for (bench, arguments, wanted) in [
        (Bench::new(), "--circuits tiny.bench", "<--hope <PATH>|--baseline <PATH>>"),
        (Bench::new(), "--baseline absent", "--baseline: there is no file absent"),
        (Bench::new(), "--baseline baseline", "s9234.bench; `cargo xtask fetch-data`"),
        (Bench::new(), "--baseline baseline --set processor", "darkriscv.v.gz; `cargo xtask fetch-data`"),
        (Bench::new().with("hope", "detected=none"), TINY, "HOPE did not print"),
        (Bench::new().with("baseline", "echo broken >&2; exit 2"), TINY, "the baseline: stuckat sim ended"),
    ] {
        let (status, text) = bench.versus(arguments);
        assert!(status == 2 && text.contains(wanted), "{text}");
    }
}

#[test]
fn hope_runs_only_the_twins_of_the_processors_and_a_missing_twin_is_written() {
    let bench = Bench::new().with_design("darkriscv.v.gz", "").with_design("darkriscv.bench.gz", "ready\n");
    let bench = bench.with_design("picorv32.v.gz", twin::DESIGN);
    let (status, text) = bench.versus("--hope hope --baseline baseline --set processor --repeats 1");
    assert_eq!(status, 0, "{text}");
    for wanted in [
        "| darkriscv-selftest twin | 0 |",
        "| picorv32-application generated twin | 0 |",
        "- Processor set, twins, HOPE over",
        "- Processor set, cells, Baseline over",
        "- Baseline, cells over twin: geometric",
        "- auto, 1 thread, X over 0: geometric",
        " | 0.1250 |\n",
    ] {
        assert!(text.contains(wanted), "{wanted}\n{text}");
    }
    assert_eq!(bench.runs_of("hope"), ["ready 01", "ready 01", "# twin 01", "# twin 01"]);
    let tests = ["darkriscv-selftest", "darkriscv-application", "picorv32-selftest", "picorv32-application"];
    assert_eq!(bench.runs_of("tests"), tests.map(|test| format!("{test}.test.gz")));
    for runs in ["stuckat", "baseline"].map(|program| bench.runs_of(program)) {
        let count = |words: &str| runs.iter().filter(|run| run.contains(words)).count();
        assert_eq!([".test.gz --init x --liberty", ".test.gz --init 0 --liberty", "case.bench"].map(count), [4; 3]);
    }
}
