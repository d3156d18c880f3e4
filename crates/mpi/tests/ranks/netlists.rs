//! Only rank 0 knows of cells, LUTs, clocks and names. The others get plain gates.

use std::fs;

use crate::launch::Cluster;

const LIBERTY: &str = r#"library (tiny) {
  cell (AOI) { pin (A, B, C) { direction : input; } pin (Y) { direction : output; function : "!(A B + C)"; } }
  cell (FF) {
    ff (S, SN) { clocked_on : "CK"; next_state : "D"; clear : "!RN"; }
    pin (CK, D, RN) { direction : input; }
    pin (Q) { direction : output; function : "S"; }
    pin (QN) { direction : output; function : "SN"; }
  }
}"#;

const VERILOG: &str = "module m (clk, rn, a, y, z);
  input clk, rn; input [1:0] a; output y, z; wire d, q, qn, e, r;
  AOI g1 (.A(a[0]), .B(q), .C(a[1]), .Y(d));
  FF f1 (.CK(clk), .D(d), .RN(rn), .Q(q), .QN(qn));
  AOI g2 (.A(r), .B(1'bx), .C(qn), .Y(e));
  FF f2 (.CK(clk), .D(e), .RN(1'b1), .Q(r), .QN());
  xor (y, r, a[0]);
  assign z = q;
endmodule";

const BLIF: &str = ".model m\n.inputs clk a b\n.outputs y\n.latch d q re clk 0\n.latch q r re clk 3
.names a b q d\n1-0 1\n011 1\n.names r a b y\n11- 1\n0-1 1\n.end\n";

#[test]
fn verilog_and_blif_give_the_files_of_one_process() {
    let Some(cluster) = Cluster::new("the test of Verilog and BLIF") else { return };
    for (name, text) in [("tiny.lib", LIBERTY), ("m.v", VERILOG), ("m.blif", BLIF)] {
        fs::write(cluster.path(name), text).unwrap();
    }
    for (line, files) in [
        ("sim m.v --liberty tiny.lib --random 40 --no-collapse --status s --responses r", &["s", "r"][..]),
        ("sim m.v --liberty tiny.lib --random 40 --full-scan --status s", &["s"]),
        ("sim m.blif --random 40 --status s --responses r", &["s", "r"]),
        ("atpg m.v --liberty tiny.lib --generations 4 --hold a[1]=0 --out t", &["t"]),
        ("atpg m.blif --generations 4 --out t", &["t"]),
    ] {
        // Static shares make sure that the other rank has work.
        let shares = if line.starts_with("sim") { "--shares static" } else { "" };
        cluster.run(2, 0, &format!("{line} {shares} --threads 1"));
        cluster.assert_same_alone(0, line, files);
    }
}
