use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const OSU018: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells";

/// Whether the programs and files are there. If not, says that the test is skipped.
pub fn has_tools(test: &str, tools: &[&str]) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_there = |tool: &str| std::env::split_paths(&path).any(|folder| folder.join(tool).is_file());
    let Some(missing) = tools.iter().find(|tool| !is_there(tool)) else { return true };
    assert!(std::env::var_os("STUCKAT_NO_SKIP").is_none(), "{test} needs {missing}, and may not be skipped");
    _ = writeln!(std::io::stderr(), "skipped: {test} needs {missing}");
    false
}

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// A folder in which shell commands run, with `stuckat` on the path.
pub struct Workshop(TempDir);

impl Workshop {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// It starts with a copy of the files in one of the project's folders.
    pub fn with(folder: &str) -> Self {
        let workshop = Self::empty();
        let entries = std::fs::read_dir(project_file(folder)).unwrap().map(Result::unwrap);
        for file in entries.filter(|entry| entry.path().is_file()) {
            std::fs::copy(file.path(), workshop.path(file.file_name())).unwrap();
        }
        workshop
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// Runs a script that must end with `status`, and gives its standard output and standard error.
    #[track_caller]
    pub fn expect(&self, status: i32, script: &str) -> (String, String) {
        let binaries = Path::new(env!("CARGO_BIN_EXE_stuckat")).parent().unwrap().to_owned();
        let path = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([binaries].into_iter().chain(std::env::split_paths(&path))).unwrap();
        let output = Command::new("sh").args(["-ec", script]).env("PATH", path).current_dir(&self.0).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert_eq!(output.status.code(), Some(status), "{script}\n{out}{err}");
        (out, err)
    }

    #[track_caller]
    pub fn run(&self, script: &str) -> String {
        self.expect(0, script).0
    }

    /// Runs a script that must give neither a warning nor an error.
    #[track_caller]
    pub fn run_quietly(&self, script: &str) -> String {
        let (out, err) = self.expect(0, script);
        assert!(!err.contains("warning") && !err.contains("error"), "{script}\n{err}");
        out
    }
}
