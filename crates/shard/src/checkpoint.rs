//! A snapshot as a file.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use stuckat_formats::{ReadError, Source};
use stuckat_netlist::{Sightings, Status};
use stuckat_run::{FaultProgress, Job, Snapshot};

use crate::sealed::Kind;
use crate::{Identity, Shard, sealed};

const KIND: Kind = Kind { name: "checkpoint", writer: "sim --checkpoint", latest_format: Shard::LATEST_FORMAT };
/// It stands before each of the numbers that say how a fault's memories differ.
const WORD_MARK: char = 'm';

/// Whose snapshot a checkpoint holds.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// The whole job.
    pub identity: Identity,
    /// The part of it that the run does.
    pub shard: Shard,
    /// The [rows](Shard::rows) of that, or `None` for all.
    pub rows: Option<Vec<usize>>,
}

impl Checkpoint {
    /// The format of a checkpoint that begins with that line.
    pub fn format_in(first_line: &str) -> Option<u32> {
        sealed::format_in(KIND, first_line)
    }

    /// Writes a line for each fault of the shard.
    pub fn write(&self, snapshot: &Snapshot, out: &mut dyn Write) -> io::Result<()> {
        let mut body = format!("{}{}", self.identity, self.shard.lines());
        for fault in self.line_order() {
            write_line(&snapshot.faults()[fault], &mut body).map_err(io::Error::other)?;
        }
        sealed::write(KIND, self.shard.format(), &body, out)
    }

    /// Reads the snapshot of the shard's own job, unless the file is damaged or belongs to another. One with
    /// results that have since been corrected gives the start of the job.
    pub fn parse(&self, source: &Source, job: &Job<'_>) -> Result<Snapshot, ReadError> {
        let mut lines = sealed::open(KIND, source)?;
        let (identity, shard) = (Identity::parse(&mut lines)?, Shard::parse(&mut lines)?);
        if identity.is_outdated_for(job) && shard == self.shard {
            return Ok(Snapshot::new(job.faults().len(), job.test().len()));
        }
        let other_shard = || (shard != self.shard).then(|| format!("shard ({shard}, in format {})", shard.format()));
        if let Some(part) = identity.difference(&self.identity).or_else(other_shard) {
            let cause = format!("the checkpoint is of another job, with another {part}");
            return Err(ReadError::new(source.name(), None, cause));
        }
        let mut faults_progress = vec![FaultProgress::FRESH; job.faults().len()];
        for fault in self.line_order() {
            let progress = lines.next().and_then(|line| parse_line(line, job.test().len()));
            faults_progress[fault] = progress.ok_or_else(|| lines.damaged("how far a fault has come"))?;
        }
        lines
            .next()
            .map_or(Ok(Snapshot::of(faults_progress, job.test().len())), |_| Err(lines.damaged("the end of the file")))
    }

    /// The places of the faults in the snapshot, in the order that the identity vouches for.
    fn line_order(&self) -> impl Iterator<Item = usize> {
        let place = |&row: &usize| self.rows.as_ref().map_or(Some(row), |rows| rows.binary_search(&row).ok());
        self.identity.fault_order.iter().filter_map(place)
    }
}

fn write_line(progress: &FaultProgress, out: &mut String) -> fmt::Result {
    match progress.status {
        Status::Detected { vector } => write!(out, "{}", vector + 1)?,
        Status::Potential => out.push('p'),
        Status::Undetected => out.push('u'),
    }
    // Only a job that asks for them has any, and its identity says so.
    if progress.sightings != Sightings::NONE {
        let Sightings { detections, alarm, is_latent, .. } = progress.sightings;
        write!(out, ",{detections},{},{}", alarm.map_or(0, |vector| vector + 1), u8::from(is_latent))?;
    }
    if !progress.is_done() {
        match progress.observable_until {
            Some(vector) => write!(out, " {} {vector}", progress.next_vector)?,
            None => write!(out, " {} -", progress.next_vector)?,
        }
        progress.differences.iter().try_for_each(|(run, [ones, zeros])| write!(out, " {run}:{ones:x}:{zeros:x}"))?;
        progress.words.iter().try_for_each(|number| write!(out, " {WORD_MARK}{number:x}"))?;
    }
    writeln!(out)
}

fn parse_line(line: &str, vectors: usize) -> Option<FaultProgress> {
    let in_test = |vector: &u32| (*vector as usize) < vectors;
    let mut words = line.split(' ');
    let mut result = words.next()?.split(',');
    let status = match result.next()? {
        "p" => Status::Potential,
        "u" => Status::Undetected,
        number => Status::Detected { vector: number.parse::<u32>().ok()?.checked_sub(1).filter(in_test)? },
    };
    let sightings = match result.map(|number| number.parse().ok()).collect::<Option<Vec<u32>>>()?[..] {
        [] => Sightings::NONE,
        [detections, alarm, latent @ (0 | 1)] if alarm as usize <= vectors => {
            Sightings::new(detections, alarm.checked_sub(1), latent == 1)
        }
        _ => return None,
    };
    let Some(at) = words.next() else { return Some(FaultProgress::done_with(status, sightings)) };
    let observable_until = match words.next()? {
        "-" => None,
        number => Some(number.parse().ok()?),
    };
    let difference = |word: &str| {
        let (run, rails) = word.split_once(':')?;
        let (ones, zeros) = rails.split_once(':')?;
        Some((run.parse().ok()?, [u64::from_str_radix(ones, 16).ok()?, u64::from_str_radix(zeros, 16).ok()?]))
    };
    let (of_memories, of_flip_flops): (Vec<_>, Vec<_>) = words.partition(|word| word.starts_with(WORD_MARK));
    let differences = of_flip_flops.into_iter().map(difference).collect::<Option<_>>()?;
    let words = of_memories.into_iter().map(|word| u64::from_str_radix(&word[1..], 16).ok()).collect::<Option<_>>()?;
    Some(FaultProgress {
        next_vector: at.parse().ok().filter(in_test)?,
        observable_until,
        status,
        sightings,
        differences,
        words,
    })
}
