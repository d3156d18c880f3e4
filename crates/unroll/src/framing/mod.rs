//! Fits the steps of a waveform to one [`Schedule`], and gives the vectors for the circuit that is unrolled for it.

mod frames;
mod survey;

use std::ops::Range;
use std::sync::Arc;

use stuckat_netlist::{Circuit, Logic, RowStore, Steps, Test, Vectors};

use self::frames::{Frames, Slot};
use self::survey::Survey;
use crate::schedule::{Schedule, Source, Strobes};

/// What an input of the unrolled circuit is given.
#[derive(Clone, Copy, Debug)]
enum Column {
    /// A column of the row in a slot.
    Value { slot: usize, column: usize },
    /// Whether a slot has a step of its own.
    IsNew { slot: usize },
    /// As [`Strobes::mask`], for the output that has that column of strobes.
    Mask { column: usize },
}

/// A waveform's steps, with the same number for each vector.
#[derive(Debug)]
pub struct Framing {
    frames: Frames,
    columns: Vec<Column>,
    schedule: Schedule,
}

impl Framing {
    /// Frames the steps of a test for a circuit in its clocked form, unless some vector has too many.
    pub fn new(circuit: &Circuit, steps: &Arc<Steps>) -> Option<Self> {
        let frames = Frames::new(steps, circuit.clock_idles_high())?;
        let survey = Survey::of(&frames);
        let mut columns = Vec::new();
        let sources = sources(circuit, &survey, &mut columns);
        let strobes = (0..steps.outputs()).map(|output| strobes(steps, &survey, output, &mut columns));
        let strobes: Vec<Strobes> = strobes.collect();
        let is_new = |slot| survey.ever_repeats(slot).then(|| new_column(&mut columns, Column::IsNew { slot }));
        let is_new = (0..survey.slots()).map(is_new).collect();
        let shown_step = strobes.iter().map(|strobes| strobes.usual_step).min().unwrap_or(0);
        let schedule = Schedule { steps: sources, is_new, strobes, shown_step, columns: columns.len() };
        Some(Self { frames, columns, schedule })
    }

    /// The shape of its vectors.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// The test for the unrolled circuit. Its vectors are worked out as they are needed.
    pub fn into_test(self) -> Test {
        Vectors::stored(self.columns.len(), self.frames.len(), Arc::new(self)).into()
    }

    fn value(&self, slots: &[Slot<'_>], column: Column) -> Logic {
        match column {
            Column::Value { slot, column } if column <= self.frames.steps().clock_column() => {
                slots[slot].row.get(column)
            }
            Column::Value { slot, column } => slots[slot].strobes(column).into(),
            Column::IsNew { slot } => slots[slot].is_new.into(),
            Column::Mask { column } if slots.iter().any(|slot| slot.strobes(column)) => Logic::Zero,
            Column::Mask { .. } => Logic::X,
        }
    }
}

fn new_column(columns: &mut Vec<Column>, column: Column) -> usize {
    columns.push(column);
    columns.len() - 1
}

/// An input that never changes in some slot shares its column with the slot before, and so wakes no gate there.
fn sources(circuit: &Circuit, survey: &Survey, columns: &mut Vec<Column>) -> Vec<Vec<Source>> {
    let other_clocks = circuit.clocking().map_or(&[][..], |clocking| &clocking.other_clocks);
    let is_clock: Vec<bool> = circuit.inputs().iter().map(|net| other_clocks.contains(net)).chain([true]).collect();
    let mut steps: Vec<Vec<Source>> = Vec::new();
    for slot in 0..survey.slots() {
        let source = |column: usize| match (survey.only_level(slot, column), steps.last()) {
            (Some(level), _) if is_clock[column] => Source::Level(level),
            (_, Some(before)) if !survey.ever_changes(slot, column) => before[column],
            _ => Source::Column(new_column(columns, Column::Value { slot, column })),
        };
        let step = (0..is_clock.len()).map(source).collect();
        steps.push(step);
    }
    steps
}

fn strobes(steps: &Steps, survey: &Survey, output: usize, columns: &mut Vec<Column>) -> Strobes {
    let column = steps.clock_column() + 1 + output;
    let mut slots = (0..survey.slots()).filter(|&slot| survey.ever_strobes(slot, column));
    Strobes {
        usual_step: slots.next().unwrap_or(0),
        other_steps: slots.map(|slot| (slot, new_column(columns, Column::Value { slot, column }))).collect(),
        mask: survey.ever_skips(column).then(|| new_column(columns, Column::Mask { column })),
    }
}

impl RowStore for Framing {
    fn read(&self, vectors: Range<usize>, words: &mut [u64]) {
        let half = self.columns.len().div_ceil(64);
        words.fill(0);
        self.frames.for_each(vectors.clone(), |vector, slots| {
            let (ones, unknowns) = words[2 * half * (vector - vectors.start)..][..2 * half].split_at_mut(half);
            for (place, &column) in self.columns.iter().enumerate() {
                let value = self.value(slots, column);
                ones[place / 64] |= u64::from(value == Logic::One) << (place % 64);
                unknowns[place / 64] |= u64::from(value == Logic::X) << (place % 64);
            }
        });
    }
}
