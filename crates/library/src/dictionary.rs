//! Fault dictionaries: every vector and output at which each fault is observed.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::{Dut, Logic, ReadOptions, Simulation, dictionary};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let dut = Dut::read("data/circuits/counter.bench", &ReadOptions::default())?;
//! let test = dut.random_test(50, 1);
//! let campaign = Simulation::on(&dut, &test).init(Logic::Zero).campaign()?;
//! let mut file = Vec::new();
//! let grade = dictionary::write(&campaign, &mut file)?;
//!
//! let mut reader = dictionary::Reader::new("counter.dict", &file[..])?;
//! while let Some(row) = reader.next_row()? {
//!     let mut opposite = row.symptoms.iter().filter(|symptom| !symptom.is_unknown());
//!     assert!(opposite.all(|symptom| grade.statuses()[symptom.fault()].is_detected()));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::io::Write;

use stuckat_core::RunError;
use stuckat_dictionary::Writer;
pub use stuckat_dictionary::{Header, Reader, Row, Symptom};

use crate::error::Error;
use crate::sim::{Campaign, Grade};

/// The names behind the numbers in the campaign's rows.
pub fn header(campaign: &Campaign<'_>) -> Header {
    let name = |&fault| campaign.dut().circuit().fault_name(fault).to_string();
    Header::new(&campaign.job(), campaign.faults().iter().map(name).collect())
}

/// Runs the campaign without dropping any fault, and gives `visit` the row of each vector in turn. Only a few rows are
/// in memory at a time. An error from `visit` ends the run.
pub fn for_each_row<E: From<RunError>>(
    campaign: &Campaign<'_>,
    visit: impl FnMut(&Row) -> Result<(), E>,
) -> Result<Grade, E> {
    if !campaign.is_plain() {
        let cause = "a dictionary is of stuck-at faults at every output, in one test: it takes no other \
            --fault-model, no observers, no --detections and no --previous";
        return Err(RunError::InvalidJob(cause.to_owned()).into());
    }
    let outcome = stuckat_dictionary::simulate(&campaign.job(), campaign.scheme(), campaign.executor(), visit)?;
    Ok(campaign.grade(outcome)?)
}

/// Runs the campaign, and writes its dictionary on the way.
pub fn write(campaign: &Campaign<'_>, out: &mut dyn Write) -> Result<Grade, Error> {
    let mut writer = Writer::new(&header(campaign), out)?;
    let grade = for_each_row(campaign, |row| writer.row(row).map_err(Error::Output))?;
    writer.finish()?;
    Ok(grade)
}
