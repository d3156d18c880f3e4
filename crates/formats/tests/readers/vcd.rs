use stuckat_formats::{Input, PatternFile, ReadError, Sampling, read_vcd};

use crate::support::{assert_refused, module, rows};
use crate::targets::CIRCUIT;

const VCD: &str = include_str!("../samples/small.vcd");

fn read(text: &str, sampling: Sampling<'_>) -> Result<PatternFile, ReadError> {
    read_vcd(Input::from_bytes("t.vcd", text)?, &CIRCUIT, sampling)
}

fn vectors(text: &str, sampling: Sampling<'_>) -> String {
    rows(read(text, sampling).unwrap().test.vectors())
}

#[test]
fn values_are_those_just_before_each_edge() {
    let file = read(VCD, Sampling::default()).unwrap();
    assert_eq!(rows(file.test.vectors()), "110 001 0xx");
    assert_eq!(rows(&file.expected.unwrap()), "xx x1 x1");
    assert_eq!(vectors(&VCD.replacen("0!", "1!", 1), Sampling::default()), "001 0xx");
}

#[test]
fn the_circuit_itself_says_which_clock_and_edge_count() {
    let falling = module("input tick, en, input [1:0] d, output y", "not (n, tick); dff f(n, y, en);").unwrap().circuit;
    let input = Input::from_bytes("t.vcd", VCD.replace("clk", "tick")).unwrap();
    assert_eq!(rows(read_vcd(input, &falling, Sampling::default()).unwrap().test.vectors()), "101 0xx");
}

#[test]
fn a_period_may_stand_in_for_the_clock() {
    let every = |period, offset| Sampling { period: Some(period), offset, ..Sampling::default() };
    assert_eq!(vectors(VCD, every("10", None)), "101 0xx");
    assert_eq!(vectors(VCD, every("0.01us", Some("2ns"))), "110 001 0xx");
    assert_eq!(vectors(VCD, every("2", Some("0"))), "110 110 101 101 101 001 001 0xx 0xx 0xx 0xx 0xx");
    assert_refused(read(VCD, every("1.5ns", None)), None, "not a whole number of the file's time unit (1ns)");
    assert_refused(read(VCD, every("0", None)), None, "above 0");
    assert_refused(read(&format!("{VCD}#18000000000000000000"), every("1", None)), 38, "limit");
}

#[test]
fn a_bus_is_matched_however_it_is_declared() {
    for (declaration, wanted) in [("d[1:0]", "110"), ("d", "110"), ("\\d [1:0]", "110"), ("d [0:1]", "101")] {
        assert!(vectors(&VCD.replace("d [1:0]", declaration), Sampling::default()).starts_with(wanted));
    }
    let bits = VCD.replace("2 # d [1:0]", "1 # d [0] $end $var wire 1 ( \\d[1]").replace("b10 #", "0# 1(");
    assert_eq!(vectors(&bits, Sampling::default()), "110 011 01x");
}

#[test]
fn a_bus_that_is_recorded_bit_by_bit_is_not_a_single_bit() {
    let text = VCD.replace("\" en ", "\" en [0] $end $var wire 1 ( en [1] ");
    assert_refused(read(&text, Sampling::default()), None, "no variable for input `en`");
}

#[test]
fn only_a_real_pause_in_the_recording_counts() {
    assert_eq!(vectors(&VCD.replace("#20", "$dumpon $end #20"), Sampling::default()), "110 001 0xx");
    let every = Sampling { period: Some("10"), ..Sampling::default() };
    assert_eq!(vectors(&format!("{VCD}#26 $dumpoff x\" $end #90"), every), "101 0xx");
}

#[test]
fn the_scope_is_found_only_if_one_fits() {
    let (start, end) = (VCD.find("$scope module dut").unwrap(), VCD.find("$upscope").unwrap());
    let twice =
        VCD.replacen("$upscope", &format!("$upscope $end {} $upscope", VCD[start..end].replace("dut", "two")), 1);
    assert_refused(read(&twice, Sampling::default()), None, "several scopes fit the circuit: `tb.dut`, `tb.two`");
    let named = |scope| Sampling { scope: Some(scope), ..Sampling::default() };
    assert_eq!(vectors(&twice, named("tb.two")), "110 001 0xx");
    assert_refused(read(VCD, named("dut")), None, "no scope `dut` with variables; the best are `tb.dut`");
    assert_refused(read(VCD, named("tb")), None, "scope `tb` has no variable for input `en`");
}

#[test]
fn what_the_vectors_cannot_show_is_warned_of() {
    let sampling = Sampling { asynchronous_inputs: &CIRCUIT.inputs()[..1], ..Sampling::default() };
    assert_eq!(read(VCD, sampling).unwrap().warnings.len(), 1);
    let warnings = read(&VCD.replace("#20", "#17 1\" #18 0\" #20").replace(" y ", " z "), sampling).unwrap().warnings;
    assert!(warnings[1].cause.contains("not checked: `y`"));
    assert!(warnings[2].cause.contains("`en` has a level before vector 3"));
}

#[test]
fn errors_give_line_and_cause() {
    for (from, to, line, cause) in [
        ("#20", "#2", Some(34), "expected a later time"),
        ("#20", "?", Some(34), "expected a time or a value"),
        ("b1 #", "b2 #", Some(25), "not made of 0, 1, x and z"),
        ("#20", "$dumpoff $end $dumpon", Some(34), "vectors are missing"),
        ("#20", "$comment", Some(37), "has no `$end`"),
        ("$enddefinitions $end", "", Some(14), "expected a VCD command"),
        ("wire 2", "wire two", Some(7), "width is not a number"),
        ("1!", "0!", None, "`clk` has no active edge"),
        ("clk", "tick", None, "--clock or --period"),
        (" en ", " enable ", None, "no variable for input `en`"),
    ] {
        assert_refused(read(&VCD.replace(from, to), Sampling::default()), line, cause);
    }
}

#[test]
fn words_survive_the_ends_of_buffers() {
    let cycles: String = (3..20_000).map(|n| format!("#{n}0\n0!\nb{:b} #\n#{n}5\n1!\n", n % 4)).collect();
    let wanted: String = (3..20_000).map(|n| format!(" 0{:02b}", n % 4)).collect();
    assert!(vectors(&format!("{VCD}{cycles}"), Sampling::default()) == format!("110 001 0xx{wanted}"));
}
