//! The same work through the library, on the circuits that come with the project.

use stuckat::equiv::{Comparison, Method, Options, Reset, Side, Verdict};
use stuckat::{Circuit, Logic, RunError, init_sequence};

use crate::common::{Folder, project_file};
use crate::last_response;

fn cpu_text() -> String {
    std::fs::read_to_string(project_file("data/circuits/cpu.bench")).unwrap()
}

fn read(folder: &Folder, name: &str) -> Circuit {
    stuckat::read_circuit(folder.path(name)).unwrap()
}

fn text(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// One thread gives one sequence for a seed, and the time is far more than is needed.
fn repeatable() -> Options {
    let mut options = Options::default();
    options.budget.threads = Some(1);
    options.budget.seconds = 3600.0;
    options
}

/// Builds each XOR of two pins from other gates.
fn without_xors(bench: &str) -> String {
    let rebuild = |line: &str| {
        let (net, pins) = line.split_once(" = XOR(").filter(|(_, pins)| pins.matches(',').count() == 1)?;
        Some(format!("{net}_or = OR({pins}\n{net}_nand = NAND({pins}\n{net} = AND({net}_or, {net}_nand)"))
    };
    bench.lines().map(|line| rebuild(line).unwrap_or_else(|| line.to_owned()) + "\n").collect()
}

#[test]
fn a_processor_is_proved_equivalent_to_a_rebuilt_copy() {
    let folder = Folder::with(&[("a.bench", &cpu_text()), ("b.bench", &without_xors(&cpu_text()))]);
    let [first, second] = ["a.bench", "b.bench"].map(|name| read(&folder, name));
    assert!(second.gate_count() > first.gate_count());
    let report = Comparison::new(&first, &second, &repeatable()).unwrap().run().unwrap();
    assert_eq!(report.verdict(), Verdict::Equivalent);
    assert!(report.difference().is_none() && report.warnings().is_empty());
    assert!(report.summary().starts_with("equivalent: no input sequence"));
}

#[test]
fn a_changed_processor_gets_the_files_that_the_command_writes() {
    let folder = Folder::with(&[("a.bench", &cpu_text()), ("b.bench", &cpu_text().replacen("= XOR(", "= OR(", 1))]);
    let [first, second] = ["a.bench", "b.bench"].map(|name| read(&folder, name));
    let sides = [Side::from(&first).label("a.bench"), Side::from(&second).label("b.bench")];
    let report = Comparison::new(sides[0].clone(), sides[1].clone(), &repeatable()).unwrap().run().unwrap();
    let difference = report.difference().unwrap();
    assert_eq!(difference.values()[0] ^ difference.values()[1], Logic::One);

    let (status, json) =
        folder.status_and_json("equiv a.bench b.bench --threads 1 --seconds 3600 --out d.test --vcd d.vcd");
    assert_eq!((status, &json["vector"]), (1, &difference.vector().into()));
    assert_eq!(text(|out| difference.write_patterns(out)), folder.read("d.test"));
    assert_eq!(text(|out| difference.write_vcd(out)), folder.read("d.vcd"));
    let mut own: serde_json::Value = serde_json::from_str(&text(|out| report.write_json(out))).unwrap();
    own["seconds"] = json["seconds"].clone();
    assert_eq!(own, json);
    let [a, b] = ["a.bench", "b.bench"].map(|name| last_response(&folder, &format!("{name} --patterns d.test")));
    assert_ne!(a, b);
}

/// The processor's reset acts on the clock after it has been high for five.
#[test]
fn a_processor_forgets_its_power_up_state_only_after_a_long_enough_reset() {
    let cpu = read(&Folder::with(&[("a.bench", &cpu_text())]), "a.bench");
    let verdict_after = |vectors| {
        let mut options = repeatable();
        options.resets.push(Reset::new("reset", true, vectors));
        Comparison::new(&cpu, &cpu, &options).unwrap().run().unwrap().verdict()
    };
    assert_eq!([5, 6].map(verdict_after), [Verdict::Different, Verdict::Equivalent]);
}

#[test]
fn bad_options_are_errors() {
    let circuit = stuckat::generate::Generator::new(20).run().unwrap().circuit().clone();
    let refuse = |name: &str, change: fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        let error = Comparison::new(&circuit, &circuit, &options).unwrap_err();
        assert!(matches!(&error, RunError::InvalidJob(cause) if cause.contains(name)), "{name}: {error}");
    };
    refuse("--seconds", |options| options.budget.seconds = f64::NAN);
    refuse("--threads", |options| options.budget.threads = Some(0));
    refuse("--cooling-step", |options| options.annealing.cooling_step = 0.0);
    refuse("--neighbours", |options| options.annealing.neighbours = 1 << 40);
    refuse("--longest", |options| options.annealing.longest = 0);
    refuse("--weights", |options| options.weights[1] = -1.0);
    refuse("--split-circuits", |options| {
        options.method = Method::Sat;
        options.split_circuits = true;
    });
    let mut options = init_sequence::Options::default();
    options.chains = 0;
    assert!(init_sequence::search(&circuit, &options).unwrap_err().to_string().contains("--chains"));
}
