//! Behavioural modules, with whichever Yosys is on the path.

use stuckat_testkit::benchmark_data;

use super::column;
use crate::common::{Folder, has_tools, project_file};

const SYSTEM: &str = "stuckat sim system.v --verilog core.v --cycles 100 --reset rst_n=0:1 --until done";

/// A small system, with a netlist of its core.
fn system(test: &str) -> Option<Folder> {
    has_tools(test, &["yosys", "iverilog"]).then(|| {
        let folder = Folder::copy_of("crates/stuckat/tests/netlists/systems/summer");
        folder.script("yosys -q -p 'synth -top summer; write_verilog -noexpr core.v' summer.v");
        folder
    })
}

fn sites(status: &str) -> Vec<&str> {
    status.lines().skip(1).map(|row| row.split_once(" /").unwrap().0).collect()
}

#[test]
fn the_walk_from_a_c_program_gives_what_its_page_says() {
    if !has_tools("the page on systems", &["yosys", "clang", "ld.lld"]) {
        return;
    }
    let page = std::fs::read_to_string(project_file("docs/systems.md")).unwrap();
    let script: String = page.split("```").filter_map(|block| block.strip_prefix("sh\n")).collect();
    let folder = Folder::copy_of("docs/example/system");
    let out = folder.quiet_script(&script);
    assert!(out.contains("memory/words: 1,024 words of 32"), "{out}");
    let [short, long] = ["short.json", "long.json"].map(|name| {
        serde_json::from_str::<serde_json::Value>(&folder.read(name)).unwrap()["coverage"].as_f64().unwrap()
    });
    assert!(0.4 < short && short + 0.03 < long && long < 0.9, "{short} and {long}");

    // The core has worked out what the program means.
    let next = |x: u32| [x].map(|x| x ^ x << 13).map(|x| x ^ x >> 17).map(|x| x ^ x << 5)[0];
    let (a, b) = (next(next(1)), next(1));
    let shifted = [a << (b & 31), (a as i32 >> (b & 31)) as u32, (a < b).into(), ((a as i32) < b as i32).into()];
    let results = [a.wrapping_add(b), a.wrapping_sub(b), a & b, a | b].into_iter().chain(shifted);
    let signature = results.fold(0u32, |so_far, result| so_far.rotate_left(1).wrapping_add(result));
    assert!(folder.read("short.test").ends_with(&format!(" 1{signature:032b}\n")));
}

#[test]
fn only_the_netlist_has_faults_and_icarus_gives_the_same_responses() {
    let Some(folder) = system("a netlist in RTL") else { return };
    let status = folder.quiet_script(&format!("{SYSTEM} --no-collapse --status -"));
    let alone = folder.script("stuckat sim core.v --cycles 1 --no-collapse --status -");
    let mut pins: Vec<&str> = sites(&status)
        .into_iter()
        .filter_map(|site| site.strip_prefix("core/"))
        .filter(|site| site.contains('/'))
        .collect();
    let mut wanted: Vec<&str> = sites(&alone).into_iter().filter(|site| site.contains('/')).collect();
    [&mut pins, &mut wanted].into_iter().for_each(|sites| sites.sort_unstable());
    assert_eq!(pins, wanted);
    let is_on_a_port =
        |site: &&str| ["core/", "rst_n", "done", "result[", "word["].iter().any(|it| site.starts_with(it));
    assert!(sites(&status).iter().all(is_on_a_port), "{status}");

    folder.write(
        "tb.v",
        r#"module tb; reg clk = 0, rst_n = 0; system dut(.clk(clk), .rst_n(rst_n));
        initial begin $dumpfile("tb.vcd"); $dumpvars; repeat (20) #1 {clk, rst_n} = {!clk, rst_n | clk}; end endmodule"#,
    );
    folder.script("iverilog -o tb tb.v system.v summer.v; vvp -n tb");
    // The test bench is among the files, and is none of Yosys's business.
    for design in ["--verilog core.v --verilog tb.v --top system", "--verilog summer.v --synthesise"] {
        let responses = folder.quiet_script(&format!("stuckat sim system.v {design} --patterns tb.vcd --responses -"));
        assert!(column(&responses, 2).ends_with(" 000000000 100000110 100000110 100000110 100000110 100000110"));
    }
}

#[test]
fn every_kind_of_run_gives_one_answer() {
    let Some(folder) = system("runs with a memory") else { return };
    let synthesised = SYSTEM.replace("core.v", "summer.v --synthesise");
    for job in [SYSTEM, &synthesised].map(|job| format!("{job} --load memory=long.hex --init 0")) {
        let wanted = folder.quiet_script(&format!("{job} --status -"));
        assert!(wanted.matches("\tdetected\t15").count() > 100, "{wanted}");
        let shards = format!("for part in 1 2; do {job} --shard $part/2 --status part$part >/dev/null; done");
        assert_eq!(folder.script(&format!("{shards}; stuckat merge part1 part2 --status -")), wanted);
        for way in ["--engine deductive", "--scheme circuit", "--scheme dynamic", "--scheme test-sequence"] {
            assert_eq!(folder.script(&format!("{job} {way} --checkpoint saved --status -; rm saved")), wanted, "{way}");
        }
    }
}

#[test]
fn a_gate_level_top_keeps_its_faults_and_gives_its_parameters() {
    let Some(folder) = system("parameters from a netlist") else { return };
    let top = "module top(input clk, w, input [1:0] d, output [1:0] q, output y);\n\
        ram #(2) m(clk, 4'd2, w, d, q); nand g(y, w, q[0]); endmodule";
    folder.write("top.v", top);
    folder.write("t.test", "000\n110\n000\n");
    let run = "stuckat sim top.v --verilog system.v --patterns t.test";
    assert_eq!(column(&folder.quiet_script(&format!("{run} --responses -")), 2), "111 110 101");
    let status = folder.script(&format!("{run} --no-collapse --status -"));
    assert!(["m/write /0\tdetected\t3", "w->y /0\tdetected\t2"].iter().all(|row| status.contains(row)), "{status}");
    let (_, error) = folder.expect_script(2, &format!("{run} --load m/word=short.hex"));
    assert!(error.contains("there is no memory `m/word`, only `m/words`"), "{error}");
}

#[test]
fn an_x_on_a_write_enable_spoils_only_what_it_may_change() {
    let Some(folder) = system("X on a memory of Verilog") else { return };
    folder.write("t.test", "0001x00000110\n0000000000000\n0001000000000\n00x0000000000\n");
    folder.write("top.v", "module top(input clk, input [3:0] a, input w, input [7:0] d, output [7:0] q);\nram #(8) m(clk, a, w, d, q); endmodule");
    let responses = folder.script("stuckat sim top.v --verilog system.v --patterns t.test --responses -");
    assert_eq!(column(&responses, 2), "00000010 00000001 00000x10 xxxxxxxx");
}

#[test]
fn json_with_clocked_reads_is_the_design_that_it_was_made_from() {
    let Some(folder) = system("Yosys's JSON") else { return };
    let text = "module m(input clk, rst, en, input [1:0] w, input [2:0] a, b, input [3:0] d, output [3:0] p, output reg [3:0] q);
        reg [3:0] words [0:7]; reg [2:0] at; initial q = 5; assign p = words[at];
        always @(posedge clk) begin
            if (w[0]) words[a][1:0] <= d[1:0];
            if (w[1]) words[b] <= ~d;
            at <= b;
            if (rst) q <= 9; else if (en) q <= words[a];
        end endmodule";
    folder.write("m.v", text);
    folder.script(
        "yosys -q -p 'prep -top m; opt; memory -nomap; techmap; opt; write_json m.json; memory_map; synth; write_blif m.blif' m.v",
    );
    assert!(folder.read("m.json").contains(r#""RD_CLK_ENABLE": "11""#));
    // The first vectors fill the words, which Yosys takes for free choices.
    let fill: String = (0..9).map(|word| format!("1010000{:03b}0000\n", word % 8)).collect();
    folder.write("t.test", &fill);
    folder.script("stuckat sim m.v --random 300 --responses - | cut -d' ' -f2 >> t.test");
    let responses = |file: &str| {
        let all = column(&folder.script(&format!("stuckat sim {file} --patterns t.test --responses -")), 2);
        all[9 * 9..].to_owned()
    };
    assert!(!responses("m.v").contains('x'));
    assert_eq!(responses("m.json"), responses("m.v"));
}

#[test]
fn a_module_is_used_even_if_only_yosys_can_read_its_instance() {
    let Some(folder) = system("an instance with a function") else { return };
    folder.write("system.v", folder.read("system.v").replace(".in(sum)", ".in(sum[$clog2(256) - 1:0])"));
    assert!(folder.quiet_script(SYSTEM).contains("memory/words: 16 words"));
}

#[test]
fn an_image_may_replace_one_that_is_missing() {
    let Some(folder) = system("a missing image") else { return };
    let wanted = folder.quiet_script(&format!("{SYSTEM} --load memory=long.hex --status -"));
    let (_, error) = folder.expect_script(2, &format!("rm short.hex; {SYSTEM}"));
    assert!(error.starts_with("error: system.v:5: Yosys failed: Can not open file `short.hex`"), "{error}");
    let (status, warning) = folder.expect_script(0, &format!("{SYSTEM} --load memory=long.hex --status -"));
    assert!(status == wanted && warning.contains("taken to be empty"), "{warning}");
}

/// The memory of the small system, with 16 MiB.
fn enlarge(folder: &Folder) {
    let text =
        folder.read("system.v").replace("[0:15]", "[0:16777215]").replace("[address]", "[{address, 16'b0, address}]");
    folder.write("system.v", &text);
    let words: String = folder
        .read("long.hex")
        .split_whitespace()
        .zip(0..)
        .map(|(word, at)| format!("@{at:x}0000{at:x} {word}\n"))
        .collect();
    folder.write("spread.hex", &words);
}

#[test]
fn a_large_memory_is_an_array_on_any_clock_and_is_refused_where_it_cannot_be() {
    let Some(folder) = system("a large memory") else { return };
    let wanted = folder.quiet_script(&format!("{SYSTEM} --load memory=long.hex --init 0 --status -"));
    enlarge(&folder);
    let job = format!("{SYSTEM} --load memory=spread.hex --init 0");
    assert_eq!(folder.quiet_script(&format!("{job} --status -")), wanted);
    let (_, error) = folder.expect_script(2, &format!("{job} --clock-faults"));
    assert!(error.contains("memory `memory/words` is too large for simulating clock faults"), "{error}");
    let (_, error) = folder.expect_script(2, "stuckat atpg system.v --verilog core.v --out t.test");
    assert!(error.contains("memory `memory/words` is too large for atpg"), "{error}");

    folder.write("system.v", folder.read("system.v").replace("(.clk(clk), .address", "(.clk(clk & rst_n), .address"));
    let responses = folder.quiet_script(&format!("{job} --responses -"));
    assert!(folder.script("stuckat info system.v --verilog core.v --json -").contains("derived"));
    assert!(responses.lines().count() == 15 && responses.ends_with(" 100010001\n"), "{responses}");
}

#[test]
fn atpg_and_equiv_take_a_small_memory() {
    let Some(folder) = system("searches with a memory") else { return };
    let design = "system.v --verilog core.v --load memory=long.hex --init 0";
    folder.script(&format!("stuckat atpg {design} --generations 20 --out t.test --json found.json"));
    folder.script(&format!("stuckat sim {design} --patterns t.test --json graded.json"));
    let [found, graded] = ["found.json", "graded.json"].map(|name| {
        serde_json::from_str::<serde_json::Value>(&folder.read(name)).unwrap()["detected"].as_u64().unwrap()
    });
    assert!(found == graded && found > 100, "{found} and {graded}");

    folder.script("cat system.v summer.v > a.v; sed s/short.hex/long.hex/ a.v > b.v");
    assert!(folder.script("stuckat equiv a.v a.v").contains("quivalent"));
    folder.expect_script(1, "stuckat equiv a.v b.v");
}

/// OpenRAM's models take their inputs at the rising edge, and read and write at the falling one.
#[test]
fn a_model_takes_the_place_of_its_macro() {
    let Some(folder) = system("the model of a macro") else { return };
    folder.write(
        "sram.v",
        "module sram(clk0, csb0, web0, addr0, din0, dout0);
 parameter DELAY = 3; input clk0, csb0, web0; input [19:0] addr0; input [1:0] din0; output reg [1:0] dout0;
 reg csb, web; reg [19:0] addr; reg [1:0] din; reg [1:0] mem [0:1048575];
 always @(posedge clk0) begin csb = csb0; web = web0; addr = addr0; din = din0; end
 always @(negedge clk0) if (!csb && !web) mem[addr] = din;
 always @(negedge clk0) if (!csb && web) dout0 <= #(DELAY) mem[addr];
 endmodule",
    );
    folder.write(
        "top.v",
        "module top(input clk, w, a, input [1:0] d, output [1:0] q);
 wire web; not g(web, w); sram m(clk, 1'b0, web, {20{a}}, d, q); endmodule",
    );
    folder.write("t.test", "1101\n1010\n0100\n0000\n0000\n");
    let run = "stuckat sim top.v --verilog sram.v --patterns t.test";
    assert_eq!(column(&folder.script(&format!("{run} --responses -")), 2), "xx xx xx 01 10");
    assert!(folder.script(&format!("{run} --no-collapse --status -")).contains("a /0\tdetected\t4"));
}

#[test]
fn names_and_paths_are_only_text() {
    let Some(folder) = system("odd names") else { return };
    let odd = "a b;shell touch hit;\"#";
    std::fs::create_dir(folder.path(odd)).unwrap();
    folder.write(&format!("{odd}/step.vh"), "`define STEP(n) (n + 1)");
    let module = "`include \"step.vh\"\nmodule \\m;!touch${IFS}hit (input [1:0] a, output reg [1:0] y);\n\
        always @* y = `STEP(a); endmodule";
    folder.write(&format!("{odd}/-p x.v"), module);
    let (responses, warnings) =
        folder.expect_script(0, &format!("TMPDIR='{odd}' stuckat sim '{odd}/-p x.v' --cycles 1 --responses -"));
    assert_eq!(column(&responses, 2), "01");
    assert!(warnings.contains("-p x.v:2: all the logic is behavioural") && !folder.has("hit"), "{warnings}");
}

#[test]
fn a_failure_has_the_users_file_and_line() {
    let Some(folder) = system("failures of Yosys") else { return };
    let text = folder.read("summer.v");
    for (old, new, wanted) in [
        ("done <= 1;", "done <= ;", "error: core.v:7: Yosys failed: syntax error"),
        ("done <= 1;", "done <= tb.one;", "error: core.v:7: Yosys failed: Identifier `\\tb.one'"),
        ("endmodule", "WHAT w(.A(clk), .Y());\nendmodule", "error: core.v:9: instance `core/w`: unknown cell `WHAT`"),
        (
            "endmodule",
            "reg [31:0] all [0:134217727]; (* keep *) wire w = all[sum]; always @(posedge clk) all[word] <= 0; endmodule",
            "error: core.v:9: module `summer` (instance `core`): memory `all`: it has 4294967296 bits, and the limit",
        ),
    ] {
        folder.write("core.v", text.replace(old, new));
        let (_, error) = folder.expect_script(2, SYSTEM);
        assert!(error.starts_with(wanted), "{error}");
    }
    let (_, error) =
        folder.expect_script(2, &format!("program=$(command -v stuckat); PATH=/nowhere $program {}", &SYSTEM[8..]));
    assert!(error.starts_with("error: system.v:16: ") && error.contains("Yosys is not on PATH"), "{error}");
}

#[test]
fn a_processor_that_runs_from_its_memory_gives_the_golden_rows() {
    let test = "the system with picorv32";
    let Some(data) = benchmark_data(test).filter(|_| has_tools(test, &["yosys"])) else { return };

    let (folder, designs) = (Folder::empty(), data.join("designs"));
    let found = folder.script(&format!(
        "ln -s '{}' d; stuckat sim d/soc/soc.v --verilog d/picorv32.v.gz --liberty d/cells45.lib --top soc --init 0 \
         --patterns d/soc/run.test.gz --faults d/golden/soc-0.tsv --status -",
        designs.display()
    ));
    let rows = |status: &str| -> Vec<String> { status.lines().map(|row| row.split('\t').take(3).collect()).collect() };
    assert_eq!(rows(&found), rows(&folder.read("d/golden/soc-0.tsv")));
}
