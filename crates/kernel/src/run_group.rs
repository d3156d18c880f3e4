//! Takes one group through some vectors, on whichever kernel suits it.

use std::ops::Range;

use crate::bits::transpose;
use crate::events::Events;
use crate::group::Group;
use crate::live::LiveFault;
use crate::program::Program;
use crate::simd::{Lanes, Vectorised, Word};
use crate::straight::Straight;
use crate::trace::{BLOCK, Span, Trace, excited};

/// Which kernel simulates a sequential circuit's groups.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Each group starts on events, and changes to straight-line code if that looks cheaper.
    #[default]
    Adaptive,
    /// Events alone.
    Events,
    /// Straight-line code alone.
    StraightLine,
}

pub(crate) struct RunGroup<'a, 'p, 'f> {
    pub(crate) program: &'p Program,
    pub(crate) group: &'a mut Group,
    pub(crate) events: &'a mut Events<'p>,
    pub(crate) straight: &'a mut Option<Straight<'p>>,
    pub(crate) strategy: Strategy,
    pub(crate) trace: &'a Trace,
    /// There is no restart within them.
    pub(crate) vectors: Range<usize>,
    pub(crate) faults: &'a mut [&'f mut LiveFault],
}

impl Vectorised for RunGroup<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(mut self) {
        self.group.load(self.faults);
        if self.trace.has_unknown(self.vectors.clone()) || self.faults.iter().any(|fault| fault.has_unknown_state()) {
            self.simulate::<W, 2>();
        } else {
            self.simulate::<W, 1>();
        }
        if self.trace.restarts_at(self.vectors.end) {
            self.group.state.clear();
        }
        self.group.unload(self.faults);
    }
}

impl RunGroup<'_, '_, '_> {
    #[inline(always)]
    fn simulate<W: Word, const RAILS: usize>(&mut self) {
        let mut from = self.vectors.start;
        let mut most_nodes = if self.strategy == Strategy::StraightLine { usize::MAX } else { 0 };
        while from < self.vectors.end {
            if most_nodes > 0 {
                let straight = self.straight.get_or_insert_with(|| Straight::new(self.program));
                if straight.compile(self.group, self.trace, self.vectors.clone(), most_nodes) {
                    return straight.code.run::<W, RAILS>(self.program, self.group, self.trace, from..self.vectors.end);
                }
            }
            self.events.begin::<RAILS>(self.group);
            (from, most_nodes) = self.run_events::<W, RAILS>(from);
            self.events.end::<RAILS>(self.group);
        }
    }

    /// Runs events to the end, or until code for a cone of some size would be cheaper. Gives the next vector and that
    /// size.
    #[inline(always)]
    fn run_events<W: Word, const RAILS: usize>(&mut self, from: usize) -> (usize, usize) {
        let likely_nodes = self.straight.as_mut().map_or(0, |straight| {
            // Groups differ, so the guess fades.
            straight.likely_nodes -= straight.likely_nodes / 16;
            straight.likely_nodes
        });
        let mut evaluated = 0;
        let (mut excitations, mut escapes) = ([Lanes::NONE; BLOCK], [Lanes::NONE; BLOCK]);
        for span in self.trace.spans(from..self.vectors.end) {
            let rails = span.block.rails(self.program);
            self.find_seeds(&span, &mut excitations, &mut escapes);
            for bit in span.bits.clone() {
                let vector = span.base + bit;
                let seeds = (escapes[bit] | (excitations[bit] & self.events.dirty)) & self.group.alive;
                if !(seeds | self.events.dirty).is_empty() {
                    let count = self.events.step::<W, RAILS>(self.group, (rails, bit), vector, seeds);
                    evaluated += count;
                }
                let most_nodes = break_even(evaluated / (vector + 1 - from), self.vectors.end - vector - 1);
                if self.strategy == Strategy::Adaptive && most_nodes > likely_nodes.max(self.group.sites.len()) {
                    return (vector + 1, most_nodes);
                }
            }
        }
        (self.vectors.end, 0)
    }

    /// For each vector of the span, the lanes whose fault is excited, and those in which it may also escape.
    #[inline(always)]
    fn find_seeds(&self, span: &Span<'_>, excitations: &mut [Lanes; BLOCK], escapes: &mut [Lanes; BLOCK]) {
        let (rails, node_escapes) = (span.block.rails(self.program), span.block.escapes.get());
        for (lane, fault) in self.faults.iter().enumerate() {
            let excited = excited(self.program, rails, fault.site);
            excitations[lane % 64].0[lane / 64] = excited;
            escapes[lane % 64].0[lane / 64] =
                excited & node_escapes.map_or(u64::MAX, |all| all[fault.site.node as usize]);
        }
        transpose(excitations);
        transpose(escapes);
    }
}

/// The size of cone for which compiling and running costs as much as the events would.
#[inline(always)]
fn break_even(events_per_vector: usize, vectors_left: usize) -> usize {
    // Measured, in units of one straight-line operation.
    const EVENT_COST: usize = 9;
    const COMPILE_COST: usize = 15;
    events_per_vector * EVENT_COST * vectors_left / (COMPILE_COST + vectors_left)
}
