//! `stuckat-mpi sim`.

mod accounts;
mod first_rank;
mod worker_thread;

use std::time::{Duration, Instant};

use clap::ValueEnum;
use stuckat_cli::error::{CliError, CommandResult};
use stuckat_cli::sim::{SimArgs, run_on};
use stuckat_library::cluster::{JobData, Shares};

use self::first_rank::FirstRank;
use self::worker_thread::WorkerThread;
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
    shares: SharesArg,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum SharesArg {
    /// A rank that runs out takes over faults from one that has not
    OnDemand,
    /// One share for each rank, fixed at the start
    Static,
}

impl Args {
    /// Checks what can differ between hosts, and gives the number of threads.
    pub fn check(&mut self, cores: usize) -> Result<usize, CliError> {
        self.sim.speed.threads.get_or_insert(cores);
        Ok(self.sim.speed.choose()?.executor.threads())
    }
}

pub fn lead(link: &Link, args: &Args, hosts: Vec<Host>, began: Instant) -> CommandResult {
    let shares = if args.shares == SharesArg::OnDemand { Shares::OnDemand } else { Shares::Static };
    let mut first_rank = FirstRank { link, speed: &args.sim.speed, shares, hosts, startup: began.elapsed() };
    run_on(&args.sim, Some(&mut first_rank), began)
}

/// Does tasks until rank 0 gives the exit status.
pub fn follow(link: &Link, args: &Args, job: JobData) -> Result<u8, CliError> {
    let worker = WorkerThread::start(&args.sim.speed, job)?;
    let mut early = None;
    loop {
        match early.take().map_or_else(|| link.receive().map(|received| received.message), Ok)? {
            Order::Stop(status) => return Ok(status),
            Order::Task(task) => {
                worker.give(task);
                early = await_task(link, &worker)?;
            }
            Order::Pause => _ = link.send(0, &Answer::Paused)?,
            Order::Prove(task) => {
                let reply = link.attend(|_| Ok(task.run(&*args.sim.speed.choose()?.executor)?))?;
                link.send(0, &Answer::Proved(reply))?;
            }
            Order::Job(_) => unreachable!("there is one job"),
        }
    }
}

/// Answers the worker's task. If another rank has finished those faults first, it gives the order that came meanwhile.
fn await_task(link: &Link, worker: &WorkerThread) -> Result<Option<Order>, CliError> {
    loop {
        if let Some(done) = worker.wait(LOOK_FOR_STOP)? {
            link.send(0, &Answer::Done(done.reply, done.times))?;
            return Ok(None);
        }
        if let Some(received) = link.poll()? {
            return Ok(Some(received.message));
        }
    }
}
