//! Gives every vector the same *slots*, each with one step, so that the main clock has one level in each.
//!
//! A vector with few steps is filled up with repeats, in which no clock has an edge, not even one that is X. The
//! slots are grouped in phases: before, during and after the clock's pulse, each before and after the observation.

use std::ops::Range;
use std::sync::Arc;

use stuckat_netlist::{Logic, PackedRow, PackedRows, Steps};

const PHASES: usize = 6;
/// A longer vector is not worth unrolling.
const MOST_SLOTS: usize = 64;
/// The steps of so many vectors are in memory at a time.
const VECTORS_IN_PIECE: usize = 1024;

/// One step of a vector.
#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    pub row: PackedRow<'a>,
    /// Whether it only fills a phase. It then has the inputs of its row, and none of its strobes.
    pub is_filler: bool,
    /// Whether the slot before it has another step.
    pub is_new: bool,
    /// Whether it comes after the last step of the test, where its inputs cannot matter.
    pub is_past_end: bool,
}

impl Slot<'_> {
    pub fn strobes(&self, column: usize) -> bool {
        !self.is_filler && self.row.get(column) == Logic::One
    }
}

#[derive(Debug)]
pub(super) struct Frames {
    steps: Arc<Steps>,
    idle: Logic,
    /// A dump's vector begins with the pulse that follows the last observation, and so its first vector has none.
    /// If each pulse counts to the vector before it instead, all vectors are alike.
    ends_with_pulse: bool,
    slots_in_phase: [usize; PHASES],
}

/// The rows of some consecutive vectors.
struct Piece<'a> {
    first: usize,
    rows: PackedRows<'a>,
}

impl Piece<'_> {
    fn row(&self, step: usize) -> PackedRow<'_> {
        self.rows.row(step - self.first)
    }
}

impl Frames {
    pub fn new(steps: &Arc<Steps>, idles_high: bool) -> Option<Self> {
        let lengths = (0..steps.ends().len()).map(|vector| steps.of_vector(vector).len());
        lengths.max().filter(|&longest| longest <= MOST_SLOTS)?;
        let idle = idles_high.into();
        let ends_with_pulse = steps.rows().get(0, steps.clock_column()) == idle;
        let mut frames = Self { steps: Arc::clone(steps), idle, ends_with_pulse, slots_in_phase: [0; PHASES] };
        let mut most = [0; PHASES];
        frames.for_each_in_phases(0..frames.len(), |_, _, phases| {
            most.iter_mut().zip(phases).for_each(|(most, steps)| *most = steps.len().max(*most));
        });
        frames.slots_in_phase = most;
        (frames.slots() <= MOST_SLOTS).then_some(frames)
    }

    pub fn steps(&self) -> &Steps {
        &self.steps
    }

    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.steps.ends().len()
    }

    pub fn slots(&self) -> usize {
        self.slots_in_phase.iter().sum()
    }

    /// Shows `visit` the slots of each of those vectors.
    pub fn for_each(&self, vectors: Range<usize>, mut visit: impl FnMut(usize, &[Slot<'_>])) {
        let last_step = self.steps.of_vector(self.len() - 1).end;
        self.for_each_in_phases(vectors, |vector, piece, phases| {
            let mut slots = Vec::with_capacity(self.slots());
            let mut before = phases[0].start.checked_sub(1);
            for (steps, &count) in phases.iter().zip(&self.slots_in_phase) {
                let filler = if steps.is_empty() { steps.start.saturating_sub(1) } else { steps.start };
                let fillers = std::iter::repeat_n((filler, true), count - steps.len());
                for (step, is_filler) in fillers.chain(steps.clone().map(|step| (step, false))) {
                    let (is_new, is_past_end) = (before.replace(step) != Some(step), steps.start == last_step);
                    slots.push(Slot { row: piece.row(step), is_filler, is_new, is_past_end });
                }
            }
            visit(vector, &slots);
        });
    }

    fn for_each_in_phases(
        &self,
        vectors: Range<usize>,
        mut visit: impl FnMut(usize, &Piece<'_>, &[Range<usize>; PHASES]),
    ) {
        for from in vectors.clone().step_by(VECTORS_IN_PIECE) {
            let to = vectors.end.min(from + VECTORS_IN_PIECE);
            // A vector may repeat the last step before it, and take steps from the one after it.
            let first = self.steps.of_vector(from).start.saturating_sub(1);
            let end = self.steps.of_vector(to.min(self.len() - 1)).end;
            let piece = Piece { first, rows: self.steps.rows().packed_rows(first..end) };
            for vector in from..to {
                let steps = self.first_step(&piece, vector)..self.first_step(&piece, vector + 1);
                visit(vector, &piece, &self.phases(&piece, steps));
            }
        }
    }

    fn first_step(&self, piece: &Piece<'_>, vector: usize) -> usize {
        if vector == self.len() {
            return self.steps.of_vector(vector - 1).end;
        }
        let steps = self.steps.of_vector(vector);
        let stays = |&step: &usize| !self.ends_with_pulse || self.is_idle(piece, step) || self.has_strobe(piece, step);
        steps.clone().find(stays).unwrap_or(steps.start)
    }

    fn phases(&self, piece: &Piece<'_>, steps: Range<usize>) -> [Range<usize>; PHASES] {
        let in_pulse = |step: &usize| !self.is_idle(piece, *step);
        let pulse_start = steps.clone().find(in_pulse).unwrap_or(steps.end);
        let pulse_end = steps.clone().rfind(in_pulse).map_or(steps.end, |last| last + 1);
        let observed = 1 + steps.clone().find(|&step| self.has_strobe(piece, step)).unwrap_or(steps.start);
        let parts = [steps.start..pulse_start, pulse_start..pulse_end, pulse_end..steps.end];
        std::array::from_fn(|phase| {
            let Range { start, end } = parts[phase / 2];
            let middle = observed.clamp(start, end);
            if phase % 2 == 0 { start..middle } else { middle..end }
        })
    }

    fn is_idle(&self, piece: &Piece<'_>, step: usize) -> bool {
        piece.row(step).get(self.steps.clock_column()) == self.idle
    }

    fn has_strobe(&self, piece: &Piece<'_>, step: usize) -> bool {
        let (ones, clock) = (piece.row(step).ones, self.steps.clock_column());
        ones[clock / 64] >> (clock % 64) > 1 || ones[clock / 64 + 1..].iter().any(|&word| word != 0)
    }
}
