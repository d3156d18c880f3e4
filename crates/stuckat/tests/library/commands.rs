//! On real circuits, the library writes the very files that the commands do.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Command;

use stuckat::atpg::{self, Control, Options};
use stuckat::sim::Warning;
use stuckat::{Dut, Logic, ReadOptions, Simulation, WaveOptions};
use stuckat_testkit::benchmark_data;

fn output_of(arguments: &[&dyn AsRef<OsStr>]) -> Vec<u8> {
    let output = Command::new(env!("CARGO_BIN_EXE_stuckat")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn written<T, E: std::fmt::Debug>(write: impl FnOnce(&mut Vec<u8>) -> Result<T, E>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

fn sorted_rows(table: &str) -> Vec<Vec<&str>> {
    let mut rows: Vec<_> = table.lines().map(|line| line.split('\t').take(3).collect()).collect();
    rows.sort_unstable();
    rows
}

#[test]
fn sim_gives_the_golden_statuses_and_the_command_s_files() {
    let Some(data) = benchmark_data("sim_gives_the_golden_statuses_and_the_command_s_files") else { return };
    let circuit = data.join("circuits/s5378.bench");
    let sequential = Dut::read(&circuit, &ReadOptions::default()).unwrap();
    for (dut, name, golden, flag) in [
        (sequential.clone(), "s5378-restarts.test", "s5378-restarts-x.tsv", "--init=x"),
        (sequential.with_full_scan(), "s5378-scan.test", "s5378-scan.tsv", "--full-scan"),
    ] {
        let path = data.join("patterns").join(name);
        let patterns = dut.read_test(&path, &WaveOptions::default()).unwrap();
        let campaign = Simulation::of_patterns(&dut, &patterns).campaign().unwrap();
        let grade = campaign.run().unwrap();
        let report = campaign.report(&grade).unwrap();

        let status = String::from_utf8(written(|out| report.write_status(out))).unwrap();
        assert!(sorted_rows(&status) == sorted_rows(&fs::read_to_string(data.join("golden").join(golden)).unwrap()));
        for (file, from_library) in [
            ("--status", status.into_bytes()),
            ("--html", written(|out| report.write_html(out))),
            ("--responses", written(|out| campaign.write_responses(out))),
        ] {
            assert!(from_library == output_of(&[&"sim", &circuit, &"--patterns", &path, &flag, &file, &"-"]), "{file}");
        }
    }
}

#[test]
fn atpg_gives_the_command_s_test() {
    let Some(data) = benchmark_data("atpg_gives_the_command_s_test") else { return };
    let circuit = data.join("circuits/s298.bench");
    let dut = Dut::read(&circuit, &ReadOptions::default()).unwrap();
    let nothing = dut.random_test(0, 1);
    let campaign = Simulation::on(&dut, &nothing).campaign().unwrap();
    let mut options = Options::default();
    options.generations = Some(20);
    options.hold(dut.circuit(), "G2", false).unwrap();
    options.prove = true;
    let generated = atpg::generate(&campaign, &options, &Control::new()).unwrap();

    let detected = Simulation::on(&dut, generated.test()).run().unwrap().counts().detected;
    assert!(detected > 100 && detected == generated.search().detected);
    let from_command = output_of(&[&"atpg", &circuit, &"--generations=20", &"--hold=G2=0", &"--out=-"]);
    assert!(written(|out| generated.write_patterns(out)) == from_command);
}

fn write_in(folder: &Path, name: &str, text: &str) -> std::path::PathBuf {
    fs::write(folder.join(name), text).unwrap();
    folder.join(name)
}

#[test]
fn the_readers_warnings_come_back_as_data() {
    let folder = tempfile::tempdir().unwrap();
    let netlist = "module m(clk, reset, d, q, y);\ninput clk, reset, d;\noutput q, y;\n\
        \\$_DFF_PP0_ f(.C(clk), .R(reset), .D(d), .Q(q));\nand (y, d, floating);\nendmodule\n";
    let dut = Dut::read(write_in(folder.path(), "m.v", netlist), &ReadOptions::default()).unwrap();
    assert!(matches!(dut.warnings(), [warning] if warning.line == Some(5) && warning.cause.contains("`floating`")));

    // The reset pulses between two edges, and so between two samples. Only a reader that knows it to be asynchronous
    // can warn of that.
    let waves = "$scope module m $end $var wire 1 c clk $end $var wire 1 r reset $end $var wire 1 d d $end\n\
        $upscope $end $enddefinitions $end\n#0\n0c\n0r\n1d\n#5\n1c\n#6\n1r\n#7\n0r\n#10\n0c\n#15\n1c\n";
    let mut options = WaveOptions::default();
    (options.period, options.offset) = (Some("10".to_owned()), Some("5".to_owned()));
    let patterns = dut.read_test(write_in(folder.path(), "m.vcd", waves), &options).unwrap();
    assert!(patterns.warnings.iter().any(|warning| warning.cause.contains("`reset`")), "{:?}", patterns.warnings);
}

#[test]
fn init_undeclared_keeps_the_declared_values_that_init_is_warned_to_override() {
    let folder = tempfile::tempdir().unwrap();
    let netlist = ".model m\n.inputs a\n.outputs y\n.latch a one 1\n.latch a zero 0\n.latch a open 3\n\
        .names one zero open y\n111 1\n.end\n";
    let dut = Dut::read(write_in(folder.path(), "m.blif", netlist), &ReadOptions::default()).unwrap();
    let test = dut.random_test(4, 1);
    let start = |simulation: Simulation<'_>| {
        let campaign = simulation.campaign().unwrap();
        let overridden = campaign.warnings().into_iter().map(|warning| match warning {
            Warning::DeclaredStartOverridden { overridden, .. } => overridden,
            other => panic!("{other}"),
        });
        (campaign.job().start().iter().map(|value| value.to_char()).collect::<String>(), overridden.sum::<usize>())
    };
    let simulation = || Simulation::on(&dut, &test);
    assert_eq!(start(simulation()), ("10x".to_owned(), 0));
    assert_eq!(start(simulation().init_undeclared(Logic::One)), ("101".to_owned(), 0));
    assert_eq!(start(simulation().init(Logic::Zero)), ("000".to_owned(), 1));
    assert_eq!(start(simulation().init(Logic::X).init_undeclared(Logic::One)), ("xxx".to_owned(), 2));
    assert_eq!(start(simulation().init(Logic::Zero).state(&[(0, Logic::One)])), ("100".to_owned(), 0));
    assert_eq!(start(simulation().init_undeclared(Logic::One).state(&[(2, Logic::X)])), ("10x".to_owned(), 0));
}
