//! `stuckat diagnose`.

use std::fmt::Write as _;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use clap::builder::Resettable;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use serde_json::{Value, json};
use stuckat_core::{Progress, StdThreads};
use stuckat_dictionary::{Candidate, Diagnosis, Header, Parallel, Ranking, Reader, simulate};
use stuckat_formats::{Input, Printable, ReadError};
use stuckat_report::{JSON_FORMAT, Thousands};

use super::engine::header;
use super::error::{CliError, CommandResult};
use super::options::{thread_count, threads_or_all};
use super::outputs::Outputs;
use super::progress::with_progress;
use super::sim_inputs::InputArgs;

const COLUMNS: [&str; 5] = ["rank", "explained", "possible", "unexplained", "contradicted"];
const SHOWN: usize = 10;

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
    let (header, ranking) = match (&args.inputs.0, dictionary_file) {
        (Some(inputs), _) => args.by_simulation(inputs.clone())?,
        (None, path) => args.by_dictionary(Input::open(path.unwrap_or(Path::new("-")))?)?,
    };
    outputs.write(args.ranking.as_deref(), |out| write_ranking(&header, &ranking, out))?;
    outputs.write_json(args.json.as_deref(), || to_json(&header, &ranking))?;
    outputs.commit(&summary(&header, &ranking))?;
    Ok(0)
}

impl DiagnoseArgs {
    fn chip_error(&self, cause: String) -> CliError {
        ReadError::new(self.responses.display(), None, cause).into()
    }

    fn by_dictionary(&self, input: Input) -> Result<(Header, Ranking), CliError> {
        let name = input.name().to_owned();
        let mut reader = Reader::new(&name, BufReader::with_capacity(1 << 16, input.into_stream()))?;
        let ranking = self.rank(&name, &mut reader);
        // A damaged dictionary may show first as a row that does not fit the chip.
        reader.check_rest()?;
        Ok((reader.header().clone(), ranking?))
    }

    fn rank(&self, name: &str, reader: &mut Reader<impl BufRead>) -> Result<Ranking, CliError> {
        let in_chip = |cause| self.chip_error(cause);
        let header = reader.header().clone();
        let outline = header.outline().map_err(|error| ReadError::new(name, None, error))?;
        let chip = stuckat_library::read_patterns(&self.responses, &outline)?;
        let mut diagnosis = Diagnosis::new(&header, &chip).map_err(in_chip)?;
        while let Some(row) = reader.next_row()? {
            diagnosis.add(&row).map_err(in_chip)?;
        }
        diagnosis.finish().map_err(in_chip)
    }

    fn by_simulation(&self, mut args: InputArgs) -> Result<(Header, Ranking), CliError> {
        let in_chip = |cause| self.chip_error(cause);
        let has_own_test = args.test.random.is_some() || args.test.patterns.is_some();
        if !has_own_test {
            args.test.patterns = Some(self.responses.clone());
        }
        let (inputs, progress) = (args.load()?, Progress::default());
        let job = inputs.job()?.with_progress(&progress);
        let chip = has_own_test.then(|| stuckat_library::read_patterns(&self.responses, job.circuit())).transpose()?;
        let (header, executor) = (header(&inputs, &job), StdThreads::new(threads_or_all(self.threads)));
        let mut diagnosis = Diagnosis::new(&header, chip.as_ref().unwrap_or(&inputs.patterns)).map_err(in_chip)?;
        with_progress(
            || (progress.fraction(), "simulating".to_owned()),
            || simulate(&Parallel, &job, &executor, |row| diagnosis.add(row).map_err(in_chip)),
        )?;
        let ranking = diagnosis.finish().map_err(in_chip)?;
        Ok((header, ranking))
    }
}

/// The values of [`COLUMNS`].
fn figures(candidate: &Candidate) -> [u64; 5] {
    [candidate.rank as u64, candidate.explained, candidate.possible, candidate.unexplained, candidate.contradicted]
}

fn write_ranking(header: &Header, ranking: &Ranking, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "fault\t{}", COLUMNS.join("\t"))?;
    ranking.candidates.iter().try_for_each(|candidate| {
        let figures = figures(candidate).map(|figure| figure.to_string());
        writeln!(out, "{}\t{}", header.faults[candidate.fault], figures.join("\t"))
    })
}

fn to_json(header: &Header, ranking: &Ranking) -> Value {
    let entry = |candidate: &Candidate| {
        let mut entry = json!({ "fault": header.faults[candidate.fault] });
        COLUMNS.into_iter().zip(figures(candidate)).for_each(|(key, figure)| entry[key] = figure.into());
        entry
    };
    json!({
        "format": JSON_FORMAT,
        "faults": header.faults.len(),
        "failing_bits": ranking.failing_bits,
        "failing_vectors": ranking.failing_vectors,
        "candidates": ranking.candidates.iter().map(entry).collect::<Vec<_>>(),
    })
}

fn summary(header: &Header, ranking: &Ranking) -> String {
    let Ranking { failing_bits, failing_vectors, candidates } = ranking;
    if *failing_bits == 0 {
        return "The chip passes: no observed output is the opposite of the good circuit's.\n".to_owned();
    }
    let consistent = candidates.iter().take_while(|candidate| candidate.mismatches() == 0).count();
    let [bits, vectors, faults, some, all] =
        [*failing_bits as usize, *failing_vectors, header.faults.len(), candidates.len(), consistent].map(Thousands);
    let mut text = format!("Failing bits     {bits}\nFailing vectors  {vectors}\n");
    _ = writeln!(text, "Candidates       {some} of {faults} faults, {all} with no mismatch");
    if !candidates.is_empty() {
        _ = writeln!(text, "\n{}  fault", COLUMNS.join("  "));
    }
    for candidate in candidates.iter().take(SHOWN) {
        for (column, figure) in COLUMNS.into_iter().zip(figures(candidate)) {
            _ = write!(text, "{figure:>width$}  ", width = column.len());
        }
        _ = writeln!(text, "{}", Printable(&header.faults[candidate.fault]));
    }
    if candidates.len() > SHOWN {
        _ = writeln!(text, "and {} more; --ranking FILE lists them all", Thousands(candidates.len() - SHOWN));
    }
    text
}
