//! Random netlists with latches, clock gates, both edges, several clocks and buses, against Icarus Verilog.
//!
//! They are free of races by construction. A clock is gated only by what cannot change while it is let through, and a
//! ripple flip-flop reads only itself and the inputs.

use stuckat_netlist::SplitMix64;

use crate::common::{Folder, has_tools, project_file};

const INPUTS: usize = 5;
const FLIP_FLOPS: usize = 12;
const VECTORS: usize = 60;

/// Storage starts at 0, and ignores the edges by which the clocks get their first values.
const MODELS: &str = "
module BUF(input A, output Y); buf (Y, A); endmodule
module INV(input A, output Y); not (Y, A); endmodule
module TBUF(input A, E, output Y); bufif1 (Y, A, E); endmodule
module DFF(input CK, D, output reg Q = 0); always @(posedge CK) if (tb.runs) Q <= D; endmodule
module DFFR(input CK, D, RN, output reg Q = 0); always @(posedge CK or negedge RN) if (tb.runs) Q <= RN & D; endmodule
module LATCH(input G, D, output reg Q = 0); always @(G or D or tb.runs) if (tb.runs && G) Q <= D; endmodule
module GATE(input CK, E, T, output Y); wire m; LATCH l(!CK, E | T, m); and (Y, m, CK); endmodule
";

struct Writer {
    random: SplitMix64,
    /// The nets that logic may read. None is ever X once it has settled.
    nets: Vec<String>,
    shown: Vec<String>,
    body: String,
}

impl Writer {
    fn net(&mut self) -> String {
        self.nets[self.random.below(self.nets.len())].clone()
    }

    fn input(&mut self) -> String {
        format!("in[{}]", self.random.below(INPUTS))
    }

    /// A clock that follows the main one with no storage in between. `q0` is on its rising edge, and `q1` on the other.
    fn clock(&mut self, name: &str) -> String {
        let (enable, test, input) = (self.net(), self.net(), self.input());
        self.body += &match self.random.below(7) {
            0 => format!("BUF b{name}(.A(clk), .Y(c{name}));\n"),
            1 => format!("INV b{name}(.A(clk), .Y(c{name}));\n"),
            2 => format!("and (c{name}, clk, q1, {input});\n"),
            3 => format!("or (c{name}, clk, q0);\n"),
            4 => format!("GATE g{name}(.CK(!clk), .E(q0), .T(q2 & q0), .Y(c{name}));\n"),
            _ => format!("GATE g{name}(.CK(clk), .E({enable}), .T({test} & {input}), .Y(c{name}));\n"),
        };
        format!("c{name}")
    }

    fn logic(&mut self, name: &str) {
        let [a, b, c] = [(); 3].map(|()| self.net());
        let text = match self.random.below(9) {
            0 => format!("nand ({name}, {a}, {b});"),
            1 | 2 => format!("xor ({name}, {a}, {b});"),
            3 => format!("TBUF s{name}(.A({a}), .E({c}), .Y({name})); notif0 ({name}, {b}, {c});"),
            4 => format!("tri1 {name} = {c} ? {a} : 1'bz;"),
            5 => format!("wor {name}; bufif1 ({name}, {a}, {c}); assign {name} = {b};"),
            6 => {
                // It can float or clash, so it is only shown.
                self.body += &format!("bufif1 ({name}, {a}, {c}); assign {name} = {b} ? {c} : 1'bz;\n");
                return self.shown.push(name.to_owned());
            }
            _ => format!("LATCH l{name}(.G({}), .D({a}), .Q({name}));", self.clock(name)),
        };
        self.body += &(text + "\n");
        self.nets.push(name.to_owned());
        self.shown.push(name.to_owned());
    }

    fn flip_flop(&mut self, index: usize) {
        let (name, data, input) = (format!("q{index}"), self.net(), self.input());
        let (clock, data) = match (index, self.random.below(6)) {
            (0 | 2, _) => ("clk".to_owned(), data),
            (1, _) => ("!clk".to_owned(), data),
            (_, 0) => ("other".to_owned(), data),
            (_, 1) => (format!("q{}", self.random.below(2)), format!("{name} ^ {input}")),
            _ => (self.clock(&name), data),
        };
        let (cell, reset) =
            if index > 2 && self.random.chance(0.3) { ("DFFR", ", .RN(|in[2:0])") } else { ("DFF", "") };
        self.body += &format!("{cell} r{index}(.CK({clock}), .D({data}), .Q({name}){reset});\n");
        self.shown.push(name);
    }
}

/// A module `top(clk, other, in, out)`, and the width of `out`.
fn random_design(seed: u64) -> (String, usize) {
    let states: Vec<String> = (0..FLIP_FLOPS).map(|index| format!("q{index}")).collect();
    let nets = (0..INPUTS).map(|index| format!("in[{index}]")).chain(states.clone()).collect();
    let body = format!("wire {};\n", states.join(", "));
    let mut writer = Writer { random: SplitMix64::new(seed), nets, shown: Vec::new(), body };
    (0..20).for_each(|index| writer.logic(&format!("n{index}")));
    (0..FLIP_FLOPS).for_each(|index| writer.flip_flop(index));
    let Writer { shown, body, .. } = writer;
    let ports = format!("input clk, other, input [{}:0] in, output [1:{}] out", INPUTS - 1, shown.len());
    (format!("module top({ports});\n{body}assign out = {{{}}};\nendmodule\n", shown.join(", ")), shown.len())
}

#[test]
fn random_clocked_netlists_respond_as_in_icarus() {
    if !has_tools("random clocked netlists", &["iverilog"]) {
        return;
    }
    let (folder, library) = (Folder::copy_of("docs/example"), project_file("crates/formats/tests/samples/clocked.lib"));
    for seed in 0..40 {
        let (design, outputs) = random_design(seed);
        let mut random = SplitMix64::new(!seed);
        let vectors: Vec<String> =
            (0..VECTORS).map(|_| format!("{:01$b}", random.below(2 << INPUTS), INPUTS + 1)).collect();
        // An edge takes the data from before its step, so the other clock changes first.
        let bench = format!(
            r#"module tb; reg runs = 0, clk = 0, other; reg [{INPUTS}:0] all [1:{VECTORS}]; reg [1:{INPUTS}] in;
            wire [1:{outputs}] out; integer n; top dut(clk, other, in, out);
            initial begin $readmemb("test", all); {{other, in}} = all[1]; #1 runs = 1;
              for (n = 1; n <= {VECTORS}; n = n + 1) begin
                #1 other = all[n][{INPUTS}]; #1 in = all[n]; #1 $display("=%b", out); clk = 1; #1 clk = 0;
              end
            end endmodule {MODELS}"#
        );
        folder.write("top.v", &design);
        folder.write("tb.v", &bench);
        folder.write("test", &(vectors.join("\n") + "\n"));
        let theirs = folder.script("iverilog -s tb -o tb.vvp tb.v top.v; vvp -n tb.vvp").replace('z', "x");
        let theirs: Vec<&str> = theirs.lines().filter_map(|line| line.strip_prefix('=')).collect();
        let options = "--clock clk --init 0 --patterns test --responses -";
        let ours = folder.script(&format!("stuckat sim top.v --liberty '{}' {options}", library.display()));
        let ours: Vec<&str> = ours.lines().filter_map(|line| line.rsplit(' ').next()).collect();
        assert_eq!((ours.len(), theirs.len()), (VECTORS, VECTORS));
        for (vector, (ours, theirs)) in ours.iter().zip(&theirs).enumerate() {
            assert_eq!(ours, theirs, "seed {seed}, vector {vector}:\n{design}");
        }
    }
}
