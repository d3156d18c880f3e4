//! Ranks the faults that explain a failing chip, as `stuckat diagnose` does.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::{Dut, Logic, PatternFile, ReadOptions, Simulation, Vectors, diagnose};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let dut = Dut::read("data/circuits/counter.bench", &ReadOptions::default())?;
//! let test = dut.random_test(200, 1);
//! let campaign = Simulation::on(&dut, &test).init(Logic::Zero).campaign()?;
//!
//! // A chip whose first output is always 1.
//! let (good, mut observed) = (campaign.responses(), Vectors::new(dut.circuit().outputs().len()));
//! for vector in 0..test.len() {
//!     observed.push(&[Logic::One].into_iter().chain(good.row(vector).skip(1)).collect::<Vec<_>>());
//! }
//! let mut chip = PatternFile::from(test.clone());
//! chip.expected = Some(observed);
//!
//! let diagnosis = diagnose::by_simulation(&campaign, &chip, "chip 7")?;
//! assert_eq!(diagnosis.ranking().candidates[0].mismatches(), 0);
//! print!("{}", diagnosis.summary());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt::{Display, Write as _};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use serde_json::{Value, json};
pub use stuckat_dictionary::{Candidate, Ranking};
use stuckat_dictionary::{Diagnosis as Ranker, Reader};
use stuckat_formats::{Input, PatternFile, Printable, ReadError};
use stuckat_report::{JSON_FORMAT, Thousands};

use crate::dictionary;
use crate::error::Error;
use crate::files::read_patterns;
use crate::sim::Campaign;

const COLUMNS: [&str; 5] = ["rank", "explained", "possible", "unexplained", "contradicted"];

/// The summary lists at most this many candidates.
const SHOWN: usize = 10;

/// Compares a chip with a dictionary's file, and simulates nothing. `responses` is a pattern file with the chip's
/// outputs after each vector, and x where one was not observed.
pub fn by_dictionary(dictionary: impl AsRef<Path>, responses: impl AsRef<Path>) -> Result<Diagnosis, ReadError> {
    let input = Input::open(dictionary.as_ref())?;
    let name = input.name().to_owned();
    let mut reader = Reader::new(&name, BufReader::with_capacity(1 << 16, input.into_stream()))?;
    let diagnosis = rank_rows(&mut reader, &name, responses.as_ref());
    // A damaged dictionary may show first as a row that does not fit the chip.
    reader.check_rest()?;
    diagnosis
}

fn rank_rows(reader: &mut Reader<impl BufRead>, name: &str, responses: &Path) -> Result<Diagnosis, ReadError> {
    let header = reader.header().clone();
    let outline = header.outline().map_err(|error| ReadError::new(name, None, error))?;
    let chip = read_patterns(responses, &outline)?;

    let in_chip = |cause| ReadError::new(responses.display(), None, cause);
    let mut ranker = Ranker::new(&header, &chip).map_err(in_chip)?;
    while let Some(row) = reader.next_row()? {
        ranker.add(&row).map_err(in_chip)?;
    }
    let ranking = ranker.finish().map_err(in_chip)?;
    Ok(Diagnosis { fault_names: header.faults, ranking, warnings: chip.warnings })
}

/// Compares a chip with each fault of the campaign, and stores no dictionary. The chip's expected responses are what
/// it gave, and `name` stands for it in errors.
pub fn by_simulation(campaign: &Campaign<'_>, chip: &PatternFile, name: impl Display) -> Result<Diagnosis, Error> {
    let in_chip = |cause| Error::Read(ReadError::new(&name, None, cause));
    let header = dictionary::header(campaign);
    let mut ranker = Ranker::new(&header, chip).map_err(in_chip)?;
    dictionary::for_each_row(campaign, |row| ranker.add(row).map_err(in_chip))?;
    let ranking = ranker.finish().map_err(in_chip)?;
    Ok(Diagnosis { fault_names: header.faults, ranking, warnings: Vec::new() })
}

/// The faults that may be in a chip.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    fault_names: Vec<String>,
    ranking: Ranking,
    warnings: Vec<ReadError>,
}

/// The values of [`COLUMNS`].
fn figures(candidate: &Candidate) -> [u64; 5] {
    [candidate.rank as u64, candidate.explained, candidate.possible, candidate.unexplained, candidate.contradicted]
}

impl Diagnosis {
    /// The candidates, the best first.
    pub fn ranking(&self) -> &Ranking {
        &self.ranking
    }

    /// The name of one of its candidates.
    pub fn name_of(&self, candidate: &Candidate) -> &str {
        &self.fault_names[candidate.fault]
    }

    /// What was odd in the chip's file, if [`by_dictionary`] read it.
    pub fn warnings(&self) -> &[ReadError] {
        &self.warnings
    }

    /// Writes every candidate as a table, the best first.
    pub fn write_ranking(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "fault\t{}", COLUMNS.join("\t"))?;
        self.ranking.candidates.iter().try_for_each(|candidate| {
            let figures = figures(candidate).map(|figure| figure.to_string());
            writeln!(out, "{}\t{}", self.name_of(candidate), figures.join("\t"))
        })
    }

    /// Writes the counts and every candidate as JSON.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let entry = |candidate: &Candidate| {
            let mut entry = json!({ "fault": self.name_of(candidate) });
            COLUMNS.into_iter().zip(figures(candidate)).for_each(|(key, figure)| entry[key] = figure.into());
            entry
        };
        let json = json!({
            "format": JSON_FORMAT,
            "faults": self.fault_names.len(),
            "failing_bits": self.ranking.failing_bits,
            "failing_vectors": self.ranking.failing_vectors,
            "candidates": self.ranking.candidates.iter().map(entry).collect::<Vec<Value>>(),
        });
        writeln!(out, "{json:#}")
    }

    /// What `stuckat diagnose` prints.
    pub fn summary(&self) -> String {
        let Ranking { failing_bits, failing_vectors, ref candidates, .. } = self.ranking;
        if failing_bits == 0 {
            return "The chip passes: no observed output is the opposite of the good circuit's.\n".to_owned();
        }
        let consistent = candidates.iter().take_while(|candidate| candidate.mismatches() == 0).count();
        let [bits, vectors, faults, some, all] =
            [failing_bits as usize, failing_vectors, self.fault_names.len(), candidates.len(), consistent]
                .map(Thousands);
        let mut text = format!("Failing bits     {bits}\nFailing vectors  {vectors}\n");
        _ = writeln!(text, "Candidates       {some} of {faults} faults, {all} with no mismatch");
        if !candidates.is_empty() {
            _ = writeln!(text, "\n{}  fault", COLUMNS.join("  "));
        }
        for candidate in candidates.iter().take(SHOWN) {
            for (column, figure) in COLUMNS.into_iter().zip(figures(candidate)) {
                _ = write!(text, "{figure:>width$}  ", width = column.len());
            }
            _ = writeln!(text, "{}", Printable(self.name_of(candidate)));
        }
        if candidates.len() > SHOWN {
            _ = writeln!(text, "and {} more; --ranking FILE lists them all", Thousands(candidates.len() - SHOWN));
        }
        text
    }
}
