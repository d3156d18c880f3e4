//! `stuckat generate`.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use stuckat_generate::{MOST_GATES, generate};

use super::error::{CliError, CommandResult};
use super::outputs::Outputs;

#[derive(clap::Args, Debug)]
pub struct GenerateArgs {
    /// The number of gates, flip-flops not counted
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::from(1..=MOST_GATES as u64))]
    gates: usize,
    /// The same seed, size and version of stuckat give the same circuit
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// The .bench file to write, or - for standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(args: &GenerateArgs) -> CommandResult {
    if args.out.extension().is_some_and(|end| ["v", "sv", "vg", "gv", "blif", "gz"].iter().any(|other| end == *other)) {
        return Err(CliError::Usage(format!("{}: generate writes plain .bench files only", args.out.display())));
    }
    let mut outputs = Outputs::new([args.out.as_path()], [])?;
    let circuit = generate(args.gates, args.seed);
    outputs.write(Some(&args.out), |out| {
        writeln!(out, "# stuckat generate --gates {} --seed {}", args.gates, args.seed)?;
        stuckat_formats::write_bench(&circuit, out)
    })?;
    outputs.commit(&stuckat_report::circuit_description(&circuit))?;
    Ok(0)
}
