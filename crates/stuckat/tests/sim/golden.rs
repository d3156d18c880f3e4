//! The public benchmarks, against the right status of every fault.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use stuckat::Simd;
use stuckat_testkit::benchmark_data;

use crate::command_line::{stuckat, text};

/// The golden files have the fault, its status and its vector.
fn without_reason(row: &str) -> Vec<&str> {
    row.split('\t').take(3).collect()
}

/// Runs the cases of `cases.tsv` with at most `most_faults` faults, once with each set of further arguments.
fn check_cases(data: &Path, most_faults: usize, variants: &[Vec<&str>]) {
    let cases = fs::read_to_string(data.join("golden/cases.tsv")).unwrap();
    let mut checked = 0;
    for row in cases.lines().skip(1) {
        let [circuit, patterns, init, faults, golden, total, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a short row: {row}")
        };
        if total.parse::<usize>().unwrap() > most_faults {
            continue;
        }
        let right = fs::read_to_string(data.join("golden").join(golden)).unwrap();
        let (circuit, patterns) = (format!("circuits/{circuit}"), format!("patterns/{patterns}"));
        let mut arguments = vec!["sim", &circuit, "--patterns", &patterns, "--status", "-"];
        arguments.extend(if init == "scan" { vec!["--full-scan"] } else { vec!["--init", init] });
        arguments.extend((faults == "all").then_some("--no-collapse"));
        let mut first_file = None;
        for variant in variants {
            let output = stuckat(data, &[&arguments[..], variant].concat());
            assert!(output.status.success(), "{golden} {variant:?}: {}", text(&output.stderr));
            let first_file = first_file.get_or_insert_with(|| {
                let found = text(&output.stdout);
                let (found_rows, right_rows): (BTreeSet<_>, BTreeSet<_>) =
                    (found.lines().map(without_reason).collect(), right.lines().map(without_reason).collect());
                assert_eq!(found_rows.symmetric_difference(&right_rows).next(), None, "{golden} {variant:?}");
                assert_eq!(found.lines().count(), right.lines().count(), "{golden}");
                output.stdout.clone()
            });
            assert!(*first_file == output.stdout, "{golden}: {variant:?} gives another file than {:?}", variants[0]);
        }
        checked += 1;
    }
    assert!(checked > 0);
}

#[test]
fn every_case_matches_on_each_simd_path_with_one_and_three_threads() {
    let Some(data) = benchmark_data("the golden cases") else { return };
    let with_threads = |simd: Simd| ["1", "3"].map(|threads| vec!["--simd", simd.name(), "--threads", threads]);
    check_cases(&data, usize::MAX, &Simd::available().flat_map(with_threads).collect::<Vec<_>>());
}

#[test]
fn the_smaller_cases_match_on_every_scheme_and_without_screens_or_dropping() {
    let Some(data) = benchmark_data("the golden cases on every scheme") else { return };
    let mut variants = vec![vec!["--no-screen"], vec!["--no-drop"]];
    variants.extend(stuckat::schemes().iter().map(|scheme| vec!["--scheme", scheme.name(), "--threads", "3"]));
    check_cases(&data, 5000, &variants);
}

#[test]
fn every_benchmark_circuit_loads() {
    let Some(data) = benchmark_data("loading the benchmarks") else { return };
    let paths = fs::read_dir(data.join("circuits")).unwrap().map(|entry| entry.unwrap().path());
    let circuits: Vec<_> = paths.filter(|path| path.extension().is_some_and(|end| end == "bench")).collect();
    assert!(!circuits.is_empty());
    circuits.iter().for_each(|path| assert!(stuckat::read_circuit(path).unwrap().gate_count() > 0));
}
