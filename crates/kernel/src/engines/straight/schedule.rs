//! The third step of compiling: brings operations of one kind together, so that each loop runs for a while.
//!
//! The operations come in depth-first order, which keeps few values alive. So they move only within a piece of that.
//! There the kinds take turns, and an operation goes at the first turn of its kind after all that it reads.

use super::code::{Kind, Operation};

/// A longer piece gives longer loops, and keeps more values alive.
const PIECE: usize = 2048;

#[derive(Debug, Default)]
pub(super) struct Scheduler {
    /// For each value, the turn at which the piece in hand makes it, and else 0.
    turns: Vec<u32>,
    starts: Vec<u32>,
}

impl Scheduler {
    /// Appends the operations, which are on so many values, to `scheduled`.
    pub(super) fn schedule(&mut self, operations: &[Operation], values: usize, scheduled: &mut Vec<Operation>) {
        let Self { turns, starts } = self;
        turns.resize(turns.len().max(values), 0);
        for piece in operations.chunks(PIECE) {
            let mut last_turn = 0;
            for &Operation { kind, result, pins } in piece {
                let ready = pins.iter().fold(0, |ready, &pin| turns[pin as usize].max(ready));
                let turn = ready + 1 + u32::from(kind.0).wrapping_sub(ready + 1) % Kind::COUNT as u32;
                turns[result as usize] = turn;
                last_turn = last_turn.max(turn);
            }
            // A counting sort by turn.
            starts.clear();
            starts.resize(last_turn as usize + 1, 0);
            piece.iter().for_each(|operation| starts[turns[operation.result as usize] as usize] += 1);
            starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
            let first = scheduled.len();
            scheduled.extend_from_slice(piece);
            for operation in piece {
                let start = &mut starts[std::mem::take(&mut turns[operation.result as usize]) as usize];
                scheduled[first + *start as usize] = *operation;
                *start += 1;
            }
        }
    }
}
