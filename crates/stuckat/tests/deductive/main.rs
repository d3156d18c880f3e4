//! The deductive engine, dictionaries and diagnosis, through the library and the command line.

mod diagnosis;
mod dictionary;
mod engine;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// A folder to run the program in, with one of the example circuits as `c.bench`.
struct Folder(TempDir);

impl Folder {
    fn with_circuit(name: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/circuits");
        std::fs::copy(examples.join(name), folder.path("c.bench")).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stuckat"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace().map(OsStr::new));
        command
    }

    /// Runs the program, and gives its standard output and its standard error.
    fn expect(&self, status: i32, arguments: &str) -> (String, String) {
        let Output { status: found, stdout, stderr } = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found.code(), Some(status), "{arguments}: {stderr}");
        (stdout, stderr)
    }

    fn run(&self, arguments: &str) -> String {
        self.expect(0, arguments).0
    }

    fn refuses(&self, arguments: &str, cause: &str) {
        let (stdout, stderr) = self.expect(2, arguments);
        assert!(stdout.is_empty() && stderr.contains(cause), "{arguments}: expected `{cause}` in: {stderr}");
    }
}
