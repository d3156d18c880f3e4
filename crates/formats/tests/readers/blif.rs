use stuckat_formats::{LoadedCircuit, ReadError, ReadOptions, Source, parse_blif};

use crate::support::{assert_refused, bench, names, respond, shown, sites};
use crate::targets::LIBRARY;

fn blif(text: &str) -> Result<LoadedCircuit, ReadError> {
    parse_blif(&Source::new("t.blif", text), &LIBRARY, &ReadOptions::default())
}

#[test]
fn each_kind_of_line_is_read() {
    let loaded = blif(include_str!("../samples/small.blif")).unwrap();
    let circuit = &loaded.circuit;
    assert_eq!(names(circuit, circuit.inputs()), "a b");
    assert_eq!(respond(circuit, "10 10 01 00"), "011 101 101 111");
    assert_eq!(loaded.clock.unwrap().name, "clk");
    assert!(circuit.find_fault("z/C /1").is_ok());
}

#[test]
fn a_cover_that_is_a_gate_has_that_gates_faults() {
    let covers = ".names a b n\n0- 1\n-0 1\n.names n a m\n00 1\n.names m b o\n00 0\n.names o a y\n10 1\n01 1";
    let circuit = blif(&format!(".inputs a b\n.outputs y\n{covers}")).unwrap().circuit;
    let twin = bench("INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn=NAND(a,b)\nm=NOR(n,a)\no=OR(m,b)\ny=XOR(o,a)");
    assert_eq!(sites(&circuit, &circuit.collapsed_faults()), sites(&twin, &twin.collapsed_faults()));
    assert_eq!(circuit.net_count(), twin.net_count());
    assert_eq!(respond(&circuit, "00 01 10 11 x1"), respond(&twin, "00 01 10 11 x1"));
}

#[test]
fn constants_start_values_and_multiplexers() {
    let circuit = blif(
        ".inputs s a b\n.outputs y zero also a\n.names s a b y\n01- 1\n1-1 1\n.names zero\n.names $true\n1\n\
         .conn $true also\n.latch y p 0\n.latch y q 1\n.latch y r 2\n.latch y t\n.latch y u fe NIL 3",
    );
    let circuit = circuit.unwrap().circuit;
    assert_eq!(respond(&circuit, "010 110 x11"), "1011 0011 1011");
    assert_eq!(shown([circuit.start_state(None)]), "01xxx");
}

#[test]
fn the_constants_of_yosys_need_no_definition() {
    let loaded = blif(".inputs a\n.outputs y z\n.names a $true y\n11 1\n.names $false z\n1 1").unwrap();
    assert_eq!(respond(&loaded.circuit, "0 1"), "00 10");
    assert_eq!(loaded.warnings, []);
    let tied = blif(".inputs a\n.outputs y\n.subckt TIE1 Y=$true\n.names a $true y\n11 1").unwrap();
    assert_eq!((tied.cells, &*respond(&tied.circuit, "0 1")), (1, "0 1"));
}

#[test]
fn errors_give_line_and_cause() {
    for (text, line, cause) in [
        (".names a y\n11 1", 4, "expected 1 of 0, 1 or -"),
        (".names a y\n2 1", 4, "but found `2 1`"),
        (".names a y\n1", 4, "but found `1`"),
        (".names a y\n1 1\n0 0", 5, "rows for both 0 and 1"),
        ("1 1", 3, "expected a command"),
        (".latch a y as a", 3, "`y` is an asynchronous latch"),
        (".latch a y 7", 3, "start value `7`"),
        (".latch a y up a", 3, "latch type `up`"),
        (".latch a", 3, "wrong number of names"),
        (".inputs c\n.latch a q re a\n.latch q y re c", 1, "the clocks `a`, `c` drive equally many"),
        (".inputs a", 3, "declared twice"),
        (".subckt x A=a Y=y", 3, "unknown cell `x`"),
        (".gate INV \\\n a y", 3, "expected pin=net"),
        (".start_kiss", 3, "not supported"),
        (".end\n.names y", 4, "expected `.model`"),
        (".names a", 3, "two drivers"),
    ] {
        assert_refused(blif(&format!(".inputs a\n.outputs y\n{text}")), line, cause);
    }
}
