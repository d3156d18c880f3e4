//! Netlists whose values could be misread.

use crate::common::has_tools;
use crate::{case, json, responses};

#[test]
fn verilog_has_the_values_that_icarus_gives() {
    for (name, wanted) in [
        ("signed-constant-port", "1110"),
        ("constant-reg", "1"),
        ("default-nettype-tri1", "1"),
        ("port-expression", "1"),
        ("drive-strength", "1"),
        ("init-string", "1"),
        ("sv-fill", "1111"),
    ] {
        let (values, err) = responses(&case(name), "n.v --top t --patterns p.test");
        assert_eq!(values, wanted, "{name}");
        assert!(!err.contains("warning"), "{name}: {err}");
    }
}

#[test]
fn a_well_pin_never_sets_a_level() {
    let folder = case("ground-reads-one");
    let arguments = "n.v --liberty c.lib --patterns p.test";
    assert_eq!(responses(&folder, arguments).0, "00 10");

    let netlist = folder.read("n.v");
    folder.write("n.v", netlist.replace(".B(VGND)", ".B(VPWR)"));
    assert_eq!(responses(&folder, arguments).0, "10 10");
    // With the rails left open, only the names of the wells' pins are left to go by.
    folder.write("n.v", netlist.replace(".VGND(VGND),", "").replace(", .VPWR(VPWR)", ""));
    assert_eq!(responses(&folder, arguments).0, "00 10");
}

#[test]
fn a_mux_in_a_bench_file_keeps_our_order_and_warns_of_abcs() {
    let folder = case("bench-mux");
    let (out, err) = folder.expect_script(1, "stuckat equiv mux.bench mux.blif");
    assert!(out.contains("different"), "{out}");
    assert!(err.contains("warning: mux.bench:5: ") && err.contains("ABC reads MUX(select, if1, if0)"), "{err}");
    folder.write("p.test", "010\n110\n");
    assert_eq!(responses(&folder, "mux.bench --patterns p.test").0, "1 0");
}

#[test]
fn abcs_flip_flops_have_their_start_values() {
    let folder = case("bench-dff1");
    let out = folder.quiet_script("stuckat info a.bench");
    assert!(out.contains("1 flip-flop,") && out.contains("Start       1 flip-flop at 1\n"), "{out}");
    folder.write("b.bench", "INPUT(a)\nOUTPUT(p)\nOUTPUT(q)\nOUTPUT(r)\np = DFF1(a)\nq = dff0(a)\nr = DFF(a)\n");
    folder.write("p.test", "0\n0\n");
    assert_eq!(responses(&folder, "b.bench --patterns p.test").0, "10x 000");
}

#[test]
fn a_library_may_include_files() {
    let folder = case("liberty-include");
    assert_eq!(json(&folder, "info n.v --liberty c.lib")["cells"], 1);

    // A name is taken from the folder of the file that has it, at any level of groups.
    folder.script("mkdir -p lib/pins");
    folder.write("lib/c.lib", "library(l){ cell(X){ include_file (\"pins/all.inc\"); } }");
    folder.write("lib/pins/all.inc", "pin(A,B){direction:input;}\ninclude_file(y.inc);");
    folder.write("lib/pins/y.inc", "pin(Y){direction:output; function:\"A^B\";}");
    folder.write("p.test", "01\n11\n");
    assert_eq!(responses(&folder, "n.v --liberty lib/c.lib --patterns p.test").0, "1 0");

    for (text, cause) in [
        ("\npin(Y {", "y.inc:2: expected `)`"),
        ("include_file(none.inc);", "y.inc:1: cannot include `none.inc`: there is no such file"),
        ("include_file(y.inc);", "pass the limit"),
    ] {
        folder.write("lib/pins/y.inc", text);
        let (_, error) = folder.expect_script(2, "stuckat info n.v --liberty lib/c.lib");
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn blif_that_was_not_synthesised_loads_or_has_advice_that_works() {
    let folder = case("blif-advice");
    folder.script("stuckat info m.blif");
    folder.write("p.test", "1\n0\n0\n");
    let (values, err) = responses(&folder, "m.blif --patterns p.test");
    assert_eq!(values, "x 1 0");
    assert!(err.contains("m.blif:4: the file does not say on which edge"), "{err}");

    if !has_tools("the advice for BLIF", &["yosys"]) {
        return;
    }
    folder.write("p.test", "0111\n1011\n0000\n");
    let write = |value: &str, flag: &str| {
        let ports = "input clk, input [1:0] a, b, output reg [1:0] q";
        folder.write("r.v", format!("module r({ports}); always @(negedge clk) q <= {value}; endmodule"));
        folder.script(&format!("yosys -q -p 'hierarchy -top r; proc; opt_clean; write_blif {flag} r.blif' r.v"));
    };
    write("a[0] ? a ^ b : ~a & b", "-param");
    assert_eq!(json(&folder, "info r.blif")["clock_edge"], "falling");
    assert_eq!(responses(&folder, "r.blif --patterns p.test").0, "xx 10 01");

    write("a + b", "-param");
    let (_, error) = folder.expect_script(2, "stuckat info r.blif");
    folder.script(error.split_once("synthesise it first: ").unwrap().1);
    assert_eq!(json(&folder, "info netlist.v")["flip_flops"], 2);

    write("a + b", "");
    let (_, error) = folder.expect_script(2, "stuckat info r.blif");
    assert!(error.contains("`$add` is not a gate") && error.contains("with `synth` before `write_blif`"), "{error}");
}
