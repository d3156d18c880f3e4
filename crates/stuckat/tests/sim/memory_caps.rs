//! Under `ulimit`, a run ends as it would without, or with one line and status 2.

use std::process::{Command, Stdio};

use stuckat::{executor_names, schemes};

use crate::common::{PROGRAM, project_file};

/// Runs a command whose file is `result` under a cap in MB. Gives that file, or else the error.
fn run_capped(kind: char, megabytes: usize, arguments: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let cpu = project_file("data/circuits/cpu.bench");
    let script = format!("ulimit -{kind} {} && exec \"$0\" {arguments}", megabytes << 10).replace("CPU", "\"$1\"");
    let mut command = Command::new("sh");
    command.args(["-c", &script, PROGRAM]).arg(cpu).current_dir(&folder).stdout(Stdio::null());
    let output = command.output().unwrap();
    let told = String::from_utf8(output.stderr).unwrap();
    if output.status.success() {
        assert_eq!(told, "", "{script}");
        return Ok(std::fs::read_to_string(folder.path().join("result")).unwrap());
    }
    assert_eq!((output.status.code(), told.lines().count()), (Some(2), 1), "{script}: {told}");
    assert!(told.contains("memory") || told.contains("cannot start a thread"), "{script}: {told}");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0, "{script} left a file");
    Err(told)
}

#[test]
fn a_circuit_that_cannot_fit_gets_one_line() {
    for kind in ['v', 'd'] {
        let told = run_capped(kind, 100, "generate --gates 40000000 --out result").unwrap_err();
        assert!(told.starts_with("error: out of memory, with "), "{told}");
    }
}

#[test]
fn every_scheme_and_executor_gives_its_answer_or_one_line() {
    let sim = "sim CPU --random 64 --init 0 --status result";
    let right = run_capped('v', 4000, &format!("{sim} --threads 1")).unwrap();
    let (mut answers, mut refusals) = (0, 0);
    let choices = schemes().iter().flat_map(|scheme| executor_names().iter().map(|executor| (scheme.name(), executor)));
    for (index, (scheme, executor)) in choices.enumerate() {
        let arguments = format!("{sim} --threads 64 --scheme {scheme} --executor {executor}");
        for (kind, megabytes) in [('d', 2 + index), ('v', 40 + 3 * index), ('v', 500)] {
            if let Ok(status) = run_capped(kind, megabytes, &arguments) {
                assert!(status == right, "{arguments}");
                answers += 1;
            } else {
                assert!(megabytes < 500, "{arguments} must fit: it needs little more than its stacks");
                refusals += 1;
            }
        }
    }
    assert!(answers >= 6 && refusals >= 6, "{answers} answers and {refusals} refusals");
}

#[test]
fn the_searches_end_well_or_with_one_line() {
    for arguments in [
        "atpg CPU --init 0 --generations 1 --threads 8 --out result",
        "equiv CPU CPU --threads 8 --json result",
        "init-sequence CPU --chains 4 --patience 1 --longest 8 --threads 4 --json result",
    ] {
        let fits = [1, 2, 3, 5, 8, 13, 21, 500].map(|megabytes| run_capped('d', megabytes, arguments).is_ok());
        assert!(!fits[0] && fits[7], "{arguments}: {fits:?}");
    }
}
