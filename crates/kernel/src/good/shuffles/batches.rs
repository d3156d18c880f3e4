//! Where each value lives, and how each batch of 64 gates finds its pins.

use super::cover::{Cover, LaneGate};
use super::functions::{INVERTS_OUTPUT, KIND_SHIFT};
use crate::program::{Literal, Program, Table};

const LANES: usize = 64;
const VALUES_IN_BYTE: usize = 4;
pub(super) const VALUES_IN_WORD: usize = 64 * VALUES_IN_BYTE;

/// Measured costs, in cycles. A level waits for the one before, and a [`Read`] is cheap.
const LEVEL_COST: usize = 50;
const BATCH_COST: usize = 20;
const READ_COST: usize = 3;
/// What the look-up tables cost in their place, for each gate and for each vector.
const GATE_BUDGET: usize = 3;
const VECTOR_BUDGET: usize = 600;

/// A byte for each lane.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Bytes(pub(super) [u8; LANES]);

/// Gates of which none reads another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Batch {
    /// For each pin, the byte that holds it, within its word.
    pub(super) bytes: [Bytes; 4],
    /// For each pin, the bit from which its half's index would begin, among the bytes of eight lanes.
    pub(super) shifts: [Bytes; 4],
    /// What is fixed in the index of each half, and in that of the join.
    pub(super) kinds: [Bytes; 3],
}

/// A word of values that a batch reads, and for each pin the lanes that do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Read {
    pub(super) word: usize,
    pub(super) lanes: [u64; 4],
}

/// A batch's number of reads, and the byte at which its outputs go.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub(super) reads: usize,
    pub(super) first_byte: usize,
}

/// The sources come first, under their own numbers. The last words get the next state, in the same order.
#[derive(Debug, Default)]
pub(super) struct Batches {
    pub(super) batches: Vec<Batch>,
    pub(super) extents: Vec<Extent>,
    pub(super) reads: Vec<Read>,
    pub(super) source_words: usize,
    pub(super) words: usize,
}

impl Batches {
    /// They are not made for logic that is so deep or so scattered that look-up tables would be faster.
    pub(super) fn of(program: &Program) -> Option<&Self> {
        program.derived.get(Table::Shuffles, || Self::new(program)).as_ref()
    }

    fn new(program: &Program) -> Option<Self> {
        let cover = Cover::new(program);
        // Any other lane among the flip-flops' gives X, which sets neither rail.
        let (flip_flops, idle) = (program.flip_flop_nodes(), cover.gate(Literal::UNKNOWN));
        let mut next_state = vec![idle; flip_flops.start % LANES];
        next_state.extend(program.data_nodes().map(|data| cover.gate(Literal::of(data))));
        next_state.resize(next_state.len().next_multiple_of(LANES), idle);
        let levels = cover.levels_for(&next_state);

        let gates = next_state.len() + levels.iter().map(Vec::len).sum::<usize>();
        let budget = (GATE_BUDGET * gates + VECTOR_BUDGET).checked_sub(LEVEL_COST * levels.len())?;
        let mut all = Self { source_words: flip_flops.end.div_ceil(VALUES_IN_WORD), ..Self::default() };
        let mut places: Vec<u32> = (0..program.data_nodes().start as u32).collect();
        let mut end = VALUES_IN_WORD * all.source_words;
        for batch in levels.iter().flat_map(|level| level.chunks(LANES)) {
            all.add(batch.iter().map(|(_, gate)| gate), &places, end);
            batch.iter().zip(end as u32..).for_each(|(&(node, _), place)| places[node as usize] = place);
            end += batch.len().next_multiple_of(VALUES_IN_BYTE);
            if BATCH_COST * all.batches.len() + READ_COST * all.reads.len() > budget {
                return None;
            }
        }
        // A batch writes all of its lanes, used or not.
        let first_word = (end + LANES).div_ceil(VALUES_IN_WORD);
        let first_place = VALUES_IN_WORD * first_word + flip_flops.start / LANES * LANES;
        for (batch, place) in next_state.chunks(LANES).zip((first_place..).step_by(LANES)) {
            all.add(batch.iter(), &places, place);
        }
        Some(Self { words: first_word + all.source_words, ..all })
    }

    fn add<'a>(&mut self, gates: impl Iterator<Item = &'a LaneGate>, places: &[u32], first_place: usize) {
        let none = Bytes([0; LANES]);
        let (mut batch, first_read) =
            (Batch { bytes: [none; 4], shifts: [none; 4], kinds: [none; 3] }, self.reads.len());
        for (lane, gate) in gates.enumerate() {
            for (pin, place) in gate.pins().map(|node| places[node as usize] as usize).into_iter().enumerate() {
                batch.bytes[pin].0[lane] = (place % VALUES_IN_WORD / VALUES_IN_BYTE) as u8;
                batch.shifts[pin].0[lane] = ((64 + 8 * lane + 2 * (place % VALUES_IN_BYTE) - 2 * (pin % 2)) % 64) as u8;
                let word = place / VALUES_IN_WORD;
                let read = self.reads[first_read..].iter().rposition(|read| read.word == word).unwrap_or_else(|| {
                    self.reads.push(Read { word, lanes: [0; 4] });
                    self.reads.len() - 1 - first_read
                });
                self.reads[first_read + read].lanes[pin] |= 1 << lane;
            }
            let [first, second] = gate.halves.map(|half| half.kind << KIND_SHIFT);
            let kinds = [first, second, INVERTS_OUTPUT * u8::from(gate.is_inverted)];
            batch.kinds.iter_mut().zip(kinds).for_each(|(bytes, kind)| bytes.0[lane] = kind);
        }
        // The word that was written last is read last, so that the other reads need not wait for it.
        self.reads[first_read..].sort_unstable_by_key(|read| read.word);
        self.batches.push(batch);
        self.extents.push(Extent { reads: self.reads.len() - first_read, first_byte: first_place / VALUES_IN_BYTE });
    }
}
