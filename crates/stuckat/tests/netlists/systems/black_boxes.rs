//! Black boxes.

use super::column;
use crate::common::{Folder, has_tools};

const TOP: &str = r"module top(input clk, a, b, output y, output s);
    wire [1:0] q;
    nand g(n, a, b);
    \$_BUF_ tree(.A(clk), .Y(late));
    \$_DFF_P_ r(.C(clk), .D(a), .Q(s));
    macro u(.clk(late), .d({n, s}), .q(q));
    and h(y, q[1], b);
endmodule";
const HEADER: &str = "module macro(input clk, input [1:0] d, output reg [1:0] q);";
const BODY: &str = "always @(posedge clk) q <= d; endmodule";
const LIBERTY: &str = "library(l) { type(two) { bit_from: 1; bit_to: 0; } cell(macro) { memory() { type: ram; }
    pin(clk) { direction: input; } bus(d) { bus_type: two; direction: input; }
    bus(q) { bus_type: two; direction: output; } } }";

fn folder() -> Folder {
    let folder = Folder::empty();
    folder.write("top.v", TOP);
    folder.write("empty.v", format!("{HEADER} endmodule"));
    folder.write("model.v", format!("{HEADER} {BODY}"));
    folder.write("macro.lib", LIBERTY);
    folder
}

#[test]
fn each_kind_is_x_and_named_and_hides_nothing_for_good() {
    let folder = folder();
    folder.write("t.test", "10\n01\n11\n");
    for kind in ["--liberty macro.lib", "--verilog empty.v", "--verilog model.v --black-box macro"] {
        let run = format!("stuckat sim top.v {kind} --patterns t.test --init 0 --no-collapse --clock-faults");
        let summary = folder.quiet_script(&format!("{run} --status s.tsv --responses r.test --json j.json"));
        assert!(summary.contains("\nBlack box   u (macro)\n") && folder.read("j.json").contains("black_boxes"));
        assert_eq!(column(&folder.read("r.test"), 2), "00 x1 x0");

        let status = folder.read("s.tsv");
        assert!(
            ["\nn /0", "\nu/d[1] /1", "\nu/clk /0", "\ntree/A /1"].iter().all(|row| status.contains(row)),
            "{status}"
        );
        let untestable = status.lines().filter(|row| row.ends_with("no_path") || row.ends_with("tied"));
        // Nothing reads that output.
        assert!(untestable.map(|row| &row[..6]).eq(["u/q[0]"; 2]), "{status}");
    }
}

#[test]
fn outputs_come_from_the_waves_that_hold_them() {
    if !has_tools("black boxes in waves", &["iverilog", "yosys"]) {
        return;
    }
    let folder = folder();
    let cells = r"module \$_BUF_ (input A, output Y); assign Y = A; endmodule
        module \$_DFF_P_ (input C, D, output reg Q); always @(posedge C) Q <= #1 D; endmodule";
    let run = "stuckat sim top.v --liberty macro.lib --patterns tb.vcd --scope tb.dut --status s.tsv --responses -";
    for (dumped, outputs) in
        [("1, dut.u", "1"), ("1, dut.q", "1"), ("1, dut.y", "x")].map(|(dumped, y)| (dumped, format!("xx {y}0 {y}0")))
    {
        let dump = format!("$dumpvars(1, dut.clk, dut.a, dut.b); $dumpvars({dumped});");
        let bench = "module tb; reg clk = 0; top dut(clk, 1'b0, 1'b1, , );";
        let steps = format!(r#"initial begin $dumpfile("tb.vcd"); {dump} repeat (6) #5 clk = !clk; end endmodule"#);
        folder.write("tb.v", [cells, bench, &steps].join("\n"));
        folder.script("iverilog -o tb tb.v top.v model.v; vvp -n tb");
        let (responses, warnings) = folder.expect_script(0, run);
        assert_eq!((column(&responses, 1), column(&responses, 2)), ("01 01 01".to_owned(), outputs.clone()));
        assert_eq!(warnings.contains("does not record are X: `u/q[1]`"), outputs.ends_with("x0"), "{warnings}");
        assert_eq!(folder.read("s.tsv").contains("y /0\tdetected\t2"), outputs.ends_with("10"));
    }
    // A model comes before the black box of its library.
    let summary = folder.script("stuckat sim top.v --liberty macro.lib --verilog empty.v --verilog model.v --cycles 3");
    assert!(summary.contains("Behavioural macro") && !summary.contains("Black box"), "{summary}");
}

#[test]
fn what_cannot_work_with_one_is_refused() {
    let folder = folder();
    for (command, cause) in [
        ("equiv top.v top.v --verilog empty.v", "a design with a black box cannot be compared"),
        ("info top.v --black-box macro", "--black-box: the design has no module or cell `macro`"),
        ("info top.v --verilog empty.v --json empty.v", "empty.v"),
    ] {
        let (_, error) = folder.expect_script(2, &format!("stuckat {command}"));
        assert!(error.contains(cause), "{command}: {error}");
    }
}

#[test]
fn no_prover_calls_a_fault_redundant_that_a_box_may_show() {
    let folder = folder();
    for command in ["sim top.v --random 20 --prove", "atpg top.v --generations 2 --out t.test"] {
        for start in ["--init 0", "--full-scan"] {
            folder.script(&format!("stuckat {command} --liberty macro.lib {start} --no-collapse --status s.tsv"));
            let status = folder.read("s.tsv");
            // Only the box reads `n`, and only its output can open the AND for `b`.
            assert!(["\nn /0\tundetected", "\ny /0\tundetected"].iter().all(|row| status.contains(row)), "{status}");
            assert!(!status.contains("redundant"), "{command} {start}: {status}");
        }
    }
}
