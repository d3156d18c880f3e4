//! `stuckat atpg`. Under `stuckat-mpi`, rank 0 does all of it, and the other ranks only search.

mod args;
pub mod search_args;

use std::time::Instant;

pub use args::AtpgArgs;
use stuckat_library::atpg::{self, Checkpoint, Control, Generated, Milestone, Options, Peers, Stil};
use stuckat_library::text::Thousands;
use stuckat_library::{Executor, Job, OutputFile, RunError};

use super::error::{CliError, CommandResult, status_of_checks, tell, warn_of};
use super::progress::with_progress;

static CONTROL: Control = Control::new();

/// A search that has all but its peers.
pub type Search<'a> = &'a dyn Fn(Option<&dyn Peers>) -> Result<Generated, CliError>;

pub fn run(args: &AtpgArgs) -> CommandResult {
    run_among(args, Instant::now(), |_, search| search(None))
}

/// Reads the inputs and writes the reports. In between, `among_peers` is to run the search on the job.
pub fn run_among(
    args: &AtpgArgs,
    began: Instant,
    among_peers: impl FnOnce(&Job<'_>, Search<'_>) -> Result<Generated, CliError>,
) -> CommandResult {
    args.check()?;
    let (mut outputs, executor) = (args.outputs()?, args.executor()?);
    let inputs = args.inputs.load()?;
    let simulation = args.observers.apply_to(args.faults.apply_to(inputs.simulation()));
    let campaign = simulation.simd(args.simd).executor(&*executor).campaign()?;
    atpg::check(&campaign)?;
    let (job, mut options) = (campaign.job(), args.options());
    args.inputs.test.hold_in(&mut options, campaign.dut().tested_circuit())?;
    warn_of(campaign.warnings());
    warn_of(atpg::warnings_about(&campaign));
    let stil = args.stil.as_ref().map(|_| Stil::new(&campaign)).transpose()?;
    warn_of(stil.iter().flat_map(Stil::warnings));

    let watch = || progress(&options, job.faults().len(), began);
    let run =
        || among_peers(&job, &|peers| Ok(with_progress(watch, || search(&job, &options, &*executor, peers, began))?));
    let found = match &args.checkpoint {
        Some(path) => {
            let checkpoint = Checkpoint::open(&campaign, &options, path)?;
            checkpoint.saved_vectors().inspect(|&vectors| {
                tell("note", format!("resuming from {}: {} new vectors", path.display(), Thousands(vectors)))
            });
            checkpoint.keep(&CONTROL, run)??
        }
        None => run()?,
    };

    let test = atpg::report(&campaign, &options, found, began)?;
    outputs.write_with(args.status.as_deref(), |out| test.write_status(out))?;
    outputs.write_with(args.html.as_deref(), |out| test.write_html(out))?;
    outputs.write(Some(&args.out), |out| test.write_patterns(out))?;
    stil.iter().try_for_each(|stil| outputs.write(args.stil.as_deref(), |out| stil.write(&test, out)))?;
    outputs.write(args.json.as_deref(), |out| test.write_json(out))?;
    outputs.commit(&test.summary())?;
    warn_of(test.warnings());
    Ok(status_of_checks([args.limit.passes(test.search().detected, job.faults().len())]))
}

/// Takes part in the search of rank 0, and prints nothing.
pub fn assist(args: &AtpgArgs, job: &Job<'_>, peers: &dyn Peers, began: Instant) -> Result<(), CliError> {
    let mut settings = job.settings();
    settings.simd = args.simd;
    search(&job.with_settings(settings)?, &args.options(), &*args.executor()?, Some(peers), began)?;
    Ok(())
}

/// The search, with what is left of the time, and ready to be ended by a signal.
fn search(
    job: &Job<'_>,
    options: &Options,
    executor: &dyn Executor,
    peers: Option<&dyn Peers>,
    began: Instant,
) -> Result<Generated, RunError> {
    OutputFile::interrupt_on_signals(CONTROL.interrupt_flag());
    let mut options = options.clone();
    options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
    atpg::search(job, &options, executor, peers, &CONTROL)
}

fn progress(options: &Options, faults: usize, began: Instant) -> (f64, String) {
    let Milestone { generation, detected, vectors, .. } = CONTROL.latest();
    let by_time = options.time_limit.map_or(0.0, |limit| began.elapsed().as_secs_f64() / limit.as_secs_f64());
    let by_generations = options.generations.map_or(0.0, |most| generation as f64 / most.max(1) as f64);
    let [detected, faults, vectors] = [detected, faults, vectors].map(Thousands);
    (by_time.max(by_generations).min(1.0), format!("{detected} of {faults} faults, {vectors} vectors"))
}
