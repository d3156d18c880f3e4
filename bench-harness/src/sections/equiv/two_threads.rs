//! The paper's second experiment: a fixed number of candidates, with both circuits on one thread or one on each.

use std::time::Duration;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use stuckat_core::StdThreads;
use stuckat_equiv::{Matching, Method, Outcome, Pair, Settings, Start, Verdict, check};

use crate::{Context, Samples, Workload, interleave, timed};

/// The opening of one chain, and some of its steps.
pub(super) const CANDIDATES: u64 = 16_384;
/// The candidates are 64 vectors long at first.
const LONGEST: usize = 8192;

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) circuit: String,
    pub(super) gates: usize,
    /// On one thread, and on two.
    pub(super) seconds: [Samples; 2],
}

/// The circuit is set against itself, so that no difference cuts a run short.
pub(super) fn measure(context: &Context, workload: &Workload) -> Result<Row> {
    let pair = Pair::new([&workload.circuit; 2], Matching::Name, Start::All(false))?;
    let mut settings = Settings { method: Method::Anneal, seed: 1, ..Settings::default() };
    let annealing = &mut settings.annealing;
    (annealing.most_candidates, annealing.split_circuits, annealing.mutations.longest) =
        (Some(CANDIDATES), true, LONGEST);
    let is_whole = |Outcome { verdict, candidates, .. }| {
        ensure!(verdict == Verdict::Undecided && candidates == CANDIDATES, "{}: the search ended early", workload.name);
        Ok(())
    };
    let mut samples = interleave(context.samples(3, 7), &[1, 2].map(StdThreads::new), |executor| {
        timed(Duration::from_millis(30), || Ok(check(&pair, &settings, executor)?), is_whole)
    })?;
    let seconds = [0, 1].map(|place| std::mem::take(&mut samples[place]));
    Ok(Row { circuit: workload.name.clone(), gates: workload.circuit.gate_count(), seconds })
}
