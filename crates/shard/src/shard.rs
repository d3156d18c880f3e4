//! One of several runs that share a job, and the file that it leaves.

use std::fmt::{self, Write as _};
use std::io::{self, Write};
use std::str::FromStr;

use stuckat_formats::ReadError;
use stuckat_run::Job;

use crate::sealed::{Kind, Lines};
use crate::{Identity, sealed, shard_deal};

pub(crate) const KIND: Kind = Kind { name: "shard", writer: "sim --shard", latest_format: Shard::LATEST_FORMAT };

/// The checksum does not cover a file's first line. With this one, a changed number cannot pass one deal for another.
const DEAL_LINE: &str = "# deal by cost\n";

/// Shard I of N, written `I/N` and counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
    format: u32,
}

impl Shard {
    /// The only shard of a job that is not divided.
    pub const WHOLE: Self = Self { number: 1, count: 1, format: 1 };

    /// The format that shards have unless another is asked for.
    pub const LATEST_FORMAT: u32 = 2;

    /// I.
    pub fn number(self) -> u32 {
        self.number
    }

    /// N.
    pub fn count(self) -> u32 {
        self.count
    }

    /// The format of its files. Each deals the faults in its own way, so only shards of one format can be merged.
    pub fn format(self) -> u32 {
        self.format
    }

    /// The same shard in another format, if there is such a format. A job that is not divided always has format 1.
    pub fn in_format(self, format: u32) -> Option<Self> {
        let with_format = if self.count == 1 { self } else { Self { format, ..self } };
        (1..=Self::LATEST_FORMAT).contains(&format).then_some(with_format)
    }

    /// The places of its faults in the job's list, in rising order.
    #[doc(hidden)]
    pub fn rows(self, job: &Job<'_>) -> Vec<usize> {
        let deal = if self.format == 1 { shard_deal::in_long_runs } else { shard_deal::by_cost };
        let mut rows = deal(job, self.number as usize - 1, self.count as usize);
        rows.sort_unstable();
        rows
    }

    /// Its lines in a file.
    pub(crate) fn lines(self) -> String {
        format!("# shard {self}\n{}", if self.format > 1 { DEAL_LINE } else { "" })
    }

    pub(crate) fn parse(lines: &mut Lines<'_>) -> Result<Self, ReadError> {
        let shard: Self = lines.field("shard")?;
        if lines.format > 1 && lines.next() != Some(DEAL_LINE.trim_end()) {
            return Err(lines.damaged("the line that names the deal"));
        }
        Ok(shard.in_format(lines.format).expect("a file of no known format does not open"))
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
        let mut body = format!("{identity}{}# rows {all_rows}\n{header}\trow\n", self.lines());
        lines.zip(rows).for_each(|(line, row)| _ = writeln!(body, "{line}\t{}", row + 1));
        sealed::write(KIND, self.format, &body, out)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((1, 1)) => Ok(Self::WHOLE),
            Some((number, count)) if (1..=count).contains(&number) => {
                Ok(Self { number, count, format: Self::LATEST_FORMAT })
            }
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
