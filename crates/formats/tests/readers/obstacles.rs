//! A refusal lists every kind of obstacle, and a form that is not read is refused by its cause.

use stuckat_formats::ObstacleKind::{self, *};
use stuckat_formats::{LoadedCircuit, ReadError, ReadOptions, Source, parse_bench, parse_blif};

use crate::support::{assert_refused, module, respond, try_verilog};
use crate::targets::LIBRARY;

/// Each kind of obstacle, with its count and its first line.
fn obstacles(result: Result<LoadedCircuit, ReadError>) -> Vec<(ObstacleKind, usize, usize)> {
    result.unwrap_err().obstacles.iter().map(|it| (it.kind, it.count, it.line.unwrap())).collect()
}

#[test]
fn every_kind_in_a_verilog_file_is_counted() {
    let text = "module two(input d, g, output p, q); \\$_DLATCH_P_ l(g, d, p); \\$_SR_PP_ m(g, d, q); endmodule\n\
        module top(input a, c, k, output y); two u[2:0] (.d(a), .g(c));\n\
        GATE g(.CK(c), .GCK(n));\n\
        dff f1(c, q1, a), f2(c, q2, a), f3(k, q3, a);\n\
        trireg kept; bufif0 (kept, a, c);\n\
        dff f5(q1, q5, a), f6(q2, q6, a);\n\
        bufif0 (y, a, c); TBUF t(.A(a), .E(k), .Y(y)); assign k = c ? a : 1'bz;\n\
        WHAT w1(.A(a), .Y(wc)), w2(.A(a)); dff f7(wc, q7, a);\n\
        always @(posedge c) begin if (a) r <= 1; else case (k) 0: r <= 0; endcase end\n\
        function f; input i; f = i; endfunction initial r = 0;\n\
        nmos (s, a, c);\n\
        INV i(.B(a));\n\
        nand (l1, a, l1); nor (l2, a, l2);\n\
        BROKEN b(.Y(bb));\n\
        buf (h, u.p);\n\
        buf (e a);\n\
        dff f8(1'b1, q8, a); \\$add sum(.A(a));\nendmodule";
    let wanted = [
        (UnsupportedCell, 2, 3),
        (TriState, 1, 5),
        (SeveralDrivers, 1, 7),
        (UnknownCell, 2, 8),
        (Behavioural, 3, 9),
        (Switch, 1, 11),
        (WrongConnection, 1, 12),
        (Loop, 2, 13),
        (Unsupported, 1, 15),
        (Invalid, 1, 16),
        (WordCell, 1, 17),
    ];
    assert_eq!(obstacles(try_verilog(text)), wanted);
}

#[test]
fn so_is_every_kind_in_blif_and_bench_files() {
    let text = ".inputs a c k\n.outputs y\n.latch a p as c\n.latch a q al c\n.latch a r re c\n.latch a s re k\n\
                .subckt what A=a\n.names y\n.names k\n.mlatch\n.names a z\n2 1";
    let blif = parse_blif(&Source::new("t.blif", text), &LIBRARY, &ReadOptions::default());
    let wanted = [(Latch, 1, 3), (UnknownCell, 1, 7), (SeveralDrivers, 1, 9), (Unsupported, 1, 10)];
    assert_eq!(obstacles(blif), [&wanted[..], &[(Invalid, 1, 12)]].concat());

    let text = "INPUT(a)\nOUTPUT(y)\np = FOO(a)\nq = BAR(a)\ny = NOT(y)\ny = NOT(a)\nr = NOT(a, a)\ns = (";
    let wanted = [(UnknownCell, 2, 3), (Loop, 1, 5), (SeveralDrivers, 1, 6), (WrongConnection, 1, 7), (Invalid, 1, 8)];
    assert_eq!(obstacles(parse_bench(&Source::new("t.bench", text))), wanted);
}

#[test]
fn what_icarus_accepts_and_we_do_not_is_refused_by_its_cause() {
    let sized = "module s #(parameter W = 1) (input i, output o); assign o = W; endmodule";
    for (body, cause) in [
        ("tran (y, a);", "switches are not supported"),
        ("wire [1:0][3:0] w;", "`[...][...]` is behavioural"),
        ("wire [1:0] w; assign y = w[a];", "an index or a count that is not constant"),
        ("assign y = a << 1;", "`<<` is behavioural"),
        ("assign y = 1.5 & a;", "real numbers within expressions"),
        ("logic r = a;", "`r = ...` is behavioural"),
        ("bit r;", "SystemVerilog's `bit` statements"),
        ("wire bit [1:0] r;", "types that cannot hold X"),
        ("assign y = top.a;", "hierarchical names"),
        ("INV g(.*);", "connections by `.*`"),
        ("parameter P = 2'b11 + 2'b01; assign y = P;", "`parameter P` is behavioural"),
        (&format!("s #(0) u(a, y); endmodule {sized} module unused;"), "sets the parameters of `s`"),
        (
            &format!("s u(a, y); defparam u.W = 0; endmodule {sized} module unused;"),
            "`defparam` sets its parameter `W`",
        ),
    ] {
        assert_refused(module("input a, c, output y", body), 2, cause);
    }
    assert_refused(module("input a, output y", "`define F(i) i\nassign y = `F(a);"), 3, "macros with arguments");
    assert_refused(module("input a, output y", "`define L `L `L\nassign y = `L;"), 3, "expand past the limit");
}

#[test]
fn rarer_forms_have_the_values_of_icarus() {
    for (body, wanted) in [
        ("assign y = P; localparam [1:0] P = 2;", "0010"),
        ("assign y = w; wire signed [1:0] w = 2;", "1110"),
        ("assign y = -1.5;", "1110"),
        ("wire [131:0] w = 132'd2722258935367507707706996859454145691649; assign y = {w[131:130], w[1:0]};", "1001"),
        ("reg r; wire u; tri1 p = r, q = u & 1'b1, s = u; assign y = {p, q, s};", "0xx1"),
        ("assign (weak0, weak1) y = 4'b0101; assign y = 4'bzz10;", "0110"),
        ("(* init = \"R\" *) wire [3:0] w = 4'd 3; assign y = w;", "0011"),
    ] {
        assert_eq!(respond(&module("input a, output [3:0] y", body).unwrap().circuit, "0"), wanted, "{body}");
    }
}

#[test]
fn a_parameter_that_only_sets_delays_may_be_changed() {
    let text = "module s(input i, output o); parameter D = 1; localparam E = 2 * D; not #E (o, i); endmodule\n\
                module t(input a, output y); s #(.D(3)) u(.i(a), .o(y)); defparam u.D = 4; endmodule";
    assert_eq!(respond(&try_verilog(text).unwrap().circuit, "0 1"), "1 0");
}

#[test]
fn a_constant_that_may_not_be_what_was_meant_is_warned_of() {
    for (constant, wanted, warning) in [
        ("'1", "01", "simulators widen its constant in different ways"),
        ("~1'b0", "01", "simulators widen its constant in different ways"),
        ("6", "10", "loses its leftmost bits"),
        ("-1", "11", ""),
        ("'0", "00", ""),
    ] {
        let inner = "module s(input [1:0] i, output [1:0] o); assign o = i; endmodule";
        let loaded =
            try_verilog(&format!("{inner} module t(input a, output [1:0] y); s u({constant}, y); endmodule")).unwrap();
        assert_eq!(respond(&loaded.circuit, "0"), wanted, "{constant}");
        assert_eq!(loaded.warnings.len(), usize::from(!warning.is_empty()), "{constant}");
        assert!(loaded.warnings.iter().all(|found| found.cause.contains(warning)), "{constant}");
    }
}

#[test]
fn an_input_that_is_declared_as_a_supply_has_no_column() {
    let text = "module s(v, o); input v; supply1 v; output o; buf (o, v); endmodule\n\
                module t(input up, a, input supply0 down, output y, z); s u(up, y); or (z, a, down); endmodule";
    assert_eq!(respond(&try_verilog(text).unwrap().circuit, "0 1"), "10 11");
    let text = "module s(v, o); inout v; supply1 v; output o; not (o, v); endmodule\n\
                module t(input a, output y, z); supply1 up; s u(up, y), w(1'b1, z); endmodule";
    assert_eq!(respond(&try_verilog(text).unwrap().circuit, "0"), "00");
    let shorted = try_verilog(&text.replace("supply1 up", "supply0 up")).unwrap();
    assert_eq!(respond(&shorted.circuit, "0"), "x0");
    assert!(shorted.warnings[0].cause.contains("net `up` has 2 drivers"));
}

#[test]
fn each_constant_x_that_is_read_is_listed_with_its_line() {
    let body = "wire unread = 1'bx, t = 1'bx;\nand (y, a, t);\nassign z = a ? 1'bx : t;\nINV g(.A(1'bx), .Y(w));";
    let loaded = module("input a, output y, z, w", body).unwrap();
    let found: Vec<_> = loaded.unknown_constants.iter().map(|it| (&*it.name, it.line)).collect();
    assert_eq!(found, [("t", 2), ("z", 4), ("1'bx", 5)]);
    assert!(
        loaded.unknown_constants.iter().all(|it| loaded.circuit.driver(it.net) == stuckat_netlist::Driver::Undriven)
    );
}
