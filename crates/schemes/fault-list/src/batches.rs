//! Cuts the faults into batches that go through some rounds apart, with as few part-filled groups as can be.

use std::ops::Range;

use stuckat_run::{LiveFault, Window};

/// A batch of all kinds of faults has a part-filled group of each kind, so it should have many full ones.
const SMALLEST_MIXED_BATCH: usize = 16 * 512;
const FIRST_STAGE: usize = 256;

/// The vectors for which one set of batches holds. Early in a test, faults fall too quickly for them to stay full.
pub(crate) fn stages(vectors: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let from = move |start: usize| {
        (start < vectors.end).then(|| start..vectors.end.min((start + 1).next_power_of_two().max(FIRST_STAGE)))
    };
    std::iter::successors(from(vectors.start), move |stage| from(stage.end))
}

/// Some full groups of costly faults are batches of their own. They keep the threads busy while the rest are regrouped.
pub(crate) fn cut<'f>(
    window: &Window<'_>,
    faults: Vec<&'f mut LiveFault>,
    workers: usize,
) -> Vec<Vec<&'f mut LiveFault>> {
    let group = window.job().engine().group_capacity().unwrap_or(usize::MAX);
    let costly_groups = (workers - 1).min(faults.iter().filter(|fault| fault.is_costly()).count() / group);
    let mut room = costly_groups * group;
    let (costly, rest): (Vec<_>, Vec<_>) = faults.into_iter().partition(|fault| {
        let has_place = room > 0 && fault.is_costly();
        room -= usize::from(has_place);
        has_place
    });
    let mixed_batches = workers.min(rest.len() / SMALLEST_MIXED_BATCH).max(1);
    let mut batches = in_runs_of(rest.len().div_ceil(mixed_batches), rest);
    batches.extend(in_runs_of(group, costly));
    batches
}

fn in_runs_of<T>(len: usize, items: Vec<T>) -> Vec<Vec<T>> {
    let (count, mut items) = (items.len().div_ceil(len.max(1)), items.into_iter());
    (0..count).map(|_| items.by_ref().take(len).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stages_double_until_they_are_whole_windows() {
        assert_eq!(stages(0..2000).collect::<Vec<_>>(), [0..256, 256..512, 512..1024, 1024..2000]);
        assert_eq!(stages(300..600).collect::<Vec<_>>(), [300..512, 512..600]);
        assert_eq!(stages(4096..6144).map(|stage| stage.len()).collect::<Vec<_>>(), [2048]);
    }
}
