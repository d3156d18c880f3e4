//! Grading a test, as `stuckat sim` does it.
//!
//! A [`Simulation`] holds the choices. Its [`Campaign`] has them checked and worked out, and runs them. A [`Report`]
//! explains the [`Grade`], and writes every file.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::{Dut, Logic, ReadOptions, Simulation, WaveOptions};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let dut = Dut::read("data/circuits/counter.bench", &ReadOptions::default())?;
//! let patterns = dut.read_test("data/patterns/counter.test", &WaveOptions::default())?;
//! let campaign = Simulation::of_patterns(&dut, &patterns).init_undeclared(Logic::Zero).campaign()?;
//! let grade = campaign.run()?;
//!
//! let report = campaign.report(&grade)?;
//! print!("{}", report.summary());
//! report.warnings().iter().for_each(|warning| eprintln!("{warning}"));
//! assert!(campaign.check_responses().contradicted.is_none());
//! let mut files = [Vec::new(), Vec::new(), Vec::new(), Vec::new()];
//! report.write_status(&mut files[0])?;
//! report.write_json(&mut files[1])?;
//! report.write_html(&mut files[2])?;
//! campaign.write_responses(&mut files[3])?;
//! assert!(files[0].starts_with(b"fault\tstatus\tvector"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A run can also go step by step, and be looked at, stopped and saved on the way:
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::{Counts, Dut, Logic, ReadOptions, Simulation};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let dut = Dut::read("data/circuits/uart.bench", &ReadOptions::default())?;
//! let test = dut.random_test(500, 1);
//! let campaign = Simulation::on(&dut, &test).init(Logic::Zero).campaign()?;
//! let mut run = campaign.begin()?;
//! run.advance(100)?;
//! let output = run.good_value(dut.circuit().outputs()[0], 99);
//! println!("{} faults so far, and the output is {output}", Counts::of(&run.statuses()).detected);
//!
//! let snapshot = run.snapshot()?;
//! let grade = campaign.grade(campaign.resume(&snapshot)?.finish()?)?;
//! assert_eq!(grade.statuses(), campaign.run()?.statuses());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod campaign;
mod campaign_choices;
mod choices;
mod findings;
mod grade;
mod history;
pub(crate) mod proofs;
mod report;
mod responses;
mod rigging;
mod selection;
mod sieve;
mod simulation;
mod unknowns;
mod until;
mod warning;
mod watch;

pub use campaign::Campaign;
pub use grade::{Explanation, Grade};
pub use history::History;
pub use report::Report;
pub use responses::{ResponseCheck, WrongResponses};
pub use simulation::Simulation;
pub(crate) use warning::START_ADVICE;
pub use warning::Warning;
