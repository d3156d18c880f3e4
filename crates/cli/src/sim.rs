//! `stuckat sim`.

mod long_runs;
mod proofs;

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use clap::builder::Resettable;
use stuckat_library::sim::Campaign;
use stuckat_library::{Grade, Progress, dictionary};

use self::long_runs::LongRunArgs;
pub use self::long_runs::{Additions, Cluster};
use self::proofs::ProofArgs;
use super::error::{CliError, CommandResult, status_of_checks, tell, warn_of};
use super::fail_under::FailUnder;
use super::outputs::Outputs;
use super::progress::with_progress;
use super::sim_inputs::InputArgs;
use super::speed_args::SpeedArgs;
use super::test_args::BlackBoxes;

const HOLD_HELP: &str =
    "Keep an input or a bus at this value in --cycles or --random, and let --prove assume it (may be repeated)";
const STEPS_LOST: &str = "--responses holds the inputs only as they were at each observation, and no change between \
    those, so as a test it may give other results than the waveform";

#[derive(Args, Clone, Debug)]
#[command(mut_arg("patterns", |arg| arg.conflicts_with(Resettable::Reset).conflicts_with_all(["random", "seed"])))]
#[command(mut_arg("hold", |arg| arg.help(HOLD_HELP)))]
pub struct SimArgs {
    #[command(flatten)]
    inputs: InputArgs,
    #[command(flatten)]
    files: FileArgs,
    #[command(flatten)]
    limit: FailUnder,
    #[command(flatten)]
    proofs: ProofArgs,
    #[command(flatten)]
    pub speed: SpeedArgs,
    #[command(flatten)]
    long_run: LongRunArgs,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Output files (- is standard output)")]
struct FileArgs {
    /// Write each fault's status, with its first detecting vector or the reason that it escaped
    #[arg(long, value_name = "FILE")]
    status: Option<PathBuf>,
    /// Write the counts and times as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a report as one web page, which needs no network
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the vectors with the good circuit's outputs, as a pattern file
    #[arg(long, value_name = "FILE")]
    responses: Option<PathBuf>,
    /// Write every vector and output at which each fault shows; implies --no-drop
    #[arg(long, value_name = "FILE")]
    dictionary: Option<PathBuf>,
}

impl SimArgs {
    /// Finds the mistakes that need no file to be read.
    fn checked_outputs(&self, is_on_cluster: bool) -> Result<Outputs, CliError> {
        let FileArgs { status, json, html, responses, dictionary } = &self.files;
        let LongRunArgs { shard, checkpoint } = &self.long_run;
        if dictionary.is_some() && (is_on_cluster || shard.is_some() || checkpoint.is_some()) {
            let cause = "--dictionary needs the whole job in one run: no --shard, --checkpoint or stuckat-mpi";
            return Err(CliError::Usage(cause.to_owned()));
        }
        self.long_run.check()?;
        self.proofs.check(&self.inputs.test)?;
        let others = || [json, html, responses, dictionary, checkpoint].into_iter().filter_map(Option::as_deref);
        if let Some(list) = &self.inputs.faults {
            // Only a status file may take the place of the fault list, since it is one itself.
            drop(Outputs::new(others(), [list.as_path()])?);
        }
        Outputs::new(status.as_deref().into_iter().chain(others()), self.inputs.paths())
    }
}

pub fn run(args: &SimArgs) -> CommandResult {
    run_on(args, None, Instant::now())
}

/// Reads the inputs, simulates here or on the cluster, writes the reports, and checks the responses and the coverage.
pub fn run_on(args: &SimArgs, mut cluster: Option<&mut dyn Cluster>, began: Instant) -> CommandResult {
    let speed = args.speed.choose()?;
    let mut outputs = args.checked_outputs(cluster.is_some())?;

    let reading = Instant::now();
    let (inputs, progress) = (args.inputs.load_with(BlackBoxes::FromWaves)?, Progress::default());
    let campaign = speed.apply_to(inputs.simulation()).shard(args.long_run.shard).progress(&progress).campaign()?;
    let read_time = reading.elapsed();
    warn_of(campaign.warnings());

    let watch = || (progress.fraction(), "simulating".to_owned());
    let (grade, additions) = if cluster.is_some() || args.long_run.checkpoint.is_some() {
        args.long_run.run(&campaign, cluster.as_deref_mut(), watch)?
    } else {
        let dictionary = args.files.dictionary.as_deref();
        (with_progress(watch, || run_at_once(&campaign, dictionary, &mut outputs))?, Additions::default())
    };

    let test = (&args.inputs.test, campaign.dut().tested_circuit());
    let report = args.proofs.apply_to(campaign.report(&grade)?, test, cluster)?.timed_from(began, read_time);
    let check = campaign.check_responses();
    outputs.write(args.files.status.as_deref(), |out| report.write_status(out))?;
    outputs.write(args.files.html.as_deref(), |out| report.write_html(out))?;
    outputs.write(args.files.responses.as_deref(), |out| campaign.write_responses(out))?;
    outputs.write(args.files.json.as_deref(), |out| {
        let mut json = report.json();
        additions.json.into_iter().for_each(|(key, value)| json[key] = value);
        writeln!(out, "{json:#}")
    })?;
    outputs.commit(&(report.summary() + &additions.summary))?;

    warn_of(report.warnings());
    warn_of(args.files.responses.as_ref().filter(|_| inputs.patterns.test.steps().is_some()).map(|_| STEPS_LOST));
    warn_of(check.unknown);
    check.contradicted.iter().for_each(|wrong| tell("error", wrong));
    Ok(status_of_checks([
        check.contradicted.is_none(),
        args.limit.passes(grade.counts().detected, grade.faults().len()),
    ]))
}

/// Runs the campaign, and writes its dictionary on the way if one is wanted.
fn run_at_once(campaign: &Campaign<'_>, dictionary: Option<&Path>, outputs: &mut Outputs) -> Result<Grade, CliError> {
    let grade = outputs.write_with(dictionary, |out| dictionary::write(campaign, out))?;
    // A reader that closed its pipe has had enough of the dictionary, but the other reports are still due.
    Ok(grade.map_or_else(|| campaign.run(), Ok)?)
}
