//! `equiv`, `init-sequence`, `atpg` and `diagnose` on designs with clock gates, latches and bidirectional ports.

use serde_json::Value;

use crate::common::Folder;
use crate::{case, last_response};

const OPTIONS: &str = "--liberty cells.lib --clock clk";

fn design(top: &str) -> String {
    format!("designs.v {OPTIONS} --top {top}")
}

fn comparison(first: &str, second: &str) -> String {
    format!("equiv designs.v designs.v {OPTIONS} --top-a {first} --top-b {second} --threads 1 --seconds 600")
}

fn compare(folder: &Folder, first: &str, second: &str, options: &str) -> Value {
    folder.status_and_json(format!("{} {options}", comparison(first, second)).trim_end()).1
}

#[test]
fn a_design_is_proved_equivalent_to_its_source() {
    let folder = case("clocked");
    for (source, other) in [("source", "gated"), ("modulo", "self_resetting"), ("pad", "gated_pad")] {
        for options in ["", "--after-reset rst_n=0", "--method sat"] {
            assert_eq!(compare(&folder, source, other, options)["verdict"], "equivalent", "{other} {options}");
        }
    }
    let from_any_state = compare(&folder, "gated", "source", "--init any");
    assert_eq!(from_any_state["verdict"], "equivalent");
    // From 3, only one of the two counters goes back to 0 at once.
    assert_eq!(compare(&folder, "modulo", "self_resetting", "--init any")["verdict"], "different");
}

#[test]
fn a_difference_replays_in_sim() {
    let folder = case("clocked");
    for (source, other, vectors) in
        [("source", "wrong_enable", 3), ("gated", "glitching", 2), ("gated_pad", "inverted_pad", 1)]
    {
        for method in ["auto", "sat", "anneal"] {
            let report =
                compare(&folder, source, other, &format!("--method {method} --out found.test --vcd found.vcd"));
            assert_eq!((&report["verdict"], &report["vector"]), (&"different".into(), &vectors.into()), "{other}");
            let [a, b] = [source, other]
                .map(|top| last_response(&folder, &format!("{} --patterns found.test --init 0", design(top))));
            assert!(
                a.chars().zip(b.chars()).any(|values| matches!(values, ('0', '1') | ('1', '0'))),
                "{other}: {a} {b}"
            );
        }
    }
    let waves = folder.read("found.vcd");
    assert!(waves.contains("$var wire 1 \" io $end") && waves.contains("\nz\"\n"), "{waves}");
}

#[test]
fn what_cannot_be_proved_is_undecided_with_its_reason() {
    let folder = case("clocked");
    let ran = folder.run(&comparison("oscillator", "oscillator"));
    assert!(ran.status == 3 && ran.out.contains("can still change after 64 waves"), "{}", ran.out);
    let ran = folder.run(&comparison("pad", "silent_pad"));
    assert!(ran.status == 3 && ran.out.contains("a bus that floats or whose drivers clash"), "{}", ran.out);
}

#[test]
fn a_reset_and_one_clock_initialise_a_gated_design() {
    let (_, report) = case("clocked").status_and_json(&format!("init-sequence {} --threads 1", design("gated")));
    assert_eq!([&report["flip_flops"], &report["known"], &report["vectors"]], [4, 4, 1]);
}

#[test]
fn sim_finds_what_atpg_reports() {
    let folder = case("clocked");
    for top in ["source", "gated", "glitching", "self_resetting", "oscillator", "pad", "gated_pad"] {
        for faults in ["--init 0", "--clock-faults --no-collapse --init 0", "--clock-faults"] {
            let question = format!("{} {faults}", design(top));
            let (_, report) = folder.status_and_json(&format!(
                "atpg {question} --generations 20 --population 64 --threads 1 --out new.test"
            ));
            let (_, graded) = folder.status_and_json(&format!("sim {question} --patterns new.test"));
            assert_eq!(
                [&report["faults"], &report["detected"]],
                [&graded["faults"], &graded["detected"]],
                "{question}"
            );
            assert_eq!(report["stopped"] == "complete", report["unresolved"] == 0, "{question}: {report}");
            assert!(top == "oscillator" || report["coverage"].as_f64().unwrap() > 0.6, "{question}: {report}");
        }
    }
}

#[test]
fn atpg_drives_a_held_inout() {
    let folder = case("clocked");
    let ran = folder
        .run(&format!("atpg {} --hold io=1 --generations 20 --population 64 --out new.test", design("gated_pad")));
    assert_eq!(ran.status, 0, "{}", ran.err);
    let test = folder.read("new.test");
    let rows = test.lines().filter(|line| !line.starts_with('*'));
    let vectors: Vec<_> = rows.map(|row| row.split(' ').nth(1).unwrap()).collect();
    assert!(vectors.len() > 1 && vectors.iter().all(|vector| vector.len() == 3 && vector.starts_with('1')), "{test}");
}

/// The chip's clock gate is always open, so it loads `io` while it drives that itself. A good one ends with 01.
#[test]
fn diagnose_finds_a_stuck_enable_with_and_without_a_dictionary() {
    let folder = case("clocked");
    folder.write("chip.test", "1: 000 00\n2: 101 10\n3: z11 01\n4: z11 10\n");
    folder.write("other.test", "1: 000 00\n2: z01 10\n");
    let question = format!("{} --clock-faults --no-collapse", design("gated_pad"));
    folder.run(&format!("sim {question} --patterns chip.test --dictionary pad.dictionary"));
    let (_, simulated) = folder.status_and_json(&format!("diagnose {question} --responses chip.test"));
    assert_eq!(folder.status_and_json("diagnose --dictionary pad.dictionary --responses chip.test").1, simulated);
    let candidates = simulated["candidates"].as_array().unwrap();
    let best: Vec<_> = candidates.iter().filter(|one| one["rank"] == 1).map(|one| &one["fault"]).collect();
    assert!(simulated["failing_bits"] == 2 && best.contains(&&"g/E /1".into()), "{simulated}");

    let ran = folder.run("diagnose --dictionary pad.dictionary --responses other.test");
    assert!(ran.err.contains("at vector 2, input `io` is z, but 1 in the test"), "{}", ran.err);
}
