//! Tri-state drivers, nets with several drivers, and `inout` ports.

use stuckat_formats::ReadOptions;

use crate::support::{assert_refused, clocked, clocked_module, respond, respond_with, sites};

const PORTS: &str = "input a, e, b, f, output y";

#[test]
fn every_kind_of_tri_state_driver_resolves_alike() {
    let inner = "endmodule module s(input a, e, output y);";
    for body in [
        "TBUF s(.A(a), .E(e), .Y(y)), t(.A(b), .E(f), .Y(y));",
        "\\$_TBUF_ s(a, e, y), t(b, f, y);",
        "bufif1 (y, a, e); notif0 (y, ~b, ~f);",
        "assign y = e ? a : 1'bz; assign y = !f ? 1'bz : b;",
        "wire p = e ? a : 1'bz, q = f ? b : 1'bz; assign y = p, y = q;",
        &format!("s u(a, e, y), v(b, f, y); {inner} bufif1 (y, a, e);"),
        &format!("s u(a, e, y), v(b, f, y); {inner} logic n; assign n = e ? a : 1'bz; assign y = n;"),
    ] {
        let loaded = clocked_module(PORTS, body, &ReadOptions::default()).unwrap();
        let vectors = "1100 0110 0011 1010 1111 1101 111x 110x 1x10 x100 x001";
        assert_eq!(respond(&loaded.circuit, vectors), "1 0 1 x 1 x 1 x x x 0", "{body}");
        assert!(loaded.unknown_constants.is_empty() && loaded.warnings.is_empty(), "{body}");
    }
}

#[test]
fn pulls_strengths_and_wired_logic_decide_between_drivers() {
    // The columns are a, e, b and f.
    let vectors = "0000 0100 1100 1x00 0x10 1110";
    for (body, wanted) in [
        ("bufif1 (y, a, e);", "x 0 1 x x 1"),
        ("bufif1 (y, a, e); pullup (y);", "1 0 1 1 x 1"),
        ("bufif1 (n, a, e); tri0 w = n; buf (y, w);", "0 0 1 x 0 1"),
        ("bufif1 (y, a, e); buf (weak0, weak1) (y, b);", "0 0 1 x x 1"),
        ("bufif1 (weak0, weak1) (y, a, e); pulldown (y);", "0 0 0 0 0 0"),
        ("wire u; tri1 w = e ? a : u; assign y = w;", "1 0 1 1 x 1"),
        ("buf (strong0, highz1) (n, a); tri1 w = n; assign y = w;", "0 0 1 1 0 1"),
        ("buf (y, a); buf (y, b);", "0 0 x x x 1"),
        ("buf (y, a); buf (highz0, strong1) (y, b);", "0 0 1 1 x 1"),
        ("wand w; assign w = a, w = b; assign y = w;", "0 0 0 0 0 1"),
        ("wor w = a; pulldown (w); assign y = w;", "0 0 1 1 0 1"),
        ("wor w; bufif1 (w, a, e); assign w = b; assign y = w;", "0 0 1 x 1 1"),
        ("supply1 w; buf (w, a); assign y = w;", "1 1 1 1 1 1"),
        ("bufif1 (n, a, e); assign y = n & 1'b1; pullup (y);", "x 0 1 x x 1"),
    ] {
        assert_eq!(respond(&clocked(PORTS, body), vectors), wanted, "{body}");
    }
}

#[test]
fn only_drivers_that_never_let_go_are_warned_of() {
    let warnings = |body| clocked_module(PORTS, body, &ReadOptions::default()).unwrap().warnings;
    let found = warnings("buf g(y, a);\nnot h(y, b); bufif1 (y, a, e);");
    assert_eq!(found[0].to_string(), "t.v:3: net `y` has 2 drivers that never let go, and is X where they differ");
    assert_eq!(warnings("buf (y, a); bufif1 (y, b, e); wor w = a; assign w = b;"), []);
}

#[test]
fn a_stuck_output_pin_holds_the_whole_net() {
    let body = "TBUF s(.A(a), .E(e), .Y(p)); assign n = p; BUF t(.A(b), .Y(n)); INV i(.A(n), .Y(y));";
    let circuit = clocked(PORTS, body);
    assert_eq!(sites(&circuit, &circuit.all_faults()), "a b e f i/A i/Y s/A s/E s/Y t/A t/Y y");
    let vectors = "0000 0100 1110 1100";
    assert_eq!(respond_with(&circuit, "", vectors), "1 1 0 x");
    assert_eq!(respond_with(&circuit, "s/Y /1", vectors), "0 0 0 0");
    assert_eq!(respond_with(&circuit, "t/Y /0", vectors), "1 1 1 1");
    assert_eq!(respond_with(&circuit, "s/E /0", vectors), "1 1 0 1");
}

#[test]
fn plain_gates_on_a_bus_have_faults_on_their_branches() {
    let circuit = clocked("input a, b, e, output y", "bufif1 (y, a, e); bufif0 (y, b, e);");
    assert_eq!(sites(&circuit, &circuit.all_faults()), "a b e e->y e->y(2) y");
    assert_eq!(respond_with(&circuit, "e->y(2) /0", "101 111 100"), "x 1 0");
}

#[test]
fn the_test_is_one_more_driver_of_an_inout() {
    for body in ["PAD p(.A(a), .E(e), .P(io), .Y(y));", "wire n = e ? a : 1'bz; assign io = n; buf (y, io);"] {
        let circuit = clocked("input a, inout io, input e, output y", body);
        let [inout] = circuit.inouts() else { panic!("{body}") };
        assert_eq!((inout.input, inout.release, inout.output, circuit.input_name(1)), (1, 3, 0, "io"));
        // The columns are a, the test's value, e, and whether the test lets go.
        let vectors = "0100 1011 0001 1110 0110";
        assert_eq!(respond(&circuit, vectors), "11 11 xx 11 xx", "{body}");
        assert_eq!(respond_with(&circuit, "io /0", vectors), "00 00 00 00 00", "{body}");
    }
    assert!(clocked("input a, inout i, o", "not (o, i);").inouts().is_empty());
}

#[test]
fn what_cannot_be_resolved_is_refused() {
    let refused = |body, cause| assert_refused(clocked_module(PORTS, body, &ReadOptions::default()), 2, cause);
    refused("bufif1 (a, b, e); buf (y, a);", "net `a` has two drivers, and one is an input");
    refused("trireg t; bufif1 (t, a, e); buf (y, t);", "`t` is a `trireg` that can float");
    refused("bufif1 (y, n, e); bufif0 (y, a, e); not (n, y);", "combinational loop");
}
