//! Runs `stuckat` and `stuckat-mpi` as a user would.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context as _, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tempfile::TempDir;

use crate::context::Context;
use crate::job::Job;
use crate::sampling::Timed;

/// Where the workers are, and how they get their faults. Shares are static unless the name says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Setting {
    Hosts,
    HostsOnDemand,
    Tcp,
    TcpOnDemand,
    SharedMemory,
    Threads,
    /// Imaginary hosts, with shares on demand.
    Projected,
    /// The same with static shares. Only records of format 1 have it.
    ProjectedStatic,
}

impl Setting {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Hosts => "hosts over TCP",
            Self::HostsOnDemand => "hosts over TCP, on demand",
            Self::Tcp => "processes over TCP",
            Self::TcpOnDemand => "processes over TCP, on demand",
            Self::SharedMemory => "processes over shared memory",
            Self::Threads => "threads",
            Self::Projected => "projected hosts, on demand",
            Self::ProjectedStatic => "projected hosts",
        }
    }

    pub(super) fn is_projected(self) -> bool {
        matches!(self, Self::Projected | Self::ProjectedStatic)
    }

    pub(super) fn is_on_hosts(self) -> bool {
        matches!(self, Self::Hosts | Self::HostsOnDemand)
    }
}

/// What one command measured.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Run {
    /// The whole command, launcher included.
    pub(super) command_seconds: f64,
    /// From when the processes have found each other until the files are written.
    pub(super) seconds: f64,
    pub(super) coverage: f64,
    pub(super) potential_coverage: f64,
    #[serde(default)]
    pub(super) job_bytes: u64,
    #[serde(default)]
    pub(super) workers: Vec<Rank>,
}

impl Timed for Run {
    fn seconds(&self) -> f64 {
        self.seconds
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Rank {
    pub(super) tasks: u64,
    pub(super) simulation_seconds: f64,
    pub(super) exchange_seconds: f64,
    pub(super) bytes_in: u64,
    pub(super) bytes_out: u64,
}

pub(super) struct Launcher {
    stuckat: PathBuf,
    /// The program, or why it cannot run.
    mpi: Result<PathBuf, &'static str>,
    /// The host file and its slots.
    hosts: Option<(PathBuf, usize)>,
    folder: TempDir,
}

impl Launcher {
    pub(super) fn new(context: &Context) -> Result<Option<Self>> {
        let Some(stuckat) = context.binary("stuckat") else { return Ok(None) };
        let version = Command::new("mpirun").arg("--version").output();
        let mpi = match context.binary("stuckat-mpi") {
            _ if !version.is_ok_and(|output| String::from_utf8_lossy(&output.stdout).contains("open-mpi")) => {
                Err("MPI is absent: there is no Open MPI `mpirun` on the path")
            }
            None => Err("MPI is absent from this build: `cargo build --release -p stuckat-mpi --features mpi` adds it"),
            Some(program) => Ok(program),
        };
        let hosts = context.options.host_file.as_ref().map(|path| {
            let slots = slots(&fs::read_to_string(path)?);
            ensure!(slots > 0, "--host-file: {} names no host", path.display());
            Ok((path.clone(), slots))
        });
        Ok(Some(Self { stuckat, mpi, hosts: hosts.transpose()?, folder: TempDir::new()? }))
    }

    pub(super) fn absent(&self) -> Option<&'static str> {
        self.mpi.as_ref().err().copied()
    }

    /// The numbers of workers to measure, which are none if the setting cannot run here.
    pub(super) fn counts(&self, context: &Context, setting: Setting) -> Vec<usize> {
        let mut counts = match &self.hosts {
            _ if setting != Setting::Threads && self.mpi.is_err() => Vec::new(),
            _ if !setting.is_on_hosts() => context.threads(),
            &Some((_, slots)) => {
                (0..slots.next_power_of_two().ilog2()).map(|power| 1 << power).chain([slots]).collect()
            }
            None => Vec::new(),
        };
        counts.truncate(context.options.quick_or(2, usize::MAX));
        counts
    }

    /// Gives the status file too.
    pub(super) fn run(&self, setting: Setting, workers: usize, job: &Job) -> Result<(Run, String)> {
        let mut command = self.command(setting, workers)?;
        let [json, status] = ["report.json", "status.tsv"].map(|name| self.folder.path().join(name));
        command.args(job.arguments()?).arg("--json").arg(&json).arg("--status").arg(&status);
        let began = Instant::now();
        let output = command.stdin(Stdio::null()).output()?;
        let command_seconds = began.elapsed().as_secs_f64();
        ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));

        let mut report: Value = serde_json::from_slice(&fs::read(&json)?)?;
        let total = report["seconds"]["total"].as_f64().context("the report has no total time")?;
        report["seconds"] = (total - report["seconds"]["startup"].as_f64().unwrap_or(0.0)).into();
        report["command_seconds"] = command_seconds.into();
        Ok((serde_json::from_value(report)?, fs::read_to_string(&status)?))
    }

    fn command(&self, setting: Setting, workers: usize) -> Result<Command> {
        let workers = workers.to_string();
        if setting == Setting::Threads {
            let mut command = Command::new(&self.stuckat);
            command.args(["sim", "--scheme", "fault-list", "--threads", &workers]);
            return Ok(command);
        }
        let mut command = Command::new("mpirun");
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::uid(&self.folder.path().metadata()?) == 0 {
            command.arg("--allow-run-as-root");
        }
        let transport = if setting == Setting::SharedMemory { "vader,self" } else { "tcp,self" };
        command.args(["-n", &workers, "--mca", "pml", "ob1", "--mca", "btl", transport]);
        match &self.hosts {
            Some((file, _)) if setting.is_on_hosts() => command.arg("--hostfile").arg(file).args(["--map-by", "node"]),
            _ => {
                command.args(["--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo"]);
                command.args(["--oversubscribe", "--bind-to", "none"])
            }
        };
        let shares =
            if matches!(setting, Setting::HostsOnDemand | Setting::TcpOnDemand) { "on-demand" } else { "static" };
        command.arg(self.mpi.clone().map_err(anyhow::Error::msg)?).args(["sim", "--threads", "1", "--shares", shares]);
        Ok(command)
    }
}

/// The ranks that an Open MPI host file has room for. A line without `slots=` counts as one.
fn slots(host_file: &str) -> usize {
    let lines = host_file.lines().filter_map(|line| line.split('#').next()).filter(|line| !line.trim().is_empty());
    let stated = |line: &str| line.split_whitespace().find_map(|word| word.strip_prefix("slots=")?.parse().ok());
    lines.map(|line| stated(line).unwrap_or(1)).sum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_host_file_has_the_sum_of_its_slots() {
        assert_eq!(super::slots("# rack 1\na slots=4 max_slots=8\n\nb\nc slots=2 # slots=9\n"), 7);
    }
}
