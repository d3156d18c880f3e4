//! `stuckat merge`.

use std::path::PathBuf;

use clap::Args;
use stuckat_library::shard;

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
    let merged = shard::merge(&args.shards)?;
    outputs.write(Some(&args.status), |out| merged.write_status(out))?;
    outputs.commit(&merged.summary())?;
    Ok(status_of_checks([args.limit.passes(merged.counts().detected, merged.counts().faults())]))
}
