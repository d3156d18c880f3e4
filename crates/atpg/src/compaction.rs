//! Makes the whole test shorter without losing a fault.

use stuckat_anneal::Sequence;
use stuckat_core::RunError;

use crate::crew::Crew;
use crate::frontier::{Frontier, span};
use crate::restoration::{Finding, Variant, restore};

/// Restorations that run side by side.
const VARIANTS: usize = 4;
/// Omission costs the square of the test's length. A pass simulates about this many nodes times vectors at most.
const OMISSION_WORK: usize = 1 << 30;
/// The trials of an omission pass start from a shared frontier, at most about this many vectors earlier.
const LAG: usize = 16;

/// The shortest of a few restorations, if any is no longer than the test.
pub(crate) fn restore_best(
    crew: &mut Crew<'_>,
    origin: &Frontier,
    test: &Finding,
) -> Result<Option<Finding>, RunError> {
    let alarm = crew.alarm;
    let restored = crew.map(VARIANTS, |bench, index, random| {
        let jitter = if index < 2 { 0 } else { test.0.len() >> random.below(4) };
        restore(bench, origin, test, Variant { cuts: [6, 0][index % 2], jitter }, alarm, random)
    })?;
    Ok(restored.into_iter().flatten().min_by_key(|finding| finding.0.len()))
}

/// Tries to leave out each block of the test in turn, large blocks first.
pub(crate) fn omit(crew: &mut Crew<'_>, origin: &Frontier, (test, detections): &Finding) -> Result<Sequence, RunError> {
    let (mut test, wanted) = (test.clone(), origin.only(detections));
    let mut block = test.len() / 16;
    loop {
        block = block.max(1);
        let work =
            (test.len() / block).saturating_mul(test.len() / 2).saturating_mul(crew.subject.program.node_count());
        if work > OMISSION_WORK {
            return Ok(test);
        }
        omit_blocks(crew, wanted.clone(), &mut test, block)?;
        if block == 1 {
            return Ok(test);
        }
        block /= 4;
    }
}

/// Each worker tries one of the next blocks, and only the first success counts, so their number changes nothing.
fn omit_blocks(crew: &mut Crew<'_>, mut frontier: Frontier, test: &mut Sequence, block: usize) -> Result<(), RunError> {
    let (alarm, random) = (crew.alarm, crew.random.clone());
    let (mut settled, mut next) = (0, 0);
    while next < test.len() && crew.agreed_stop()?.is_none() {
        if next >= settled + LAG {
            crew.advance(&mut frontier, part(test, settled..next).to_vectors(), false)?;
            settled = next;
        }
        let gap = |trial: usize| next + trial * block..test.len().min(next + (trial + 1) * block);
        let trials = crew.workers().min((test.len() - next).div_ceil(block));
        let lengths = crew.map(trials, |bench, trial, _| {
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
    crew.random = random;
    Ok(())
}

fn part(sequence: &Sequence, vectors: std::ops::Range<usize>) -> Sequence {
    let mut part = Sequence::new(sequence.width());
    part.insert_from(0, sequence, vectors);
    part
}
