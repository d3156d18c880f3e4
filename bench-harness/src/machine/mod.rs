//! The computer that measures: what it is, how busy it is, and which core a thread runs on.

mod load;
mod pinning;
mod topology;

use std::fmt;

pub(crate) use load::{Load, LoadMeter};
pub(crate) use pinning::{Pinned, Placement};
use serde::{Deserialize, Serialize};
use stuckat::Simd;
pub(crate) use topology::Topology;

use crate::source_tree::output_of;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Machine {
    /// The processor's model.
    pub(crate) processor: String,
    /// The hardware threads that the harness was allowed to use.
    pub(crate) cores: usize,
    /// Only Linux tells.
    #[serde(default)]
    pub(crate) topology: Option<Topology>,
    /// The widest instruction set.
    pub(crate) simd: String,
    memory_bytes: Option<u64>,
    /// The operating system and architecture.
    system: String,
    compiler: String,
}

impl Machine {
    pub(crate) fn detect() -> Self {
        let processor = proc_field("/proc/cpuinfo", "model name")
            .or_else(|| output_of("sysctl", &["-n", "machdep.cpu.brand_string"]));
        Self {
            processor: processor.unwrap_or_else(|| "unknown processor".to_owned()),
            cores: stuckat::available_threads(),
            topology: Topology::detect(),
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
        write!(f, "{processor}, {cores} core{}", if *cores == 1 { "" } else { "s" })?;
        if let Some(topology) = &self.topology {
            write!(f, " ({topology})")?;
        }
        write!(f, ", {simd}, ")?;
        if let Some(bytes) = self.memory_bytes {
            write!(f, "{:.0} GB, ", bytes as f64 / 1e9)?;
        }
        write!(f, "{system}, {compiler}")
    }
}

fn proc_field(file: &str, key: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().filter_map(|line| line.split_once(':')).find(|(name, _)| name.trim() == key)?;
    Some(value.trim().to_owned())
}

pub(crate) fn proc_bytes(file: &str, key: &str) -> Option<u64> {
    Some(proc_field(file, key)?.strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}
