//! Builds the benchmark harness with what else a run needs, and hands it the command.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::Result;

use crate::{cargo, data, fetch};

const STUCKAT: &[&str] = &["-p", "stuckat"];
const STUCKAT_MPI: &[&str] = &["-p", "stuckat-mpi", "--features", "stuckat-mpi/mpi"];

/// Arguments for the harness, which also answers `--help`.
#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct Forwarded {
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    arguments: Vec<OsString>,
}

impl Forwarded {
    fn has(&self, flag: &str) -> bool {
        self.arguments.iter().any(|argument| argument == flag)
    }

    fn measures_nothing(&self) -> bool {
        ["--help", "-h", "--render-only"].iter().any(|flag| self.has(flag))
    }

    fn measures(&self, section: &str) -> bool {
        let (mut words, mut lists) = (self.arguments.iter().filter_map(|argument| argument.to_str()), Vec::new());
        while let Some(word) = words.next() {
            lists.extend(if word == "--sections" { words.next() } else { word.strip_prefix("--sections=") });
        }
        let is_named = lists.iter().flat_map(|list| list.split(',')).any(|name| name == section);
        !self.measures_nothing() && (lists.is_empty() || is_named)
    }

    fn run(&self, harness: &Path, command: &str) -> Result<ExitCode> {
        let status = Command::new(harness).arg(command).args(&self.arguments).status()?;
        Ok(ExitCode::from(status.code().map_or(2, |code| code as u8)))
    }
}

/// Programs that are built together share one build of the library, which takes most of the time.
fn build_harness_with(programs: &[&[&str]]) -> Result<PathBuf> {
    cargo::release(&[&["-p", "stuckat-bench-harness"], &programs.concat()[..]].concat(), "bench-harness")
}

fn build_for_sections(forwarded: &Forwarded) -> Result<PathBuf> {
    let is_installed = |program: &&str| Command::new(program).arg("--version").output().is_ok();
    if forwarded.measures("cluster") && ["mpicc", "mpirun"].iter().all(is_installed) {
        match build_harness_with(&[STUCKAT, STUCKAT_MPI]) {
            Ok(harness) => return Ok(harness),
            Err(_) => eprintln!("note: the build with MPI failed, so the tables will have no rows for it"),
        }
    }
    // The other sections call the library.
    let runs_the_program = forwarded.measures("cluster") || forwarded.measures("equiv");
    build_harness_with(if runs_the_program { &[STUCKAT] } else { &[] })
}

pub fn reproduce_tables(forwarded: &Forwarded) -> Result<ExitCode> {
    if forwarded.has("--fetch") && !forwarded.measures_nothing() && data::named_folder().is_none() {
        fetch::run(&fetch::FetchArgs::default())?;
    }
    forwarded.run(&build_for_sections(forwarded)?, "reproduce-tables")
}

pub fn compare(forwarded: &Forwarded) -> Result<ExitCode> {
    forwarded.run(&build_harness_with(&[])?, "compare")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_section_is_measured_if_it_is_named_or_none_is() {
        for (line, is_measured) in [
            ("--quick", true),
            ("--sections schemes,cluster", true),
            ("--sections=atpg --sections=cluster", true),
            ("--sections schemes --out cluster", false),
            ("--sections=atpg", false),
            ("--render-only", false),
        ] {
            let forwarded = Forwarded { arguments: line.split(' ').map(OsString::from).collect() };
            assert_eq!(forwarded.measures("cluster"), is_measured, "{line}");
        }
    }
}
