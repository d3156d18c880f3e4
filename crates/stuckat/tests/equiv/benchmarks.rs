//! Verdicts on public circuits, against ABC's. `reproduce-tables` runs the whole lists.

use std::path::Path;
use std::process::Command;

use stuckat_testkit::benchmark_data;

use crate::common::{Folder, has_tools, project_file};

/// Far more than any of these takes, so that the machine's speed does not matter.
const CHECK: &str = "equiv a.bench b.bench --seconds 3600";

fn circuit(data: &Path, name: &str) -> String {
    std::fs::read_to_string(data.join(format!("circuits/{name}.bench"))).unwrap()
}

fn shipped(list: &str) -> String {
    std::fs::read_to_string(project_file("data").join(list)).unwrap()
}

#[test]
fn every_mutant_is_of_a_circuit_that_can_be_fetched() {
    let benchmarks = shipped("benchmarks.tsv");
    for list in ["mutants.tsv", "mutants-hard.tsv"] {
        for row in shipped(list).lines().skip(1) {
            let name = row.split('\t').next().unwrap();
            assert!(benchmarks.contains(&format!("\ncircuits/{name}.bench\t")), "{list}: {row}");
        }
    }
}

#[test]
fn every_equivalent_mutant_and_a_sample_of_the_others_get_the_listed_verdict() {
    let Some(data) = benchmark_data("the verdicts on mutants") else { return };
    let (easy, hard) = (shipped("mutants.tsv"), shipped("mutants-hard.tsv"));
    let small_hard = hard.lines().filter(|row| row.starts_with("s526") || row.starts_with("b13"));
    let rows = easy.lines().skip(1).chain(small_hard).enumerate();
    for (_, row) in rows.filter(|(index, row)| index % 12 == 0 || row.ends_with("equivalent")) {
        let [name, gate, was, becomes, verdict] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let original = circuit(&data, name);
        let is_gate = |line: &str| line.split('=').next().unwrap().trim() == gate;
        let change = |line: &str| {
            if is_gate(line) { line.replace(&format!("{was}("), &format!("{becomes}(")) } else { line.into() }
        };
        let mutant: String = original.split_inclusive('\n').map(change).collect();
        assert_ne!(mutant, original, "{row}");
        assert_eq!(
            Folder::with(&[("a.bench", &original), ("b.bench", &mutant)]).status_and_json(CHECK).1["verdict"],
            verdict,
            "{row}"
        );
    }
}

#[test]
fn circuits_are_equivalent_to_what_abc_makes_of_them() {
    let test = "the proofs against ABC's output";
    let Some(data) = benchmark_data(test).filter(|_| has_tools(test, &["berkeley-abc"])) else { return };
    for (name, script) in
        [("s1423", "dc2"), ("s5378", "dc2"), ("s9234", "dc2"), ("c6288", "dc2"), ("s382", "scorr; dc2")]
    {
        let folder = Folder::with(&[("a.bench", &circuit(&data, name))]);
        let script = format!("read_bench a.bench; init -z; strash; {script}; write_bench -l b.bench");
        Command::new("berkeley-abc").args(["-q", &script]).current_dir(folder.path("")).output().unwrap();
        assert_eq!(folder.status_and_json(&format!("{CHECK} --threads 1")).1["verdict"], "equivalent", "{name}");
    }
}
