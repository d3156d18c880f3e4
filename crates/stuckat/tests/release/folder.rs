//! A copy of the samples, in which the binary runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// The netlist of cells, with its library.
pub const TIMER: &str = "timer.v --liberty cells.lib";

pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release/samples").join(name)
}

pub fn stored(name: &str) -> String {
    fs::read_to_string(sample(name)).unwrap()
}

/// Each fault with its status and vector. The order of the rows and any further columns are free to change.
pub fn rows(status_file: &str) -> Vec<Vec<String>> {
    let lines = status_file.lines().filter(|line| !line.starts_with('#'));
    let mut rows: Vec<Vec<_>> = lines.map(|line| line.split('\t').take(3).map(str::to_owned).collect()).collect();
    rows.sort();
    assert!(rows.len() > 1, "no faults in {status_file}");
    rows
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        for entry in fs::read_dir(sample("")).unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        Self(folder)
    }

    /// Reads a file that a command wrote, and removes it so that the next command has to write it again.
    pub fn take(&self, name: &str) -> String {
        let path = self.0.path().join(name);
        let text = fs::read_to_string(&path).unwrap();
        fs::remove_file(path).unwrap();
        text
    }

    /// Standard output and standard error of a command that must end with that status.
    pub fn run(&self, status: i32, line: &str) -> [String; 2] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stuckat"));
        let output = command.current_dir(self.0.path()).args(line.split_whitespace()).output().unwrap();
        let texts = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}: {}", texts[1]);
        texts
    }

    pub fn output(&self, line: &str) -> String {
        let [output, _] = self.run(0, line);
        output
    }

    pub fn statuses(&self, line: &str) -> Vec<Vec<String>> {
        rows(&self.output(&format!("{line} --status -")))
    }

    pub fn json(&self, status: i32, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(status, &format!("{line} --json -"))[0]).unwrap()
    }
}
