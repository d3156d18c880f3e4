//! The statuses that a run has found so far.

use std::fmt::Write as _;
use std::io::{self, Write};

use stuckat_formats::{ReadError, Source};
use stuckat_netlist::Status;

use crate::{Identity, Shard, sealed};

const KIND: &str = "checkpoint";

/// Whose statuses a checkpoint holds.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// The whole job.
    pub identity: Identity,
    /// The part of it that the run does.
    pub shard: Shard,
}

impl Checkpoint {
    /// Writes a status, or that there is none yet, for each fault of the shard.
    pub fn write(&self, statuses: &[Option<Status>], out: &mut dyn Write) -> io::Result<()> {
        let mut body = format!("{}# shard {}\n", self.identity, self.shard);
        for status in statuses {
            match status {
                Some(Status::Detected { vector }) => _ = writeln!(body, "{}", vector + 1),
                Some(Status::Potential) => body.push_str("p\n"),
                Some(Status::Undetected) => body.push_str("u\n"),
                None => body.push_str("-\n"),
            }
        }
        sealed::write(KIND, &body, out)
    }

    /// Reads the statuses of that many faults, unless the file is damaged or belongs to another job.
    pub fn parse(&self, source: &Source, faults: usize) -> Result<Vec<Option<Status>>, ReadError> {
        let mut lines = sealed::open(KIND, source)?;
        let (identity, shard): (_, Shard) = (Identity::parse(&mut lines)?, lines.field("shard")?);
        let other_shard = || (shard != self.shard).then(|| format!("shard ({shard})"));
        if let Some(part) = identity.difference(&self.identity).or_else(other_shard) {
            let cause = format!("the checkpoint is of another job, with another {part}");
            return Err(ReadError::new(source.name(), None, cause));
        }
        let mut statuses = Vec::with_capacity(faults);
        while statuses.len() < faults {
            statuses.push(lines.next().and_then(parse_status).ok_or_else(|| lines.damaged("a status"))?);
        }
        lines.next().map_or(Ok(statuses), |_| Err(lines.damaged("the end of the file")))
    }
}

fn parse_status(line: &str) -> Option<Option<Status>> {
    Some(match line {
        "-" => None,
        "p" => Some(Status::Potential),
        "u" => Some(Status::Undetected),
        number => Some(Status::Detected { vector: number.parse::<u32>().ok()?.checked_sub(1)? }),
    })
}
