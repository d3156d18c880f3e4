use std::io::Read;
use std::process::Stdio;

use stuckat::engines::{Engine, Parallel, deductive, deductive_named};
use stuckat::{Job, Logic, RunError, Test, Vectors};
use stuckat_core::StdThreads;
use stuckat_dictionary::{Header, Reader, Row, Symptom, Writer, simulate};
use stuckat_testkit::{Case, assert_same_statuses, reference};

use crate::with_circuit;

fn reference_rows(case: &Case) -> Vec<Row> {
    let run = |fault| reference::responses(&case.circuit, &case.test, &case.start, fault);
    let row = |(vector, response)| {
        let mut row = Row::default();
        row.vector = vector;
        row.restarts = case.test.restarts_at(vector);
        row.inputs = case.test.vectors().row(vector).collect();
        row.response = response;
        row
    };
    let mut rows: Vec<Row> = run(None).into_iter().enumerate().map(row).collect();
    for (index, &fault) in case.faults.iter().enumerate() {
        for (row, faulty) in rows.iter_mut().zip(run(Some(fault))) {
            let shows = (0..faulty.len()).filter(|&at| row.response[at] != Logic::X && row.response[at] != faulty[at]);
            row.symptoms.extend(shows.map(|output| Symptom::new(output, faulty[output] == Logic::X, index)));
        }
    }
    rows.iter_mut().for_each(|row| row.symptoms.sort_unstable());
    rows
}

fn rows_of(engine: &dyn Engine, job: &Job<'_>, threads: usize) -> Vec<Row> {
    let mut rows = Vec::new();
    let keep = |row: &Row| {
        rows.push(row.clone());
        Ok::<_, RunError>(())
    };
    let outcome = simulate(&job.with_engine(engine), stuckat::schemes()[0], &StdThreads::new(threads), keep).unwrap();
    let graded = stuckat::schemes()[0].run(job, &StdThreads::new(1)).unwrap();
    assert_same_statuses(job, &outcome.statuses, &graded.statuses, "beside a dictionary");
    rows
}

#[test]
fn both_engines_find_exactly_the_showings_of_the_reference() {
    let in_batches = deductive_named("bitvec").unwrap().memory_limit(1);
    for (seed, case) in (0..48).map(Case::random).chain([Case::large(7)]).enumerate() {
        let (right, mut settings) = (reference_rows(&case), case.job().settings());
        settings.screen = seed % 4 == 1;
        let job = case.job().with_settings(settings).unwrap();
        let engines: [&dyn Engine; 3] = [&Parallel::DEFAULT, &deductive()[seed % deductive().len()], &in_batches];
        for (index, engine) in engines.into_iter().enumerate() {
            assert!(rows_of(engine, &job, 1 + (seed + index) % 3) == right, "seed {seed}, engine {index}");
        }
    }
}

#[test]
fn rows_run_on_across_windows_of_the_good_circuit() {
    let mut case = Case::random(3);
    case.test = Test::with_restarts(Vectors::random(case.circuit.inputs().len(), 4300, 1), [4096, 4200]);
    case.faults = case.faults.into_iter().step_by(7).collect();
    let right = reference_rows(&case);
    assert!(right[4097..].iter().any(|row| !row.symptoms.is_empty()));
    assert!(rows_of(&Parallel::DEFAULT, &case.job(), 1) == right && rows_of(&deductive()[0], &case.job(), 1) == right);
}

#[test]
fn a_dictionary_reads_back_as_it_was_written() {
    for case in (0..20).map(Case::random) {
        let names = case.faults.iter().map(|&fault| case.circuit.fault_name(fault).to_string());
        let (header, rows) = (Header::new(&case.job(), names.collect()), rows_of(&Parallel::DEFAULT, &case.job(), 1));
        let mut text = Vec::new();
        let mut writer = Writer::new(&header, &mut text).unwrap();
        rows.iter().for_each(|row| writer.row(row).unwrap());
        writer.finish().unwrap();
        let mut reader = Reader::new("text", &text[..]).unwrap();
        assert_eq!(reader.header(), &header);
        assert!(std::iter::from_fn(|| reader.next_row().unwrap()).eq(rows));
    }
}

/// The example of `docs/dictionary.md`, with each showing worked out from the circuit.
pub(crate) const EXAMPLE: &str = "stuckat-dictionary\t2
input\t1\ta\ninput\t2\tb\nflip-flop\tx\tq\noutput\t1\ty
fault\t1\ta /1\nfault\t2\ty /0\nfault\t3\tq /1\nfault\t4\ty /1
vector\t1\t00\t0\nopposite\t1\t4\nunknown\t1\t1
vector\t2\t11\t0\nopposite\t1\t3 4
vector\t3\t10\t1\nopposite\t1\t2
end\t3\t5\t3a7afb9d\n";

#[test]
fn the_format_is_the_documented_one() {
    let folder = with_circuit("counter.bench");
    folder.write("c.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(b)\ny = AND(a, q)\n");
    folder.write("t", "00\n11\n10\n");
    folder.write("f", "a /1\ny /0\nq /1\ny /1\n");
    assert_eq!(folder.output("sim c.bench --patterns t --faults f --dictionary -"), EXAMPLE);
    assert!(include_str!("../../../../docs/dictionary.md").contains(EXAMPLE));
}

#[test]
fn the_file_is_the_same_for_every_engine_scheme_and_thread_count() {
    let folder = with_circuit("uart.bench");
    for start in ["--init x", "--init 0 --no-collapse", "--full-scan"] {
        let sim = format!("sim c.bench --random 200 {start}");
        let (right, statuses) =
            (folder.output(&format!("{sim} --dictionary -")), folder.output(&format!("{sim} --status -")));
        assert!(right.contains("\nopposite\t"));
        for options in [
            "--threads 3 --no-screen",
            "--engine deductive --threads 1",
            "--sets bitvec --threads 4",
            "--scheme circuit --threads 3",
            "--scheme test-sequence --threads 2 --engine deductive",
            "--scheme dynamic-ahead --threads 2",
        ] {
            assert_eq!(folder.output(&format!("{sim} {options} --dictionary d --status -")), statuses);
            assert!(folder.read("d") == right, "{start} {options}");
        }
    }
    let json = folder.output("sim c.bench --random 5 --dictionary d --scheme fault-list-balanced --json -");
    assert!(json.contains(r#""scheme": "fault-list-balanced""#));
}

#[test]
fn the_other_reports_are_written_if_the_dictionary_s_reader_leaves() {
    let (folder, sim) = (with_circuit("uart.bench"), "sim c.bench --random 2000 --full-scan");
    let mut command = folder.command(&format!("{sim} --dictionary - --status s"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(folder.read("s"), folder.output(&format!("{sim} --status -")));
}
