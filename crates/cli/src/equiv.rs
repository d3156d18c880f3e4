//! `stuckat equiv`.

pub mod comparison_args;
pub mod search_args;
mod side_args;

use std::path::{Path, PathBuf};

use clap::Args;
use stuckat_library::LoadedCircuit;
use stuckat_library::equiv::{Comparison, Side, Verdict};

use self::comparison_args::{AnnealingArgs, ComparisonArgs};
use self::search_args::time_used;
use self::side_args::SideArgs;
use super::circuit_args::NetlistOptions;
use super::error::{CHECK_FAILED, CliError, CommandResult, tell};
use super::outputs::Outputs;
use super::progress::with_progress;

const UNDECIDED: u8 = 3;

#[derive(Args, Debug)]
pub struct EquivArgs {
    /// The first circuit
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The second circuit
    #[arg(value_name = "B")]
    second: PathBuf,
    #[command(flatten)]
    comparison: ComparisonArgs,
    #[command(flatten)]
    netlist: NetlistOptions,
    #[command(flatten)]
    sides: SideArgs,
    #[command(flatten)]
    files: FileArgs,
    #[command(flatten)]
    annealing: AnnealingArgs,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Output files (- is standard output)")]
struct FileArgs {
    /// Write a difference, if there is one, as a pattern file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write a difference, if there is one, as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write the verdict as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

/// A reader knows of one circuit only, so its advice names the options that apply to both.
fn name_own_options(mut error: CliError, side: usize) -> CliError {
    if let CliError::Read(read) = &mut error
        && let Some(option) = ["--top", "--clock"].into_iter().find(|option| read.cause.contains(option))
    {
        read.cause += &format!(" ({option}-{} applies to this circuit alone)", ["a", "b"][side]);
    }
    error
}

pub fn run(args: &EquivArgs) -> CommandResult {
    let options = args.comparison.options(&args.annealing);
    options.validate()?;
    let FileArgs { out, vcd, json } = &args.files;
    let paths: [&Path; 2] = [&args.first, &args.second];
    let written = [out, vcd, json].into_iter().filter_map(Option::as_deref);
    let netlists = args.sides.netlist_options(&args.netlist);
    let mut outputs = Outputs::new(written, paths.into_iter().chain(netlists.iter().flat_map(NetlistOptions::paths)))?;
    let load = |side: usize| netlists[side].load(paths[side]).map_err(|error| name_own_options(error, side));
    let loaded = [load(0)?, load(1)?];
    // A name that is given for both circuits need be the clock of only one.
    let [first, second] = loaded.each_ref().map(LoadedCircuit::check_clock_name);
    if netlists[0].clock == netlists[1].clock { first.or(second) } else { first.and(second) }?;
    let [first, second] = [0, 1].map(|side| {
        let file = paths[side].display();
        let top = netlists[side].top.as_ref().filter(|_| paths[0] == paths[1]);
        Side::from(&loaded[side]).label(top.map_or_else(|| file.to_string(), |top| format!("{file} ({top})")))
    });
    let comparison = Comparison::new(first, second, &options)?;
    comparison.warnings().iter().for_each(|warning| tell("warning", warning));

    let report = with_progress(|| (time_used(&options.budget), "comparing".to_owned()), || comparison.run())?;
    if let Some(difference) = report.difference() {
        outputs.write(out.as_deref(), |out| difference.write_patterns(out))?;
        outputs.write(vcd.as_deref(), |out| difference.write_vcd(out))?;
    }
    outputs.write(json.as_deref(), |out| report.write_json(out))?;
    outputs.commit(&report.summary())?;
    Ok(match report.verdict() {
        Verdict::Equivalent => 0,
        Verdict::Different => CHECK_FAILED,
        _ => UNDECIDED,
    })
}
