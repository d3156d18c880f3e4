//! `stuckat merge`.

use std::path::PathBuf;

use clap::Args;
use stuckat_formats::Source;
use stuckat_reasons::{Reason, Totals};
use stuckat_report::{Tally, Thousands, tally_summary};

use super::error::{CommandResult, status_of_checks};
use super::fail_under::FailUnder;
use super::outputs::Outputs;

#[derive(Args, Debug)]
pub struct MergeArgs {
    /// The status files of all the shards of one job, in any order
    #[arg(value_name = "STATUS", required = true)]
    shards: Vec<PathBuf>,
    /// Write the status file that a single run would have written (- is standard output)
    #[arg(long, value_name = "FILE")]
    status: PathBuf,
    #[command(flatten)]
    limit: FailUnder,
}

pub fn run(args: &MergeArgs) -> CommandResult {
    let mut outputs = Outputs::new([args.status.as_path()], args.shards.iter().map(PathBuf::as_path))?;
    let sources = args.shards.iter().map(|path| Source::read(path)).collect::<Result<Vec<_>, _>>()?;
    let merged = stuckat_shard::merge(&sources)?;
    outputs.write(Some(&args.status), |out| merged.write(out))?;
    let mut totals = Totals::default();
    for (status, reason) in merged.statuses() {
        totals.add(status, Reason::ALL.iter().copied().find(|known| known.name() == reason), 1);
    }
    let summary = tally_summary(&Tally { kind: "", totals, other: None });
    outputs.commit(&format!("{:<12}{}\n{summary}", "Shards", Thousands(sources.len())))?;
    Ok(status_of_checks([args.limit.passes(totals.detected, totals.faults())]))
}
