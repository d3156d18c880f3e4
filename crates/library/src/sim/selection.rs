//! Which faults a campaign is about: a model's list or the user's, narrowed by globs and by a sample.

use std::collections::HashSet;
use std::fmt::Write as _;
use std::sync::Arc;

use stuckat_core::RunError;
use stuckat_netlist::{AnyFault, Circuit, FaultModel, FaultTable, NetId, SplitMix64, glob_matches};
use stuckat_report::{Sample, Thousands};
use stuckat_run::Job;

use super::choices::{Choices, FaultChoice};

/// A longer list would take tens of gigabytes.
const MOST_UPSETS: usize = 200_000_000;

/// What narrows a list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Narrowing {
    pub only: Vec<String>,
    pub except: Vec<String>,
    /// The number of faults to draw, and the seed.
    pub sample: Option<(usize, u64)>,
}

impl Narrowing {
    pub fn keeps_all(&self) -> bool {
        self.only.is_empty() && self.except.is_empty() && self.sample.is_none()
    }

    /// The places of the items that the globs keep. `name` writes an item's name, and gives where that of its line ends.
    fn kept(&self, count: usize, name: impl Fn(usize, &mut String) -> usize) -> Result<Vec<usize>, RunError> {
        let globs: Vec<_> = self.only.iter().chain(&self.except).collect();
        let (mut has_matched, mut text, mut rows) = (vec![false; globs.len()], String::new(), Vec::new());
        for row in 0..count {
            text.clear();
            let (line_end, mut is_in, mut is_out) = (name(row, &mut text), self.only.is_empty(), false);
            for (place, glob) in globs.iter().enumerate() {
                if glob_matches(glob, &text[..line_end]) || glob_matches(glob, &text) {
                    has_matched[place] = true;
                    *if place < self.only.len() { &mut is_in } else { &mut is_out } = true;
                }
            }
            rows.extend((is_in && !is_out).then_some(row));
        }
        if let Some(place) = has_matched.iter().position(|&has_matched| !has_matched) {
            let (flag, glob) = (if place < self.only.len() { "--only" } else { "--except" }, globs[place]);
            return Err(invalid(format!("{flag} `{glob}` matches no fault of the list")));
        }
        if rows.is_empty() && count > 0 { Err(invalid("--except leaves no fault".to_owned())) } else { Ok(rows) }
    }

    /// The places of the sample among so many, in order, if one is wanted.
    fn drawn(&self, population: usize) -> Result<Option<(Vec<usize>, Sample)>, RunError> {
        let Some((count, seed)) = self.sample else { return Ok(None) };
        if count == 0 || count > population || count > MOST_UPSETS {
            let [count, population] = [count, population.min(MOST_UPSETS)].map(Thousands);
            return Err(invalid(format!(
                "--sample {count} cannot be drawn: it must be from 1 to the list's {population} faults"
            )));
        }
        // Floyd's method makes every set equally likely, and needs no list to draw from.
        let (mut random, mut chosen) = (SplitMix64::new(seed), HashSet::with_capacity(count));
        for last in population - count..population {
            if !chosen.insert(random.below(last + 1)) {
                chosen.insert(last);
            }
        }
        let mut rows: Vec<usize> = chosen.into_iter().collect();
        rows.sort_unstable();
        Ok(Some((rows, Sample { population, seed })))
    }
}

pub(super) fn invalid(cause: String) -> RunError {
    RunError::InvalidJob(cause)
}

impl Choices<'_> {
    /// The model of the faults: that of a list, else the one that was chosen.
    pub(crate) fn model(&self) -> FaultModel {
        match &self.faults {
            FaultChoice::Listed(faults) if !faults.is_empty() => faults.model(),
            _ => self.fault_model.unwrap_or_default(),
        }
    }

    /// The faults of the whole job. Classes of equivalent ones end at the inner nets that are `observed`.
    pub(super) fn select(&self, observed: &[NetId]) -> Result<(FaultTable, Option<Sample>), RunError> {
        let (circuit, model, narrowing) = (self.dut.circuit(), self.model(), &self.narrowing);
        let of_lines = |faults| FaultTable::of_lines(model, faults);
        let mut faults = match (&self.faults, model) {
            (FaultChoice::Listed(faults), _) => self.checked(faults)?,
            (_, FaultModel::Upset) => {
                // Without a vector in any glob, the upsets need not be listed before they are narrowed.
                if narrowing.only.iter().chain(&narrowing.except).all(|glob| !glob.contains('@')) {
                    return self.upsets(narrowing);
                }
                self.upsets(&Narrowing::default())?.0
            }
            (FaultChoice::Collapsed, FaultModel::StuckAt) if observed.is_empty() => {
                of_lines(self.dut.collapsed_faults())
            }
            (choice, _) => {
                let mut all = circuit.all_faults();
                if model == FaultModel::Transition {
                    let is_data = circuit.data_lines();
                    all.retain(|fault| is_data(fault.line));
                }
                let is_collapsed = matches!(choice, FaultChoice::Collapsed);
                of_lines(Arc::new(if is_collapsed { circuit.collapse(model, &all, observed) } else { all }))
            }
        };
        if !narrowing.only.is_empty() || !narrowing.except.is_empty() {
            faults =
                faults.pick(&narrowing.kept(faults.len(), |row, text| write_name(circuit, faults.get(row), text))?);
        }
        Ok(match narrowing.drawn(faults.len())? {
            Some((rows, sample)) => (faults.pick(&rows), Some(sample)),
            None => (faults, None),
        })
    }

    fn checked(&self, faults: &FaultTable) -> Result<FaultTable, RunError> {
        let circuit = self.dut.circuit();
        if let Some(chosen) = self.fault_model.filter(|&chosen| chosen != self.model()) {
            let (chosen, listed) = (chosen.name(), faults.model().name());
            return Err(invalid(format!("--fault-model is {chosen}, but the list holds {listed} faults")));
        }
        Job::check_faults(circuit, faults.carriers())?;
        if faults.model() == FaultModel::Transition {
            let is_data = circuit.data_lines();
            if let Some(fault) = faults.iter().find(|fault| !is_data(fault.carrier().line)) {
                let name = circuit.any_fault_name(fault);
                return Err(invalid(format!(
                    "`{name}` is no transition fault: its line reaches a clock, a set or a reset"
                )));
            }
        }
        Ok(faults.clone())
    }

    /// Every flip-flop and latch at every vector.
    fn upsets(&self, narrowing: &Narrowing) -> Result<(FaultTable, Option<Sample>), RunError> {
        let (circuit, vectors) = (self.dut.circuit(), self.test.len());
        let storage = circuit.storage_with_faults();
        if storage.is_empty() {
            return Err(invalid("the circuit has no flip-flop or latch to upset".to_owned()));
        }
        let kept = narrowing.kept(storage.len(), |row, text| {
            text.push_str(circuit.net_name(storage[row]));
            text.len()
        })?;
        let upset =
            |row: usize| AnyFault::Upset { storage: storage[kept[row / vectors]], vector: (row % vectors) as u32 };
        let population = kept.len().saturating_mul(vectors);
        match narrowing.drawn(population)? {
            Some((rows, sample)) => Ok((FaultTable::new(FaultModel::Upset, rows.into_iter().map(upset)), Some(sample))),
            None if population > MOST_UPSETS => {
                let [population, most] = [population, MOST_UPSETS].map(Thousands);
                Err(invalid(format!(
                    "there are {population} upsets, and a list holds at most {most}: give --sample or --only"
                )))
            }
            None => Ok((FaultTable::new(FaultModel::Upset, (0..population).map(upset)), None)),
        }
    }
}

fn write_name(circuit: &Circuit, fault: AnyFault, text: &mut String) -> usize {
    _ = write!(text, "{}", circuit.any_fault_name(fault));
    text.rfind(' ').unwrap_or(text.len())
}
