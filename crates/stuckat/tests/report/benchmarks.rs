//! The untestable faults of the public benchmarks, against what is known to be detectable.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use stuckat::{Circuit, FullScan, Logic};
use stuckat_reasons::Reasons;
use stuckat_testkit::benchmark_data;

/// The names of those that are untestable.
fn untestable(circuit: &Circuit, faults: Vec<stuckat::Fault>, init: &str) -> HashSet<String> {
    let scan = (init == "scan").then(|| FullScan::new(circuit));
    let simulated = scan.as_ref().map_or(circuit, FullScan::circuit);
    let start = simulated.start_state(init.chars().next().and_then(Logic::from_char));
    let reasons = Reasons::new(simulated, &start, |_| [false; 2]);
    let is_untestable = |fault: &_| reasons.of(scan.as_ref().map_or(*fault, |scan| scan.fault(*fault))).is_untestable();
    faults.into_iter().filter(is_untestable).map(|fault| circuit.fault_name(fault).to_string()).collect()
}

fn rows(file: &Path) -> Vec<Vec<String>> {
    fs::read_to_string(file).unwrap().lines().skip(1).map(|row| row.split('\t').map(String::from).collect()).collect()
}

#[test]
fn no_fault_that_a_golden_file_shows_is_untestable() {
    let Some(data) = benchmark_data("untestable faults against the golden files") else { return };
    let mut proved = 0;
    for case in rows(&data.join("golden/cases.tsv")) {
        let circuit = stuckat::read_circuit(data.join("circuits").join(&case[0])).unwrap();
        let untestable = untestable(&circuit, circuit.all_faults(), &case[2]);
        for row in rows(&data.join("golden").join(&case[4])).iter().filter(|row| untestable.contains(&row[0])) {
            assert_eq!(row[1], "undetected", "{}: {}", case[4], row[0]);
            proved += 1;
        }
    }
    assert!(proved > 10_000, "{proved}");
}

#[test]
fn the_untestable_faults_fit_above_each_ceiling() {
    let Some(data) = benchmark_data("untestable faults against the ceilings") else { return };
    let ceilings = rows(&data.join("ceilings.tsv"));
    assert!(!ceilings.is_empty());
    for row in ceilings {
        let circuit = stuckat::read_circuit(data.join(format!("circuits/{}.bench", row[0]))).unwrap();
        let [faults, detectable] = [1, 3].map(|column| row[column].parse::<usize>().unwrap());
        assert!(untestable(&circuit, circuit.collapsed_faults(), "x").len() <= faults - detectable, "{}", row[0]);
    }
}
