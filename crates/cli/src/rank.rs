//! `stuckat rank`.

use std::path::PathBuf;

use clap::Args;
use stuckat_library::rank::rank;

use super::error::CommandResult;
use super::outputs::Outputs;

#[derive(Args, Debug)]
pub struct RankArgs {
    /// The status file of each test, from runs on one design and one fault list
    #[arg(value_name = "STATUS", required = true)]
    tests: Vec<PathBuf>,

    /// Write the ranking as JSON (- is standard output)
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

pub fn run(args: &RankArgs) -> CommandResult {
    let mut outputs = Outputs::new(args.json.as_deref(), args.tests.iter().map(PathBuf::as_path))?;
    let ranking = rank(&args.tests)?;
    outputs.write(args.json.as_deref(), |out| ranking.write_json(out))?;
    outputs.commit(&ranking.summary())?;
    Ok(0)
}
