//! Rank 0's part: carries tasks from the coordinator to the ranks, itself among them, and their replies back.

use std::path::Path;
use std::time::{Duration, Instant};

use stuckat_cli::error::CliError;
use stuckat_cli::sim::{Additions, Cluster};
use stuckat_cli::speed_args::SpeedArgs;
use stuckat_library::cluster::{Coordinator, ProofReply, ProofTask, Shares};
use stuckat_library::{Job, Outcome};

use super::accounts::Accounts;
use super::worker_thread::WorkerThread;
use crate::link::{Link, Received, nap};
use crate::protocol::{Answer, Host, Order, failure, order_all, send_job};

pub struct FirstRank<'a> {
    pub link: &'a Link,
    pub speed: &'a SpeedArgs,
    pub shares: Shares,
    pub hosts: Vec<Host>,
    /// The time that the ranks took to find each other.
    pub startup: Duration,
}

impl Cluster for FirstRank<'_> {
    fn workers(&self) -> (Vec<usize>, Shares) {
        (self.hosts.iter().map(|host| host.threads).collect(), self.shares)
    }

    fn simulate(&mut self, job: &Job<'_>, coordinator: &mut Coordinator<'_>) -> Result<(Outcome, Additions), CliError> {
        self.carry_tasks(job, coordinator).or_else(|error| {
            if !self.link.has_frozen_rank() {
                return Err(error);
            }
            let path = coordinator.rescue(Path::new(&format!("stuckat-{}.checkpoint", std::process::id())))?;
            Err(CliError::Usage(format!(
                "{error}; the work so far is saved, and goes on with --checkpoint {}",
                path.display()
            )))
        })
    }

    fn prove(&mut self, mut tasks: Vec<ProofTask>) -> Result<Vec<ProofReply>, CliError> {
        // A rank may still be sending a late reply, and would never take a long message meanwhile.
        order_all(self.link, &Order::Pause)?;
        self.answers(|answer| matches!(answer, Answer::Paused).then_some(()))?;

        let own_task = tasks.remove(0);
        (1..).zip(tasks).try_for_each(|(rank, task)| self.link.send(rank, &Order::Prove(Box::new(task))).map(drop))?;
        let own_reply = own_task.run(&*self.speed.choose()?.executor)?;
        let mut replies = self.answers(|answer| if let Answer::Proved(reply) = answer { Some(reply) } else { None })?;
        replies.push(own_reply);
        Ok(replies)
    }
}

impl FirstRank<'_> {
    fn carry_tasks(&self, job: &Job<'_>, coordinator: &mut Coordinator<'_>) -> Result<(Outcome, Additions), CliError> {
        let (link, began) = (self.link, Instant::now());
        let (data, job_bytes) = send_job(link, job)?;
        let mut accounts = Accounts::new(&self.hosts, job_bytes, began.elapsed());
        let own_worker = WorkerThread::start(self.speed, data)?;

        let (mut measured, mut last_reply) = (Outcome::default(), Instant::now());
        while coordinator.snapshot().left() > 0 {
            for (rank, task) in coordinator.next_tasks() {
                let sending = Instant::now();
                let bytes = if rank == 0 {
                    own_worker.give(task);
                    0
                } else {
                    link.send(rank, &Order::Task(task))?
                };
                accounts.task_sent(rank, bytes, sending);
            }
            coordinator.save_if_due()?;

            let polling = Instant::now();
            let (rank, reply, times, bytes) = match link.poll()? {
                Some(Received { from, message: Answer::Done(reply, times), bytes }) => (from, reply, times, bytes),
                Some(Received { from, message: Answer::Failed(cause), .. }) => return Err(failure(from, &cause)),
                Some(_) => unreachable!("a rank at work answers its task or fails"),
                None => {
                    let Some(done) = own_worker.wait(nap(last_reply))? else { continue };
                    measured = done.measured;
                    (0, done.reply, done.times, 0)
                }
            };
            accounts.reply_received(rank, bytes, times, polling);
            let left = coordinator.snapshot().left();
            coordinator.receive(rank, reply);
            accounts.credit(rank, left - coordinator.snapshot().left());
            last_reply = Instant::now();
        }
        measured.phases.insert(0, ("startup", self.startup));
        Ok((measured, accounts.additions(self.shares == Shares::OnDemand)))
    }

    /// Waits until every other rank has sent one answer that `take` accepts.
    fn answers<T>(&self, take: impl Fn(Answer) -> Option<T>) -> Result<Vec<T>, CliError> {
        let mut taken = Vec::new();
        while taken.len() + 1 < self.hosts.len() {
            match self.link.receive()? {
                Received { from, message: Answer::Failed(cause), .. } => return Err(failure(from, &cause)),
                Received { message, .. } => taken.extend(take(message)),
            }
        }
        Ok(taken)
    }
}
