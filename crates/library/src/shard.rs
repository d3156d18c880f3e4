//! A job in shards that run apart, and `stuckat merge`, which joins them.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::{Dut, ReadOptions, Simulation, shard};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! # let folder = tempfile::tempdir()?;
//! # let paths = ["1.tsv", "2.tsv"].map(|name| folder.path().join(name));
//! let dut = Dut::read("data/circuits/uart.bench", &ReadOptions::default())?;
//! let test = dut.random_test(200, 1);
//! for (part, path) in ["1/2", "2/2"].into_iter().zip(&paths) {
//!     let campaign = Simulation::on(&dut, &test).shard(part.parse::<shard::Shard>()?).campaign()?;
//!     campaign.report(&campaign.run()?)?.write_status(&mut std::fs::File::create(path)?)?;
//! }
//! assert_eq!(shard::merge(&paths)?.counts(), Simulation::on(&dut, &test).run()?.counts());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use stuckat_formats::{ReadError, Source};
use stuckat_netlist::Counts;
use stuckat_reasons::{Class, Classes, Reason, Totals};
use stuckat_report::{Tally, Thousands, classes_summary, tally_summary};
pub use stuckat_shard::Shard;

/// Joins the status files of shards, given in any order, if they are exactly the shards of one job.
pub fn merge(paths: &[impl AsRef<Path>]) -> Result<Merged, ReadError> {
    let sources = paths.iter().map(|path| Source::read(path.as_ref())).collect::<Result<Vec<_>, _>>()?;
    let merged = stuckat_shard::merge(&sources)?;
    let mut totals = Totals::default();
    for (status, reason) in merged.statuses("reason") {
        totals.add(status, Reason::named(reason), 1);
    }
    let counts = Counts::of(&merged.statuses("class").map(|(status, _)| status).collect::<Vec<_>>());
    let class = |(_, name)| Class::ALL.iter().copied().find(|class| class.name() == name);
    let classes = merged.statuses("class").map(class).collect::<Option<_>>().filter(|_| counts.faults() > 0);
    let mut table = Vec::new();
    merged.write(&mut table).expect("writing to memory does not fail");
    Ok(Merged { table, shards: sources.len(), counts, totals, classes })
}

/// The shard in the format of its checkpoint, which an earlier release may have begun. If there is no such file, or it
/// is no checkpoint of a shard, the shard stays as it is.
pub fn as_in_checkpoint(shard: Shard, checkpoint: &Path) -> Shard {
    const LONGEST_HEADER: u64 = 4096;
    let header = File::open(checkpoint).map(|file| BufReader::new(file.take(LONGEST_HEADER)).lines());
    let lines: Vec<String> = header.into_iter().flatten().map_while(Result::ok).collect();
    let format = lines.first().and_then(|line| stuckat_shard::Checkpoint::format_in(line));
    let is_of_shard = lines.contains(&format!("# shard {shard}"));
    format.filter(|_| is_of_shard).and_then(|format| shard.in_format(format)).unwrap_or(shard)
}

/// The result of a whole job.
#[derive(Clone, Debug)]
pub struct Merged {
    table: Vec<u8>,
    shards: usize,
    counts: Counts,
    totals: Totals,
    classes: Option<Classes>,
}

impl Merged {
    /// How many faults have each status, and the coverage.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// What `stuckat merge` prints.
    pub fn summary(&self) -> String {
        let tally = tally_summary(&Tally { kind: "", totals: self.totals, other: None });
        format!("Shards      {}\n{tally}", Thousands(self.shards))
            + &self.classes.as_ref().map(classes_summary).unwrap_or_default()
    }

    /// Writes the status file that a single run would have written.
    pub fn write_status(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.table)
    }
}
