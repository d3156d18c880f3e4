//! The example's scheme and set structure get their rows. This program starts itself anew as the example.

#[path = "../examples/own_rows.rs"]
mod example;

use std::process::{Command, ExitCode};

const AS_EXAMPLE: &str = "RUN_AS_EXAMPLE";

fn main() -> ExitCode {
    if std::env::var_os(AS_EXAMPLE).is_some() {
        return example::main();
    }
    let folder = tempfile::tempdir().unwrap();
    let arguments = "reproduce-tables --sections schemes,deductive --circuits counter --vectors 16 --samples 1 --threads 2 \
                     --executors std --schemes small-batches --sets flp-sorted,plain-tree";
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.env(AS_EXAMPLE, "1").env_remove("STUCKAT_DATA").current_dir(&folder).args(arguments.split(' '));
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    for (table, row) in [
        ("schemes/papers-means", "\n2,small-batches,"),
        ("schemes/weak", "\nsmall-batches,"),
        ("schemes/projection", "\nsmall-batches,"),
        ("deductive/time-no-screen", "\nplain-tree / flp-sorted,"),
        ("deductive/memory", "\nplain-tree,"),
        ("deductive/set-share", "\nplain-tree,"),
    ] {
        // By default it writes where it was started, and not into the source tree of the harness.
        let text = std::fs::read_to_string(folder.path().join(format!("reports/{table}.csv"))).unwrap();
        assert!(text.replace(" (over cores)", "").contains(row), "{table}: {text}");
    }
    ExitCode::SUCCESS
}
