//! `stuckat diagnose`.

use std::path::{Path, PathBuf};

use clap::builder::Resettable;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use stuckat_library::diagnose::{self, Diagnosis};
use stuckat_library::{Progress, WaveOptions};

use super::circuit_args::print_warnings;
use super::error::{CliError, CommandResult, warn_of};
use super::options::{thread_count, threads_or_all};
use super::outputs::Outputs;
use super::progress::with_progress;
use super::sim_inputs::InputArgs;

#[derive(Args, Debug)]
pub struct DiagnoseArgs {
    /// The failing chip: a pattern file with its outputs after each vector, and x where one was not observed
    #[arg(long, value_name = "FILE")]
    responses: PathBuf,
    /// Read what each fault does from a file of `sim --dictionary` (- is standard input), and simulate nothing
    #[arg(long, value_name = "FILE")]
    dictionary: Option<PathBuf>,
    /// The number of threads [default: the cores available]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    threads: Option<usize>,
    #[command(flatten)]
    inputs: OptionalInputs,
    /// Write every candidate, the best first
    #[arg(long, value_name = "FILE", help_heading = "Output files (- is standard output)")]
    ranking: Option<PathBuf>,
    /// Write the counts and every candidate as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output files (- is standard output)")]
    json: Option<PathBuf>,
}

/// The inputs of `sim`, which a dictionary replaces.
#[derive(Debug)]
struct OptionalInputs(Option<InputArgs>);

impl Args for OptionalInputs {
    fn augment_args(command: Command) -> Command {
        let own = InputArgs::augment_args(Command::new(""));
        let command = InputArgs::augment_args(command)
            .mut_arg("path", |circuit| circuit.required(false).required_unless_present("dictionary"))
            .mut_arg("patterns", |patterns| patterns.required_unless_present(Resettable::Reset));
        own.get_arguments().fold(command, |all, one| all.mut_arg(one.get_id(), |arg| arg.conflicts_with("dictionary")))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for OptionalInputs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        matches.contains_id("path").then(|| InputArgs::from_arg_matches(matches)).transpose().map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|inputs| *self = inputs)
    }
}

pub fn run(args: &DiagnoseArgs) -> CommandResult {
    let dictionary_file = args.dictionary.as_deref();
    let of_circuit = args.inputs.0.iter().flat_map(|inputs| inputs.paths().chain(inputs.faults.as_deref()));
    let read = of_circuit.chain(dictionary_file).chain([args.responses.as_path()]);
    let mut outputs = Outputs::new([&args.ranking, &args.json].into_iter().filter_map(Option::as_deref), read)?;
    let diagnosis = match &args.inputs.0 {
        Some(inputs) => args.by_simulation(inputs.clone())?,
        None => diagnose::by_dictionary(dictionary_file.unwrap_or(Path::new("-")), &args.responses)?,
    };
    print_warnings(diagnosis.warnings());
    outputs.write(args.ranking.as_deref(), |out| diagnosis.write_ranking(out))?;
    outputs.write(args.json.as_deref(), |out| diagnosis.write_json(out))?;
    outputs.commit(&diagnosis.summary())?;
    Ok(0)
}

impl DiagnoseArgs {
    fn by_simulation(&self, mut args: InputArgs) -> Result<Diagnosis, CliError> {
        let has_own_test = args.test.random.is_some() || !args.test.patterns.is_empty();
        if !has_own_test {
            args.test.patterns = vec![self.responses.clone()];
        }
        let (inputs, progress) = (args.load()?, Progress::default());
        let campaign = inputs.simulation().threads(threads_or_all(self.threads)).progress(&progress).campaign()?;
        warn_of(campaign.warnings());
        let chip = has_own_test.then(|| inputs.dut.read_test(&self.responses, &WaveOptions::default())).transpose()?;
        chip.iter().for_each(|chip| print_warnings(&chip.warnings));

        let chip = chip.as_ref().unwrap_or(&inputs.patterns);
        let watch = || (progress.fraction(), "simulating".to_owned());
        Ok(with_progress(watch, || diagnose::by_simulation(&campaign, chip, self.responses.display()))?)
    }
}
