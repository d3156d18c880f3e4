use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use stuckat_core::{RunError, StdThreads};
use stuckat_equiv::{Matching, Pair, PairError, check_until};

use super::options::Options;
use super::report::Report;
use super::side::Side;
use super::warning::Warning;

/// Two circuits with their ports paired, ready to be checked.
#[derive(Debug)]
pub struct Comparison<'a> {
    sides: [Side<'a>; 2],
    pair: Pair<'a>,
    options: Options,
    warnings: Vec<Warning>,
}

impl<'a> Comparison<'a> {
    /// Pairs the ports. A bad option, or a port with no partner, is a [`RunError::InvalidJob`].
    pub fn new(first: impl Into<Side<'a>>, second: impl Into<Side<'a>>, options: &Options) -> Result<Self, RunError> {
        options.validate()?;
        let mut sides = [first.into(), second.into()];
        for side in &mut sides {
            side.circuit
                .check_lowering("equiv")
                .map_err(|cause| RunError::InvalidJob(format!("{}: {cause}", side.label)))?;
            side.circuit = side.circuit.with_memories_lowered();
        }
        if let Some(side) = sides.iter().find(|side| side.circuit.has_black_boxes()) {
            return Err(RunError::InvalidJob(format!("{}: a design with a black box cannot be compared", side.label)));
        }
        let circuits = sides.each_ref().map(|side| side.circuit);
        let pair = Pair::after_resets(circuits, options.matching, options.start, &options.resets)
            .map_err(|error| RunError::InvalidJob(explain(error, &sides, options.matching)))?;
        let warnings =
            [Warning::other_clock(&sides, options), Warning::unpaired(&pair, options)].into_iter().flatten().collect();
        Ok(Self { sides, pair, options: options.clone(), warnings })
    }

    /// The warnings, which are known before the search.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Searches until there is a verdict or the time is up.
    pub fn run(self) -> Result<Report<'a>, RunError> {
        self.run_until(&Arc::default())
    }

    /// The same, but another thread may end the search by setting the flag. The verdict is then undecided.
    pub fn run_until(self, interrupted: &Arc<AtomicBool>) -> Result<Report<'a>, RunError> {
        let Self { sides, pair, options, warnings } = self;
        let (began, deadline) = options.budget.start_clock();
        let threads = StdThreads::new(options.thread_count());
        let outcome = check_until(&pair, &options.settings(deadline), &threads, interrupted)?;
        Ok(Report { sides, pair, options, warnings, outcome, time: began.elapsed() })
    }
}

fn explain(error: PairError, sides: &[Side<'_>; 2], matching: Matching) -> String {
    match error {
        PairError::NoPartner { side, kind, name } => {
            let hint = if matching == Matching::Name {
                " (--match position pairs the ports by their order)".to_owned()
            } else {
                format!(", which has fewer {kind}s")
            };
            format!("{}: {kind} `{name}` has no partner in {}{hint}", sides[side].label, sides[1 - side].label)
        }
        PairError::LoneInout { side, .. } => format!("{}: {error} in {}", sides[side].label, sides[1 - side].label),
        PairError::NoResetInput(_) => format!("{}: {error}", sides[0].label),
        PairError::NoOutputs => error.to_string(),
    }
}
