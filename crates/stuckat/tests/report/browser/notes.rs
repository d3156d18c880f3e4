//! What the first screen says beside the coverage.

use serde_json::{Value, json};

use super::names;
use super::visitor::Visitor;
use crate::with_example;

#[track_caller]
fn assert_beside_coverage(sight: &Value, note: &str, words: &str) {
    assert!(sight[note].as_str().unwrap().contains(words), "{}", sight[note]);
    for part in [".figures b", note] {
        assert!(sight["onScreen"].as_array().unwrap().contains(&json!(part)), "{part} is off the screen");
    }
}

#[test]
fn flip_flops_that_stay_x_are_given_as_the_cause_and_can_be_searched() {
    let folder = with_example();
    let toggle = |number| format!("OUTPUT(q{number})\nq{number} = DFF(d{number})\nd{number} = XOR(a, q{number})\n");
    let toggles: String = (0..300).rev().map(toggle).collect();
    folder.write("c.bench", format!("INPUT(a)\nOUTPUT(known)\nknown = DFF(a)\n{toggles}"));
    folder.expect(0, "sim c.bench --random 20 --html page.html");
    let Some(mut user) = Visitor::new(&folder) else { return };
    for (width, height) in [(375, 667), (1200, 900)] {
        user.resize(width, height);
        let sight = user.look();
        assert_beside_coverage(&sight, "#warning", "300 of 301 flip-flops never left X");
        assert_beside_coverage(&sight, "#warning", "--init-undeclared 0");
        for advice in [&sight["reasons"][3][3], &sight["reasons"][4][3]] {
            assert!(advice.as_str().unwrap().starts_with("First bring the flip-flops out of X"), "{advice}");
        }
    }

    user.click("#warning a");
    assert!(user.look()["onScreen"].as_array().unwrap().contains(&json!("#unknown-count")));
    user.type_in("#unknown-search", "q27");
    user.reload();
    let found = user.look();
    assert_eq!(found["#unknown-count"], "11 of 300");
    assert_eq!(names(&found["unknown"])[..2], ["q27", "q279"]);

    folder.expect(0, "sim c.bench --random 1 --init 0 --html known.html");
    user.open("known.html");
    let known = user.look();
    assert!(known["#warning"].is_null() && known["reasons"][3][3].as_str().unwrap().starts_with("Add vectors"));
}

#[test]
fn clock_faults_are_said_to_be_left_out() {
    let folder = with_example();
    let netlist =
        r"module m (\<b>clk , a, y); input \<b>clk , a; output y; \$_DFF_P_ r (.C(\<b>clk ), .D(a), .Q(y)); endmodule";
    folder.write("m.v", netlist);
    let count = &folder.json("sim m.v --random 9 --html page.html")["clock_faults"];
    let Some(mut user) = Visitor::new(&folder) else { return };
    let words = format!("Clock faults are left out of every figure: {count} uncollapsed faults on <b>clk,");
    assert_beside_coverage(&user.look(), "#clock", &words);

    folder.expect(0, "sim m.v --random 9 --no-collapse --clock-faults --html all.html");
    user.open("all.html");
    assert_beside_coverage(&user.look(), "#clock", &format!("The figures include {count} clock faults."));

    folder.expect(0, "sim c.bench --random 9 --html implied.html");
    user.open("implied.html");
    assert_beside_coverage(&user.look(), "#clock", "Clock faults are left out");

    folder.write("gate.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    folder.expect(0, "sim gate.bench --random 9 --html gate.html");
    user.open("gate.html");
    let sight = user.look();
    assert!(sight["#clock"].is_null() && sight["#stopped"].is_null());
}

#[test]
fn the_page_of_atpg_says_why_it_stopped() {
    let folder = with_example();
    folder.write("easy.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    // The flip-flop never leaves X, so the search cannot finish.
    folder.write("hard.bench", "INPUT(a)\nOUTPUT(y)\nq = DFF(d)\nd = XOR(a, q)\ny = AND(a, q)\n");
    folder.expect(0, "atpg easy.bench --out t --html page.html");
    let Some(mut user) = Visitor::new(&folder) else { return };
    assert_beside_coverage(&user.look(), "#stopped", "stopped because every fault is detected or untestable.");
    for (limit, stop, words) in [
        ("--stall 1", "stalled", "the search stalled. A larger --stall"),
        ("--generations 1", "generations", "generations was reached. More --generations"),
        ("--seconds 0.05 --stall 1000000", "time-limit", "the time limit was reached. More --seconds"),
    ] {
        let line = format!("atpg hard.bench --population 16 --prove-seconds 0 --out t --html {stop}.html {limit}");
        assert_eq!(folder.json(&line)["stopped"], stop);
        user.open(&format!("{stop}.html"));
        assert_beside_coverage(&user.look(), "#stopped", words);
    }
}
