//! `stuckat merge`.

use std::path::PathBuf;

use clap::Args;
use stuckat_formats::Source;
use stuckat_report::{Thousands, percent};

use super::error::CommandResult;
use super::outputs::Outputs;

#[derive(Args, Debug)]
#[command(after_help = "\
Example:
  stuckat sim cpu.bench --patterns cpu.test --shard 1/2 --status part-1.tsv
  stuckat sim cpu.bench --patterns cpu.test --shard 2/2 --status part-2.tsv
  stuckat merge part-*.tsv --status faults.tsv")]
pub struct MergeArgs {
    /// The status files of all the shards of one job, in any order
    #[arg(value_name = "STATUS", required = true)]
    shards: Vec<PathBuf>,
    /// Write the status file that a single run would have written (- is standard output)
    #[arg(long, value_name = "FILE")]
    status: PathBuf,
}

pub fn run(args: &MergeArgs) -> CommandResult {
    let mut outputs = Outputs::new([args.status.as_path()], args.shards.iter().map(PathBuf::as_path))?;
    let sources = args.shards.iter().map(|path| Source::read(path)).collect::<Result<Vec<_>, _>>()?;
    let merged = stuckat_shard::merge(&sources)?;
    outputs.write(Some(&args.status), |out| merged.write(out))?;
    let counts = merged.counts();
    let [coverage, with_potential] =
        [counts.detected, counts.detected + counts.potential].map(|part| percent(part, counts.faults()));
    let rows = [
        ("Shards", Thousands(sources.len()).to_string()),
        ("Detected", format!("{} of {} faults", Thousands(counts.detected), Thousands(counts.faults()))),
        ("Potential", Thousands(counts.potential).to_string()),
        ("Undetected", Thousands(counts.undetected).to_string()),
        ("Coverage", format!("{coverage} ({with_potential} with potential)")),
    ];
    outputs.commit(&rows.map(|(label, text)| format!("{label:<12}{text}\n")).concat())?;
    Ok(0)
}
