//! The user's choices about what `reproduce-tables` measures.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use serde::Serialize;

const DEFAULT_WIDTH_PERCENT: f64 = 5.0;

/// A list that is empty leaves the choice to each section.
#[derive(clap::Args, Clone, Debug, Default, Serialize)]
pub(crate) struct Options {
    /// A few of the cases, with fewer samples, to be done within two minutes
    #[arg(long)]
    pub(crate) quick: bool,

    /// Benchmarks by name, or circuit files
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Jobs")]
    pub(crate) circuits: Vec<String>,
    /// A cell library for those files
    #[arg(long, value_name = "FILE", requires = "circuits", help_heading = "Jobs")]
    pub(crate) liberty: Vec<PathBuf>,
    /// A test for the one circuit of --circuits, in place of random vectors
    #[arg(long, value_name = "FILE", requires = "circuits", conflicts_with = "vectors", help_heading = "Jobs")]
    pub(crate) patterns: Option<PathBuf>,
    /// Vectors in each test [default: each table's own]
    #[arg(long, value_name = "N", help_heading = "Jobs")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::from(4..=10_000_000))]
    pub(crate) vectors: Option<usize>,
    /// The seed of random vectors, and the first seed of the searches [default: 1]
    #[arg(long, value_name = "S", help_heading = "Jobs")]
    pub(crate) seed: Option<u64>,
    /// The start of every flip-flop [default: each table's own]
    #[arg(long, value_name = "VALUE", help_heading = "Jobs", value_parser = start_value)]
    pub(crate) init: Option<char>,
    /// Screen the faults in every table, also where the papers do not
    #[arg(long, conflicts_with = "no_screen", help_heading = "Jobs")]
    pub(crate) screen: bool,
    /// Screen them in no table
    #[arg(long, help_heading = "Jobs")]
    pub(crate) no_screen: bool,

    /// Thread counts; 1 is always measured [default: up to the cores, and one count beyond]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Rows")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::from(1..=stuckat::MOST_THREADS as u64))]
    pub(crate) threads: Vec<usize>,
    /// Schemes [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Rows")]
    pub(crate) schemes: Vec<String>,
    /// Set structures [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Rows")]
    pub(crate) sets: Vec<String>,
    /// Executors; the first runs the main tables [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Rows")]
    #[arg(value_parser = PossibleValuesParser::new(stuckat::executor_names()))]
    pub(crate) executors: Vec<String>,
    /// An MPI host file, for the cluster's tables
    #[arg(long, value_name = "FILE", help_heading = "Rows")]
    pub(crate) host_file: Option<PathBuf>,

    /// Sample until the 95% interval of each S is this wide, in percent of S [default: 5]
    #[arg(long, value_name = "PERCENT", value_parser = not_negative, help_heading = "Sampling")]
    pub(crate) width: Option<f64>,
    /// Or until the run has lasted this long. Each row still gets its first few samples
    #[arg(long, value_name = "N", value_parser = not_negative, help_heading = "Sampling")]
    pub(crate) minutes: Option<f64>,
    /// Take exactly this many samples of each row
    #[arg(long, value_name = "N", conflicts_with_all = ["width", "minutes"], help_heading = "Sampling")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::from(1..=1000))]
    pub(crate) samples: Option<usize>,
    /// Let the system place the threads
    #[arg(long, help_heading = "Sampling")]
    pub(crate) no_pin: bool,
}

pub(crate) fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0).ok_or("expected a number, 0 or more")
}

fn start_value(text: &str) -> Result<char, &'static str> {
    text.to_lowercase().parse().ok().filter(|value| "x01".contains(*value)).ok_or("expected x, 0 or 1")
}

impl Options {
    /// The first value in a `--quick` run, else the second.
    pub(crate) fn quick_or<T>(&self, quick: T, full: T) -> T {
        if self.quick { quick } else { full }
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed.unwrap_or(1)
    }

    /// Whether faults are to be screened, if the user has said.
    pub(crate) fn screen(&self) -> Option<bool> {
        (self.screen || self.no_screen).then_some(self.screen)
    }

    /// The executors to measure, with the main one first.
    pub(crate) fn executors(&self) -> Vec<&'static str> {
        let place = |name: &&str| self.executors.iter().position(|chosen| chosen == name);
        let mut names = stuckat::executor_names().to_vec();
        names.retain(|name| self.executors.is_empty() || place(name).is_some());
        names.sort_by_key(place);
        names
    }

    /// The samples that each row gets, however long they take.
    pub(crate) fn fewest_rounds(&self) -> usize {
        self.samples.unwrap_or(self.quick_or(3, 4))
    }

    /// The width at which an interval is narrow enough, over its figure.
    pub(crate) fn target_width(&self) -> f64 {
        self.width.unwrap_or(DEFAULT_WIDTH_PERCENT) / 100.0
    }
}
