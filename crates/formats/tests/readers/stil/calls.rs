//! Procedures, macros, shifts and loops.

use super::{cycles, read};
use crate::support::assert_refused;

const LOAD: &str = "Procedures { load { W t; C { in=0N; out=XX; } Shift { V { in=#; out=##; } } } }";

#[test]
fn short_scan_inputs_are_padded_at_the_start_and_short_outputs_at_the_end() {
    assert_eq!(cycles(read(LOAD, "Call load { a=11; b=0101; y=HL; z=LLH; }")), "00 01 10 11 / 10 00 x1 xx");
    assert_eq!(cycles(read(LOAD, "Call load { y=HL; } Call load; Call load { a=1; }")), "0x 0x 1x / 1x 0x xx");
}

#[test]
fn the_data_of_a_group_is_dealt_to_its_signals_in_turn() {
    assert_eq!(cycles(read(LOAD, "Call load { in=01 10 11; }")), "01 10 11");
}

#[test]
fn vectors_around_the_shift_take_their_share_of_the_data() {
    let load = "Procedures { load { W t; C { in=00; } V { y=#; } Shift { V { a=#; y=#; } } V { a=#; y=X; } } }";
    assert_eq!(cycles(read(load, "Call load { a=101; y=HLH; }")), "00 10 00 10 / 1x 0x 1x xx");
    assert_eq!(cycles(read(load, "Call load { a=1; y=HLH; }")), "00 00 00 10 / 1x 0x 1x xx");
}

#[test]
fn a_percent_sign_takes_the_same_character_each_time() {
    let twice = "MacroDefs { twice { Loop 2 { V { a=%; b=#; } } } }";
    assert_eq!(cycles(read(twice, "Macro twice { a=1; b=01; }")), "10 11");
}

#[test]
fn a_procedure_starts_afresh_and_gives_its_callers_state_back() {
    let table = "Timing { WaveformTable u { Period '9ns'; Waveforms { in { 01 { '0ns' U/D; } } } } }";
    let definitions = format!("{table} Procedures {{ p {{ W u; V {{ a=1; }} }} }}");
    assert_eq!(cycles(read(&definitions, "V { in=11; y=H; } Call p; V {}")), "11 0x 11 / 1x xx 1x");
}

#[test]
fn a_macro_shares_its_callers_state() {
    let table = "Timing { WaveformTable u { Period '9ns'; Waveforms { in { 01 { '0ns' U/D; } } } } }";
    let definitions = format!("{table} MacroDefs {{ m {{ V {{ a=0; }} W u; }} }}");
    assert_eq!(cycles(read(&definitions, "V { in=11; } Macro m; V {}")), "11 01 10");
}

#[test]
fn a_signal_with_no_character_is_in_its_default_state() {
    let definitions = "SignalGroups { high = 'b' { DefaultState U; } } Procedures { p { W t; V { a=0; } } }";
    assert_eq!(cycles(read(definitions, "V {} V { in=10; } Call p;")), "x1 10 01");
}

#[test]
fn a_fixed_signal_holds_until_its_block_ends() {
    let file = read("Procedures { p { W t; F { b=0; } V { in=##; } } }", "Call p { in=11; } V { in=01; }");
    assert!(file.as_ref().unwrap().warnings[0].cause.contains("that `F` fixes is ignored: `b`"));
    assert_eq!(cycles(file), "10 01");
    assert_eq!(cycles(read("Procedures { p { W t; V { a=0; } } }", "F { b=1; } Call p;")), "01");
}

#[test]
fn loops_and_calls_nest() {
    let definitions = "MacroDefs { inner { V { a=#; } } outer { Loop 2 { Macro inner { a=1; } } V { a=#; } } }";
    let pattern = "C { b=0; } Loop 2 { again: Macro outer { a=0; } Loop 0 { V { b=1; } } }";
    assert_eq!(cycles(read(definitions, pattern)), "10 10 00 10 10 00");
}

#[test]
fn endless_work_is_refused_before_it_starts() {
    assert_refused(read("MacroDefs { m { V {} Macro m; } }", ""), 2, "`m` calls itself");
    assert_refused(read("Procedures { p { Call q; } q { Call p; } }", ""), 2, "no procedure `q` is defined before");
    assert_refused(read("", "V {} Loop 2000000000 { V {} }"), 3, "limit of 2000000000 vectors");
    assert_refused(read("", "Loop 99999999999 { Loop 99999999999 { V {} } }"), 3, "limit of 2000000000 vectors");
    assert_refused(read("", "Loop 99999999999 { }"), 3, "statements for each vector");
    let doubling: String = (1..80).map(|level| format!("m{level} {{ Macro m{0}; Macro m{0}; }} ", level - 1)).collect();
    assert_refused(read(&format!("MacroDefs {{ m0 {{ V {{}} }} {doubling} }}"), "Macro m79;"), 3, "2000000000 vectors");
    let chain: String = (1..300).map(|level| format!("m{level} {{ Macro m{}; }} ", level - 1)).collect();
    assert_refused(read(&format!("MacroDefs {{ m0 {{ }} {chain} }}"), ""), 2, "200 levels");
    assert_refused(read("", &"Loop 1 { ".repeat(300)), 3, "200 levels");
}

#[test]
fn data_that_a_call_cannot_use_is_refused() {
    for (pattern, cause) in [
        ("Macro m { b=1; }", "no `#` or `%` takes the data of `b`"),
        ("Macro m { a=10; }", "`a` is given 2 characters, but only 1 can be used"),
        ("Macro m { a=1; a=0; }", "`a` is given data twice"),
        ("Macro m { in=101; }", "`in` has 2 signals, and the data has 3"),
        ("Macro m { a=#; }", "not read in the data of a call"),
        ("Macro m { a=H; }", "has no `H` for `a`, at the vector on line 2"),
        ("Call m;", "no procedure `m`"),
        ("V { a=#; }", "belong in a procedure or a macro"),
        ("Shift { V {} }", "only in a procedure or a macro"),
    ] {
        assert_refused(read("MacroDefs { m { V { a=#; } } }", pattern), 3, cause);
    }
}
