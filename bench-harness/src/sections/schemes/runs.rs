//! One sample of a row: a real run, or a replay on imaginary cores.

use std::time::Duration;

use anyhow::Result;
use stuckat::{Executor, Grade, Outcome, Scheme};

use super::data::Run;
use super::meter::Meter;
use super::plan::PlannedRow;
use super::replay::Replay;
use crate::context::Context;
use crate::job::Job;
use crate::sampling::timed;

pub(super) fn take_sample(context: &Context, row: &PlannedRow) -> Result<Run> {
    let (job, at_least) = (&*row.job, context.shortest_sample());
    // The answer is not to be worked out on a pinned thread, or between the repeats of a sample.
    job.answer()?;
    if row.executor == Replay::NAME {
        return replayed(job, row.scheme, row.threads);
    }
    let executor = context.executor(row.executor, row.threads)?;
    context.placement.lead(row.threads, || metered(job, row.scheme, &executor, at_least))
}

/// The mean of as many runs as fill the time.
fn metered(job: &Job, scheme: &dyn Scheme, executor: &dyn Executor, at_least: Duration) -> Result<Run> {
    let (meter, mut runs) = (Meter::new(executor), 0.0);
    let (mut sums, mut statistics) = (Outcome::default(), Vec::new());
    let check = |grade: Grade| {
        runs += 1.0;
        statistics.clone_from(&grade.outcome().statistics);
        sums.add_measurements(grade.outcome().clone());
        job.check(&grade, format_args!("{} with {} threads", scheme.name(), executor.threads()))
    };
    let seconds = timed(at_least, || Ok(job.simulation().scheme(scheme).executor(&meter).run()?), check)?;
    let phase = |name| sums.phases.iter().find(|phase| phase.0 == name).map_or(0.0, |phase| phase.1.as_secs_f64());
    Ok(Run {
        seconds,
        serial: seconds - meter.inside.seconds() / runs,
        busy: meter.busy.seconds() / runs,
        waited: meter.waited.seconds() / runs,
        good: phase("good") / runs,
        screen: phase("screen") / runs,
        statistics: statistics.into_iter().map(|(name, count)| (name.to_owned(), count)).collect(),
    })
}

/// What a run would take on that many cores.
fn replayed(job: &Job, scheme: &dyn Scheme, threads: usize) -> Result<Run> {
    let replay = Replay::new(threads);
    let mut run = metered(job, scheme, &replay, Duration::ZERO)?;
    let totals = replay.totals();
    run.statistics.insert(Replay::PIECES.to_owned(), totals.pieces);
    Ok(Run { seconds: run.serial + totals.span, busy: totals.busy, waited: totals.waited, ..run })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::tests::uart;

    #[test]
    fn every_scheme_gives_its_answer_in_a_replay() {
        let job = uart(150).copies(3).unwrap();
        for (&scheme, threads) in stuckat::schemes().iter().flat_map(|scheme| [(scheme, 2), (scheme, 5)]) {
            let run = replayed(&job, scheme, threads).unwrap();
            let available = threads as f64 * (run.seconds - run.serial + 1e-9);
            assert!(run.busy + run.waited <= available, "{} took more time than its threads have", scheme.name());
        }
    }

    #[test]
    fn crews_of_one_thread_wait_for_nobody() {
        let job = uart(150).copies(3).unwrap();
        let waited = |scheme| {
            let replay = Replay::new(2);
            let simulation = job.simulation().scheme(stuckat::scheme_named(scheme).unwrap()).executor(&replay);
            let campaign = simulation.campaign().unwrap();
            let run = campaign.begin().unwrap();
            // Up to here the threads of any scheme wait for the good circuit.
            let before = replay.totals().waited;
            run.finish().unwrap();
            replay.totals().waited - before
        };
        assert_eq!(waited("hybrid"), 0.0);
        assert!(waited("dynamic") > 0.0);
    }
}
