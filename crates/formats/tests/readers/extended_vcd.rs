use stuckat_formats::{Input, PatternFile, ReadError, Sampling, read_test};
use stuckat_netlist::Circuit;

use crate::built::with_inouts;
use crate::support::{assert_refused, rows};
use crate::targets::CIRCUIT;

const EVCD: &str = include_str!("../samples/small.evcd");

fn read(text: &str, circuit: &Circuit, period: Option<&str>) -> Result<PatternFile, ReadError> {
    read_test(Input::from_bytes("t.evcd", text)?, circuit, Sampling { period, ..Sampling::default() })
}

fn vectors_and_responses(file: PatternFile) -> [String; 2] {
    [rows(file.test.vectors()), rows(&file.expected.unwrap())]
}

#[test]
fn the_fixture_gives_the_inputs_and_the_design_the_responses() {
    assert_eq!(vectors_and_responses(read(EVCD, &CIRCUIT, None).unwrap()), ["110 001 0xx", "xx x1 01"]);
    for (declaration, first) in [("2 <2 d [1:0]", "110"), ("2 <2 d", "110"), ("[0:1] <2 d", "101")] {
        let file = read(&EVCD.replace("[1:0] <2 d", declaration), &CIRCUIT, None).unwrap();
        assert!(rows(file.test.vectors()).starts_with(first), "{declaration}");
    }
}

#[test]
fn a_period_goes_on_until_the_file_is_closed() {
    assert_eq!(rows(read(EVCD, &CIRCUIT, Some("10")).unwrap().test.vectors()), "101 0xx 0xx 0xx");
}

#[test]
fn every_state_has_its_meaning_on_each_kind_of_port() {
    // An input's value; what the test drives on an inout, and its release; what is expected there, and of an output.
    for (states, [input, driven, release, net, output]) in [
        ("Dd", ['0', '0', '0', 'x', 'x']),
        ("Uu", ['1', '1', '0', 'x', 'x']),
        ("N?", ['x', 'x', '0', 'x', 'x']),
        ("Ll", ['0', '0', '1', '0', '0']),
        ("Hh", ['1', '0', '1', '1', '1']),
        ("XZTFf", ['x', '0', '1', 'x', 'x']),
        ("0", ['0', '0', '0', '0', '0']),
        ("1", ['1', '1', '0', '1', '1']),
        ("A", ['x', '0', '0', 'x', '1']),
        ("a", ['x', '0', '0', 'x', 'x']),
        ("B", ['x', '1', '0', 'x', '0']),
        ("b", ['x', '1', '0', 'x', 'x']),
        ("C", ['x', 'x', '0', 'x', '0']),
        ("c", ['x', 'x', '0', 'x', '1']),
    ] {
        for state in states.chars() {
            let text = format!(
                "$scope module t $end $var port 1 <0 clk $end $var port 1 <1 a $end $var port [1:0] <2 io $end \
                 $var port 1 <3 b $end $var port 1 <4 y $end $enddefinitions $end \
                 #0 pD 6 0 <0 p{state} 6 6 <1 p{state}U 60 66 <2 pD 6 0 <3 p{state} 6 6 <4 #1 pU 0 6 <0\n"
            );
            let file = read(&text, &with_inouts(), None).unwrap();
            assert!(file.warnings.is_empty() && !file.has_unknown_drivers);
            let wanted = [format!("{input}{driven}10{release}0"), format!("{net}x{output}")];
            assert_eq!(vectors_and_responses(file), wanted, "{state}");
        }
    }
}

#[test]
fn errors_give_line_and_cause() {
    for (from, to, line, cause) in [
        ("pDU 60 06", "pU 0 6", 21, "for each of its bits"),
        ("pd 6 0", "pq 6 0", 25, "a state such as D, U, L or H"),
        ("pd 6 0", "pd 6", 25, "expected a strength from 0 to 7, but found `<1`"),
        ("0 6 <0\n$vcdclose #40 $end", "0", 33, "ends in the middle of a value"),
        ("#20", "$dumpportsoff $end $dumpportson", 30, "vectors are missing"),
        ("[1:0] <2", "[1:] <2", 6, "width is not a number"),
    ] {
        assert_refused(read(&EVCD.replace(from, to), &CIRCUIT, None), line, cause);
    }
    let file = read(&EVCD.replace("$vcdclose #40", "#30 $dumpportsoff pX 6 6 <0"), &CIRCUIT, None).unwrap();
    assert!(file.warnings[1].cause.contains("cut short at time 30 by `$dumpportsoff`"));
}
