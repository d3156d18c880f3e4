//! Library cells: their functions and their faults.

use std::collections::HashSet;

use stuckat_formats::{Library, ReadOptions, Source, parse_verilog};
use stuckat_netlist::{Circuit, Fault, FaultNameError, Logic, SplitMix64, Test, Vectors};
use stuckat_testkit::reference;

use crate::support::{assert_refused, module, names, respond, sites, try_verilog};

/// One cell, with a port for each pin.
fn alone(cell: &str, inputs: &str, outputs: &str) -> Circuit {
    let pins: Vec<String> = inputs.split(',').chain(outputs.split(',')).map(|pin| format!(".{pin}({pin})")).collect();
    module(&format!("input {inputs}, output {outputs}"), &format!("{cell} g({});", pins.join(","))).unwrap().circuit
}

#[test]
fn functions_follow_the_library_and_the_x_rules() {
    assert_eq!(respond(&alone("AOI21", "A,B,C", "Y"), "000 110 xx1 0x0 1x0"), "1 0 0 1 x");
    assert_eq!(respond(&alone("HA", "A,B", "S,C"), "00 01 11 0x"), "00 10 01 x0");
    assert_eq!(respond(&alone("MUX2", "A,B,S", "Y"), "100 101 11x 00x 01x"), "1 0 1 0 x");
}

#[test]
fn enable_and_scan_are_multiplexers() {
    let circuit = alone("SDFF", "CK,D,E,SE,SI", "Q");
    assert_eq!(respond(&circuit, "1100 0000 1x00 1010 11x1 0x00 0000"), "x 1 1 1 0 1 x");
}

#[test]
fn set_and_reset_act_within_the_cycle() {
    let vectors = "100 110 010 011 010 101 010 0x0 110 1x0";
    assert_eq!(respond(&alone("DFFSR", "CK,D,RN,S", "Q,QN"), vectors), "01 01 10 10 10 11 10 01 01 xx");
    assert_eq!(respond(&alone("DFFSRX", "CK,D,RN,S", "Q,QN"), vectors), "01 01 10 10 10 xx xx 01 01 xx");
}

#[test]
fn faults_sit_on_pins_under_the_users_names() {
    let text = "module alu(input a, b, output y); AOI21 g1(.A(a), .B(b), .C(b), .Y(n)); INV g2(.A(n), .Y(y)); endmodule\n\
                module top(input a, b, output y); alu u(a, b, y); FILL f(); TAP t(.VPWR(p)); endmodule";
    let circuit = try_verilog(text).unwrap().circuit;
    assert_eq!(sites(&circuit, &circuit.all_faults()), "a b u/g1/A u/g1/B u/g1/C u/g1/Y u/g2/A u/g2/Y y");
    let name = |fault: &Fault| circuit.fault_name(*fault).to_string();
    let mut collapsed: Vec<String> = circuit.collapsed_faults().iter().map(name).collect();
    collapsed.sort();
    assert_eq!(collapsed.join(","), "b /0,b /1,u/g1/A /0,u/g1/A /1,u/g1/B /1,u/g1/C /0,y /0,y /1");
    assert_eq!(name(&circuit.find_fault("u/n /1").unwrap()), "u/n /1");
    assert!(matches!(circuit.find_fault("b->u/g1/B /0"), Err(FaultNameError::CellPin(_))));
}

#[test]
fn an_open_input_pin_is_x_with_a_warning() {
    let loaded = module("input a, output y", "MUX2 g(.A(a), .B(a), .S(), .Y(y));").unwrap();
    assert_eq!(loaded.warnings[0].to_string(), "t.v:2: net `g/S` is undriven, and is X");
    assert_eq!(respond(&loaded.circuit, "0 1"), "0 1");
}

#[test]
fn a_declaration_gives_a_cells_pins_their_order() {
    let text = "module INV(Y, A); output Y; input A; endmodule module top(input a, output y); INV g(y, a); endmodule";
    assert_eq!(respond(&try_verilog(text).unwrap().circuit, "0 1"), "1 0");
}

#[test]
fn an_ordinary_pin_that_is_named_like_a_supply_and_unread_is_power() {
    let text = "library (l) { cell (N) { pin (A, VDD, VSSA) { direction : input // no semicolon\n }\n\
                pin (Y) { direction : output; function : \"!A + VSSA\"; } } }";
    let mut library = Library::default();
    library.add(&Source::new("t.lib", text)).unwrap();
    let netlist = "module t(input a, b, up, output y); N g(.A(a), .VSSA(b), .VDD(up), .Y(y)); endmodule";
    let circuit = parse_verilog(&Source::new("t.v", netlist), &library, &ReadOptions::default()).unwrap().circuit;
    assert_eq!(names(&circuit, circuit.inputs()), "a b");
    assert_eq!(sites(&circuit, &circuit.all_faults()), "a b g/A g/VSSA g/Y y");
}

fn random_netlist(random: &mut SplitMix64) -> Circuit {
    const PARTS: [&str; 10] = [
        "INV @(.A(?), .Y(!));",
        "AOI21 @(.A(?), .B(?), .C(?), .Y(!));",
        "MUX2 @(.A(?), .B(?), .S(?), .Y(!));",
        "HA @(.A(?), .B(?), .C(!));",
        "DFFSR @(.CK(ck), .D(?), .RN(?), .S(?), .QN(!));",
        "SDFF @(.CK(ck), .D(?), .E(?), .SE(?), .SI(?), .Q(!));",
        "\\$_OAI4_ @(?, ?, ?, ?, !);",
        "\\$_SDFFE_PN1P_ @(?, ck, ?, ?, !);",
        "nand @(!, ?, ~?);",
        "assign ! = ? & ~(? | ?) | ?;",
    ];
    let (mut body, count) = (String::new(), 2 + random.below(8));
    for index in 0..count {
        for symbol in PARTS[random.below(PARTS.len())].chars() {
            match symbol {
                '@' => body += &format!("g{index}"),
                '!' => body += &format!("n{}", index + 4),
                '?' if random.chance(0.05) => body += "1'b1",
                '?' => body += &format!("n{}", random.below(index + 4)),
                _ => body.push(symbol),
            }
        }
    }
    body += &format!("assign y = {{n{}, n{}}};", count + 3, random.below(count + 4));
    module("input ck, n0, n1, n2, n3, output [1:0] y", &body).unwrap().circuit
}

#[test]
fn collapsing_keeps_one_visible_fault_of_each_class() {
    for seed in 0..150 {
        let mut random = SplitMix64::new(seed);
        let circuit = random_netlist(&mut random);
        let mut vectors = Vectors::new(circuit.inputs().len());
        for _ in 0..24 {
            let draw = |_| if random.chance(0.15) { Logic::X } else { random.next_bool().into() };
            vectors.push(&circuit.inputs().iter().map(draw).collect::<Vec<_>>());
        }
        let (test, start) = (Test::from(vectors), circuit.start_state(None));
        let responses = |fault| reference::responses(&circuit, &test, &start, Some(fault));
        let end = |fault| std::iter::successors(Some(fault), |&it| circuit.equivalent_downstream(it)).last();
        let (all, collapsed) = (circuit.all_faults(), circuit.collapsed_faults());
        assert_eq!(collapsed.iter().map(|&fault| end(fault)).collect::<HashSet<_>>().len(), collapsed.len());
        assert!(collapsed.iter().all(|fault| all.contains(fault)));
        for &fault in &all {
            let name = circuit.fault_name(fault).to_string();
            assert!(!name.contains("inner") && circuit.find_fault(&name) == Ok(fault), "seed {seed}: {name}");
            let kept = collapsed.iter().find(|&&kept| end(kept) == end(fault)).expect(&name);
            assert_eq!(responses(fault), responses(*kept), "seed {seed}: {name}");
        }
    }
}

#[test]
fn a_damaged_library_is_refused_with_its_line() {
    for (text, line, cause) in [
        ("library (a) {\ncell (b) {\n", Some(3), "ends inside the `cell` of line 2"),
        ("library (a) {\nx : \"open;\n}", Some(2), "the string never ends"),
        ("library (a) {\n/* open", Some(2), "the comment never ends"),
        ("library (a) {\ncell (b {\n}}", Some(2), "expected `)`"),
        ("module a;", Some(1), "expected `:` or `(` after `module`"),
        ("library (a) { }\n}", Some(2), "expected a Liberty attribute or group"),
        ("library (a) { }", None, "no Liberty library with cells"),
        (&"a(){".repeat(5000), Some(1), "limit"),
    ] {
        assert_refused(Library::default().add(&Source::new("t.lib", text)), line, cause);
    }
}
