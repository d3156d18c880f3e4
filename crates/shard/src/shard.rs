//! One of several runs that share a job, and the file that it leaves.

use std::fmt::{self, Write as _};
use std::io::{self, Write};
use std::str::FromStr;

use stuckat_core::Job;
use stuckat_formats::write_status;
use stuckat_netlist::{Circuit, Fault, Status};

use crate::deal::{Dealer, FINAL_RUNS, stretch};
use crate::{Identity, sealed};

pub(crate) const KIND: &str = "shard";

/// Shard I of N, written `I/N` and counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    /// The only shard of a job that is not divided.
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    /// I.
    pub fn number(self) -> u32 {
        self.number
    }

    /// N.
    pub fn count(self) -> u32 {
        self.count
    }

    /// The places of its faults in the job's list, in rising order.
    pub fn rows(self, job: &Job<'_>) -> Vec<usize> {
        let (faults, number, count) = (job.faults().len(), self.number as usize, self.count as usize);
        let shuffled = Dealer::new(job).shuffle((0..faults).collect(), count.saturating_mul(FINAL_RUNS));
        let mut rows = shuffled[stretch(faults, number - 1..number, count)].to_vec();
        rows.sort_unstable();
        rows
    }

    /// Writes its file, given all the job's faults, and the statuses of those at its [rows](Self::rows).
    pub fn write(
        self,
        identity: &Identity,
        (circuit, faults): (&Circuit, &[Fault]),
        (rows, statuses): (&[usize], &[Status]),
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut table = Vec::new();
        write_status(circuit, &rows.iter().map(|&row| faults[row]).collect::<Vec<_>>(), statuses, &mut table)?;
        let table = String::from_utf8_lossy(&table);
        let mut lines = table.split_terminator('\n');
        let header = lines.next().unwrap_or_default();
        let mut body = format!("{identity}# shard {self}\n# rows {}\n{header}\trow\n", faults.len());
        lines.zip(rows).for_each(|(line, row)| _ = writeln!(body, "{line}\t{}", row + 1));
        sealed::write(KIND, &body, out)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            Some(_) => Err("shards count from 1, so I is from 1 to N"),
            None => Err("expected I/N, such as 3/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
