//! What the ranks say to each other, and how every run begins and ends.
//!
//! Rank 0 gives orders and the others answer. Whatever goes wrong is told to rank 0, which prints it and stops all.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use stuckat_cli::error::CliError;
use stuckat_library::Job;
use stuckat_library::cluster::{JobData, ProofReply, ProofTask, Reply, Task};

use crate::link::{Link, Received, decode, encode};

#[derive(Serialize, Deserialize)]
pub enum Order {
    /// End with this exit status.
    Stop(u8),
    /// Join the broadcast of a job of this many bytes.
    Job(usize),
    Task(Task),
    /// The simulation is over. Say so, and leave any task unanswered.
    Pause,
    Prove(Box<ProofTask>),
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Ready(Host),
    Failed(String),
    /// The last message of a rank.
    Gone,
    Done(Reply, Times),
    Paused,
    Proved(ProofReply),
}

/// A rank's own clock, at the end of a task.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Times {
    /// Since the task came.
    pub task: Duration,
    /// All the time that the rank has worked.
    pub simulation: Duration,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Host {
    /// The version and the command, which all ranks must share.
    pub program: String,
    pub name: String,
    pub threads: usize,
}

pub fn failure(rank: usize, cause: &str) -> CliError {
    CliError::Usage(format!("rank {rank}: {cause}"))
}

/// Waits until every rank has checked its options, and gives the hosts by rank.
pub fn roll_call(link: &Link, own: Host) -> Result<Vec<Host>, CliError> {
    let mut hosts = vec![own; link.size()];
    for _ in 1..link.size() {
        let Received { from, message, .. } = link.receive()?;
        match message {
            Answer::Ready(host) if host.program == hosts[0].program => hosts[from] = host,
            Answer::Ready(Host { program, .. }) => {
                return Err(failure(from, &format!("it runs stuckat-mpi {program}, and rank 0 {}", hosts[0].program)));
            }
            Answer::Failed(cause) => return Err(failure(from, &cause)),
            _ => unreachable!("a rank first says whether it is ready"),
        }
    }
    Ok(hosts)
}

/// Sends the job to every other rank, and gives it with its size on the wire.
pub fn send_job(link: &Link, job: &Job<'_>) -> Result<(JobData, usize), CliError> {
    let data = JobData::new(job);
    let mut bytes = encode(&data);
    order_all(link, &Order::Job(bytes.len()))?;
    link.broadcast(&mut bytes)?;
    Ok((data, bytes.len()))
}

pub fn order_all(link: &Link, order: &Order) -> Result<(), CliError> {
    (1..link.size()).try_for_each(|rank| link.send(rank, order).map(drop))
}

/// The job, or the exit status if rank 0 stops without one.
pub fn await_job(link: &Link) -> Result<Result<JobData, u8>, CliError> {
    match link.receive()?.message {
        Order::Job(length) => {
            let mut bytes = vec![0; length];
            link.broadcast(&mut bytes)?;
            link.attend(|_| decode(&bytes)).map(Ok)
        }
        Order::Stop(status) => Ok(Err(status)),
        _ => unreachable!("the job comes before its tasks"),
    }
}

pub fn await_stop(link: &Link) -> Result<u8, CliError> {
    loop {
        if let Order::Stop(status) = link.receive()?.message {
            return Ok(status);
        }
    }
}

/// Stops every other rank. Answers that are still on their way are taken, since their senders wait for that.
pub fn dismiss(link: &Link, status: u8) -> Result<(), CliError> {
    order_all(link, &Order::Stop(status))?;
    let mut left = link.size() - 1;
    while left > 0 {
        if let Received { from, message: Answer::Gone, .. } = link.receive()? {
            link.excuse(from);
            left -= 1;
        }
    }
    Ok(())
}
