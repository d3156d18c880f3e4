//! `-` as an input, and tests that are too long for memory.

use crate::run::{files, run, run_in};

#[test]
fn any_input_may_be_standard_input() {
    for (case, line, inputs) in [
        ("hope-dummy", "sim s.bench --patterns s.test --faults left.flt --status -", "s.bench s.test left.flt"),
        ("tools", "sim gates.v --patterns icarus.vcd --status -", "gates.v icarus.vcd"),
    ] {
        let wanted = run(case, 0, line).output;
        for input in inputs.split(' ') {
            for pipe in ["cat", "gzip -c"] {
                let piped = format!("{pipe} {input} | stuckat {}", line.replace(input, "-"));
                assert_eq!(run_in(&files(case), 0, &piped).output, wanted, "{piped}");
            }
        }
    }
}

#[test]
fn a_compressed_dictionary_may_come_from_a_pipe() {
    let test = "../atalanta-header/short.test";
    let line = format!("stuckat sim s.bench --patterns {test} --dictionary - | gzip | stuckat diagnose --dictionary -");
    let printed = run_in(&files("foreign-formats"), 0, &format!("{line} --responses {test}"));
    assert!(printed.output.starts_with("The chip passes"), "{}", printed.output);
}

#[test]
fn standard_input_is_named_and_is_read_only_once() {
    run("hope-dummy", 2, "sim s.bench --patterns - < left.flt").says("standard input:1: ");
    for line in ["sim - --patterns -", "sim - --random 1 --faults -", "equiv - -"] {
        run("hope-dummy", 2, &format!("{line} < s.bench")).says("standard input: it can be read only once");
    }
}

const LONG_TEST: &str = "(yes 0000 | head -n 1100000; echo 1100 0)";

#[test]
fn a_long_test_goes_through_a_temporary_file_that_is_not_left() {
    let temporary = tempfile::tempdir().unwrap();
    let sim = "stuckat sim four.bench --patterns - --status -";
    let printed = run_in(&files(""), 0, &format!("export TMPDIR={:?}; {LONG_TEST} | {sim}", temporary.path()));
    assert!(printed.output.contains("G17 /1\tdetected\t1100001"), "{}", printed.output);
    assert_eq!(temporary.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_temporary_file_that_cannot_be_written_is_a_clear_error() {
    // A limit on the size of files fails a write as a full disk does.
    for obstacle in ["export TMPDIR=/no/such/folder", "trap '' XFSZ; ulimit -f 100"] {
        let printed = run_in(&files(""), 2, &format!("{obstacle}; {LONG_TEST} | stuckat sim four.bench --patterns -"));
        printed.says("a test this long needs a temporary file in ");
    }
}
