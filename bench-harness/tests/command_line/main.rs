//! The harness as `cargo xtask` runs it, on very small jobs.

mod figures;
mod measuring;
mod records;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A folder to run in, where no benchmarks are to be found.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        fs::create_dir(desk.path("circuits")).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn record(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bench-harness"));
        command.current_dir(self.0.path()).env("STUCKAT_DATA", ".").args(arguments.split(' '));
        command
    }

    /// The exit status, and everything that was printed.
    fn try_run(&self, arguments: &str) -> (i32, String) {
        let output = self.command(arguments).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stderr, output.stdout].concat()).unwrap())
    }

    fn run(&self, arguments: &str) -> String {
        let (status, text) = self.try_run(arguments);
        assert_eq!(status, 0, "{arguments}: {text}");
        text
    }
}

fn in_source_tree(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let desk = Desk::new();
    desk.write("schemes.json", r#"{"format": 3}"#);
    desk.write("short.test", "0\n");
    for (arguments, cause) in [
        ("reproduce-tables --circuits nothing --out a", "`nothing` is neither a benchmark nor a file"),
        ("reproduce-tables --host-file nothing --out a", "there is no file nothing"),
        ("reproduce-tables --schemes nothing --out a", "--schemes: there is no `nothing`, only auto, serial"),
        ("reproduce-tables --sets nothing --out a", "--sets: there is no `nothing`, only flp, flp-sorted"),
        ("reproduce-tables --init 2 --out a", "expected x, 0 or 1"),
        ("reproduce-tables --width NaN --out a", "expected a number, 0 or more"),
        ("reproduce-tables --patterns short.test --out a", "--circuits"),
        ("reproduce-tables --patterns short.test --circuits uart,counter --out a", "the test of one circuit"),
        ("reproduce-tables --patterns short.test --circuits s27 --out a", "needs the benchmark itself"),
        ("reproduce-tables --patterns short.test --circuits uart --out a", "short.test:1"),
        ("reproduce-tables --out schemes.json", "cannot write in schemes.json"),
        ("reproduce-tables --render-only --out .", "its format is 3"),
        ("reproduce-tables --render-only --out circuits", "holds no records"),
        ("compare circuits .", "holds no records"),
    ] {
        let (status, text) = desk.try_run(arguments);
        assert!(status == 2 && text.contains(cause), "{arguments}: {text}");
    }
    assert!(!desk.path("a").exists());
}
