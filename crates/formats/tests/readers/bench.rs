use stuckat_formats::{Source, parse_bench, write_bench};
use stuckat_netlist::{Circuit, Logic, SplitMix64};
use stuckat_testkit::{Case, reference};

use crate::support::{assert_refused, bench, bits, respond, sites};

#[test]
fn names_and_gates_are_read_as_found() {
    let circuit = bench(
        "# title\ninput( $a.b[0] )\nInput(\\s)\nOUTPUT(m) # note\noutput(k)\nOUTPUT(one)\n\
         b = Buf($a.b[0])\nc\t=\tbuff(b)\nm = mux(\\s, c, VDD)\nk = OR(gnd, c)\none = vdd",
    );
    assert_eq!(respond(&circuit, "00 01 10 1x 0x"), "001 101 111 111 x01");
    assert!(!sites(&circuit, &circuit.all_faults()).contains("VDD"));
}

#[test]
fn a_supply_that_is_declared_is_an_ordinary_input() {
    let circuit = bench("INPUT(vdd)\nINPUT(gnd)\nOUTPUT(y)\ny = XOR(vdd, gnd)");
    assert_eq!(respond(&circuit, "00 01 11"), "0 1 0");
    assert_eq!(sites(&circuit, &circuit.all_faults()), "gnd vdd y");
}

#[test]
fn abc_output_is_read() {
    let circuit =
        bench("INPUT(a)\nINPUT(b)\nOUTPUT(q)\nOUTPUT(n)\nq = DFFRSE( n, gnd, gnd, gnd, gnd )\nn = LUT 0x2 ( a, b )\n");
    assert_eq!(respond(&circuit, "10 01 11 00"), "x1 10 00 00");
    assert_eq!(circuit.find_net("gnd"), None);
}

#[test]
fn a_lut_has_the_faults_of_one_gate() {
    let circuit = bench("INPUT(s)\nINPUT(a)\nOUTPUT(y)\nOUTPUT(s)\ny = LUT 0x1b (s, a, a)");
    assert_eq!(sites(&circuit, &circuit.all_faults()), "a a->y a->y(2) s s->s_PO s->y y");
}

#[test]
fn a_lut_is_x_only_where_its_table_leaves_doubt() {
    let mut random = SplitMix64::new(1);
    for round in 0..300 {
        let count = 1 + round % 5;
        let table = random.next_u64() & [u64::MAX, random.next_u64()][round % 2] & ((1 << (1 << count)) - 1);
        let names: Vec<String> = (0..count).map(|index| format!("i{index}")).collect();
        let inputs: String = names.iter().map(|name| format!("INPUT({name})\n")).collect();
        let circuit = bench(&format!("{inputs}OUTPUT(y)\ny = LUT {table:#x} ({})", names.join(",")));
        for _ in 0..20 {
            let vector: String = (0..count).map(|_| ['0', '1', 'x'][random.below(3)]).collect();
            let values = bits(&vector);
            let fits = |row: &usize| (0..count).all(|at| values[at].known().is_none_or(|v| v == (row >> at & 1 == 1)));
            let possible = (0..1 << count).filter(fits).map(|row| Logic::from(table >> row & 1 == 1));
            let wanted = possible.reduce(|a, b| Logic::mux(Logic::X, a, b)).unwrap();
            assert_eq!(respond(&circuit, &vector), wanted.to_string(), "{table:#x} at {vector}");
        }
    }
}

#[test]
fn an_undriven_net_is_x_with_a_warning() {
    let loaded = parse_bench(&Source::new("t.bench", "INPUT(a)\nOUTPUT(y)\ny = AND(a, open)")).unwrap();
    assert_eq!(loaded.warnings[0].to_string(), "t.bench:3: net `open` is undriven, and is X");
    assert_eq!(respond(&loaded.circuit, "0 1"), "0 x");
}

#[test]
fn errors_give_line_and_cause() {
    for (text, line, cause) in [
        ("y = FOO(a)", 3, "unknown gate `FOO`"),
        ("y = AND(a", 3, "expected `,` or `)`, but the line ends"),
        ("y = AND()", 3, "expected a name"),
        ("y = AND a", 3, "expected `(`"),
        ("y = NOT(a, a)", 3, "has 2 inputs, but takes 1"),
        ("y = NOT(a) b", 3, "expected the end of the line"),
        ("y = NOT(a)\n\ny = BUF(a)", 5, "defined twice, first on line 3"),
        ("a = LUT 0x2 (y, y)", 3, "defined twice, first on line 1"),
        ("WIRE(y)", 3, "expected INPUT(net)"),
        ("y = AND(a, z)\nz = NOT(y)", 3, "combinational loop: y -> z -> y"),
        ("y = LUT 0x2 (a, y)", 3, "combinational loop: y -> y"),
        ("y = LUT 8 (a)", 3, "expected a truth table"),
        ("y = LUT 0x18 (a, a)", 3, "too large for 2 inputs"),
        ("y = LUT 0x1 (a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,a)", 3, "the limit is 16"),
        ("y = DFFRSE(a, a, gnd, gnd, gnd)", 3, "only as ABC writes it"),
    ] {
        assert_refused(parse_bench(&Source::new("t.bench", format!("INPUT(a)\nOUTPUT(y)\n{text}"))), line, cause);
    }
    assert_refused(parse_bench(&Source::new("t.bench", "INPUT(a)")), None, "no OUTPUT line");
}

fn written_and_read(circuit: &Circuit) -> Circuit {
    let mut text = Vec::new();
    write_bench(circuit, &mut text).unwrap();
    bench(std::str::from_utf8(&text).unwrap())
}

#[test]
fn a_written_circuit_reads_back() {
    for seed in 0..100 {
        let Case { circuit, test, start, .. } = Case::random(seed);
        let again = written_and_read(&circuit);
        assert_eq!(again.gate_count(), circuit.gate_count());
        let [before, after] = [&circuit, &again].map(|circuit| reference::responses(circuit, &test, &start, None));
        assert_eq!(before, after, "seed {seed}");
    }
    let lut = written_and_read(&bench("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = LUT 0x4 (a, b)"));
    assert_eq!(respond(&lut, "00 10 01 11"), "0 0 1 0");
}
