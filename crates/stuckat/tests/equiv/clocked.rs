//! `equiv`, `init-sequence`, `atpg` and `diagnose` on designs with clock gates, latches and bidirectional ports.

use serde_json::Value;

use crate::desk::Desk;

const OPTIONS: &str = "--liberty cells.lib --clock clk";

fn design(top: &str) -> String {
    format!("designs.v {OPTIONS} --top {top}")
}

fn comparison(first: &str, second: &str) -> String {
    format!("equiv designs.v designs.v {OPTIONS} --top-a {first} --top-b {second} --threads 1 --seconds 600")
}

fn compare(desk: &Desk, first: &str, second: &str, options: &str) -> Value {
    desk.json(format!("{} {options}", comparison(first, second)).trim_end()).1
}

#[test]
fn a_design_is_proved_equivalent_to_its_source() {
    let desk = Desk::with_case("clocked");
    for (source, other) in [("source", "gated"), ("modulo", "self_resetting"), ("pad", "gated_pad")] {
        for options in ["", "--after-reset rst_n=0", "--method sat"] {
            assert_eq!(compare(&desk, source, other, options)["verdict"], "equivalent", "{other} {options}");
        }
    }
    let from_any_state = compare(&desk, "gated", "source", "--init any");
    assert_eq!(from_any_state["verdict"], "equivalent");
    // From 3, only one of the two counters goes back to 0 at once.
    assert_eq!(compare(&desk, "modulo", "self_resetting", "--init any")["verdict"], "different");
}

#[test]
fn a_difference_replays_in_sim() {
    let desk = Desk::with_case("clocked");
    for (source, other, vectors) in
        [("source", "wrong_enable", 3), ("gated", "glitching", 2), ("gated_pad", "inverted_pad", 1)]
    {
        for method in ["auto", "sat", "anneal"] {
            let report = compare(&desk, source, other, &format!("--method {method} --out found.test --vcd found.vcd"));
            assert_eq!((&report["verdict"], &report["vector"]), (&"different".into(), &vectors.into()), "{other}");
            let [a, b] = [source, other]
                .map(|top| desk.last_response(&format!("{} --patterns found.test --init 0", design(top))));
            assert!(
                a.chars().zip(b.chars()).any(|values| matches!(values, ('0', '1') | ('1', '0'))),
                "{other}: {a} {b}"
            );
        }
    }
    let waves = desk.read("found.vcd");
    assert!(waves.contains("$var wire 1 \" io $end") && waves.contains("\nz\"\n"), "{waves}");
}

#[test]
fn what_cannot_be_proved_is_undecided_with_its_reason() {
    let desk = Desk::with_case("clocked");
    let ran = desk.run(&comparison("oscillator", "oscillator"));
    assert!(ran.status == 3 && ran.out.contains("can still change after 64 waves"), "{}", ran.out);
    let ran = desk.run(&comparison("pad", "silent_pad"));
    assert!(ran.status == 3 && ran.out.contains("a bus that floats or whose drivers clash"), "{}", ran.out);
}

#[test]
fn a_reset_and_one_clock_initialise_a_gated_design() {
    let (_, report) = Desk::with_case("clocked").json(&format!("init-sequence {} --threads 1", design("gated")));
    assert_eq!([&report["flip_flops"], &report["known"], &report["vectors"]], [4, 4, 1]);
}

#[test]
fn sim_finds_what_atpg_reports() {
    let desk = Desk::with_case("clocked");
    for top in ["source", "gated", "glitching", "self_resetting", "oscillator", "pad", "gated_pad"] {
        for faults in ["--init 0", "--clock-faults --no-collapse --init 0", "--clock-faults"] {
            let question = format!("{} {faults}", design(top));
            let (_, report) =
                desk.json(&format!("atpg {question} --generations 20 --population 64 --threads 1 --out new.test"));
            let (_, graded) = desk.json(&format!("sim {question} --patterns new.test"));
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
    let desk = Desk::with_case("clocked");
    let ran =
        desk.run(&format!("atpg {} --hold io=1 --generations 20 --population 64 --out new.test", design("gated_pad")));
    assert_eq!(ran.status, 0, "{}", ran.err);
    let test = desk.read("new.test");
    let rows = test.lines().filter(|line| !line.starts_with('*'));
    let vectors: Vec<_> = rows.map(|row| row.split(' ').nth(1).unwrap()).collect();
    assert!(vectors.len() > 1 && vectors.iter().all(|vector| vector.len() == 3 && vector.starts_with('1')), "{test}");
}

/// The chip's clock gate is always open, so it loads `io` while it drives that itself. A good one ends with 01.
#[test]
fn diagnose_finds_a_stuck_enable_with_and_without_a_dictionary() {
    let desk = Desk::with_case("clocked");
    desk.write("chip.test", "1: 000 00\n2: 101 10\n3: z11 01\n4: z11 10\n");
    desk.write("other.test", "1: 000 00\n2: z01 10\n");
    let question = format!("{} --clock-faults --no-collapse", design("gated_pad"));
    desk.run(&format!("sim {question} --patterns chip.test --dictionary pad.dictionary"));
    let (_, simulated) = desk.json(&format!("diagnose {question} --responses chip.test"));
    assert_eq!(desk.json("diagnose --dictionary pad.dictionary --responses chip.test").1, simulated);
    let candidates = simulated["candidates"].as_array().unwrap();
    let best: Vec<_> = candidates.iter().filter(|one| one["rank"] == 1).map(|one| &one["fault"]).collect();
    assert!(simulated["failing_bits"] == 2 && best.contains(&&"g/E /1".into()), "{simulated}");

    let ran = desk.run("diagnose --dictionary pad.dictionary --responses other.test");
    assert!(ran.err.contains("at vector 2, input `io` is z, but 1 in the test"), "{}", ran.err);
}
