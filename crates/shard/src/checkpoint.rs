//! A ledger as a file.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use stuckat_core::Job;
use stuckat_formats::{ReadError, Source};
use stuckat_netlist::Status;

use crate::{Identity, Ledger, Shard, Standing, sealed};

const KIND: &str = "checkpoint";

/// Whose ledger a checkpoint holds.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// The whole job.
    pub identity: Identity,
    /// The part of it that the run does.
    pub shard: Shard,
}

impl Checkpoint {
    /// Writes a line for each fault of the shard.
    pub fn write(&self, ledger: &Ledger, out: &mut dyn Write) -> io::Result<()> {
        let mut body = format!("{}# shard {}\n", self.identity, self.shard);
        for fault in self.line_order() {
            write_line(&ledger.standings()[fault], &mut body).map_err(io::Error::other)?;
        }
        sealed::write(KIND, &body, out)
    }

    /// Reads the ledger of the shard's own job, unless the file is damaged or belongs to another.
    pub fn parse(&self, source: &Source, job: &Job<'_>) -> Result<Ledger, ReadError> {
        let mut lines = sealed::open(KIND, source)?;
        let (identity, shard): (_, Shard) = (Identity::parse(&mut lines)?, lines.field("shard")?);
        let other_shard = || (shard != self.shard).then(|| format!("shard ({shard})"));
        if let Some(part) = identity.difference(&self.identity).or_else(other_shard) {
            let cause = format!("the checkpoint is of another job, with another {part}");
            return Err(ReadError::new(source.name(), None, cause));
        }
        let mut standings = vec![Standing::FRESH; job.faults().len()];
        for fault in self.line_order() {
            let standing = lines.next().and_then(|line| parse_line(line, job.test().len()));
            standings[fault] = standing.ok_or_else(|| lines.damaged("a fault's standing"))?;
        }
        lines.next().map_or(Ok(Ledger::of(standings, job.test().len())), |_| Err(lines.damaged("the end of the file")))
    }

    /// The places of the faults in the ledger, in the order that the identity vouches for.
    fn line_order(&self) -> impl Iterator<Item = usize> {
        let order = &self.identity.fault_order;
        let mut places = vec![None; order.len()];
        self.shard.rows_of(order).into_iter().enumerate().for_each(|(place, row)| places[row] = Some(place));
        order.iter().filter_map(move |&row| places[row])
    }
}

fn write_line(standing: &Standing, out: &mut String) -> fmt::Result {
    match standing.status {
        Status::Detected { vector } => write!(out, "{}", vector + 1)?,
        Status::Potential => out.push('p'),
        Status::Undetected => out.push('u'),
    }
    if !standing.is_done() {
        match standing.horizon {
            Some(horizon) => write!(out, " {} {horizon}", standing.at)?,
            None => write!(out, " {} -", standing.at)?,
        }
        standing.differences.iter().try_for_each(|(run, [ones, zeros])| write!(out, " {run}:{ones:x}:{zeros:x}"))?;
    }
    writeln!(out)
}

fn parse_line(line: &str, vectors: usize) -> Option<Standing> {
    let in_test = |vector: &u32| (*vector as usize) < vectors;
    let mut words = line.split(' ');
    let status = match words.next()? {
        "p" => Status::Potential,
        "u" => Status::Undetected,
        number => Status::Detected { vector: number.parse::<u32>().ok()?.checked_sub(1).filter(in_test)? },
    };
    let Some(at) = words.next() else { return Some(Standing::done(status)) };
    let horizon = match words.next()? {
        "-" => None,
        number => Some(number.parse().ok()?),
    };
    let difference = |word: &str| {
        let (run, rails) = word.split_once(':')?;
        let (ones, zeros) = rails.split_once(':')?;
        Some((run.parse().ok()?, [u64::from_str_radix(ones, 16).ok()?, u64::from_str_radix(zeros, 16).ok()?]))
    };
    let differences = words.map(difference).collect::<Option<_>>()?;
    Some(Standing { at: at.parse().ok().filter(in_test)?, horizon, status, differences })
}
