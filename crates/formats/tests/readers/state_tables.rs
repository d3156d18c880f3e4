//! Cells that a library describes by a state table, and clock gates in each of their forms.

use stuckat_formats::ReadOptions;

use crate::support::{assert_refused, clocked, clocked_module, names, respond, respond_with};

#[test]
fn every_description_of_a_clock_gate_is_one_latch_and_gates_alike() {
    for cell in ["GATE", "GATE_OF_LATCH", "GATE_OF_KIND", "GATE_OF_NODES"] {
        let body = format!("{cell} g(.CK(c), .E(e), .T(t), .Y(k)); DFF r(.CK(k), .D(d), .Q(q));");
        let loaded = clocked_module("input c, e, t, d, output q", &body, &ReadOptions::default()).unwrap();
        let circuit = loaded.circuit;
        assert_eq!((circuit.latch_count(), loaded.clock_domains[0].clock_gates), (1, 1), "{cell}");
        assert_eq!(respond(&circuit, "101 000 010 001 x00 x01 000"), "x 1 1 0 0 0 x", "{cell}");
        assert_eq!(respond_with(&circuit, "g/E /1", "001 000"), "0 1", "{cell}");
        assert_eq!(respond_with(&circuit, "g/CK /0", "101 000"), "0 0", "{cell}");
    }
}

#[test]
fn an_enable_that_changes_while_the_clock_is_high_makes_no_edge() {
    let body = "DFF a(.CK(c), .D(d), .Q(e)); GATE g(.CK(c), .E(e), .T(1'b0), .Y(k)); DFF r(.CK(k), .D(~q), .Q(q));";
    assert_eq!(respond_with(&clocked("input c, d, output q", body), "", "1 0 0 0"), "0 0 1 1");
}

#[test]
fn a_table_with_an_edge_is_a_flip_flop_whose_second_node_is_its_inverse() {
    let circuit = clocked("input c, d, r, s, output q, n", "TABLE_FF f(.CK(c), .D(d), .R(r), .S(s), .Q(q), .QN(n));");
    assert_eq!(names(&circuit, circuit.flip_flops()), "f");
    assert_eq!(respond(&circuit, "100 000 000 001 000 110 111 100"), "xx 10 01 10 10 01 00 01");
}

#[test]
fn an_input_that_decides_a_latch_alone_is_its_reset_and_no_clock() {
    let body = "TABLE_LATCH l(.G(c), .D(d), .R(r), .Q(q));";
    let loaded = clocked_module("input c, d, r, output q", body, &ReadOptions::default()).unwrap();
    assert_eq!(names(&loaded.circuit, &loaded.asynchronous_inputs), "r");
    assert_eq!(respond(&loaded.circuit, "10 00 10 11 10 00"), "x 1 0 0 0 1");
}

#[test]
fn each_input_map_has_a_copy_of_the_table() {
    let circuit = clocked("input c, d, output q", "TABLE_SHIFT s(.C(c), .I(d), .Q(q));");
    assert!(circuit.clock_idles_high());
    assert_eq!(respond(&circuit, "1 0 0 0"), "x x 1 0");
}

#[test]
fn a_cell_that_cannot_be_derived_is_refused_by_its_cause() {
    for (cell, cause) in [
        ("TABLE_BOTH_EDGES", "node `IQ` acts on several edges"),
        ("TABLE_SHORT_ROW", "has the row `H : - : H` in its state table"),
        ("BUS_OF_NO_TYPE", "gives no range for its bus `Q`"),
        ("RAM", "is a memory"),
    ] {
        assert_refused(clocked_module("output q", &format!("{cell} g(.Q(q));"), &ReadOptions::default()), 2, cause);
    }
}
