//! The checkpoint of test generation: the vectors that it has made so far.

use std::io::{self, Write};

use stuckat_formats::{ReadError, Source};
use stuckat_netlist::{Logic, Vectors};

use crate::Identity;
use crate::sealed::{self, Kind};

const KIND: Kind = Kind { name: "search checkpoint", writer: "atpg --checkpoint", latest_format: 1 };

/// Writes the vectors that a search for that job has made in so many generations.
pub fn write_search(identity: &Identity, vectors: &Vectors, generations: u64, out: &mut dyn Write) -> io::Result<()> {
    let mut body = format!("{identity}# generations {generations}\n");
    (0..vectors.len()).for_each(|vector| body.extend(vectors.row(vector).map(Logic::to_char).chain(['\n'])));
    sealed::write(KIND, KIND.latest_format, &body, out)
}

/// Reads them back, unless the file is damaged or of another job.
pub fn parse_search(source: &Source, identity: &Identity, inputs: usize) -> Result<(Vectors, u64), ReadError> {
    let mut lines = sealed::open(KIND, source)?;
    if let Some(part) = Identity::parse(&mut lines)?.difference(identity) {
        let part = part.replace("fault list", "fault list or --hold");
        return Err(ReadError::new(
            source.name(),
            None,
            format!("the checkpoint is of another job, with another {part}"),
        ));
    }
    let (generations, mut vectors) = (lines.field("generations")?, Vectors::new(inputs));
    while let Some(line) = lines.next() {
        let row: Option<Vec<Logic>> =
            line.chars().map(|bit| Logic::from_char(bit).filter(|&it| it != Logic::X)).collect();
        vectors.push(&row.filter(|row| row.len() == inputs).ok_or_else(|| lines.damaged("a 0 or 1 for each input"))?);
    }
    Ok((vectors, generations))
}
