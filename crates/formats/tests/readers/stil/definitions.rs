//! Signals and ports, the order of patterns, and what is skipped or refused.

use stuckat_formats::{Input, Sampling, read_test};

use super::{GROUPS, SIGNALS, TIMING, circuit, cycles, read, read_for};
use crate::support::{assert_refused, bench};
use crate::targets;

const TABLE: &str = "Timing { WaveformTable t { Period '1ns'; Waveforms { all { 01H { '0ns' D/U/H; } } } } }";

#[test]
fn the_sample_is_read() {
    let file = targets::read_stil(include_bytes!("../../samples/small.stil"));
    assert_eq!(cycles(file), "101 100 101 010 010 010 / xx x1 x0 xx 11 11");
}

#[test]
fn ranges_and_expressions_keep_their_order() {
    let circuit = bench("INPUT(d[0])\nINPUT(d[1])\nINPUT(d[2])\nOUTPUT(y)\ny = AND(d[0], d[1], d[2])");
    let signals =
        r#"Signals { "d"[2..0] In; y Out; } SignalGroups { all = '"d[0]" + d[1..2]'; ends = 'all - (d[1])'; }"#;
    let pattern = "Pattern p { W t; V { d=001; } V { all=001; } V { ends=10; } V { 'd[2..1]'=01; } V { d[0]=0; } }";
    assert_eq!(cycles(read_for(&circuit, &format!("{signals} {TABLE} {pattern}"))), "100 001 100 110 010");
}

fn with_signals(signals: &str) -> String {
    format!("Signals {{ {signals} }} SignalGroups {{ all = 'b + y'; }} {TABLE} Pattern p {{ W t; V {{ all=1H; }} }}")
}

#[test]
fn signals_and_outputs_with_no_match_get_warnings() {
    let text = with_signals("A In; b In; ck In; y Out; spare In; VDD In; rail Supply; inner Pseudo;");
    let warnings: Vec<_> = read_for(&circuit(), &text).unwrap().warnings.into_iter().map(|w| w.cause).collect();
    let expected = [
        "signals that are no port of the circuit are ignored: `spare`",
        "outputs that the file has no signal for are not observed: `z`",
    ];
    assert_eq!(warnings, expected);
    assert!(read("", "V {}").unwrap().warnings[0].cause.contains("no output is compared"));
}

#[test]
fn every_input_and_the_clock_need_a_signal() {
    let read = |signals| read_for(&circuit(), &with_signals(signals));
    assert_refused(read("b In; clk In; y Out;"), None, "inputs `a`, `ck`; signals that are no port: `clk`");
    assert_refused(read("a Out; b In; ck In; y Out;"), 1, "`a` is Out here, but an input of the circuit");
    assert_refused(read("a In; b In; ck In; y In;"), 1, "`y` is In here, but an output");
    let unnamed = bench("INPUT(b)\nOUTPUT(y)\ny = DFF(b)");
    assert_refused(read_for(&unnamed, &with_signals("b In; ck In; y Out;")), None, "say with --clock");
}

#[test]
fn the_burst_picks_the_patterns() {
    let read = |list: &str| {
        let bursts =
            format!("PatternBurst inner {{ PatList {{ {list} }} }} PatternBurst outer {{ PatList {{ inner; }} }}");
        let patterns = "Pattern p { W t; V { in=00; } } Pattern q { W t; V { in=01; } } Pattern r { W t; V { a=1; } }";
        let exec = "PatternExec { Timing any; PatternBurst outer; }";
        read_for(&circuit(), &format!("{SIGNALS} {GROUPS} {TIMING}\n{bursts} {exec}\n{patterns}"))
    };
    assert_eq!(cycles(read("p; r { }")), "00 1x");
    assert_refused(read("q; p;"), 3, "`p` is out of turn");
    assert_refused(read("p; p;"), 2, "`p` is listed twice");
    assert_refused(read("p; s;"), 2, "the file has no Pattern `s`");
    assert_refused(read("p { Start here; }"), 2, "`Start` is not read");
}

#[test]
fn what_has_no_bearing_on_values_is_skipped() {
    let definitions = r#"UserKeywords Notes Mark; Notes { "}" { x; } } Ann {* " *} Environment e { a { b; } }"#;
    let pattern = "Ann{* } *} \"V\": V { in=01; } Mark 3; IddqTestPoint; BreakPoint; Anna: Vector { a=1; } // }\n";
    assert_eq!(cycles(read(definitions, pattern)), "01 11");
}

#[test]
fn what_is_not_handled_is_refused_with_its_line() {
    for statement in ["Goto start;", "MatchLoop 3 { V {} }", "Stop;", "E a b;", "If (x) { V {} }"] {
        assert_refused(read("", &format!("V {{}}\r\n{statement}")), 4, "is not read as a statement");
    }
    for (definition, cause) in [
        ("Include \"more.stil\";", "`Include` is not read"),
        ("Timing { WaveformTable u { InheritWaveformTable t; } }", "`InheritWaveformTable` is not read"),
        ("SignalGroups other { in = 'b + a'; }", "`in` is defined twice"),
        ("SignalGroups { g = 'a + c'; }", "there is no signal or group `c`"),
        ("SignalGroups { g = 'a[0..99999999]'; }", "past the limit"),
        ("Signals { c In; }", "one Signals block"),
        ("/* never closed", "the comment has no end"),
    ] {
        assert_refused(read(definition, ""), 2, cause);
    }
    assert_refused(read("", "V { a=0; } {"), 3, "expected a name or a keyword, not `{`");
    assert_refused(read("", "Loop 2 { V {}"), 3, "but the file ends");
    assert_refused(read("", ""), None, "the file holds no vectors");
    assert_refused(read_for(&circuit(), &format!("{SIGNALS} Pattern p {{ V {{}} }}")), 1, "no `W` statement");
    let headless = Input::from_bytes("t.stil", SIGNALS).unwrap();
    assert_refused(read_test(headless, &circuit(), Sampling::default()), 1, "begins with `STIL 1.0;`");
}
