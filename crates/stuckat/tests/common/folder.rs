//! A temporary folder in which the program runs. A *line* is the program's arguments, and a *script* goes to `sh`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use super::{PROGRAM, project_file};

pub struct Folder(TempDir);

/// How a command ended, and what it wrote to standard output and standard error.
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().expect(&err), out, err }
    }

    #[track_caller]
    fn ended_with(self, status: i32, command: &str) -> (String, String) {
        assert_eq!(self.status, status, "{command}\n{}{}", self.out, self.err);
        (self.out, self.err)
    }
}

impl Folder {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With files of those names and texts.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self::empty();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// With a copy of the files in one of the project's folders.
    pub fn copy_of(source: &str) -> Self {
        let folder = Self::empty();
        let entries = fs::read_dir(project_file(source)).unwrap().map(Result::unwrap);
        for file in entries.filter(|entry| entry.path().is_file()) {
            fs::copy(file.path(), folder.path(file.file_name())).unwrap();
        }
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    pub fn file_count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(&self.0).args(line.split_whitespace());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(line))
    }

    pub fn run_into(&self, standard_output: Stdio, line: &str) -> Ran {
        Ran::of(self.command(line).stdout(standard_output))
    }

    /// Standard output and standard error of a line that must end with that status.
    #[track_caller]
    pub fn expect(&self, status: i32, line: &str) -> (String, String) {
        self.run(line).ended_with(status, line)
    }

    /// Standard output of a line that must succeed.
    #[track_caller]
    pub fn output(&self, line: &str) -> String {
        self.expect(0, line).0
    }

    #[track_caller]
    pub fn status_file(&self, line: &str) -> String {
        self.output(&format!("{line} --status -"))
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.output(&format!("{line} --json -"))).unwrap()
    }

    #[track_caller]
    pub fn status_and_json(&self, line: &str) -> (i32, Value) {
        let ran = self.run(&format!("{line} --json -"));
        (ran.status, serde_json::from_str(&ran.out).expect(&ran.err))
    }

    /// The line must be refused as bad input, with a message that holds all those words.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &[&str]) {
        let (out, err) = self.expect(2, line);
        assert!(out.is_empty() && words.iter().all(|word| err.contains(word)), "{line}: {words:?}\n{out}{err}");
    }

    /// Standard output and standard error of a script that must end with that status. `stuckat` is on its path.
    #[track_caller]
    pub fn expect_script(&self, status: i32, script: &str) -> (String, String) {
        let programs = Path::new(PROGRAM).parent().unwrap().to_owned();
        let path = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([programs].into_iter().chain(std::env::split_paths(&path))).unwrap();
        let mut shell = Command::new("sh");
        Ran::of(shell.args(["-ec", script]).env("PATH", path).current_dir(&self.0)).ended_with(status, script)
    }

    /// Standard output of a script that must succeed.
    #[track_caller]
    pub fn script(&self, script: &str) -> String {
        self.expect_script(0, script).0
    }

    /// The same, and it must give neither a warning nor an error.
    #[track_caller]
    pub fn quiet_script(&self, script: &str) -> String {
        let (out, err) = self.expect_script(0, script);
        assert!(!err.contains("warning") && !err.contains("error"), "{script}\n{err}");
        out
    }
}
