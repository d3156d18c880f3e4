//! Starts ranks that talk over TCP on loopback. Only rank 0 runs in the folder that has the files.

use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

use crate::alone;

/// Notes the rank's process id, and gives it the options in the file of its number.
const WRAPPER: &str = r#"r=$OMPI_COMM_WORLD_RANK; echo $$ > pid$r; more=$(cat options$r 2>/dev/null)
[ $r = 0 ] || cd elsewhere; exec "$0" "$@" $more"#;

pub struct Cluster {
    folder: TempDir,
}

impl Cluster {
    /// A folder with `c.bench`, or `None` if there is no mpirun.
    pub fn new(test: &str) -> Option<Self> {
        if Command::new("mpirun").arg("--version").output().is_err() {
            assert!(std::env::var_os("STUCKAT_NO_SKIP").is_none(), "{test} needs mpirun, and may not be skipped");
            _ = writeln!(std::io::stderr(), "skipped: {test} needs Open MPI's mpirun");
            return None;
        }
        let folder = TempDir::new().unwrap();
        let circuit = concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/circuits/uart.bench");
        fs::copy(circuit, folder.path().join("c.bench")).unwrap();
        fs::create_dir(folder.path().join("elsewhere")).unwrap();
        Some(Self { folder })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn command(&self, ranks: usize, line: &str) -> Command {
        let mut command = Command::new("mpirun");
        if self.folder.path().metadata().unwrap().uid() == 0 {
            command.arg("--allow-run-as-root");
        }
        // The time limit turns a hang into a failure.
        command.args(["--oversubscribe", "--bind-to", "none", "--timeout", "300", "-n", &ranks.to_string()]);
        let loopback = [("btl_tcp_if_include", "lo"), ("oob_tcp_if_include", "lo")];
        for (name, value) in [("pml", "ob1"), ("btl", "tcp,self"), ("mpi_yield_when_idle", "1")].iter().chain(&loopback)
        {
            command.args(["--mca", name, value]);
        }
        command.args(["sh", "-c", WRAPPER, env!("CARGO_BIN_EXE_stuckat-mpi")]).args(line.split_whitespace());
        // Launchers that start together would race to make one session folder.
        command.current_dir(self.folder.path()).env("TMPDIR", self.folder.path()).stdin(std::process::Stdio::null());
        command
    }

    /// Checks the exit status, and gives standard output and standard error.
    pub fn run(&self, ranks: usize, status: i32, line: &str) -> [String; 2] {
        let Output { status: found, stdout, stderr } = self.command(ranks, line).output().unwrap();
        let texts = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert_eq!(found.code(), Some(status), "{ranks} ranks, {line}: {}", texts[1]);
        assert_eq!(fs::read_dir(self.path("elsewhere")).unwrap().count(), 0, "another rank wrote a file");
        texts
    }

    /// Runs plain `stuckat`, and checks its exit status.
    pub fn run_alone(&self, status: i32, line: &str) {
        alone::run(self.folder.path(), status, line);
    }

    /// Checks that plain `stuckat` ends with this status, and writes these files just as they are now.
    pub fn assert_same_alone(&self, status: i32, line: &str, files: &[&str]) {
        let take = |name: &&str| {
            let text = fs::read_to_string(self.path(name)).unwrap_or_else(|_| panic!("{line}: there is no {name}"));
            fs::remove_file(self.path(name)).unwrap();
            text
        };
        let from_ranks: Vec<String> = files.iter().map(take).collect();
        self.run_alone(status, line);
        for (name, text) in files.iter().zip(from_ranks) {
            assert!(take(name) == text, "{line}: {name} differs");
        }
    }
}
