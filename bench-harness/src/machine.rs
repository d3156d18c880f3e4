//! Describes the computer and the source tree that a record comes from.

use std::fmt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context as _, Result};
use serde::{Deserialize, Serialize};
use stuckat::Simd;

/// The computer that measured.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Machine {
    /// The processor's model.
    pub processor: String,
    /// The hardware threads that the harness was allowed to use.
    pub cores: usize,
    /// The widest instruction set.
    pub simd: String,
    /// The installed memory, where the system tells.
    pub memory_bytes: Option<u64>,
    /// The operating system and architecture.
    pub system: String,
    /// The compiler's version.
    pub compiler: String,
}

impl Machine {
    /// This computer.
    pub fn detect() -> Self {
        let processor = proc_field("/proc/cpuinfo", "model name")
            .or_else(|| output_of("sysctl", &["-n", "machdep.cpu.brand_string"]));
        Self {
            processor: processor.unwrap_or_else(|| "unknown processor".to_owned()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            simd: Simd::widest().name().to_owned(),
            memory_bytes: proc_bytes("/proc/meminfo", "MemTotal"),
            system: format!("{} on {}", std::env::consts::OS, std::env::consts::ARCH),
            compiler: output_of("rustc", &["--version"]).unwrap_or_else(|| "unknown compiler".to_owned()),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { processor, cores, simd, system, compiler, .. } = self;
        write!(f, "{processor}, {cores} core{}, {simd}, ", if *cores == 1 { "" } else { "s" })?;
        if let Some(bytes) = self.memory_bytes {
            write!(f, "{:.0} GB, ", bytes as f64 / 1e9)?;
        }
        write!(f, "{system}, {compiler}")
    }
}

/// The top folder of the source tree.
pub(crate) fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

/// A file of the source tree's `data` folder. It is read here and not compiled in, so that the crate can be packaged.
pub(crate) fn project_data(name: &str) -> Result<String> {
    let path = workspace().join("data").join(name);
    std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
}

/// The commit that is checked out, marked if the sources differ from it.
pub(crate) fn commit() -> String {
    let Some(commit) = output_of("git", &["rev-parse", "--short=12", "HEAD"]) else { return "unknown".to_owned() };
    let changes = output_of("git", &["status", "--porcelain", "--untracked-files=no", "--", ".", ":!reports"]);
    if changes.is_some_and(|changes| !changes.is_empty()) { commit + "-modified" } else { commit }
}

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).current_dir(workspace()).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn proc_field(file: &str, key: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().filter_map(|line| line.split_once(':')).find(|(name, _)| name.trim() == key)?;
    Some(value.trim().to_owned())
}

pub(crate) fn proc_bytes(file: &str, key: &str) -> Option<u64> {
    Some(proc_field(file, key)?.strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}
