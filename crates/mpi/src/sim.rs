//! `stuckat-mpi sim`.

mod accounts;
mod coordinator;
mod worker_thread;

use std::time::{Duration, Instant};

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use stuckat_cli::error::{CliError, CommandResult};
use stuckat_cli::sim::{SimArgs, run_on};

use self::coordinator::Coordinator;
use self::worker_thread::WorkerThread;
use crate::job_data::JobData;
use crate::link::Link;
use crate::protocol::{Answer, Host, Order};

/// How soon a rank in the middle of a task notices that the run is over.
const LOOK_FOR_STOP: Duration = Duration::from_millis(10);

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    sim: SimArgs,
    /// How the faults are divided among the ranks
    #[arg(long, value_name = "HOW", default_value = "on-demand", help_heading = "Cluster")]
    shares: Shares,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Shares {
    /// A rank that runs out takes over faults from one that has not
    OnDemand,
    /// One share for each rank, fixed at the start
    Static,
}

/// A rank's own clock, at the end of a task.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Times {
    /// Since the task came.
    task: Duration,
    /// All the time that the rank has worked.
    simulation: Duration,
}

impl Args {
    /// Checks what can differ between hosts, and gives the number of threads.
    pub fn check(&mut self, cores: usize) -> Result<usize, CliError> {
        let SimArgs { run, engine, .. } = &mut self.sim;
        run.threads.get_or_insert(cores);
        run.settings()?;
        engine.scheme(run)?;
        Ok(run.executor()?.threads())
    }
}

pub fn lead(link: &Link, args: &Args, hosts: Vec<Host>, began: Instant) -> CommandResult {
    run_on(&args.sim, Some(&mut Coordinator { link, args, hosts, startup: began.elapsed() }), began)
}

/// Does tasks until rank 0 gives the exit status.
pub fn follow(link: &Link, args: &Args, job: JobData) -> Result<u8, CliError> {
    let worker = WorkerThread::start(&args.sim, job)?;
    loop {
        match link.receive().message {
            Order::Stop(status) => return Ok(status),
            Order::Task(task) => worker.give(task),
            Order::Job(_) => unreachable!("there is one job"),
        }
        let done = loop {
            if let Some(done) = worker.wait(LOOK_FOR_STOP)? {
                break done;
            }
            if let Some(Order::Stop(status)) = link.poll().map(|received| received.message) {
                return Ok(status);
            }
        };
        link.send(0, &Answer::Done(done.reply, done.times));
    }
}
