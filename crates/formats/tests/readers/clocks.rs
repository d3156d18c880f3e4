//! Clock trees, the choice of the main clock, and each way of clocking storage.

use stuckat_formats::{ClockSource, ObstacleKind, ReadOptions, Source, parse_blif};
use stuckat_netlist::{Circuit, Fault};

use crate::support::{assert_refused, clocked, clocked_module, names, respond, respond_with, sites};
use crate::targets::LIBRARY;

fn clock_sites(circuit: &Circuit) -> String {
    let circuit = circuit.with_clock_faults();
    let faults: Vec<Fault> = circuit.all_faults().into_iter().filter(|it| circuit.is_clock_line(it.line)).collect();
    sites(&circuit, &faults)
}

#[test]
fn one_clock_has_its_tree_apart_with_the_faults_that_are_counted() {
    for (body, wanted) in [
        ("BUF b(.A(c), .Y(k)); DFF r(.CK(k), .D(d), .Q(y));", "b/A b/Y c r/CK"),
        ("not (n, c); dff r(n, p, d), s(n, y, p);", "c n n->p n->y"),
        ("dff r(c, p, d); or (y, p, c);", "c"),
        ("DFF r(.CK(~c), .D(d), .Q(y));", "c line2 r/CK"),
        ("BUF b(.A(c), .Y(y)); SYNC2 r(.CK(y), .D(d));", "b/A b/Y c r/CK"),
    ] {
        let loaded = clocked_module("input c, d, output y", body, &ReadOptions::default()).unwrap();
        assert!(loaded.circuit.clocking().is_none(), "{body}");
        assert_eq!(clock_sites(&loaded.circuit), wanted);
        assert_eq!(loaded.clock.unwrap().faults, 2 * wanted.split(' ').count(), "{body}");
        assert_eq!(loaded.circuit.with_clock_tree().all_faults(), loaded.circuit.all_faults(), "{body}");
    }
}

#[test]
fn a_fault_in_the_tree_stops_what_is_behind_it_and_shows_in_logic_that_reads_it() {
    let body = "BUF b(.A(c), .Y(k)); DFF r(.CK(k), .D(d), .Q(p)), s(.CK(c), .D(d), .Q(q)); buf (y, k);";
    let circuit = clocked("input c, d, output p, q, y", body);
    assert_eq!(respond_with(&circuit, "", "1 0"), "000 110");
    assert_eq!(respond_with(&circuit, "b/A /1", "1 0"), "001 011");
    assert_eq!(respond_with(&circuit, "s/CK /0", "1 0"), "000 100");
}

#[test]
fn a_reset_needs_waves_only_if_storage_or_the_clock_reaches_it() {
    let read = |reset| {
        let body = format!("DFF a(.CK(c), .D(d), .Q(p)); DFFR r(.CK(c), .D(d), .RN({reset}), .Q(y));");
        let loaded = clocked_module("input c, d, e, f, output y", &body, &ReadOptions::default()).unwrap();
        (loaded.circuit.needs_waves(), names(&loaded.circuit, &loaded.asynchronous_inputs))
    };
    assert_eq!(read("e & f"), (false, "e f".to_owned()));
    assert_eq!(read("p | f"), (true, "f".to_owned()));
    assert_eq!(read("~c"), (true, String::new()));
    // It is set by each edge, and clears itself at once. That pulse clocks the second.
    let body = "DFFR r(.CK(c), .D(d), .RN(~p), .Q(p)); DFF t(.CK(p), .D(~y), .Q(y));";
    assert_eq!(respond_with(&clocked("input c, d, output p, y", body), "", "1 0 1 0"), "00 01 01 00");
}

#[test]
fn both_edges_derived_clocks_and_other_clocks() {
    let edges = clocked("input c, d, output p, q", "DFF r(.CK(c), .D(d), .Q(p)), f(.CK(~c), .D(p), .Q(q));");
    assert_eq!(respond(&edges, "1 0 0"), "xx 11 00");
    let ripple = clocked("input c, d, output q, p", "dff low(c, p, p ^ d), high(~p, q, ~q);");
    assert_eq!(respond_with(&ripple, "", "1 1 0 1 1 1"), "00 01 10 10 11 00");
    // The second clock is a column, and its edge takes the data from before the step.
    let two = clocked("input c, k, d, output y", "dff a(c, p, d), b(c, q, p), e(k, y, d);");
    assert_eq!(names(&two, two.inputs()), "k d");
    assert_eq!(respond(&two, "01 10 10 00 11"), "x 1 1 1 0");
    assert_eq!(clock_sites(&two), "c c->p c->q k");
    let stopped = clocked("input c, d, output p, q, r", "dff a(c, p, d), b(1'b0, q, d); DFF e(.D(d), .Q(r));");
    assert_eq!(respond_with(&stopped, "", "1 1"), "000 10x");
}

#[test]
fn the_main_clock_idles_high_only_if_every_flip_flop_takes_its_falling_edge() {
    let idles_high = |body| clocked("input c, d, output y", body).clock_idles_high();
    assert!(idles_high("dff a(~c, p, d); LATCH l(.G(c), .D(p), .Q(y));"));
    assert!(!idles_high("dff a(~c, p, d), b(c, y, p);"));
    assert!(!idles_high("GATE g(.CK(c), .E(d), .T(d), .Y(k)); dff a(~k, y, d);"));
    assert!(!idles_high("LATCH l(.G(~c), .D(d), .Q(y));"));
}

#[test]
fn a_tie_or_no_clock_input_asks_for_the_clock_unless_all_storage_is_cut() {
    let ports = "input c, k, d, output y";
    for (body, line, cause, kind) in [
        ("dff a(c, p, d), b(k, y, p);", 1, "the clocks `c`, `k` drive equally many", ObstacleKind::SeveralClocks),
        ("dff a(c & k, y, d);", 2, "instance `a`: no input reaches its clock", ObstacleKind::NoClock),
    ] {
        let read = |options: ReadOptions| clocked_module(ports, body, &options);
        assert_refused(read(ReadOptions::default()), line, cause);
        assert_refused(read(ReadOptions::default()), line, "with --clock NAME");
        assert_eq!(read(ReadOptions::default()).unwrap_err().obstacles[0].kind, kind);
        assert_refused(read(ReadOptions::default().clock("z")), None, "there is no input `z`");
        for (options, inputs) in
            [(ReadOptions::default().clock("k"), "c d"), (ReadOptions::default().for_full_scan(true), "c k d")]
        {
            let circuit = read(options).unwrap().circuit;
            assert_eq!(names(&circuit, circuit.inputs()), inputs);
        }
    }
}

#[test]
fn each_clock_is_listed_with_what_it_drives() {
    let body = "GATE g(.CK(c), .E(d), .T(d), .Y(n)); dff a(n, p, d), b(~n, q, d), e(k, r, d), f(p, s, d), h(1'b1, t, d);\n\
                LATCH l(.G(n), .D(d), .Q(y));";
    let loaded = clocked_module("input k, c, d, output y", body, &ReadOptions::default()).unwrap();
    let domains = loaded.clock_domains.iter();
    let found: Vec<_> = domains
        .map(|it| (&*it.name, it.source, [it.rising_flip_flops, it.falling_flip_flops, it.latches, it.clock_gates]))
        .collect();
    let wanted = [
        ("c", ClockSource::Main, [1, 1, 1, 1]),
        ("k", ClockSource::Input, [1, 0, 0, 0]),
        ("p", ClockSource::Derived, [1, 0, 0, 0]),
        ("1'b1", ClockSource::Constant, [1, 0, 0, 0]),
    ];
    assert_eq!(found, wanted);
    assert_eq!(clock_sites(&loaded.circuit), "b/CK c g/CK g/Y k l/G n->b/CK n->p");
}

#[test]
fn a_latch_follows_its_set_and_reset_as_the_library_says() {
    // The columns are G, D, R and S.
    let vectors = "1100 0000 0010 0001 0011 0000 x000 1000 x000";
    for (cell, wanted) in [
        ("LATCH_LL", "10 10 01 10 00 01 01 01 01"),
        ("LATCH_HL", "10 10 01 10 10 10 xx 01 01"),
        ("LATCH_NN", "10 10 01 10 10 10 xx 01 01"),
        ("LATCH_XX", "10 10 01 10 xx xx xx 01 01"),
    ] {
        let body = format!("{cell} l(.G(g), .D(d), .R(r), .S(s), .Q(q), .QN(n));");
        let loaded = clocked_module("input c, g, d, r, s, output q, n", &body, &ReadOptions::default().clock("c"));
        assert_eq!(respond(&loaded.unwrap().circuit, vectors), wanted, "{cell}");
    }
}

#[test]
fn latches_of_yosys_and_of_blif_and_loops_through_them() {
    let yosys = clocked("input c, d, output p, q", "\\$_DLATCH_N_ m(c, d, p); \\$_DLATCH_P_ s(c, p, q);");
    assert_eq!(respond(&yosys, "1 0 0"), "1x 01 00");
    let blif = |text| parse_blif(&Source::new("t.blif", text), &LIBRARY, &ReadOptions::default());
    let toggle = blif(".inputs c\n.outputs q\n.names q d\n0 1\n.latch d p al c 0\n.latch p q ah c 0").unwrap();
    assert_eq!(toggle.circuit.latch_count(), 2);
    assert_eq!(respond(&toggle.circuit, "  "), "0 1 0");
    // A flip-flop with no clock is on the main one, which here is no port.
    let implied = blif(".inputs d\n.outputs q\n.latch d p 0\n.latch d q re p 0").unwrap();
    assert_eq!(respond(&implied.circuit, "0 1 0"), "0 0 1");
    let declared =
        blif(".inputs d\n.clock c k\n.outputs q\n.latch d p re c\n.latch p r re c\n.latch r q re k").unwrap();
    assert_eq!(names(&declared.circuit, declared.circuit.inputs()), "d k");
    assert_refused(blif(".inputs d c\n.outputs q\n.latch d q as c"), 3, "asynchronous latch");
}

#[test]
fn cells_with_several_bits() {
    let bus = clocked("input c, input [1:0] d, output [1:0] q, output n", "BUS2 r(.CK(c), .D(d), .Q(q), .LOW(n));");
    assert_eq!(respond(&bus, "10 01 00"), "xxx 101 010");
    assert_eq!(names(&bus, bus.flip_flops()), "r[0] r[1]");
    assert_eq!(respond_with(&bus, "r/D[1] /0", "11 00"), "001 010");
    let bundle = clocked("input c, a, b, output p, q", "BUNDLE2 l(.G(c), .D0(a), .D1(b), .Q0(p), .Q1(q));");
    assert_eq!(respond(&bundle, "10 01 00"), "xx 11 00");
    assert_eq!(respond(&clocked("input c, d, output q", "SYNC2 s(.CK(c), .D(d), .Q(q));"), "1 0 0 0"), "x x 1 0");
    let narrow = clocked_module("input c, d, output q", "BUS2 r(.CK(c), .D(d), .LOW(q));", &ReadOptions::default());
    assert_refused(narrow, 2, "port `D` is 2 wide");
}

#[test]
fn a_slave_shows_its_master_while_its_own_clock_is_active() {
    let with_slave_clock = |clock| {
        let body = format!("MASTER_SLAVE r(.CK(c), .SK({clock}), .D(d), .Q(q));");
        let loaded = clocked_module("input c, k, d, output q", &body, &ReadOptions::default().clock("c"));
        respond(&loaded.unwrap().circuit, "01 00 10 00")
    };
    assert_eq!(
        [with_slave_clock("c"), with_slave_clock("~c"), with_slave_clock("k")],
        ["x 1 0 0", "x 1 0 0", "x x 0 0"]
    );
}
