use std::fs::File;

use stuckat::{Circuit, Fault, FullScan, Logic, Test, Vectors};
use stuckat_formats::write_patterns;
use stuckat_netlist::SplitMix64;
use stuckat_testkit::reference;

use crate::common::Folder;
use crate::dictionary::EXAMPLE;
use crate::with_circuit;

/// Writes the responses of a chip with that fault. A real chip has 0 or 1 wherever the simulation has X.
fn write_chip(folder: &Folder, circuit: &Circuit, test: &Test, start: Logic, fault: Fault, random: &mut SplitMix64) {
    let mut known = |value: Logic| Logic::from(value.known().unwrap_or_else(|| random.next_bool()));
    let start: Vec<Logic> = circuit.flip_flops().iter().map(|_| known(start)).collect();
    let mut responses = Vectors::new(circuit.outputs().len());
    reference::responses(circuit, test, &start, Some(fault)).iter().for_each(|row| responses.push(row));
    write_patterns(circuit, test, &[], Some(&responses), &mut File::create(folder.path("chip")).unwrap()).unwrap();
}

#[test]
fn an_injected_fault_is_found() {
    let (folder, mut random) = (with_circuit("uart.bench"), SplitMix64::new(1));
    let whole = stuckat::read_circuit(folder.path("c.bench")).unwrap();
    let scan = FullScan::new(&whole);
    for (options, start) in [("--init 0", Logic::Zero), ("--init x", Logic::X), ("--full-scan", Logic::Zero)] {
        let is_scan = options == "--full-scan";
        let circuit = if is_scan { scan.circuit() } else { &whole };
        let test = Test::from(Vectors::random(circuit.inputs().len(), 120, 1));
        let statuses = folder.output(&format!("sim c.bench --random 120 {options} --dictionary d --status -"));
        let detected: Vec<&str> = statuses.lines().filter_map(|row| Some(row.split_once("\tdetected")?.0)).collect();
        for _ in 0..8 {
            let name = detected[random.below(detected.len())];
            let fault = whole.find_fault(name).unwrap();
            write_chip(&folder, circuit, &test, start, if is_scan { scan.fault(fault) } else { fault }, &mut random);
            let ranking = folder.output("diagnose --dictionary d --responses chip --ranking -");
            let mut rows = ranking.lines().map(|row| row.split('\t').collect::<Vec<_>>());
            let row = rows.find(|row| row[0] == name).unwrap_or_else(|| panic!("{name} is no candidate"));
            assert_eq!(row[4..], ["0", "0"], "{name} has mismatches with {options}");
            assert!(row[1] == "1" || start == Logic::X, "{name} has rank {} with {options}", row[1]);
            let test = if random.next_bool() { "--random 120" } else { "" };
            assert_eq!(
                folder.output(&format!("diagnose c.bench {test} {options} --responses chip --ranking -")),
                ranking
            );
        }
    }
}

fn example() -> Folder {
    let folder = with_circuit("counter.bench");
    folder.write("d", EXAMPLE);
    folder.write("chip", "00 1\n11 1\n10 1\n");
    folder
}

#[test]
fn each_kind_of_bit_is_counted() {
    let (folder, diagnose) = (example(), "diagnose --dictionary d --responses chip");
    let candidates = |chip: &str| {
        folder.write("chip", chip);
        folder
            .output(&format!("{diagnose} --ranking -"))
            .replace('\t', " ")
            .lines()
            .skip(1)
            .collect::<Vec<_>>()
            .join(", ")
    };
    assert_eq!(candidates("00 1\n11 1\n10 1\n"), "y /1 1 2 0 0 0, q /1 2 1 0 1 0, a /1 3 0 1 1 0");
    assert_eq!(candidates("00 0\n11 1\n10 1\n"), "q /1 1 1 0 0 0, y /1 2 1 0 0 1");
    // An output that was not observed, and a tester that stopped early.
    assert_eq!(candidates("* inputs: b a\n00 x\n11 1\n"), "q /1 1 1 0 0 0, y /1 1 1 0 0 0");
    let summary = folder.output(&format!("{diagnose} --json j"));
    assert!(summary.contains("2 of 4 faults, 2 with no mismatch"), "{summary}");
    let json: serde_json::Value = serde_json::from_str(&folder.read("j")).unwrap();
    assert_eq!((&json["failing_bits"], &json["candidates"][1]["fault"]), (&1.into(), &"y /1".into()));
    assert_eq!(candidates("00 0\n11 0\n10 1\n"), "");
    assert!(folder.output(diagnose).contains("The chip passes"));
}

#[test]
fn a_dictionary_may_come_on_standard_input() {
    let folder = example();
    let mut command = folder.command("diagnose --dictionary - --responses chip --ranking -");
    let piped = command.stdin(File::open(folder.path("d")).unwrap()).output().unwrap().stdout;
    assert_eq!(piped, folder.output("diagnose --dictionary d --responses chip --ranking -").as_bytes());
}

#[test]
fn responses_to_another_test_are_refused() {
    let folder = example();
    for (chip, cause) in [
        ("00\n11\n", "chip: the file has no responses"),
        ("00 1\n01 1\n", "chip: at vector 2, input `a` is 0, but 1 in the test"),
        ("00 1\n11 1\n10 1\n00 0\n", "chip: the file has 4 vectors, but the test only 3"),
        ("00 1\nRESTART\n11 1\n", "RESTART before vector 2"),
        ("00 11\n", "chip:1: "),
    ] {
        folder.write("chip", chip);
        folder.refuses("diagnose --dictionary d --responses chip --ranking r", &[cause]);
        assert!(!folder.has("r"));
    }
    folder.write("d", without_checksum().replace("flip-flop\tx", "flip-flop\t0"));
    folder.write("chip", "* state: q=1\n00 1\n");
    folder.refuses("diagnose --dictionary d --responses chip", &["flip-flop `q` starts at 1, but at 0"]);
}

/// The example in version 1 of the format, which can be edited.
fn without_checksum() -> String {
    EXAMPLE.rsplit_once('\t').unwrap().0.replace("dictionary\t2", "dictionary\t1") + "\n"
}

#[test]
fn the_checksum_blames_the_dictionary_and_not_the_chip() {
    let folder = example();
    folder.write("chip", "00 1\n11 0\n10 1\n");
    for (from, to) in [("opposite\t1\t2", "opposite\t1\t3"), ("2\t11", "2\t10"), ("y /1", "x /1")] {
        folder.write("d", EXAMPLE.replace(from, to));
        folder.refuses("diagnose --dictionary d --responses chip --ranking -", &["d:17: the checksum does not match"]);
    }
}

#[test]
fn a_damaged_dictionary_is_refused() {
    let folder = example();
    for (from, to, cause) in [
        ("dictionary\t1", "dictionary\t3", "d:1: this program reads only versions 1 and 2"),
        ("stuckat-", "", "d:1: this is not a dictionary"),
        ("fault\t3", "fault\t5", "d:8: expected fault 3"),
        ("2\tb", "2\ta", "`a`"),
        ("vector\t2\t11", "vector\t2\t1", "d:13: expected 2 of 0, 1 and x as the inputs"),
        ("vector\t2", "vector\t3", "d:13: expected vector 2"),
        ("11\t0", "11\tx", "d:14: no fault can show at output 1"),
        ("3 4", "3 5", "d:14: expected the number of a fault, from 1 to 4"),
        ("3 4", "3 3", "d:14: fault 3 is repeated"),
        ("unknown\t1\t1", "unknown\t1\t4", "d:12: fault 4 is both"),
        ("unknown\t1", "unknown\t0", "d:12: expected the number of an output"),
        ("3 4", "3", "d:17: the file has 3 vectors and 4 showings"),
        ("end\t3\t5\n", "", "d:17: the file is cut short"),
        ("end\t3\t5\n", "end\t3\t5\nmore\n", "d:18: there is text after the end"),
    ] {
        folder.write("d", without_checksum().replace(from, to));
        folder.refuses("diagnose --dictionary d --responses chip", &[cause]);
    }
}

#[test]
fn the_source_must_be_one_of_the_two() {
    let folder = example();
    folder.refuses("diagnose --responses chip", &["<CIRCUIT>"]);
    folder.refuses("diagnose c.bench --dictionary d --responses chip", &["cannot be used with"]);
    folder.refuses("diagnose --dictionary d --init 0 --responses chip", &["cannot be used with"]);
    folder.refuses("diagnose --dictionary d --responses chip --ranking d", &["as an input"]);
    folder.refuses("diagnose --dictionary missing --responses chip", &["missing: "]);
}

#[test]
fn a_compressed_dictionary_gives_the_same_ranking() {
    let folder = with_circuit("counter.bench");
    folder.output("sim c.bench --random 50 --init 0 --dictionary d");
    let circuit = stuckat::read_circuit(folder.path("c.bench")).unwrap();
    let test = Test::from(Vectors::random(circuit.inputs().len(), 50, 1));
    let fault = Fault { line: stuckat::Line::Net(circuit.outputs()[0]), stuck_at: true };
    write_chip(&folder, &circuit, &test, Logic::Zero, fault, &mut SplitMix64::new(1));
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, folder.read("d").as_bytes()).unwrap();
    folder.write("d.gz", packer.finish().unwrap());
    let ranking = |file| folder.output(&format!("diagnose --dictionary {file} --responses chip --ranking -"));
    assert!(ranking("d").lines().count() > 1);
    assert_eq!(ranking("d.gz"), ranking("d"));
}
