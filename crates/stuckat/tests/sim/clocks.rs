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
    let others = [vec!["--engine", "deductive"], vec!["--no-screen"], vec!["--simd", "portable"]];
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
