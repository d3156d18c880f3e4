//! An `inout` port has two inputs in a circuit, and one input column in a file.

use stuckat_formats::{Input, PatternFile, ReadError, Sampling, read_test, write_patterns};
use stuckat_netlist::{Circuit, FullScan, Vectors};

use crate::built::with_inouts;
use crate::support::{assert_refused, rows};
use crate::targets::CIRCUIT;

fn read(circuit: &Circuit, text: &str) -> Result<PatternFile, ReadError> {
    read_test(Input::from_bytes("t.txt", text)?, circuit, Sampling::default())
}

fn written(circuit: &Circuit, file: &PatternFile) -> String {
    let mut text = Vec::new();
    write_patterns(circuit, &file.test, &[], file.expected.as_ref(), &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn z_releases_the_port_in_each_layout() {
    let circuit = with_inouts();
    for text in [
        "1z10 x10\n0xZ1 x01",
        "4\n1z10x10\n0xz1x01",
        "* inputs: b io[0:1] a y io\n01z1 0x1\n1zx0 1x0",
        "a,io,b,io,y\n1,z1,0,x1,0\n0,xz,1,x0,1",
    ] {
        let file = read(&circuit, text).unwrap();
        assert_eq!(rows(file.test.vectors()), "101010 0x0101", "{text}");
        assert_eq!(written(&circuit, &file), "1: 1z10 x10\n2: 0xz1 x01\n");
        assert_eq!(file.warnings, []);
    }
    assert_eq!(rows(read(&circuit, "a,io,b\n1,zz,0").unwrap().test.vectors()), "100011");
}

#[test]
fn z_is_refused_in_any_other_column() {
    let circuit = with_inouts();
    assert_refused(read(&circuit, "1z10\nzz10"), 2, "bit 1 is z, which only the input of an inout port may be");
    assert_refused(read(&circuit, "1z10 z10"), 1, "bit 5 is z");
    assert_refused(read(&circuit, "101010"), 1, "the circuit has 4 inputs (7 bits with a response)");
    assert_refused(read(&CIRCUIT, "1z1"), 1, "is not 0, 1 or x");
}

#[test]
fn under_full_scan_the_flip_flops_follow_the_ports() {
    let scan = FullScan::new(&with_inouts());
    for text in ["1z001", "* inputs: r a io b\n11z00"] {
        let file = read(scan.circuit(), text).unwrap();
        assert_eq!(rows(file.test.vectors()), "1000101");
        assert_eq!(written(scan.circuit(), &file), "1: 1z001\n");
    }
}

#[test]
fn random_vectors_take_one_draw_for_each_column() {
    let scan = FullScan::new(&with_inouts());
    for (circuit, columns) in [(&with_inouts(), 4), (scan.circuit(), 5)] {
        let text = rows(&Vectors::random(columns, 5000, 7)).replace(' ', "\n");
        assert!(circuit.random_vectors(5000, 7) == *read(circuit, &text).unwrap().test.vectors());
    }
    assert_eq!(CIRCUIT.random_vectors(9, 7).seed(), Some(7));
}

#[test]
fn in_a_plain_dump_the_test_drives_all_but_z() {
    let text = "$scope module t $end $var wire 1 c clk $end $var wire 1 a a $end $var wire 2 i io [1:0] $end \
        $var wire 1 b b $end $var wire 1 y y $end $enddefinitions $end \
        #0 0c 1a 0b 0y bz i #1 1c #2 0c b1z i #3 1c #4 0c bx0 i #5 1c\n";
    let file = read(&with_inouts(), text).unwrap();
    assert_eq!(written(&with_inouts(), &file), "1: 1zz0 xx0\n2: 11z0 1x0\n3: 1x00 x00\n");
    assert!(file.has_unknown_drivers);
}
