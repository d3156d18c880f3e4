//! One of several runs that share a job, and the file that it leaves.

use std::fmt::{self, Write as _};
use std::io::{self, Write};
use std::str::FromStr;

use stuckat_run::Job;

use crate::deal::{shuffle_runs, stretch};
use crate::walk::fault_order;
use crate::{Identity, sealed};

pub(crate) const KIND: &str = "shard";
/// Part of the file formats, since it decides which shard has a fault.
const RUNS_PER_SHARD: usize = 8;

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
    #[doc(hidden)]
    pub fn rows(self, job: &Job<'_>) -> Vec<usize> {
        self.rows_of(&fault_order(job))
    }

    /// The same, given the job's faults in the order of the walk.
    pub(crate) fn rows_of(self, order: &[usize]) -> Vec<usize> {
        let (number, count) = (self.number as usize, self.count as usize);
        let shuffled = shuffle_runs(order, count.saturating_mul(RUNS_PER_SHARD));
        let mut rows = shuffled[stretch(order.len(), number - 1..number, count)].to_vec();
        rows.sort_unstable();
        rows
    }

    /// Writes its file, given the number of the job's faults and the status file of those at its [rows](Self::rows).
    #[doc(hidden)]
    pub fn write_table(
        self,
        identity: &Identity,
        all_rows: usize,
        rows: &[usize],
        table: &[u8],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let table = String::from_utf8_lossy(table);
        let mut lines = table.split_terminator('\n');
        let header = lines.next().unwrap_or_default();
        let mut body = format!("{identity}# shard {self}\n# rows {all_rows}\n{header}\trow\n");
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
