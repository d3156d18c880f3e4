//! Expressions and the cells of Yosys, against Icarus Verilog.

use std::fmt::Write;

use stuckat_netlist::SplitMix64;

use crate::common::{Folder, has_tools};

/// Simulates `top(clk, in, out)` in both, with `stimulus` setting `in` in each cycle, and compares every value.
fn compare(design: &str, [inputs, outputs]: [usize; 2], stimulus: &str, models: &str) {
    let folder = Folder::copy_of("docs/example");
    let ports = format!("input clk, input [{inputs}:1] in, output [{outputs}:1] out");
    folder.write("top.v", format!("module top({ports});\n{design}endmodule\n"));
    folder.write(
        "tb.v",
        format!(
            r#"module tb; reg clk; reg [{inputs}:1] in; wire [{outputs}:1] out; reg [63:0] r; integer n; top dut(clk, in, out);
            initial begin $dumpfile("tb.vcd"); $dumpvars(1, dut); #1 clk = 0;
              for (n = 0; n < 200; n = n + 1) begin
                r = {{$random, $random}}; {stimulus} #1 $display("=%b", out); clk = 1; #1 clk = 0; #1;
              end
            end endmodule"#
        ),
    );
    let theirs = folder.script(&format!("iverilog -s tb -o tb.vvp tb.v top.v {models}; vvp -n tb.vvp"));
    let theirs: Vec<&str> = theirs.lines().filter_map(|line| line.strip_prefix('=')).collect();
    let ours = folder.script("stuckat sim top.v --clock clk --patterns tb.vcd --responses -");
    let ours: Vec<&str> = ours.lines().filter_map(|line| line.rsplit(' ').next()).collect();
    assert_eq!(ours.len(), 200);
    // By then every flip-flop has left X, which the models treat in their own way.
    assert_eq!(ours[60..], theirs[60..], "{design}");
}

fn expression(depth: usize, random: &mut SplitMix64) -> String {
    const LEAVES: [&str; 13] = [
        "s2", "s3", "2'sb10", "s3[1:0]", "in[1]", "in[2]", "in[4:3]", "in[7:5]", "in[12:8]", "in[6]", "2'b10", "3'd5",
        "4'hc",
    ];
    const UNARY: [&str; 8] = ["~", "!", "&", "|", "^", "~&", "~|", "~^"];
    const BINARY: [&str; 8] = ["&", "|", "^", "~^", "&&", "||", "==", "!="];
    if depth == 0 {
        return LEAVES[random.below(LEAVES.len())].to_owned();
    }
    let [a, b, c] = [(); 3].map(|()| expression(random.below(depth), random));
    match random.below(8) {
        0 | 1 => format!("({}({a}))", UNARY[random.below(8)]),
        2 => format!("({a} ? {b} : {c})"),
        3 => format!("{{{a}, {{2{{{b}}}}}}}"),
        _ => format!("{a} {} {b}", BINARY[random.below(8)]),
    }
}

#[test]
fn random_expressions_have_verilogs_values() {
    if !has_tools("random expressions", &["iverilog"]) {
        return;
    }
    let mut random = SplitMix64::new(5);
    let assign = |at: usize| format!("assign out[{}:{}] = {};\n", 4 * at + 4, 4 * at + 1, expression(4, &mut random));
    let signed = "wire signed [1:0] s2 = in[2:1]; wire signed [2:0] s3 = in[9:7];\n".to_owned();
    compare(&(signed + &(0..150).map(assign).collect::<String>()), [12, 600], "in = r;", "");
}

#[test]
fn the_cells_of_yosys_act_as_its_models_do() {
    const MODELS: &str = "/usr/share/yosys/simcells.v";
    if !has_tools("the cells of Yosys", &["iverilog", MODELS]) {
        return;
    }
    let (mut design, mut count) = (String::new(), 0);
    for line in std::fs::read_to_string(MODELS).unwrap().lines() {
        let Some((cell, ports)) = line.strip_prefix("module \\").and_then(|rest| rest.split_once(" (")) else {
            continue;
        };
        let (family, letters) = cell[2..].split_once('_').unwrap();
        let is_flip_flop = family.contains("DFF");
        if family.contains("LATCH")
            || ["SR", "TBUF", "FF"].contains(&family)
            || (is_flip_flop && letters.starts_with('N'))
        {
            continue;
        }
        count += 1;
        let is_low = |at: usize| usize::from(letters.as_bytes()[at] == b'N');
        let net = |(place, port): (usize, &str)| match port {
            "Y" | "Q" => format!("out[{count}]"),
            "C" if is_flip_flop => "clk".to_owned(),
            "S" | "L" if is_flip_flop => format!("in[{}]", 21 + is_low(1)),
            "R" if is_flip_flop => format!("in[{}]", 23 + is_low(1 + usize::from(family.starts_with("DFFSR")))),
            "AD" => "in[25]".to_owned(),
            _ => format!("in[{}]", place + 1),
        };
        let nets: Vec<String> = ports.trim_end_matches(");").split(", ").enumerate().map(net).collect();
        writeln!(design, "\\{cell} u{count} ({});", nets.join(", ")).unwrap();
    }
    assert!(count > 60);
    // The models act on edges, so set and reset are never active together, and a load's data holds while it lasts.
    let stimulus =
        "in = {in[21] === 1'b1 ? in[25] : r[40], r[34:32] != 1, r[34:32] == 1, r[34:32] != 2, r[34:32] == 2, r[19:0]};";
    compare(&design, [25, count], stimulus, MODELS);
}
