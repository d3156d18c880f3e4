//! A short sequence that brings the most flip-flops out of X, as `stuckat init-sequence` finds it.
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::init_sequence::{self, Options};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let circuit = stuckat::read_circuit("data/circuits/counter.bench")?;
//! let mut options = Options::default();
//! options.chains = 2;
//! let sequence = init_sequence::search(&circuit, &options)?;
//! assert_eq!(sequence.unknown().count(), 0);
//! sequence.write_patterns(&mut std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::io::{self, Write};
use std::time::Duration;

use serde_json::json;
use stuckat_core::{RunError, StdThreads};
use stuckat_equiv::{InitSettings, Initialisation, initialise};
use stuckat_formats::Printable;
use stuckat_netlist::{Circuit, Logic, NetId, Test};
use stuckat_report::{JSON_FORMAT, Thousands};

use crate::search_options::require_count;
pub use crate::search_options::{Annealing, Budget};

const MOST_CHAINS: usize = 1 << 20;
/// The summary names at most this many flip-flops.
const MOST_NAMES: usize = 10;

/// How to search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The value that every flip-flop starts at. The default is its declared value, else X.
    pub init: Option<Logic>,
    /// How many times to anneal, each from a new start. The default is 8.
    pub chains: usize,
    /// The time, the threads and the seed. Unless time runs out, the threads do not change the answer.
    pub budget: Budget,
    /// The schedule of each chain.
    pub annealing: Annealing,
}

impl Default for Options {
    fn default() -> Self {
        Self { init: None, chains: 8, budget: Budget::default(), annealing: Annealing::default() }
    }
}

impl Options {
    /// Fails if [`search`] would refuse these options.
    pub fn validate(&self) -> Result<(), RunError> {
        require_count("--chains", self.chains, MOST_CHAINS)?;
        self.budget.validate()?;
        self.annealing.validate()
    }
}

/// Anneals for the sequence that leaves the most flip-flops known, and among those for the shortest.
pub fn search(circuit: &Circuit, options: &Options) -> Result<InitSequence, RunError> {
    options.validate()?;
    circuit.check_lowering("init-sequence").map_err(RunError::InvalidJob)?;
    let circuit = circuit.with_memories_lowered();
    let Options { init, chains, budget, annealing } = *options;
    let (began, deadline) = budget.start_clock();
    let seed = budget.seed;
    let settings =
        InitSettings { schedule: annealing.schedule(), mutations: annealing.mutations(), chains, seed, deadline };
    let found = initialise(circuit, &circuit.start_state(init), &settings, &StdThreads::new(budget.thread_count()))?;
    Ok(InitSequence { circuit: circuit.clone(), found, seed, time: began.elapsed() })
}

/// Something that whoever uses the sequence should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The sequence is empty, and a pattern file must hold a vector.
    NoVectorHelps,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoVectorHelps => {
                f.write_str("no vector helps, so the file holds none, and --patterns will refuse it")
            }
        }
    }
}

/// The best sequence that was found, and where it leads.
#[derive(Clone, Debug)]
pub struct InitSequence {
    circuit: Circuit,
    found: Initialisation,
    seed: u64,
    time: Duration,
}

impl InitSequence {
    /// The sequence, which is empty if no vector helps.
    pub fn test(&self) -> &Test {
        &self.found.test
    }

    /// Each flip-flop's value after the last clock, in the order of [`Circuit::flip_flops`].
    pub fn state(&self) -> &[Logic] {
        &self.found.state
    }

    /// The flip-flops that are left at X.
    pub fn unknown(&self) -> impl Iterator<Item = NetId> {
        let values = self.circuit.flip_flops().iter().zip(self.state());
        values.filter(|(_, value)| **value == Logic::X).map(|(&net, _)| net)
    }

    /// The warnings about the pattern file.
    pub fn warnings(&self) -> Vec<Warning> {
        self.test().is_empty().then_some(Warning::NoVectorHelps).into_iter().collect()
    }

    /// What `stuckat init-sequence` prints.
    pub fn summary(&self) -> String {
        let [known, all, vectors] = [self.known(), self.state().len(), self.test().len()].map(Thousands);
        let mut summary = format!("known    {known} of {all} flip-flops\nvectors  {vectors}\n");
        let mut names = self.unknown_names();
        if names.len() > MOST_NAMES {
            names.splice(MOST_NAMES.., ["..."]);
        }
        if !names.is_empty() {
            summary += &format!("still X  {}\n", Printable(&names.join(" ")));
        }
        summary
    }

    /// Writes the sequence as a pattern file.
    pub fn write_patterns(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "# {} of {} flip-flops are known after the last clock", self.known(), self.state().len())?;
        stuckat_formats::write_patterns(&self.circuit, self.test(), &[], None, out)
    }

    /// Writes the counts, and the flip-flops left at X, as JSON.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let json = json!({
            "format": JSON_FORMAT,
            "circuit": self.circuit.name(),
            "vectors": self.test().len(),
            "flip_flops": self.state().len(),
            "known": self.known(),
            "unknown": self.unknown_names(),
            "seed": self.seed,
            "seconds": self.time.as_secs_f64(),
        });
        writeln!(out, "{json:#}")
    }

    fn known(&self) -> usize {
        self.state().len() - self.unknown().count()
    }

    fn unknown_names(&self) -> Vec<&str> {
        self.unknown().map(|net| self.circuit.net_name(net)).collect()
    }
}
