use std::collections::BTreeSet;

use stuckat::engines::{deductive, deductive_named};
use stuckat::{Circuit, Logic, Scheme, Settings, Simulation, Test, Vectors};
use stuckat_core::{Simd, StdThreads};
use stuckat_testkit::{Case, assert_same_statuses, benchmark_data, check_scheme, check_scheme_on_engine, reference};

use crate::with_circuit;

#[test]
fn every_structure_conforms() {
    for (index, engine) in deductive().iter().enumerate() {
        check_scheme(engine, &StdThreads::new(1 + index % 3));
    }
}

#[test]
fn the_engine_conforms_under_every_scheme_that_accepts_it() {
    let schemes: Vec<_> = stuckat::schemes().iter().filter(|scheme| scheme.accepts(&deductive()[0])).collect();
    assert_eq!(schemes.len(), stuckat::schemes().len() - 1);
    for (index, &scheme) in schemes.into_iter().enumerate() {
        check_scheme_on_engine(scheme, &deductive()[0], &StdThreads::new(2 + index % 2));
    }
}

#[test]
fn the_engine_and_the_scheme_are_reported_apart_and_a_checkpoint_changes_neither() {
    let folder = with_circuit("uart.bench");
    let sim = "sim c.bench --random 600 --init 0 --threads 2";
    let right = folder.output(&format!("{sim} --status -"));
    for (engine, scheme, statistic) in [
        ("deductive", "test-sequence", "evaluations"),
        ("deductive", "dynamic", "crews"),
        ("parallel", "test-sequence", "redone_faults"),
        ("parallel", "circuit", "cut_nets"),
    ] {
        for checkpoint in [String::new(), format!("--checkpoint {engine}-{scheme}")] {
            let options = format!("--engine {engine} --scheme {scheme} {checkpoint}");
            assert_eq!(folder.output(&format!("{sim} {options} --status - --json report")), right, "{options}");
            let json: serde_json::Value = serde_json::from_str(&folder.read("report")).unwrap();
            assert_eq!([&json["engine"], &json["scheme"]], [engine, scheme], "{options}");
            assert!(json["statistics"][statistic].is_u64(), "{options}: only that engine or scheme counts {statistic}");
        }
    }
}

#[test]
fn the_default_structure_agrees_with_the_reference_on_more_seeds() {
    for seed in 0..150 {
        let case = Case::random(seed);
        let outcome = deductive()[0].run(&case.job(), &StdThreads::new(1)).unwrap();
        assert_same_statuses(
            &case.job(),
            &outcome.statuses,
            &reference::statuses(&case.job()),
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn every_instruction_set_agrees_with_the_reference() {
    for (seed, case) in (0..12).map(Case::random).enumerate() {
        let (right, mut settings) = (reference::statuses(&case.job()), case.job().settings());
        for (simd, engine) in Simd::available().flat_map(|simd| deductive().iter().map(move |engine| (simd, engine))) {
            settings.simd = simd;
            let job = case.job().with_settings(settings).unwrap();
            let found = engine.run(&job, &StdThreads::new(1)).unwrap().statuses;
            assert_same_statuses(&job, &found, &right, &format!("seed {seed}, {} on {simd}", engine.sets()));
        }
    }
}

#[test]
fn every_structure_sees_the_same_events() {
    let case = Case::large(5);
    let evaluations =
        |engine: &dyn Scheme| engine.run(&case.job(), &StdThreads::new(1)).unwrap().statistic("evaluations");
    let counts: BTreeSet<_> = deductive().iter().map(|engine| evaluations(engine).unwrap()).collect();
    assert_eq!(counts.len(), 1, "{counts:?}");
}

#[test]
fn a_steady_circuit_costs_no_evaluations() {
    let evaluations = |circuit: &Circuit, count| {
        let mut vectors = Vectors::new(circuit.inputs().len());
        (0..count).for_each(|_| vectors.push(&vec![Logic::One; circuit.inputs().len()]));
        let grade = Simulation::new(circuit, &Test::from(vectors)).scheme(&deductive()[0]).threads(1).run().unwrap();
        grade.outcome().statistic("evaluations").unwrap()
    };
    let circuit = stuckat::FullScan::new(&Case::large(1).circuit).circuit().clone();
    assert!(evaluations(&circuit, 3) > 0);
    assert_eq!(evaluations(&circuit, 3), evaluations(&circuit, 500));
}

#[test]
fn bit_vectors_work_in_batches_past_their_limit() {
    let (case, executor) = (Case::large(6), StdThreads::new(2));
    let mut settings = case.job().settings();
    settings.screen = false;
    let job = case.job().with_settings(settings).unwrap();
    let run = |sets, limit| deductive_named(sets).unwrap().memory_limit(limit).run(&job, &executor).unwrap();
    let (whole, batched) = (run("bitvec", usize::MAX), run("bitvec", 1));
    assert_eq!((whole.statistic("batches"), run("flp", 1).statistic("batches")), (Some(2), Some(2)));
    let smallest_batches = case.faults.len().div_ceil(512) as u64;
    assert!(smallest_batches > 2);
    assert_eq!(batched.statistic("batches"), Some(smallest_batches));
    assert_same_statuses(&job, &batched.statuses, &whole.statuses, "in batches");
}

#[test]
fn every_structure_takes_over_32768_faults_in_one_batch() {
    let generated = stuckat::generate::Generator::new(15_000).run().unwrap();
    let circuit = generated.circuit();
    let test = Test::from(Vectors::random(circuit.inputs().len(), 6, 1));
    let mut settings = Settings::default();
    settings.screen = false;
    let simulation = Simulation::new(circuit, &test).init(Logic::X).settings(settings).threads(1);
    let right = simulation.run().unwrap();
    assert!(right.counts().detected > 0);
    for engine in deductive() {
        let (grade, sets) = (simulation.clone().scheme(engine).run().unwrap(), engine.sets());
        assert!(grade.statuses() == right.statuses(), "{sets}");
        assert_eq!(grade.outcome().statistic("batches"), Some(1), "{sets}");
        assert!(grade.outcome().statistic("fault_numbers") > Some(32_768), "{sets}");
    }
}

#[test]
fn every_structure_matches_the_quick_golden_cases() {
    let Some(data) = benchmark_data("every_structure_matches_the_quick_golden_cases") else { return };
    let (folder, mut checked) = (with_circuit("counter.bench"), 0);
    let rows = |text: &str| -> BTreeSet<String> {
        text.lines().map(|line| line.split('\t').take(3).collect::<Vec<_>>().join("\t")).collect()
    };
    for case in std::fs::read_to_string(data.join("golden/cases.tsv")).unwrap().lines().skip(1) {
        let [circuit, patterns, init, faults, golden, total, ..] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        if total.parse::<usize>().unwrap() > 2000 && !matches!(golden, "s5378-restarts-x.tsv" | "s5378-scan.tsv") {
            continue;
        }
        std::fs::copy(data.join("circuits").join(circuit), folder.path("golden.bench")).unwrap();
        std::fs::copy(data.join("patterns").join(patterns), folder.path("golden.test")).unwrap();
        let start = if init == "scan" { "--full-scan".to_owned() } else { format!("--init {init}") };
        let list = if faults == "all" { "--no-collapse" } else { "" };
        let right = rows(&std::fs::read_to_string(data.join("golden").join(golden)).unwrap());
        for sets in deductive().iter().map(|engine| engine.sets()) {
            let options = format!("{start} {list} --engine deductive --sets {sets} --threads 1 --status -");
            let found = folder.output(&format!("sim golden.bench --patterns golden.test {options}"));
            assert!(rows(&found) == right, "{golden} with {sets}");
        }
        checked += 1;
    }
    assert!(checked >= 10);
}

#[test]
fn options_choose_the_engine_or_are_refused() {
    let folder = with_circuit("counter.bench");
    let sim = "sim c.bench --random 50 --init 0";
    let right = folder.output(&format!("{sim} --status -"));
    for options in [
        "--engine deductive",
        "--sets hash",
        "--sets bitvec --set-memory 1",
        "--engine deductive --scheme fault-list --threads 3 --no-drop",
        "--engine deductive --scheme serial --checkpoint saved",
    ] {
        assert_eq!(folder.output(&format!("{sim} {options} --status - --json report")), right, "{options}");
        assert!(folder.read("report").contains(r#""scheme": "deductive""#), "{options}");
    }
    folder.refuses(&format!("{sim} --engine parallel --sets flp"), &["--sets needs --engine deductive"]);
    folder.refuses(&format!("{sim} --engine deductive --scheme circuit"), &["cannot use the scheme `circuit`"]);
    folder.refuses(&format!("{sim} --engine deductive --set-memory 5"), &["needs --sets bitvec"]);
    folder.refuses(&format!("{sim} --sets heap"), &["possible values"]);
}
