//! The public benchmarks in Verilog and BLIF.

use std::collections::BTreeMap;
use std::fmt::Write;

use stuckat::{Circuit, Logic, Simulation, Status, Test, Vectors, read_circuit};
use stuckat_testkit::benchmark_data;

use crate::common::{Folder, has_tools};

#[test]
fn verilog_files_give_the_responses_and_statuses_of_their_twins() {
    let Some(data) = benchmark_data("the Verilog twins") else { return };
    for name in ["s27", "s298", "s1423", "s5378", "s38417"] {
        let [verilog, bench] = [format!("netlists/{name}.v"), format!("circuits/{name}.bench")].map(|file| {
            let circuit = read_circuit(data.join(file)).unwrap();
            let test = Test::from(Vectors::random(circuit.inputs().len(), 100, 1));
            let simulation = Simulation::new(&circuit, &test).init(Logic::Zero).threads(1);
            let grade = simulation.run().unwrap();
            let statuses: BTreeMap<String, Status> =
                grade.iter().map(|(fault, status)| (circuit.fault_name(fault).to_string(), status)).collect();
            (simulation.responses().unwrap(), statuses)
        });
        assert!(verilog.0 == bench.0, "{name}: responses");
        let [verilog, bench] = [verilog.1, bench.1].map(|statuses| {
            let mut rows: Vec<String> = statuses.values().map(|status| format!("{status:?}")).collect();
            rows.sort();
            rows
        });
        assert!(verilog == bench, "{name}: statuses");
    }
    let error = read_circuit(data.join("netlists/s1196.v")).unwrap_err();
    assert_eq!(error.line, Some(50));
    assert!(error.cause.contains("instance `DFF_0`: wrong port count"), "{error}");
}

/// A test bench that records 100 random vectors.
fn test_bench(circuit: &Circuit) -> String {
    let [inputs, outputs] = [circuit.inputs(), circuit.outputs()]
        .map(|nets| nets.iter().map(|&net| circuit.net_name(net)).collect::<Vec<_>>());
    let (mut text, clock) = (String::new(), if circuit.flip_flops().is_empty() { "" } else { ".clock(clock), " });
    let ports: Vec<String> = inputs.iter().chain(&outputs).map(|port| format!(".{port}({port})")).collect();
    writeln!(text, "module tb; reg clock = 0, {}; wire {};", inputs.join(","), outputs.join(",")).unwrap();
    writeln!(text, "\\{} dut({clock}{});", circuit.name(), ports.join(",")).unwrap();
    let draws: String = inputs.iter().map(|input| format!("{input} = $random;")).collect();
    let record = r#"$dumpfile("tb.vcd"); $dumpvars(1, tb);"#;
    text + &format!("initial begin {record} repeat (100) begin {draws} #1 clock = 1; #1 clock = 0; end end endmodule")
}

#[test]
fn the_other_files_respond_as_in_icarus() {
    let test = "the benchmarks against Icarus Verilog and ABC";
    let Some(data) = benchmark_data(test).filter(|_| has_tools(test, &["iverilog", "berkeley-abc"])) else { return };
    let folder = Folder::copy_of("docs/example");
    for file in ["c432.v", "c7552.v", "s27.blif", "s1423.blif", "s5378.blif", "b01.blif", "b12.blif"] {
        std::fs::copy(data.join("netlists").join(file), folder.path(file)).unwrap();
        folder.write("tb.v", test_bench(&read_circuit(folder.path(file)).unwrap()));
        // ABC reads the BLIF, so that Icarus sees nothing of our own reading.
        let model = if file.ends_with(".v") { file } else { "abc.v" };
        if model != file {
            folder.script(&format!("berkeley-abc -q 'read_blif {file}; strash; write_verilog abc.v'"));
        }
        folder.script(&format!("iverilog -o tb.vvp tb.v {model}; vvp -n tb.vvp"));
        let responses =
            folder.quiet_script(&format!("stuckat sim {file} --clock clock --patterns tb.vcd --responses -"));
        assert!(responses.lines().count() == 100 && !responses.contains('x'), "{file}");
        assert!(!folder.read("tb.vcd").contains("\nx"), "{file}");
    }
}

#[test]
fn what_abc_writes_responds_as_what_it_read() {
    let test = "the output of ABC";
    let Some(data) = benchmark_data(test).filter(|_| has_tools(test, &["berkeley-abc"])) else { return };
    let folder = Folder::copy_of("docs/example");
    std::fs::copy(data.join("circuits/s1423.bench"), folder.path("in.bench")).unwrap();
    folder.script("berkeley-abc -q 'read in.bench; strash; write_bench aig.bench; if -K 6; write_bench lut.bench; write_blif lut.blif'");
    let responses = |file| folder.script(&format!("stuckat sim {file} --random 100 --init 0 --responses -"));
    let wanted = responses("in.bench");
    for file in ["aig.bench", "lut.bench", "lut.blif"] {
        assert_eq!(responses(file), wanted, "{file}");
    }
}
