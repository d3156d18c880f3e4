use std::path::{Path, PathBuf};
use std::process::Command;

pub fn files(folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/field_tests/files").join(folder)
}

pub struct Printed {
    pub output: String,
    pub errors: String,
}

/// Runs a shell's command line that must end with that status. `stuckat` in it is the program under test.
#[track_caller]
pub fn run_in(folder: &Path, status: i32, line: &str) -> Printed {
    let script = format!("stuckat() {{ \"$0\" \"$@\"; }}; {line}");
    let mut shell = Command::new("sh");
    let done = shell.args(["-c", &script, env!("CARGO_BIN_EXE_stuckat")]).current_dir(folder).output().unwrap();
    let [output, errors] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(done.status.code(), Some(status), "{line}: {errors}");
    Printed { output, errors }
}

/// Runs `stuckat` with those arguments in a case's folder.
#[track_caller]
pub fn run(case: &str, status: i32, arguments: &str) -> Printed {
    run_in(&files(case), status, &format!("stuckat {arguments}"))
}

impl Printed {
    /// The vectors in the output of `--responses -`.
    pub fn vectors(&self) -> Vec<&str> {
        self.output.lines().map(|line| line.split(' ').nth(1).unwrap()).collect()
    }

    /// A number in the output of `--json -`.
    pub fn count(&self, key: &str) -> u64 {
        serde_json::from_str::<serde_json::Value>(&self.output).unwrap()[key].as_u64().unwrap()
    }

    #[track_caller]
    pub fn says(&self, wanted: &str) {
        assert!(self.errors.contains(wanted), "wanted `{wanted}` in: {}", self.errors);
    }

    #[track_caller]
    pub fn has_no_warning_about(&self, file: &str) {
        assert!(!self.errors.contains(&format!("{file}:")), "{}", self.errors);
    }
}
