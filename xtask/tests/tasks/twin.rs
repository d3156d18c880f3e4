use std::fs;
use std::path::Path;

use stuckat_formats::{ReadOptions, read_circuit, read_circuit_with};
use stuckat_netlist::{Circuit, Driver, Logic, SplitMix64};

use crate::{outcome, xtask};

const CELLS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/processors/cells45.lib");

/// It has what HOPE lacks: a multiplexer, constants, a wide XOR, an odd name, and outputs that are tied or repeated.
pub const DESIGN: &str = r"
module core(clk, s, d, n4, \a/b , y, z, through, zero, unknown, same);
  input clk, s, n4, \a/b ;
  input [1:0] d;
  output y, z, through, zero, unknown, same;
  wire m, q, qn, r, sum, carry, odd;
  MUX2_X1 u1(.A(d[0]), .B(q), .S(s), .Z(m));
  DFF_X1 u2(.D(sum), .CK(clk), .Q(q), .QN(qn));
  FA_X1 u3(.A(m), .B(d[1]), .CI(r), .S(sum), .CO(carry));
  DFF_X1 u4(.D(odd), .CK(clk), .Q(r));
  xnor u5(odd, carry, n4, \a/b , q);
  AOI21_X1 u6(.A(qn), .B1(m), .B2(1'b1), .ZN(y));
  BUF_X1 u7(.A(r), .Z(z));
  assign zero = 1'b0, unknown = 1'bx, same = y, through = s;
endmodule
";

fn write_twin(folder: &Path, design: &str) -> (i32, String) {
    fs::write(folder.join("core.v"), design).unwrap();
    outcome(xtask("twin").current_dir(folder).args(["core.v", "--liberty", CELLS, "--out", "twin.bench"]))
}

/// The responses to seeded vectors, from a zero start.
fn responses(circuit: &Circuit) -> Vec<Vec<Logic>> {
    let (mut values, mut random) = (vec![Logic::Zero; circuit.net_count()], SplitMix64::new(1));
    let cycle = |_| {
        circuit.inputs().iter().for_each(|net| values[net.index()] = random.next_bool().into());
        let next = |values: &[Logic], net| {
            circuit.driver(net).evaluate(circuit.pins(net).iter().map(|pin| values[pin.index()]))
        };
        for &net in
            circuit.order().iter().filter(|&&net| ![Driver::Input, Driver::FlipFlop].contains(&circuit.driver(net)))
        {
            values[net.index()] = next(&values, net);
        }
        let response = circuit.outputs().iter().map(|net| values[net.index()]).collect();
        let state: Vec<_> = circuit.flip_flops().iter().map(|&net| (net, next(&values, net))).collect();
        state.into_iter().for_each(|(net, value)| values[net.index()] = value);
        response
    };
    (0..500).map(cycle).collect()
}

#[test]
fn a_twin_has_plain_gates_and_the_responses_of_its_cells() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(write_twin(folder.path(), DESIGN), (0, String::new()));
    let cells =
        read_circuit_with(&folder.path().join("core.v"), &ReadOptions::default().liberty(CELLS)).unwrap().circuit;
    let twin = read_circuit(&folder.path().join("twin.bench")).unwrap().circuit;

    let mut wanted = responses(cells.plain_form().unwrap_or(&cells));
    // The last three outputs are tied or repeated.
    wanted.iter_mut().for_each(|response| response.truncate(3));
    assert!(wanted.iter().any(|response| response != &wanted[0]) && !wanted.concat().contains(&Logic::X));
    assert_eq!(responses(&twin), wanted);

    let inputs: Vec<_> = twin.inputs().iter().map(|&net| twin.net_name(net)).collect();
    assert_eq!(inputs, ["s", "n4", "n4_", "d[1]", "d[0]"]);
    for net in twin.nets() {
        let (name, gate) = (twin.net_name(net), twin.driver(net).name());
        assert!("INPUT AND NAND OR NOR NOT BUFF XOR XNOR DFF".split(' ').any(|known| known == gate), "{gate}");
        assert!(!name.contains(['/', '\\', '$']) && (!gate.starts_with('X') || twin.pins(net).len() == 2), "{name}");
    }
}

#[test]
fn a_design_that_hope_could_not_simulate_has_no_twin() {
    for (old, new, cause) in [(".CK(clk), .Q(r)", ".CK(q), .Q(r)", "one clock"), (".B2(1'b1)", ".B2(1'bx)", "UNDRIVEN")]
    {
        let folder = tempfile::tempdir().unwrap();
        let (status, text) = write_twin(folder.path(), &DESIGN.replace(old, new));
        assert!(status == 2 && text.contains("core.v has no twin") && text.contains(cause), "{text}");
        assert!(!folder.path().join("twin.bench").exists());
    }
}
