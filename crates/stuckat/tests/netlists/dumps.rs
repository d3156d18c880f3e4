//! Dumps that Icarus records of designs whose answers depend on more than the inputs at each edge.

use crate::common::{Folder, has_tools};

const LIBRARY: &str = r#"library (cells) {
  cell (DFFR) {
    ff (IQ, IQN) { clocked_on : CK; next_state : D; clear : "!RN"; }
    pin (CK, D, RN) { direction : input; }
    pin (Q) { direction : output; function : IQ; }
  }
}"#;

const MODELS: &str = "module DFFR(input CK, D, RN, output reg Q);
  always @(posedge CK or negedge RN) if (!RN) Q <= 0; else Q <= D;
endmodule";

/// Has Icarus record the test bench as `t.vcd` and `t.fst`.
fn recorded(netlist: &str, bench: &str) -> Folder {
    let folder = Folder::empty();
    folder.write("cells.lib", LIBRARY);
    folder.write("n.v", netlist);
    let dumping = "initial begin $dumpfile(\"dump.out\"); $dumpvars(1, dut); end";
    folder
        .write("tb.v", format!("{MODELS}\nmodule tb; reg clk = 0; always #5 clk = !clk; {dumping} {bench} endmodule"));
    folder.script("iverilog -o tb tb.v n.v; vvp tb; mv dump.out t.vcd; vvp tb -fst; mv dump.out t.fst");
    folder
}

const SIM: &str = "stuckat sim n.v --liberty cells.lib";

#[test]
fn a_reset_pulse_between_two_edges_acts() {
    if !has_tools("a_reset_pulse_between_two_edges_acts", &["iverilog"]) {
        return;
    }
    let folder = recorded(
        "module top(input clk, rn, d, output q); DFFR r(.CK(clk), .D(d), .RN(rn), .Q(q)); endmodule",
        "reg rn = 1, d = 1; top dut(clk, rn, d, q); initial begin #27 rn = 0; #1 rn = 1; #20 $finish; end",
    );
    folder.write("faults", "rn /1\n");
    for (pipe, dump) in [("", "t.vcd"), ("", "t.fst"), ("cat t.fst |", "-")] {
        let command = format!("{pipe} {SIM} --patterns {dump} --faults faults --status status");
        folder.quiet_script(&command);
        assert_eq!(folder.read("status").lines().nth(1), Some("rn /1\tdetected\t4\t"));
        let (responses, errors) = folder.expect_script(0, &format!("{command} --responses -"));
        assert_eq!(responses, "1: 11 x\n2: 11 1\n3: 11 1\n4: 11 0\n5: 11 1\n");
        assert!(errors.contains("it may give other results than the waveform"), "{errors}");
    }
}

/// It stores `io`, and drives the inverse there in the cycle after `send`.
const PAD: &str = "module top(input clk, rn, send, inout io);
  DFFR e(.CK(clk), .D(send), .RN(rn), .Q(enable));
  DFFR r(.CK(clk), .D(io), .RN(1'b1), .Q(stored));
  not (answer, stored);
  bufif1 (io, answer, enable);
endmodule";

#[test]
fn the_test_lets_go_of_an_inout_port_while_the_design_drives_it() {
    if !has_tools("the_test_lets_go_of_an_inout_port_while_the_design_drives_it", &["iverilog"]) {
        return;
    }
    // The second reset is a pulse, which makes it a test with steps.
    for (reset, first) in [("#10", "1: 001 1"), ("#2 rn = 1; #8", "1: 101 1")] {
        let bench = format!(
            "reg rn = 0, send = 0, out = 1; wire io = out; top dut(clk, rn, send, io); initial begin {reset} rn = 1;
             send = 1; #6 out = 'bz; send = 0; #14 out = 0; send = 1; #6 out = 'bz; send = 0; #22 $finish; end"
        );
        let folder = recorded(PAD, &bench);
        folder.write("faults", "answer /0\nanswer /1\n");
        let command = format!("{SIM} --patterns t.fst --faults faults --status status --responses -");
        let (responses, errors) = folder.expect_script(0, &command);
        assert_eq!(responses, format!("{first}\n2: 111 1\n3: 10z 0\n4: 110 0\n5: 10z 1\n6: 10z x\n"));
        assert!(!errors.contains("t.fst:"), "{errors}");
        assert!(folder.read("status").ends_with("answer /0\tdetected\t5\t\nanswer /1\tdetected\t3\t\n"));
    }
}

#[test]
fn an_inout_port_that_the_design_may_drive_is_warned_of() {
    if !has_tools("an_inout_port_that_the_design_may_drive_is_warned_of", &["iverilog"]) {
        return;
    }
    // The netlist does not declare the start value that the test bench gives it.
    let bench = "wire io = 1; top dut(clk, 1'b1, 1'b0, io); initial begin dut.e.Q = 0; #18 $finish; end";
    let (responses, errors) =
        recorded(PAD, bench).expect_script(0, &format!("{SIM} --patterns t.vcd --init 0 --responses -"));
    assert_eq!(responses, "1: 101 1\n2: 101 1\n");
    assert!(errors.contains("t.vcd: at vector 1, the design may or may not drive `io`"), "{errors}");
}
