//! Random structural modules, in all the forms that Verilog has for them, against Icarus Verilog.

use stuckat_netlist::SplitMix64;

use crate::common::{Folder, has_tools};
use crate::random_modules::{INPUTS, random_design};

#[test]
fn random_structural_modules_have_the_values_of_icarus() {
    if !has_tools("random structural modules", &["iverilog"]) {
        return;
    }
    let folder = Folder::copy_of("docs/example");
    let seeds = std::env::var("STUCKAT_SEEDS").map_or(12, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let mut random = SplitMix64::new(seed);
        let (design, names) = random_design(&mut random);
        let mut draw = |has_x: bool| if has_x && random.chance(0.15) { 'x' } else { ['0', '1'][random.below(2)] };
        let vectors: Vec<String> =
            (0..24).map(|row| (0..INPUTS).map(|bit| draw(row >= 16 && bit >= 2)).collect()).collect();
        let steps: String = vectors.iter().map(|it| format!("in = 'b0{it}; #9999 $display(\"=%b\", out);\n")).collect();
        let wires = format!("reg [1:{INPUTS}] in; wire [1:{}] out;", names.len());
        folder.write("tb.v", format!("module tb; {wires} top dut(in, out); initial begin {steps} end endmodule"));
        folder.write("top.v", &design);
        folder.write("p.test", vectors.join("\n"));

        let theirs = folder.script("iverilog -g2012 -s tb -o tb.vvp top.v tb.v; vvp -n tb.vvp").replace('z', "x");
        let theirs: Vec<&str> = theirs.lines().filter_map(|line| line.strip_prefix('=')).collect();
        let ours = folder.script("stuckat sim top.v --top top --patterns p.test --threads 1 --responses -");
        let ours: Vec<&str> = ours.lines().filter_map(|line| line.rsplit(' ').next()).collect();
        assert_eq!((ours.len(), theirs.len(), ours[0].len()), (vectors.len(), vectors.len(), names.len()));
        for ((ours, theirs), vector) in ours.iter().zip(theirs).zip(&vectors) {
            for ((ours, theirs), name) in ours.chars().zip(theirs.chars()).zip(&names) {
                assert_eq!(ours, theirs, "seed {seed}: {name} at {vector} in\n{design}");
            }
        }
    }
}
