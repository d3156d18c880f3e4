//! A folder in which the binary runs.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Under `TEST` it has faults with every reason.
const CIRCUIT: &str = "\
INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)
t = gnd\nq = DFF(b)\ny = AND(a, q)\nz = XOR(a, t)\nspare = NOT(lost)\nlost = DFF(spare)\n";
const TEST: &str = "11\n11\n";

pub struct Folder(TempDir);

impl Folder {
    /// With `c.bench` and `t.test`.
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("c.bench", CIRCUIT);
        folder.write("t.test", TEST);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn file_count(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stuckat"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    /// Standard output and standard error of a command that must end with that status.
    pub fn run(&self, line: &str, status: i32) -> [String; 2] {
        let output = self.command(line).output().unwrap();
        let texts = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}: {}", texts[1]);
        texts
    }

    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json -"), 0)[0]).unwrap()
    }
}
