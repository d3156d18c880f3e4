//! Joins the files of a job's shards.

use std::collections::BTreeMap;
use std::io::{self, Write};

use stuckat_formats::{ReadError, Source};
use stuckat_netlist::Status;

use crate::shard::KIND;
use crate::{Identity, Shard, sealed};

/// The status file of a whole job.
#[derive(Debug)]
pub struct Merged<'a> {
    header: &'a str,
    rows: Vec<Row<'a>>,
}

#[derive(Debug)]
struct Row<'a> {
    number: usize,
    text: &'a str,
    status: Status,
}

struct ShardFile<'a> {
    name: &'a str,
    identity: Identity,
    shard: Shard,
    all_rows: usize,
    table: Merged<'a>,
}

impl Merged<'_> {
    /// Each row's status, and its cell in that column. The cell is empty if the row or the file has none.
    pub fn statuses(&self, column: &str) -> impl Iterator<Item = (Status, &str)> {
        let column = self.header.split('\t').position(|name| name == column);
        self.rows.iter().map(move |row| (row.status, column.and_then(|at| row.text.split('\t').nth(at)).unwrap_or("")))
    }

    /// Writes the bytes that a single run would have written.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.header)?;
        self.rows.iter().try_for_each(|row| writeln!(out, "{}", row.text))
    }
}

/// Joins shard files, given in any order, if they are exactly the shards of one job.
pub fn merge(sources: &[Source]) -> Result<Merged<'_>, ReadError> {
    let files = sources.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
    let first = commonest(&files).ok_or_else(|| ReadError::new("merge", None, "no shards were given"))?;
    let mut seen = BTreeMap::new();
    for file in &files {
        let refuse = |cause: String| Err(ReadError::new(file.name, None, cause));
        let (shard, name) = (file.shard, first.name);
        if let Some(part) = file.identity.difference(&first.identity) {
            return refuse(format!("shard {shard} is of another {part} than {name}"));
        }
        if shard.count() != first.shard.count() {
            return refuse(format!("shard {shard} is of another division than {name}, which is {}", first.shard));
        }
        if shard.format() != first.shard.format() {
            let (own, others) = (shard.format(), first.shard.format());
            return refuse(format!(
                "shard {shard} has format {own} and {name} has format {others}, which deal the faults differently; \
                 run one of them again with --shard-format"
            ));
        }
        if let Some(earlier) = seen.insert(shard.number(), file.name) {
            return refuse(format!("shard {shard} is repeated: {earlier} holds it too"));
        }
    }
    if let Some(cause) = missing(&seen, first.shard.count()) {
        return Err(ReadError::new(first.name, None, cause));
    }
    let (name, header, all_rows) = (first.name, first.table.header, first.all_rows);
    let same_columns = files.iter().all(|file| file.table.header == header);
    let mut rows: Vec<Row<'_>> = files.into_iter().flat_map(|file| file.table.rows).collect();
    rows.sort_unstable_by_key(|row| row.number);
    if !same_columns || !rows.iter().map(|row| row.number).eq(1..=all_rows) {
        let cause = "the shards do not fit together; were they written by different versions of stuckat?";
        return Err(ReadError::new(name, None, cause));
    }
    Ok(Merged { header, rows })
}

/// The first file of the job that most files belong to, so that the odd one gets the blame.
fn commonest<'f, 'a>(files: &'f [ShardFile<'a>]) -> Option<&'f ShardFile<'a>> {
    let key = |file: &ShardFile<'_>| (file.identity.to_string(), file.shard.count(), file.shard.format());
    let mut counts = BTreeMap::new();
    files.iter().for_each(|file| *counts.entry(key(file)).or_insert(0usize) += 1);
    files.iter().rev().max_by_key(|file| counts[&key(file)])
}

fn missing(seen: &BTreeMap<u32, &str>, count: u32) -> Option<String> {
    const SHOWN: usize = 20;
    let absent = (1..=count).filter(|number| !seen.contains_key(number));
    let list = absent.take(SHOWN).map(|number| format!("{number}/{count}")).collect::<Vec<_>>().join(", ");
    match count as usize - seen.len() {
        0 => None,
        1 => Some(format!("shard {list} of this job is missing")),
        2..=SHOWN => Some(format!("shards {list} of this job are missing")),
        all => Some(format!("shards {list} and {} more of this job are missing", all - SHOWN)),
    }
}

fn parse(source: &Source) -> Result<ShardFile<'_>, ReadError> {
    let mut lines = sealed::open(KIND, source)?;
    let (identity, shard, all_rows) = (Identity::parse(&mut lines)?, Shard::parse(&mut lines)?, lines.field("rows")?);
    let header = lines.next().and_then(|line| line.strip_suffix("\trow")).ok_or_else(|| lines.damaged("the header"))?;
    let mut rows = Vec::new();
    while let Some(line) = lines.next() {
        rows.push(parse_row(line).ok_or_else(|| lines.damaged("a fault, its status and its row"))?);
    }
    Ok(ShardFile { name: source.name(), identity, shard, all_rows, table: Merged { header, rows } })
}

fn parse_row(line: &str) -> Option<Row<'_>> {
    let (text, number) = line.rsplit_once('\t')?;
    let mut columns = text.split('\t').skip(1);
    let (name, vector) = (columns.next()?, columns.next()?);
    let detected = vector.parse::<u32>().ok().and_then(|vector| vector.checked_sub(1));
    let candidates = detected.map(|vector| Status::Detected { vector }).into_iter();
    let status = candidates.chain([Status::Potential, Status::Undetected]).find(|status| status.name() == name)?;
    Some(Row { number: number.parse().ok()?, text, status })
}
