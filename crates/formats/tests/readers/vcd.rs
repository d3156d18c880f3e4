use stuckat_formats::{Input, PatternFile, ReadError, ReadOptions, Sampling, Source, parse_blif, read_vcd};
use stuckat_netlist::Circuit;

use crate::support::{assert_refused, bench, module, rows};
use crate::targets::{CIRCUIT, LIBRARY};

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

/// The sample with a second scope `tb.two`, whose declarations are the first one's after an edit.
fn with_second_scope(from: &str, to: &str) -> String {
    let (start, end) = (VCD.find("$scope module dut").unwrap(), VCD.find("$upscope").unwrap());
    let second = VCD[start..end].replace("dut", "two").replace(from, to);
    VCD.replacen("$upscope", &format!("$upscope $end {second} $upscope"), 1)
}

#[test]
fn scopes_that_give_the_same_test_need_no_choice() {
    assert_eq!(vectors(&with_second_scope("", ""), Sampling::default()), "110 001 0xx");
    // Its own copy of `en` has a pulse that no edge sees.
    let copied = with_second_scope("\" en", "( en").replace("1\"", "1\" 1(").replace("#15", "#11 0( #12 1( #13 0( #15");
    assert_eq!(vectors(&copied, Sampling::default()), "110 001 0xx");
    let stopped_clock = with_second_scope("! clk", "( clk").replace("#5", "0( #5 1(");
    for text in [copied.replace("#13 0(", ""), with_second_scope("% q", "$ q"), stopped_clock] {
        assert_refused(read(&text, Sampling::default()), None, "several scopes fit the circuit: `tb.dut`, `tb.two`");
    }
}

#[test]
fn a_scope_may_be_named() {
    let twice = with_second_scope("\" en", "( en").replace("#5", "0( #5");
    let named = |scope| Sampling { scope: Some(scope), ..Sampling::default() };
    assert_eq!(vectors(&twice, named("tb.two")), "010 001 0xx");
    assert_eq!(vectors(&twice, named("TB.Dut")), "110 001 0xx");
    assert_eq!(vectors(&format!("$scope module TOP $end {twice}"), named("tb.two")), "010 001 0xx");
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

/// The first vector of a dump in which the variable `d` holds 1000, and the warnings.
fn first_of_bus(circuit: &Circuit, writer: &str, variable: &str) -> (String, String) {
    let text = format!(
        "$version {writer} $end $scope module t $end $var wire 1 ! clk $end $var wire 4 # {variable} $end \
         $var wire 1 % y $end $enddefinitions $end #0 0! b1000 # #1 1!\n"
    );
    let file = read_vcd(Input::from_bytes("t.vcd", text).unwrap(), circuit, Sampling::default()).unwrap();
    (rows(file.test.vectors()), file.warnings.iter().map(|warning| warning.cause.clone()).collect())
}

#[test]
fn a_declared_bus_is_matched_from_left_to_right() {
    for range in ["[3:0]", "[0:3]", "[7:4]", "[1:4]", "[1:-2]"] {
        let circuit = module(&format!("input clk, input {range} d, output y"), "dff f(clk, y, ^d);").unwrap().circuit;
        for (writer, variable) in [("Yosys", "d"), ("GHDL", "d[0:3]"), ("GHDL", "d[4:1]"), ("X", &format!("d {range}"))]
        {
            assert_eq!(first_of_bus(&circuit, writer, variable), ("1000".into(), String::new()), "{range} {variable}");
        }
    }
    let circuit = module("input clk, input [3:0] d, output y", "dff f(clk, y, ^d);").unwrap().circuit;
    let (vector, warning) = first_of_bus(&circuit, "Icarus", "d [0:3]");
    assert_eq!(vector, "1000");
    assert!(warning.contains("`d` is [3:0] in the netlist and [0:3] in the dump"), "{warning}");
}

#[test]
fn a_list_of_bits_is_no_declaration() {
    let listed = module("input clk, \\d[0] , \\d[1] , \\d[2] , \\d[3] , output y", "dff f(clk, y, \\d[0] );").unwrap();
    for (variable, wanted) in [("d", "0001"), ("d [3:0]", "0001"), ("d [0:3]", "1000")] {
        assert_eq!(first_of_bus(&listed.circuit, "Icarus", variable), (wanted.into(), String::new()), "{variable}");
    }
    for bits in ["d[0] d[1] d[2] d[3]", "d[4] d[5] d[6] d[7]", "d[3] d[2] d[1] d[0]"] {
        let text = format!("# Generated by Yosys\n.model t\n.inputs clk {bits}\n.outputs y\n.latch y y re clk 0\n");
        let blif = parse_blif(&Source::new("t.blif", text), &LIBRARY, &ReadOptions::default()).unwrap();
        assert_eq!(first_of_bus(&blif.circuit, "Yosys", "d").0, "0001", "{bits}");
    }
}

#[test]
fn a_clock_that_leaves_x_has_an_edge_only_in_verilog() {
    for (writer, start, wanted) in [
        ("Icarus Verilog", "x!", "110 001 0xx"),
        ("GHDL v0", "U!", "001 0xx"),
        ("GHDL v0", "x!", "001 0xx"),
        ("GHDL v0", "L!", "110 001 0xx"),
        ("Yosys", "bx !", "001 0xx"),
        ("ModelSim", "U!", "001 0xx"),
    ] {
        let text = format!("$version {writer} $end {}", VCD.replacen("0!", start, 1));
        assert_eq!(vectors(&text, Sampling::default()), wanted, "{writer} {start}");
    }
}

#[test]
fn case_is_ignored_where_that_is_not_ambiguous() {
    let upper = VCD.replace(" en ", " EN ").replace(" d ", " D ");
    assert_eq!(vectors(&upper, Sampling::default()), "110 001 0xx");
    let two_variables = upper.replace("1 % q", "1 % En");
    assert_refused(read(&two_variables, Sampling::default()), None, "no variable for input `en`");
    let two_ports = bench("INPUT(en)\nINPUT(EN)\nOUTPUT(y)\ny = AND(en, EN)");
    let input = Input::from_bytes("t.vcd", VCD).unwrap();
    assert_refused(read_vcd(input, &two_ports, Sampling::default()), None, "no variable for input `EN`");
    // In Verilog, `Q` is some other signal than the output `q`.
    assert_eq!(rows(&read(&VCD.replace(" q ", " Q "), Sampling::default()).unwrap().expected.unwrap()), "xx xx xx");
}

#[test]
fn a_broken_declaration_matters_only_for_a_port() {
    for broken in ["& level", "real wide & level", "real -1 & level [3:0]", ""] {
        let file = read(&VCD.replace("real 1 & level", broken), Sampling::default()).unwrap();
        assert_eq!(rows(file.test.vectors()), "110 001 0xx");
        assert_eq!(file.warnings[0].line, Some(10), "{broken}");
    }
    assert_refused(read(&VCD.replace("wire 1 % q", "% q"), Sampling::default()), 9, "incomplete");
    assert_refused(read(&VCD.replace("wire 2 # d [1:0]", "# d[1:0]"), Sampling::default()), 7, "incomplete");
}

#[test]
fn a_dump_that_was_cut_short_is_warned_of() {
    let last_warning = |text: String| read(&text, Sampling::default()).unwrap().warnings.pop().unwrap().cause;
    for (end, cause) in [
        ("$comment Dump file limit (9 bytes) exceeded. $end\n", "cut short at time 25 by its size limit"),
        ("#30 $dumpoff x! $end #90\n", "cut short at time 30 by `$dumpoff`"),
        ("#30", "its last line has no end"),
        ("$comment no limit to the speed $end\n", "is taken as its clock"),
    ] {
        let warning = last_warning(format!("$version Icarus $end {VCD}{end}"));
        assert!(warning.contains(cause), "{warning}");
    }
}
