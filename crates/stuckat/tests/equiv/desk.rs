//! A folder to run the program in.

use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub struct Desk(TempDir);

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    /// A copy of one of the folders in `cases`.
    pub fn with_case(name: &str) -> Self {
        let desk = Self::with(&[]);
        for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/equiv/cases").join(name).read_dir().unwrap() {
            let file = file.unwrap();
            std::fs::copy(file.path(), desk.path().join(file.file_name())).unwrap();
        }
        desk
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path().join(name), text).unwrap();
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn run(&self, line: &str) -> Ran {
        self.run_into(Stdio::piped(), line)
    }

    pub fn run_into(&self, standard_output: Stdio, line: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stuckat"));
        let output = command.args(line.split(' ')).current_dir(&self.0).stdout(standard_output).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }

    /// The exit status, and the JSON report.
    pub fn json(&self, line: &str) -> (i32, Value) {
        let ran = self.run(&format!("{line} --json -"));
        (ran.status, serde_json::from_str(&ran.out).expect(&ran.err))
    }

    /// The outputs at the last vector of `stuckat sim`.
    pub fn last_response(&self, arguments: &str) -> String {
        let ran = self.run(&format!("sim {arguments} --responses -"));
        ran.out.split_whitespace().last().expect(&ran.err).to_owned()
    }
}
