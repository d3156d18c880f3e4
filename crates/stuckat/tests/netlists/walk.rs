//! The example design, from RTL to coverage.

use stuckat_testkit::benchmark_data;

use crate::common::{Folder, OSU018, has_tools, project_file};

/// Runs the commands of the page.
fn walked(test: &str) -> Option<Folder> {
    has_tools(test, &["yosys", "iverilog", &format!("{OSU018}.lib")]).then(|| {
        let page = std::fs::read_to_string(project_file("docs/rtl-to-coverage.md")).unwrap();
        let script: String = page.split("```").filter_map(|block| block.strip_prefix("sh\n")).collect();
        let folder = Folder::copy_of("docs/example");
        let (out, err) = folder.expect_script(0, &script);
        assert!(
            out.contains("Vectors     60") && out.contains("listed faults") && out.contains("clk, rising"),
            "{out}"
        );
        assert!(!err.contains("expected values") && !err.contains("tb.vcd"), "{err}");
        folder
    })
}

/// The outputs just before each clock edge, as Icarus Verilog gives them. Yosys declares them sorted by name.
fn icarus_responses(folder: &Folder, netlist: &str, force: &str) -> Vec<String> {
    let show = r#"always begin #4 $display("=%b%b%b", tb.checksum, tb.count, tb.expired); #6; end"#;
    folder.write("watch.v", format!("`timescale 1ns / 10ps\nmodule watch; {force} {show} endmodule\n{netlist}"));
    let out = folder.script(&format!("iverilog -Ttyp -o watch.vvp tb.v watch.v {OSU018}.v; vvp -n watch.vvp -none"));
    out.lines().filter_map(|line| line.strip_prefix('=')).map(str::to_owned).collect()
}

/// Forces a net or an output pin. An input pin is cut off and tied, since `force` would act on its whole net.
fn with_fault(netlist: &str, site: &str, value: &str) -> (String, String) {
    match site.split('/').collect::<Vec<_>>()[..] {
        [ref scope @ .., cell, pin] if !["Y", "Q"].contains(&pin) => {
            let module = match scope {
                ["u_counter"] => "module down_counter",
                ["u_sum"] => "module accumulator",
                _ => "module timer",
            };
            let after = |from: usize, text: &str| from + netlist[from..].find(text).unwrap() + text.len();
            let start = after(after(after(0, module), &format!(" {cell} (")), &format!(".{pin}("));
            (format!("{}1'b{value}{}", &netlist[..start], &netlist[after(start, ")") - 1..]), String::new())
        }
        _ => (netlist.to_owned(), format!("initial force tb.dut.{} = {value};", site.replace('/', "."))),
    }
}

#[test]
fn the_walk_runs_and_icarus_agrees_on_responses_and_faults() {
    let Some(folder) = walked("the walk from RTL to coverage") else { return };
    let sim = format!("stuckat sim netlist.v --liberty {OSU018}.lib --patterns tb.vcd --scope tb.dut");
    folder.quiet_script(&format!("{sim} --no-collapse --status all.tsv --responses good.test"));
    let netlist = folder.read("netlist.v");
    let good = icarus_responses(&folder, &netlist, "");
    assert!(folder.read("good.test").lines().map(|line| line.rsplit(' ').next().unwrap()).eq(&good));

    let all = folder.read("all.tsv");
    assert!(all.contains("\nu_sum/_") && !all.contains("inner") && !all.contains("CLK"));
    // One bit of an output bus cannot be forced, and its driving pin stands for it.
    let rows: Vec<&str> = all.lines().skip(1).filter(|row| !row.contains(['[', '>'])).collect();
    assert!(rows.len() > 200);
    for row in rows.iter().step_by(9) {
        let [fault, status, vector, ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let (site, value) = fault.split_once(" /").unwrap();
        let (faulty, force) = with_fault(&netlist, site, value);
        let faulty = icarus_responses(&folder, &faulty, &force);
        let differs =
            |(a, b): (&String, &String)| a.chars().zip(b.chars()).any(|pair| matches!(pair, ('0', '1') | ('1', '0')));
        let first = good.iter().zip(&faulty).position(differs);
        assert_eq!(first.map(|first| (first + 1).to_string()).unwrap_or_default(), vector, "{fault}");
        assert_eq!(status == "undetected", faulty == good, "{fault}");
    }
}

#[test]
fn the_design_is_the_same_on_another_library() {
    let test = "the equivalence of two mappings";
    let Some((data, folder)) = benchmark_data(test).and_then(|data| Some((data, walked(test)?))) else { return };
    std::fs::copy(data.join("netlists/sg13g2_stdcell_typ_1p20V_25C.lib"), folder.path("sg.lib")).unwrap();
    folder.script(
        "yosys -q -p 'synth -top timer; dfflibmap -liberty sg.lib; abc -liberty sg.lib; write_verilog sg.v' timer.v",
    );
    assert!(folder.read("sg.v").contains("sg13g2_dfrbp"));
    let equiv = format!("stuckat equiv netlist.v sg.v --liberty {OSU018}.lib --liberty sg.lib");
    assert!(folder.script(&equiv).starts_with("equivalent"));
    folder.quiet_script("stuckat sim sg.v --liberty sg.lib --patterns tb.vcd --scope tb.dut");
    folder.write("sg.v", folder.read("sg.v").replacen("sg13g2_xor2_1", "sg13g2_or2_1", 1));
    folder.expect_script(1, &equiv);
}

#[test]
fn the_advice_for_rtl_works_and_so_does_blif_from_yosys() {
    let Some(folder) = walked("the advice for behavioural Verilog") else { return };
    let (_, error) = folder.expect_script(2, "program=$(command -v stuckat); PATH=/nowhere $program info timer.v");
    folder.script(&format!("rm netlist.v; {}", error.split_once("synthesise it first: ").unwrap().1));
    folder
        .script("yosys -q -p 'synth -top timer; write_blif tree.blif; flatten; write_verilog -noexpr flat.v' timer.v");
    for file in ["netlist.v", "tree.blif", "flat.v"] {
        folder.quiet_script(&format!("stuckat sim {file} --patterns tb.vcd --scope tb.dut"));
    }
}
