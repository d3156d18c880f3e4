//! `stuckat sim`.

mod long_runs;
mod proofs;

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use clap::builder::Resettable;
use stuckat_library::sim::{Campaign, History, Report, ResponseCheck};
use stuckat_library::{Grade, Progress, dictionary};

use self::long_runs::LongRunArgs;
pub use self::long_runs::{Additions, Cluster};
use self::proofs::ProofArgs;
use super::campaign_args::{FaultArgs, ObserverArgs};
use super::config::ConfigArgs;
use super::error::{CliError, CommandResult, status_of_checks, tell, warn_of};
use super::fail_under::FailUnder;
use super::outputs::{Outputs, check_checkpoint_path};
use super::progress::with_progress;
use super::short_help;
use super::sim_inputs::InputArgs;
use super::speed_args::SpeedArgs;
use super::test_args::BlackBoxes;

const PATTERNS_HELP: &str = "Read the vectors from a pattern file, or a VCD, extended VCD, FST or STIL file (may be \
    repeated: each test starts afresh)";
const HOLD_HELP: &str =
    "Keep an input or a bus at this value in --cycles or --random, and let --prove assume it (may be repeated)";
const STEPS_LOST: &str = "--responses holds the inputs only as they were at each observation, and no change between \
    those, so as a test it may give other results than the waveform";

#[derive(Args, Clone, Debug)]
#[command(mut_arg("patterns", |arg| arg.conflicts_with(Resettable::Reset).conflicts_with_all(["random", "seed"])))]
#[command(mut_arg("patterns", |arg| arg.help(PATTERNS_HELP)))]
#[command(mut_arg("hold", |arg| arg.help(HOLD_HELP)))]
#[command(mut_args(short_help::showing(short_help::OF_SIM)))]
pub struct SimArgs {
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    inputs: InputArgs,
    #[command(flatten)]
    faults: FaultArgs,
    /// Leave out the faults that this earlier run detected, and report on all the runs together (may be repeated)
    #[arg(long, value_name = "STATUS", help_heading = "Faults")]
    previous: Vec<PathBuf>,
    #[command(flatten)]
    observers: ObserverArgs,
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
    /// Write the faults with their statuses in Standard Fault Format
    #[arg(long, value_name = "FILE")]
    sff: Option<PathBuf>,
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
        let FileArgs { status, json, html, sff, responses, dictionary } = &self.files;
        let LongRunArgs { shard, checkpoint, .. } = &self.long_run;
        if dictionary.is_some() && (is_on_cluster || shard.is_some() || checkpoint.is_some()) {
            let cause = "--dictionary needs the whole job in one run: no --shard, --checkpoint or stuckat-mpi";
            return Err(CliError::Usage(cause.to_owned()));
        }
        check_checkpoint_path(checkpoint.as_deref())?;
        self.proofs.check(&self.inputs.test)?;
        let tests = self.inputs.test.patterns.len();
        let of_one_test = [
            (is_on_cluster, "stuckat-mpi"),
            (responses.is_some(), "--responses"),
            (dictionary.is_some(), "--dictionary"),
        ];
        if let Some((_, what)) = of_one_test.into_iter().find(|&(is_used, _)| is_used && tests > 1) {
            return Err(CliError::Usage(format!(
                "{what} takes one --patterns: run the tests in turn, and join them with --previous"
            )));
        }
        let checkpoints: Vec<_> = (0..tests.max(1)).map(|test| self.long_run.checkpoint_of(test)).collect();
        let others =
            || [json, html, sff, responses, dictionary].into_iter().chain(&checkpoints).filter_map(Option::as_deref);
        // Only a status file may take the place of a fault list or an earlier run, since it is one itself.
        drop(Outputs::new(others(), self.inputs.faults.iter().chain(&self.previous).map(PathBuf::as_path))?);
        Outputs::new(status.as_deref().into_iter().chain(others()), self.inputs.paths().chain(self.config.path()))
    }

    /// Writes every file but the dictionary, and prints the summary.
    fn write(
        &self,
        (campaign, report): (&Campaign<'_>, &Report<'_>),
        additions: Additions,
        mut outputs: Outputs,
    ) -> Result<(), CliError> {
        outputs.write(self.files.status.as_deref(), |out| report.write_status(out))?;
        outputs.write(self.files.html.as_deref(), |out| report.write_html(out))?;
        outputs.write(self.files.sff.as_deref(), |out| report.write_sff(out))?;
        outputs.write(self.files.responses.as_deref(), |out| campaign.write_responses(out))?;
        outputs.write(self.files.json.as_deref(), |out| {
            let mut json = report.json();
            additions.json.into_iter().for_each(|(key, value)| json[key] = value);
            writeln!(out, "{json:#}")
        })?;
        outputs.commit(&(report.summary() + &additions.summary))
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
    let tests = args.inputs.load_each(BlackBoxes::FromWaves)?;
    let mut earlier = (!args.previous.is_empty()).then(|| History::read(&tests[0].dut, &args.previous)).transpose()?;
    let (mut read_time, mut checks) = (reading.elapsed(), Vec::new());
    if tests.len() > 1 {
        // What cannot go on from one test to the next is then refused before the first.
        earlier.get_or_insert_default();
    }

    for (number, inputs) in tests.iter().enumerate() {
        let (choosing, progress) = (Instant::now(), Progress::default());
        let simulation = args.observers.apply_to(args.faults.apply_to(inputs.simulation())).after(earlier.as_ref());
        let campaign = speed.apply_to(simulation).shard(args.long_run.shard()).progress(&progress).campaign()?;
        read_time += choosing.elapsed();
        warn_of(campaign.warnings());

        let watch = || (progress.fraction(), "simulating".to_owned());
        let (grade, additions) = match args.long_run.checkpoint_of(number) {
            None if cluster.is_none() => {
                let dictionary = args.files.dictionary.as_deref();
                (with_progress(watch, || run_at_once(&campaign, dictionary, &mut outputs))?, Additions::default())
            }
            checkpoint => LongRunArgs::run(&campaign, checkpoint.as_deref(), cluster.as_deref_mut(), watch)?,
        };
        let report = campaign.report(&grade)?;
        if number + 1 < tests.len() {
            warn_of(report.warnings());
            checks.push(campaign.check_responses());
            earlier = Some(report.history());
            continue;
        }

        let test = (&args.inputs.test, campaign.dut().tested_circuit());
        let report = args.proofs.apply_to(report, test, cluster)?.timed_from(began, read_time);
        checks.push(campaign.check_responses());
        args.write((&campaign, &report), additions, outputs)?;
        warn_of(report.warnings());
        warn_of(args.files.responses.as_ref().filter(|_| inputs.patterns.test.steps().is_some()).map(|_| STEPS_LOST));
        let counts = report.counts();
        let are_responses_right = tell_of_responses(&args.inputs.test.patterns, &checks);
        return Ok(status_of_checks([are_responses_right, args.limit.passes(counts.detected, counts.faults())]));
    }
    unreachable!("there is always a test")
}

/// Gives whether no test's expected responses are contradicted. Among several, each message names its test.
fn tell_of_responses(paths: &[PathBuf], checks: &[ResponseCheck]) -> bool {
    for (number, check) in checks.iter().enumerate() {
        let test = if checks.len() > 1 { format!("{}: ", paths[number].display()) } else { String::new() };
        warn_of(check.unknown.iter().map(|wrong| format!("{test}{wrong}")));
        check.contradicted.iter().for_each(|wrong| tell("error", format!("{test}{wrong}")));
    }
    checks.iter().all(|check| check.contradicted.is_none())
}

/// Runs the campaign, and writes its dictionary on the way if one is wanted.
fn run_at_once(campaign: &Campaign<'_>, dictionary: Option<&Path>, outputs: &mut Outputs) -> Result<Grade, CliError> {
    let grade = outputs.write_with(dictionary, |out| dictionary::write(campaign, out))?;
    // A reader that closed its pipe has had enough of the dictionary, but the other reports are still due.
    Ok(grade.map_or_else(|| campaign.run(), Ok)?)
}
