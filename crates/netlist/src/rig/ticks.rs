//! A clock that rises just after each observation of a waveform.

use std::ops::Range;
use std::sync::Arc;

use crate::{Logic, RowStore, Steps, Test, Vectors};

/// Rows that are those of others, in order, with some repeated.
#[derive(Debug)]
struct Repeated {
    source: Vectors,
    rows: Vec<u32>,
}

impl RowStore for Repeated {
    fn read(&self, rows: Range<usize>, words: &mut [u64]) {
        let rows = &self.rows[rows];
        let (Some(&first), Some(&last)) = (rows.first(), rows.last()) else { return };
        let (source, size) = (self.source.packed_rows(first as usize..last as usize + 1), words.len() / rows.len());
        for (&row, words) in rows.iter().zip(words.chunks_exact_mut(size)) {
            words.copy_from_slice(&source.words()[(row - first) as usize * size..][..size]);
        }
    }
}

/// The test with that clock as a last input, unless the main clock's active edges are just those.
pub(super) fn with_ticks(test: &Test, idles_high: bool) -> Option<Test> {
    let steps = test.steps()?;
    let mut is_observation = vec![false; steps.ends().last().map_or(0, |&end| end as usize)];
    (0..test.len()).for_each(|vector| is_observation[steps.observation(vector, idles_high).0] = true);
    if main_clock_follows(steps, idles_high, &is_observation) {
        return None;
    }

    // For each new step: the old one, the tick, and whether it has the old one's strobes.
    let (mut plan, mut ends) = (Vec::new(), Vec::new());
    for vector in 0..test.len() {
        for step in steps.of_vector(vector) {
            let ticks = step > 0 && is_observation[step - 1];
            // The tick must fall again before the next.
            if ticks && is_observation[step] {
                plan.push((step as u32, true, false));
            }
            plan.push((step as u32, ticks && !is_observation[step], true));
        }
        ends.push(plan.len() as u32);
    }
    let (tick, width) = (steps.clock_column(), steps.rows().width());
    let repeated = Repeated { source: steps.rows().clone(), rows: plan.iter().map(|step| step.0).collect() };
    let rows = Vectors::stored(width, plan.len(), Arc::new(repeated)).derived(width + 1, move |step, row, column| {
        let (_, ticks, has_strobes) = plan[step];
        match column.checked_sub(tick) {
            None => row.get(column),
            Some(0) => ticks.into(),
            Some(2..) if !has_strobes => Logic::Zero,
            Some(_) => row.get(column - 1),
        }
    });
    Some(Test::with_steps(test.vectors().clone().with_column(|_| Logic::Zero), Steps::new(tick + 1, rows, ends)))
}

fn main_clock_follows(steps: &Steps, idles_high: bool, is_observation: &[bool]) -> bool {
    let mut levels = Vec::with_capacity(steps.rows().len());
    for piece in steps.rows().packed_pieces() {
        levels.extend(piece.iter().map(|row| row.get(steps.clock_column()) ^ idles_high.into()));
    }
    let has_edge = |pair: &[Logic]| !pair[0] & pair[1];
    levels.windows(2).zip(is_observation).all(|(pair, &is_observation)| has_edge(pair) == is_observation.into())
}
