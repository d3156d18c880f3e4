//! Rank 0's part: carries tasks from the dispatcher to the ranks, itself among them, and their replies back.

use std::time::{Duration, Instant};

use stuckat::{Job, Outcome};
use stuckat_cli::error::CliError;
use stuckat_cli::sim::{Additions, Cluster, Journal};
use stuckat_shard::{Dispatcher, Policy, can_pause};

use super::accounts::Accounts;
use super::worker_thread::WorkerThread;
use super::{Args, Shares};
use crate::link::{Link, Received, nap};
use crate::protocol::{Answer, Host, Order, failure, send_job};

pub struct Coordinator<'a> {
    pub link: &'a Link,
    pub args: &'a Args,
    pub hosts: Vec<Host>,
    /// The time that the ranks took to find each other.
    pub startup: Duration,
}

impl Cluster for Coordinator<'_> {
    fn simulate(&mut self, job: &Job<'_>, journal: &mut Journal<'_>) -> Result<(Outcome, Additions), CliError> {
        let (link, args, began) = (self.link, &self.args.sim, Instant::now());
        let (data, job_bytes) = send_job(link, job);
        let mut accounts = Accounts::new(&self.hosts, job_bytes, began.elapsed());
        let own_worker = WorkerThread::start(args, data)?;

        let mut policy = Policy::new(can_pause(args.engine.scheme(&args.run)?), journal.has_checkpoint());
        policy.on_demand = self.args.shares == Shares::OnDemand;
        let threads: Vec<usize> = self.hosts.iter().map(|host| host.threads).collect();
        let mut dispatcher = Dispatcher::new(job, &journal.ledger, &threads, policy);
        let (mut measured, mut last_reply) = (Outcome::default(), Instant::now());
        while journal.ledger.left() > 0 {
            for (rank, task) in dispatcher.next_tasks(&journal.ledger, began.elapsed()) {
                let sending = Instant::now();
                let bytes = if rank == 0 {
                    own_worker.give(task);
                    0
                } else {
                    link.send(rank, &Order::Task(task))
                };
                accounts.task_sent(rank, bytes, sending);
            }
            journal.update()?;

            let polling = Instant::now();
            let (rank, reply, times, bytes) = match link.poll() {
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
            let left = journal.ledger.left();
            dispatcher.receive(rank, reply, &mut journal.ledger, began.elapsed());
            accounts.credit(rank, left - journal.ledger.left());
            last_reply = Instant::now();
        }
        measured.phases.insert(0, ("startup", self.startup));
        Ok((measured, accounts.additions(policy.on_demand)))
    }
}
