//! `sim --prove`, and the proofs of `atpg`, as a user sees them.

use crate::common::Folder;
use crate::with_example;

/// `y` is `a` whatever `b` is, though no line is tied.
const ABSORBED: &str = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nboth = AND(a, b)\ny = OR(a, both)\n";
/// Only `run` at 0 brings `q` out of X.
const TOGGLE: &str = "INPUT(run)\nOUTPUT(q)\nq = DFF(next)\nflipped = NOT(q)\nnext = AND(run, flipped)\n";

fn folder() -> Folder {
    let folder = with_example();
    folder.write("absorbed.bench", ABSORBED);
    folder.write("toggle.bench", TOGGLE);
    folder.write("one.test", "11\n");
    folder.write("reset.test", "0\n1\n");
    folder
}

/// The redundant faults of a status file, each with its status.
fn redundant(folder: &Folder) -> Vec<String> {
    let table = folder.read("faults.tsv");
    let mut rows: Vec<String> =
        table.lines().filter_map(|row| row.strip_suffix("\t\tredundant")).map(str::to_owned).collect();
    rows.sort_unstable();
    rows
}

#[test]
fn sim_proves_what_has_no_test_and_leaves_the_rest_unresolved() {
    let folder = folder();
    let plain = folder.json("sim absorbed.bench --patterns one.test");
    assert_eq!(["faults", "detected", "untestable", "unresolved"].map(|key| &plain[key]), [8, 2, 0, 6]);
    let proved = folder.json("sim absorbed.bench --patterns one.test --prove --status faults.tsv --html page.html");
    assert_eq!(["detected", "untestable", "unresolved"].map(|key| &proved[key]), [2, 2, 4]);
    assert_eq!(redundant(&folder), ["b /1\tundetected", "both /0\tundetected"]);
    assert_eq!([&proved["reasons"]["redundant"], &proved["uncollapsed"]["untestable"]], [2, 4]);
    assert!(folder.read("page.html").contains("proved redundant"));
    folder.expect(2, "sim absorbed.bench --patterns one.test --prove-seconds 5");
}

#[test]
fn a_potential_fault_keeps_its_status_and_gains_the_reason() {
    let folder = folder();
    for command in ["sim toggle.bench --random 50 --prove", "atpg toggle.bench --out new.test"] {
        let report = folder.json(&format!("{command} --status faults.tsv"));
        assert_eq!(["untestable", "unresolved"].map(|key| &report[key]), [1, 0], "{command}");
        assert_eq!(redundant(&folder), ["run /1\tpotential"], "{command}");
    }
}

#[test]
fn atpg_is_complete_once_each_fault_is_settled_and_its_file_checks_the_responses() {
    let folder = folder();
    let report = folder.json("atpg absorbed.bench --out new.test");
    assert_eq!(["detected", "redundant", "unresolved"].map(|key| &report[key]), [6, 2, 0]);
    assert_eq!((&report["stopped"], &report["test_coverage"]), (&"complete".into(), &1.0.into()));
    folder.expect(0, "sim absorbed.bench --patterns new.test");
    folder.write("other.bench", ABSORBED.replace("= OR", "= NOR"));
    folder.expect(1, "sim other.bench --patterns new.test");

    let unproved = folder.json("atpg absorbed.bench --out new.test --prove-seconds 0 --stall 1");
    assert_eq!((&unproved["stopped"], &unproved["unresolved"]), (&"stalled".into(), &2.into()));
}

#[test]
fn a_hold_is_assumed_only_once_the_given_test_obeys_it() {
    let folder = folder();
    let never_reset = folder.json("atpg toggle.bench --out new.test --hold run=1");
    assert_eq!((&never_reset["detected"], &never_reset["untestable"]), (&0.into(), &never_reset["faults"]));
    let reset = folder.json("atpg toggle.bench --out new.test --hold run=1 --patterns reset.test");
    assert_eq!(["untestable", "unresolved"].map(|key| &reset[key]), [1, 0]);

    let graded = folder.json("sim toggle.bench --random 9 --hold run=1 --prove");
    assert_eq!(graded["untestable"], graded["faults"]);
    let after_reset = folder.json("sim toggle.bench --patterns reset.test --hold run=1 --prove");
    assert_eq!(after_reset["untestable"], 1);
    folder.expect(2, "sim toggle.bench --patterns reset.test --hold run=1");

    // With no state, a fault that only the hold hides could have fallen to the vector that breaks it.
    let hidden = folder.json("atpg absorbed.bench --out new.test --hold a=0 --patterns one.test");
    assert_eq!((&hidden["untestable"], &hidden["stopped"]), (&2.into(), &"stalled".into()));
}

#[test]
fn what_only_the_model_of_a_clock_hides_is_not_redundant() {
    let folder = folder();
    // The gate in front of the clock pin leads nowhere under full scan, and `y` is 0 whenever it is observed.
    let gated = "and (g, c, e); \\$_DFF_P_ f (.C(g), .D(a), .Q(y)); not (z, a);";
    let as_data = "and (y, c, a, e); \\$_DFF_P_ f (.C(c), .D(a), .Q(z));";
    for (body, scan) in [(gated, "--full-scan"), (as_data, "--full-scan"), (as_data, "")] {
        folder.write("n.v", format!("module t(input c, a, e, output y, z); {body} endmodule"));
        for command in ["atpg n.v --out new.test", "sim n.v --random 50 --prove"] {
            let report = folder.json(&format!("{command} --clock c {scan}"));
            assert!(report["untestable"] == 0 && report["unresolved"] != 0, "{command} {scan}, {body}: {report}");
        }
    }
}
