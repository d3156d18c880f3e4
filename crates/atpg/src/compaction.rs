//! Makes the whole test shorter without losing a fault.

use stuckat_anneal::Sequence;
use stuckat_core::RunError;

use crate::frontier::{Frontier, part, span};
use crate::growing_test::GrowingTest;
use crate::restoration::{Finding, Variant, restore};
use crate::workers::Workers;

/// Restorations that run side by side during the search. The last compaction runs twice as many.
pub(crate) const VARIANTS: usize = 2;
/// How often every other one may cut each stretch.
const CUTS: usize = 6;
/// The last compaction gives up restoring after this many passes in a row that gain next to nothing.
const IDLE_RESTORATIONS: usize = 4;
/// Omission costs the square of the test's length. A pass simulates about this many nodes times vectors at most.
const OMISSION_WORK: usize = 1 << 30;
/// The trials of an omission pass start from a shared frontier, at most about this many vectors earlier.
const LAG: usize = 16;

/// Restores until that gains nothing more, and then omits what it can.
pub(crate) fn compact_fully(workers: &mut Workers<'_>, growing: &mut GrowingTest) -> Result<(), RunError> {
    let mut idle = 0;
    while idle < IDLE_RESTORATIONS && workers.agreed_stop()?.is_none() {
        let before = growing.sequence().len();
        restore_best(workers, growing, 2 * VARIANTS)?;
        idle = if growing.sequence().len() + before / 200 < before { 0 } else { idle + 1 };
    }
    let shorter = omit(workers, &growing.origin, &growing.test)?;
    growing.replace(workers, shorter)
}

/// Replaces the test with the shortest of a few restorations, if any is no longer than it.
pub(crate) fn restore_best(
    workers: &mut Workers<'_>,
    growing: &mut GrowingTest,
    variants: usize,
) -> Result<(), RunError> {
    let alarm = workers.alarm;
    let restored = workers.map(variants, |bench, index, random| {
        let jitter = if index < 2 { 0 } else { growing.sequence().len() >> random.below(4) };
        let variant = Variant { cuts: [CUTS, 0][index % 2], jitter };
        restore(bench, &growing.origin, &growing.test, variant, alarm, random).map(|finding| finding.0)
    })?;
    restored
        .into_iter()
        .flatten()
        .min_by_key(Sequence::len)
        .map_or(Ok(()), |shortest| growing.replace(workers, shortest))
}

/// Tries to leave out each block of the test in turn, large blocks first.
fn omit(workers: &mut Workers<'_>, origin: &Frontier, (test, detections): &Finding) -> Result<Sequence, RunError> {
    let (mut test, wanted) = (test.clone(), origin.only(detections));
    let mut block = test.len() / 16;
    loop {
        block = block.max(1);
        let work = (test.len() / block)
            .saturating_mul(test.len() / 2)
            .saturating_mul(workers.subject.model.program().node_count());
        if work > OMISSION_WORK {
            return Ok(test);
        }
        omit_blocks(workers, wanted.clone(), &mut test, block)?;
        if block == 1 {
            return Ok(test);
        }
        block /= 4;
    }
}

/// Each worker tries one of the next blocks, and only the first success counts, so their number changes nothing.
fn omit_blocks(
    workers: &mut Workers<'_>,
    mut frontier: Frontier,
    test: &mut Sequence,
    block: usize,
) -> Result<(), RunError> {
    let (alarm, random) = (workers.alarm, workers.random.clone());
    let (mut settled, mut next) = (0, 0);
    while next < test.len() && workers.agreed_stop()?.is_none() {
        if next >= settled + LAG {
            workers.advance(&mut frontier, &part(test, settled..next).to_vectors().into())?;
            settled = next;
        }
        let gap = |trial: usize| next + trial * block..test.len().min(next + (trial + 1) * block);
        let trials = workers.count().min((test.len() - next).div_ceil(block));
        let lengths = workers.map(trials, |bench, trial, _| {
            let (mut rest, mut frontier) = (part(test, settled..gap(trial).start), frontier.clone());
            rest.insert_from(rest.len(), test, gap(trial).end..test.len());
            let detections = bench.advance(&mut frontier, &rest, alarm);
            frontier.live.is_empty().then(|| settled + span(&detections))
        })?;
        match lengths.iter().enumerate().find_map(|(trial, &len)| Some((gap(trial), len?))) {
            Some((gap, len)) => {
                next = gap.start;
                test.remove(gap);
                test.truncate(len);
            }
            None => next += trials * block,
        }
    }
    // The number of draws did depend on the number of workers.
    workers.random = random;
    Ok(())
}

#[cfg(test)]
mod tests {
    use stuckat_core::StdThreads;
    use stuckat_netlist::{SplitMix64, Test, Vectors};
    use stuckat_testkit::{Case, reference};

    use super::*;
    use crate::Options;
    use crate::workbench::tests::{SILENT, subject};

    #[test]
    fn compaction_shortens_a_test_and_keeps_each_of_its_faults() {
        const LEN: usize = 100;
        let (options, executor, mut total) = (Options::default(), StdThreads::new(1), 0);
        for seed in 0..30 {
            let mut case = Case::random(seed);
            let long = Sequence::random(case.circuit.inputs().len(), LEN, &mut SplitMix64::new(seed));
            case.test = Test::from(Vectors::new(long.width()));
            let subject = subject(&case.circuit, &options);
            let mut workers = Workers::new(&subject, [SILENT; 2], &executor, None).unwrap();
            let mut growing = GrowingTest::new(&case.job(), &workers).unwrap();
            growing.force(&workers, &long).unwrap();
            compact_fully(&mut workers, &mut growing).unwrap();
            let [before, after] = [&long, growing.sequence()].map(|sequence| {
                reference::statuses(&Case { test: sequence.to_vectors().into(), ..case.clone() }.job())
            });
            assert!(before.iter().zip(&after).all(|(old, new)| new.is_detected() || !old.is_detected()), "seed {seed}");
            total += growing.sequence().len();
        }
        assert!(total < 30 * LEN / 4, "{total} vectors are left");
    }
}
