//! `stuckat generate`.

use std::path::PathBuf;

use stuckat_library::generate::Generator;

use super::error::{CliError, CommandResult};
use super::outputs::Outputs;

#[derive(clap::Args, Debug)]
pub struct GenerateArgs {
    /// The number of gates, flip-flops not counted
    #[arg(long, value_name = "N")]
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
    let generated = Generator::new(args.gates).seed(args.seed).run()?;
    outputs.write(Some(&args.out), |out| generated.write_bench(out))?;
    outputs.commit(&generated.summary())?;
    Ok(0)
}
