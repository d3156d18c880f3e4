//! Where each rank's time went.

use std::fmt::Write;
use std::time::{Duration, Instant};

use serde_json::json;
use stuckat_cli::sim::Additions;
use stuckat_library::text::Thousands;

use crate::protocol::{Host, Times};

struct Account<'a> {
    host: &'a Host,
    tasks: usize,
    faults: usize,
    simulation: Duration,
    exchange: Duration,
    bytes_in: usize,
    bytes_out: usize,
    task_sent: Instant,
}

pub struct Accounts<'a> {
    ranks: Vec<Account<'a>>,
    job_bytes: usize,
}

impl<'a> Accounts<'a> {
    pub fn new(hosts: &'a [Host], job_bytes: usize, job_time: Duration) -> Self {
        let account = |host| Account {
            host,
            tasks: 0,
            faults: 0,
            simulation: Duration::ZERO,
            exchange: job_time,
            bytes_in: 0,
            bytes_out: 0,
            task_sent: Instant::now(),
        };
        Self { ranks: hosts.iter().map(account).collect(), job_bytes }
    }

    pub fn task_sent(&mut self, rank: usize, bytes: usize, sending_since: Instant) {
        if rank > 0 {
            self.ranks[rank].task_sent = sending_since;
            self.ranks[rank].bytes_in += bytes;
            self.ranks[0].bytes_out += bytes;
            self.ranks[0].exchange += sending_since.elapsed();
        }
    }

    pub fn reply_received(&mut self, rank: usize, bytes: usize, times: Times, receiving_since: Instant) {
        let account = &mut self.ranks[rank];
        account.tasks += 1;
        account.simulation = times.simulation;
        if rank > 0 {
            // Whatever of the round trip the rank did not spend on the task. That needs no common clock.
            account.exchange += account.task_sent.elapsed().saturating_sub(times.task);
            account.bytes_out += bytes;
            self.ranks[0].bytes_in += bytes;
            self.ranks[0].exchange += receiving_since.elapsed();
        }
    }

    /// Counts faults that the rank was the first to finish.
    pub fn credit(&mut self, rank: usize, faults: usize) {
        self.ranks[rank].faults += faults;
    }

    pub fn additions(&self, on_demand: bool) -> Additions {
        let shares = if on_demand { "on-demand" } else { "static" };
        let mut summary = format!("{:<12}{} ({shares} shares)\n\n", "Ranks", self.ranks.len());
        summary.push_str("Rank  Threads      Faults   Simulation     Exchange  Host\n");
        let mut workers = Vec::new();
        for (rank, account) in self.ranks.iter().enumerate() {
            let (Host { name, threads, .. }, faults) = (account.host, Thousands(account.faults));
            let [simulation, exchange] = [account.simulation, account.exchange].map(|time| time.as_secs_f64());
            let host = name.escape_debug();
            _ = writeln!(
                summary,
                "{rank:>4} {threads:>8} {faults:>11} {simulation:>10.3} s {exchange:>10.3} s  {host}"
            );
            workers.push(json!({
                "rank": rank,
                "host": name,
                "threads": threads,
                "tasks": account.tasks,
                "faults": account.faults,
                "simulation_seconds": simulation,
                "exchange_seconds": exchange,
                "bytes_in": account.bytes_in,
                "bytes_out": account.bytes_out,
            }));
        }
        let json = vec![
            ("ranks", self.ranks.len().into()),
            ("shares", shares.into()),
            ("job_bytes", self.job_bytes.into()),
            ("workers", workers.into()),
        ];
        Additions { summary, json }
    }
}
