//! A closed pipe and a full disk.

use std::fs::File;

use crate::common::Folder;

/// Each command, with its exit status and its output options.
const COMMANDS: [(&str, i32, &[&str]); 2] =
    [("equiv a.bench b.bench", 1, &["--out", "--vcd", "--json"]), ("init-sequence a.bench", 0, &["--out", "--json"])];

fn folder() -> Folder {
    let circuit = |gate| format!("INPUT(a)\nOUTPUT(y)\nq = DFF(a)\ny = {gate}(a, q)\n");
    Folder::with(&[("a.bench", &circuit("AND")), ("b.bench", &circuit("OR"))])
}

#[test]
fn a_closed_pipe_leaves_the_exit_status_as_it_is() {
    let folder = folder();
    for (command, status, options) in COMMANDS {
        for line in options.iter().map(|option| format!("{command} {option} -")).chain([command.to_owned()]) {
            let (_, closed) = std::io::pipe().unwrap();
            let ran = folder.run_into(closed.into(), &line);
            assert!(ran.status == status && !ran.err.contains("error"), "{line}: {}", ran.err);
        }
    }
}

#[test]
fn a_full_disk_is_an_error_and_leaves_no_other_file() {
    let folder = folder();
    let full = || File::options().write(true).open("/dev/full").unwrap().into();
    for (command, _, options) in COMMANDS {
        let ran = folder.run_into(full(), command);
        assert!(ran.status == 2 && ran.err.starts_with("error: cannot write standard output"), "{}", ran.err);
        for (option, other) in options.iter().zip(options.iter().cycle().skip(1)) {
            let ran = folder.run(&format!("{command} {option} /dev/full {other} other"));
            assert!(ran.status == 2 && ran.err.starts_with("error: cannot write /dev/full"), "{option}: {}", ran.err);
            assert!(!folder.has("other"));
        }
    }
}
