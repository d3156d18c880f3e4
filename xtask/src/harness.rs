//! Builds the benchmark harness with what else a run needs, and hands it the command.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use anyhow::Result;

use crate::{cargo, data, fetch};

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

    fn run(&self, command: &str, more_packages: &[&str]) -> Result<ExitCode> {
        let harness = cargo::release(&[&["-p", "stuckat-bench-harness"], more_packages].concat(), "bench-harness")?;
        let status = Command::new(harness).arg(command).args(&self.arguments).status()?;
        Ok(ExitCode::from(status.code().map_or(2, |code| code as u8)))
    }
}

pub fn reproduce_tables(forwarded: &Forwarded) -> Result<ExitCode> {
    if forwarded.has("--fetch") && !forwarded.measures_nothing() && data::named_folder().is_none() {
        fetch::run(&fetch::FetchArgs::default())?;
    }
    let is_installed = |program: &&str| Command::new(program).arg("--version").output().is_ok();
    if forwarded.measures("cluster")
        && ["mpicc", "mpirun"].iter().all(is_installed)
        && let Err(error) = cargo::release(&["-p", "stuckat-mpi", "--features", "mpi"], "stuckat-mpi")
    {
        eprintln!("note: {error}, so the tables will have no rows for MPI");
    }
    // The other sections call the library.
    let runs_the_program = forwarded.measures("cluster") || forwarded.measures("equiv");
    forwarded.run("reproduce-tables", if runs_the_program { &["-p", "stuckat"] } else { &[] })
}

pub fn compare(forwarded: &Forwarded) -> Result<ExitCode> {
    forwarded.run("compare", &[])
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
