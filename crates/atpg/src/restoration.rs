//! Compaction by restoration: a new sequence is built from just those stretches of the old that some fault needs.
//!
//! The faults are taken hardest first, and a stretch is appended for each one that is still undetected. The lanes try
//! 512 starting points at once, so the shortest stretch costs only its own length to find.

use std::cmp::Reverse;

use stuckat_anneal::Sequence;
use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;

use crate::composer::any_size;
use crate::control::Alarm;
use crate::frontier::{Detection, Frontier};
use crate::workbench::{Objective, Workbench};

/// A sequence, and what it detects from some frontier.
pub(crate) type Finding = (Sequence, Vec<Detection>);

/// The ways in which one restoration differs from another.
#[derive(Clone, Copy)]
pub(crate) struct Variant {
    /// How many times a block may be cut out of each stretch.
    pub(crate) cuts: usize,
    /// How far a fault may move in the order, in vectors.
    pub(crate) jitter: usize,
}

/// Another sequence that detects the same faults from the frontier. There is none if it would be longer, if the alarm
/// rings, or if some fault needs a state that the old sequence cannot get back to.
pub(crate) fn restore(
    bench: &mut Workbench<'_>,
    from: &Frontier,
    (source, detections): &Finding,
    variant: Variant,
    alarm: Alarm<'_>,
    random: &mut SplitMix64,
) -> Option<Finding> {
    let mut order = detections.clone();
    order.sort_by_cached_key(|&(_, vector)| Reverse(vector + random.below(variant.jitter)));
    let mut frontier = from.only(detections);
    let (mut restored, mut found) = (Sequence::new(source.width()), Vec::new());
    for (fault, vector) in order {
        let Some(target) = frontier.find(fault) else { continue };
        let objective = Objective { good: &frontier.good, target: Some(target) };
        let starts = starts(vector, source.len(), random);
        let most = (vector + 1).min(source.len() - restored.len());
        let mut stretch = bench.race(objective, source, most, alarm, |lane, step| starts[lane] + step)?;
        for _ in 0..variant.cuts {
            let Some(shorter) = cut(bench, objective, &stretch, alarm, random) else { break };
            stretch = shorter;
        }
        let new = bench.advance(&mut frontier, &stretch, alarm);
        found.extend(new.into_iter().map(|(fault, vector)| (fault, restored.len() + vector)));
        restored.append(&stretch);
        if alarm.rings() {
            return None;
        }
    }
    Some((restored, found))
}

/// Where the lanes begin: at each of the last vectors before the detection, then ever further back, then anywhere.
fn starts(detection: usize, len: usize, random: &mut SplitMix64) -> Vec<usize> {
    let (mut starts, mut back) = (Vec::with_capacity(Lanes::COUNT), 0);
    while back < detection && starts.len() < Lanes::COUNT - 1 {
        starts.push(detection - back);
        back += 1 + back / 48;
    }
    starts.push(0);
    let spare = Lanes::COUNT - starts.len();
    let first = random.below(len);
    starts.extend((0..spare).map(|lane| (first + lane * len.div_ceil(spare)) % len));
    starts
}

/// Each lane leaves out a block of its own. Gives the shortest result that still detects the target.
fn cut(
    bench: &mut Workbench<'_>,
    objective: Objective<'_>,
    stretch: &Sequence,
    alarm: Alarm<'_>,
    random: &mut SplitMix64,
) -> Option<Sequence> {
    let most = stretch.len().checked_sub(1).filter(|&most| most > 1)?;
    let blocks: [(usize, usize); Lanes::COUNT] = std::array::from_fn(|_| {
        let size = any_size(most, random);
        (random.below(stretch.len() - size), size)
    });
    bench.race(objective, stretch, most, alarm, |lane, step| {
        let (at, size) = blocks[lane];
        if step < at { step } else { step + size }
    })
}
