//! STIL tests of a scan chain. Its capture is `q0 = a ^ q1` and `q1 = a & q0`, and its output `y` is `q0 ^ q1`.
//!
//! The first character of scan data is that of `q1`.

use std::fs;

use crate::run::{Printed, files, run_in};

/// Grades the faults with a pattern, and prints the status file.
#[track_caller]
fn grade(pattern: &str, faults: &[&str], options: &str, status: i32) -> Printed {
    let (case, folder) = (files("stil-scan"), tempfile::tempdir().unwrap());
    let definitions = fs::read_to_string(case.join("definitions.stil")).unwrap();
    fs::write(folder.path().join("t.stil"), format!("{definitions}Pattern p {{ {pattern} }}")).unwrap();
    fs::write(folder.path().join("t.faults"), faults.join("\n")).unwrap();
    fs::copy(case.join("chain.v"), folder.path().join("chain.v")).unwrap();
    run_in(
        folder.path(),
        status,
        &format!("stuckat sim chain.v --patterns t.stil --faults t.faults --status - {options}"),
    )
}

/// For each fault, the vector that detects it, or else its status. The file's expected values must all be met.
#[track_caller]
fn detections(pattern: &str, faults: &[&str]) -> Vec<String> {
    let status = grade(pattern, faults, "", 0).output;
    let rows: Vec<Vec<&str>> = status.lines().map(|line| line.split('\t').collect()).collect();
    let outcome = |fault: &&str| {
        let row = rows.iter().find(|row| row[0] == *fault).unwrap_or_else(|| panic!("no `{fault}` in {status}"));
        if row[1] == "detected" { row[2] } else { row[1] }.to_owned()
    };
    faults.iter().map(outcome).collect()
}

const CAPTURE: &str = "Call load { si=11; } Call capture { ck=P; a=1; y=L; } Call load { so=HL; }";

#[test]
fn a_capture_is_seen_when_the_chain_is_unloaded() {
    // With `a` stuck at 0, `q1` captures 0, which the first shift shows.
    assert_eq!(detections(CAPTURE, &["y /1", "a /0", "so /1", "y /0"]), ["3", "4", "5", "undetected"]);
}

#[test]
fn a_capture_with_no_pulse_leaves_the_chain_as_it_was_loaded() {
    let pattern = "Call load { si=10; } Call capture { a=1; y=H; } Call load { so=HL; }";
    assert_eq!(detections(pattern, &["y /0", "so /0", "a /0"]), ["3", "4", "undetected"]);
}

#[test]
fn a_reset_pulse_after_the_strobe_clears_the_chain() {
    let pattern = "Call load { si=01; } Call capture { rst=P; y=H; } Call load { so=LL; }";
    assert_eq!(detections(pattern, &["rst /0", "y /0"]), ["5", "3"]);
}

#[test]
fn a_masked_output_detects_nothing() {
    let pattern = "Call load { si=11; } Call capture { ck=P; a=1; y=X; } Call load { so=XL; }";
    // `q0` captures 1 in place of 0 too, and the second shift shows that.
    assert_eq!(detections(pattern, &["y /1", "so /0", "a /0"]), ["undetected", "undetected", "5"]);
}

#[test]
fn a_wrong_expected_value_fails_the_run() {
    grade(&CAPTURE.replace("so=HL", "so=HH"), &["y /1"], "", 1).says("vector 5");
}

#[test]
fn full_scan_is_refused() {
    grade(CAPTURE, &["y /1"], "--full-scan", 2).says("--full-scan does not work with a STIL file");
}
