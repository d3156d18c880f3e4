//! Scores up to 512 candidates at once, on one thread or with a thread for each circuit.
//!
//! Each side makes half of the candidates, simulates its own circuit on all of them, and compares half of the vectors.
//! Two threads both get the whole result, and so take the same next step without a word between them.

use std::sync::Arc;

use stuckat_core::{Member, Simd};
use stuckat_kernel::simd::{Lanes, with_simd};

use super::exchange::{Exchange, Mailbox, Role};
use super::lane_inputs::PARTS;
use super::scores::{Differences, Scores};
use super::side::{Batch, Side};
use crate::pair::{Pair, Stimulus};

/// A window has as many vectors as keep its record in the cache.
const RECORD_BYTES: usize = 64 << 10;
const LONGEST_WINDOW: usize = 32;

pub(crate) struct Scorer<'a, 'm> {
    pair: &'a Pair<'a>,
    simd: Simd,
    role: Role<'m>,
    exchange: Arc<Exchange>,
    /// Both, or this thread's.
    sides: Vec<Side<'a>>,
    /// The candidates of one part. Each is replaced in turn, so that the allocator hands its memory straight back.
    made: Vec<Stimulus>,
}

impl<'a, 'm> Scorer<'a, 'm> {
    /// Runs both circuits on the calling thread.
    pub(crate) fn new(pair: &'a Pair<'a>) -> Self {
        Self::in_role(pair, Arc::default(), Role::new(None))
    }

    /// Runs the circuit of this member of a team of two. Both members must make the same calls.
    pub(crate) fn in_team(pair: &'a Pair<'a>, exchange: Arc<Exchange>, member: &'m Member<'m>) -> Self {
        Self::in_role(pair, exchange, Role::new(Some(member)))
    }

    fn in_role(pair: &'a Pair<'a>, exchange: Arc<Exchange>, role: Role<'m>) -> Self {
        let simd = Simd::widest();
        let sides = role.sides().map(|side| Side::new(pair, side, simd)).collect();
        Self { pair, simd, role, exchange, sides, made: Vec::new() }
    }

    pub(crate) fn pair(&self) -> &'a Pair<'a> {
        self.pair
    }

    /// Scores `count` candidates, from 1 to 512, or as much of them as it can before `is_over`.
    pub(crate) fn score(
        &mut self,
        count: usize,
        candidate: impl Fn(usize) -> Stimulus,
        is_over: impl Fn() -> bool,
    ) -> Scores {
        let per_part = count.div_ceil(PARTS);
        let parts = self.role.sides().start * PARTS / 2..self.role.sides().end * PARTS / 2;
        for part in parts {
            let numbers = count.min(part * per_part)..count.min((part + 1) * per_part);
            for (lane, made) in numbers.clone().map(&candidate).enumerate() {
                match self.made.get_mut(lane) {
                    Some(old) => *old = made,
                    None => self.made.push(made),
                }
            }
            self.exchange.candidates[part].write().pack(&self.made[..numbers.len()], self.simd);
        }
        self.role.meet();

        let vectors = self.run_windows(&is_over);
        for side in &mut self.sides {
            *self.exchange.differences[side.index].write() = std::mem::take(&mut side.differences);
        }
        let is_cut_short = self.role.either(is_over(), &self.exchange);
        let mut differences = Differences::clone(&self.exchange.differences[0].read());
        differences.merge(&self.exchange.differences[1].read());
        Scores { differences, candidates: count, per_part, is_cut_short, work: self.work(count, vectors) }
    }

    /// Goes on until an output differs or the candidates end, and gives the number of vectors that were simulated.
    /// A window is compared after the next is simulated, so the threads meet only once for each.
    fn run_windows(&mut self, is_over: &dyn Fn() -> bool) -> usize {
        let Self { exchange, sides, role, .. } = self;
        let parts = exchange.candidates.each_ref().map(Mailbox::read);
        let batch: Batch<'_> = parts.each_ref().map(|part| &**part);
        let len = batch.iter().map(|part| part.running.len()).max().unwrap_or(0);
        let pairs_that_fit = RECORD_BYTES / (2 * sides[0].watched_rails() * size_of::<Lanes>());
        let window_len = (2 * pairs_that_fit).clamp(2, LONGEST_WINDOW);
        sides.iter_mut().for_each(|side| side.restart(batch));
        let mut recorded = 0..0;
        for turn in [0, 1].into_iter().cycle() {
            let window = recorded.end..len.min(recorded.end + window_len);
            for side in sides.iter_mut() {
                with_simd(
                    self.simd,
                    #[inline(always)]
                    || {
                        side.simulate(batch, window.clone(), &exchange.records[turn][side.index]);
                        side.compare(batch, recorded.clone(), &exchange.records[1 - turn]);
                    },
                );
            }
            recorded = window;
            let has_found = sides.iter().any(|side| !side.differences.distinguishing.is_empty());
            if recorded.is_empty() || role.either(has_found || is_over(), exchange) {
                break;
            }
        }
        recorded.end
    }

    /// What a batch costs both sides together, in the engines' units.
    fn work(&self, candidates: usize, vectors: usize) -> u64 {
        let nodes = self.pair.program(0).node_count() + self.pair.program(1).node_count();
        (vectors * (3 * nodes + 25 * self.sides[0].watched_rails() + 2500) + 200 * candidates) as u64
    }
}
