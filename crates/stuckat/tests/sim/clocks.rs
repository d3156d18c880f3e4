//! Designs with clock gates, latches, several clocks and buses, against the right status of every fault.

use std::fs;
use std::path::{Path, PathBuf};

use stuckat_testkit::benchmark_data;

use crate::command_line::{stuckat, text};

fn designs() -> Option<PathBuf> {
    benchmark_data("the clocked designs").map(|data| data.join("designs"))
}

/// Each row's fault, status and vector.
fn rows(table: &str) -> Vec<Vec<&str>> {
    let mut rows: Vec<Vec<&str>> = table.lines().map(|row| row.split('\t').take(3).collect()).collect();
    rows.sort();
    rows
}

fn sim(folder: &Path, arguments: &[&str]) -> String {
    let output = stuckat(folder, &[&["sim"], arguments].concat());
    assert!(output.status.success(), "{arguments:?}: {}", text(&output.stderr));
    text(&output.stdout).to_owned()
}

/// The names of the netlists in a folder.
fn names(folder: &Path, ending: &str) -> Vec<String> {
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = files.filter_map(|file| Some(file.strip_suffix(ending)?.to_owned())).collect();
    assert!(names.len() >= 8);
    names
}

fn check_golden(designs: &Path, name: &str, init: &str, arguments: &[&str]) {
    let golden = format!("golden/{name}-{init}.tsv");
    let found = sim(designs, &[arguments, &["--init", init, "--faults", &golden, "--status", "-"]].concat());
    let right = fs::read_to_string(designs.join(&golden)).unwrap();
    let (found, right) = (rows(&found), rows(&right));
    assert_eq!(found.iter().zip(&right).find(|(found, right)| found != right), None, "{golden} {arguments:?}");
    assert_eq!(found.len(), right.len(), "{golden}");
}

fn small_case(name: &str) -> Vec<String> {
    let (netlist, test) = (format!("clocked/{name}.v"), format!("clocked/{name}.test"));
    [&netlist, "--liberty", "cells45.lib", "--clock", "clk", "--patterns", &test].map(str::to_owned).into()
}

fn with<'a>(case: &'a [String], more: &[&'a str]) -> Vec<&'a str> {
    case.iter().map(String::as_str).chain(more.iter().copied()).collect()
}

#[test]
fn each_way_of_clocking_matches_on_every_scheme_and_engine() {
    let Some(designs) = designs() else { return };
    let schemes = stuckat::schemes().iter().map(|scheme| vec!["--threads", "3", "--scheme", scheme.name()]);
    let others = [vec!["--engine", "deductive"], vec!["--no-screen"], vec!["--simd", "scalar"]];
    let variants: Vec<Vec<&str>> = schemes.chain(others).collect();
    for name in names(&designs.join("clocked"), ".v") {
        for (variant, init) in variants.iter().flat_map(|variant| [(variant, "0"), (variant, "x")]) {
            check_golden(&designs, &name, init, &with(&small_case(&name), variant));
        }
    }
}

#[test]
fn the_chips_from_tiny_tapeout_match() {
    let Some(designs) = designs() else { return };
    for name in names(&designs.join("tiny-tapeout"), ".v.gz") {
        let netlist = format!("tiny-tapeout/{name}.v.gz");
        let case =
            [&netlist, "--liberty", "sky130hd.lib.gz", "--clock", "clk", "--patterns", "tiny-tapeout/random.test"];
        ["0", "x"].into_iter().for_each(|init| check_golden(&designs, &name, init, &case));
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it takes minutes without optimisation")]
fn the_golden_samples_of_ri5cy_match() {
    let Some(designs) = designs() else { return };
    let case = |netlist, test| [netlist, "--liberty", "cells45.lib", "--clock", "clk_i", "--patterns", test];
    check_golden(&designs, "ri5cy-latches", "x", &case("ri5cy-latches.v.gz", "ri5cy-latches.evcd.gz"));
    check_golden(&designs, "ri5cy-selftest", "0", &case("ri5cy.v.gz", "ri5cy-selftest.test.gz"));
}

#[test]
fn clock_faults_are_listed_only_on_demand_and_change_no_other_status() {
    let Some(designs) = designs() else { return };
    for name in ["plain", "resets", "gated", "mixed"] {
        let case = small_case(name);
        let without = sim(&designs, &with(&case, &["--no-collapse", "--status", "-"]));
        let all = sim(&designs, &with(&case, &["--no-collapse", "--clock-faults", "--status", "-"]));
        let (without, all) = (rows(&without), rows(&all));
        let added: Vec<&str> = all.iter().filter(|row| without.binary_search(row).is_err()).map(|row| row[0]).collect();
        assert_eq!(added.len(), all.len() - without.len(), "{name}");
        assert!(added.contains(&"clk /0") && added.iter().any(|fault| fault.ends_with("/CK /1")), "{name}");
        assert!(!added.iter().any(|fault| ["/D /", "/E /", "/RN /"].iter().any(|pin| fault.contains(pin))), "{name}");

        let json = sim(&designs, &with(&case, &["--json", "-"]));
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        assert_eq!(json["clock_faults"], added.len(), "{name}");
    }
}

#[test]
fn shards_and_checkpoints_give_the_same_file() {
    let Some(designs) = designs() else { return };
    let folder = tempfile::tempdir().unwrap();
    for name in ["plain", "mixed"] {
        let path = |file: &str| folder.path().join(format!("{name}-{file}")).to_str().unwrap().to_owned();
        let (case, checkpoint, parts) = (small_case(name), path("checkpoint"), [path("1"), path("2")]);
        let whole = sim(&designs, &with(&case, &["--clock-faults", "--status", "-"]));
        for _ in 0..2 {
            assert_eq!(
                sim(&designs, &with(&case, &["--clock-faults", "--checkpoint", &checkpoint, "--status", "-"])),
                whole
            );
        }
        for (shard, part) in ["1/2", "2/2"].into_iter().zip(&parts) {
            sim(&designs, &with(&case, &["--clock-faults", "--shard", shard, "--status", part]));
        }
        assert_eq!(text(&stuckat(&designs, &["merge", &parts[0], &parts[1], "--status", "-"]).stdout), whole);
    }
}

/// Grades a netlist of `cells45.lib`, and gives the status file and then the warnings.
fn grade(netlist: &str, test: (&str, &str), options: &str) -> Option<[String; 2]> {
    let (library, folder) = (designs()?.join("cells45.lib"), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("m.v"), netlist).unwrap();
    fs::write(folder.path().join(test.0), test.1).unwrap();
    let job =
        ["sim", "m.v", "--liberty", library.to_str().unwrap(), "--patterns", test.0, "--no-collapse", "--status", "-"];
    let output = stuckat(folder.path(), &job.into_iter().chain(options.split(' ')).collect::<Vec<_>>());
    assert!(output.status.success(), "{}", text(&output.stderr));
    Some([&output.stdout, &output.stderr].map(|bytes| text(bytes).to_owned()))
}

#[test]
fn a_flip_flop_with_set_and_reset_may_reset_itself_through_qn() {
    // It loads `d`, and clears itself at once while `on` is 1.
    let netlist = "module m(clk, d, on, sn, q, qn); input clk, d, on, sn; output q, qn;
        DFFRS_X1 r (.CK(clk), .D(d), .RN(rn), .SN(sn), .Q(q), .QN(qn));
        INV_X1 i (.A(on), .ZN(off)); OR2_X1 o (.A1(qn), .A2(off), .ZN(rn)); endmodule";
    let test = "1: 111 01\n2: 101 01\n3: 001 10\n4: 001 01\n5: 000 10\n6: 011 01\n";
    let Some([statuses, warnings]) = grade(netlist, ("t.test", test), "--init 0") else { return };
    assert!(statuses.contains("r/RN /1\tdetected\t2") && !warnings.contains("expected"), "{statuses}{warnings}");
}

#[test]
fn later_steps_of_a_dump_change_no_earlier_vector_under_an_unknown_clock() {
    let netlist = "module m(clk, a, q); input clk, a; output q; DFF_X1 r (.CK(clk), .D(n), .Q(q), .QN(n)); endmodule";
    let header =
        "$scope module m $end $var wire 1 c clk $end $var wire 1 a a $end $upscope $end $enddefinitions $end\n";
    for later in ["", "#4 xc #5 1a #6 0a #7 1a #8 1c #9 0c #10 1c"] {
        let dump = format!("{header}{}\n", format!("#0 0c 0a #1 1c #2 xc #3 1c {later}").replace(' ', "\n"));
        let Some([statuses, _]) = grade(netlist, ("t.vcd", &dump), "--init 0") else { return };
        assert!(statuses.contains("q /0\tdetected\t2"), "{later}: {statuses}");
    }
}

#[test]
fn clock_faults_are_never_untestable_by_full_scan_and_cost_no_other_proof() {
    let netlist =
        "module m(clk, d, q); input clk, d; output q; DFFR_X1 r (.CK(clk), .D(d), .RN(1'b0), .Q(q)); endmodule";
    let Some([statuses, _]) = grade(netlist, ("t.test", "1\n0\n"), "--clock-faults") else { return };
    assert!(statuses.contains("q /0\tundetected\t\ttied"), "{statuses}");
    let Some([statuses, _]) = grade(netlist, ("t.test", "11\n00\n"), "--clock-faults --full-scan") else { return };
    assert!(
        statuses.lines().filter(|row| row.starts_with("r/CK /") && row.contains("\tnever_")).count() == 2,
        "{statuses}"
    );
}

#[test]
fn a_main_clock_that_clocks_nothing_is_warned_of() {
    let netlist = "module m(clk, d, e, q); input clk, d, e; output q; DFF_X1 r (.CK(clk), .D(d), .Q(q)); endmodule";
    for (clock, is_warned) in [("e", true), ("clk", false)] {
        let Some([_, warnings]) = grade(netlist, ("t.test", "11\n"), &format!("--clock {clock}")) else { return };
        assert_eq!(warnings.contains("reaches no flip-flop"), is_warned, "{warnings}");
    }
}
