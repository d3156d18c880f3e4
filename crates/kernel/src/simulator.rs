//! One thread's simulator: cuts the vectors into rounds, and packs the faults that matter in each into groups.

use std::ops::Range;

use stuckat_core::{Progress, Settings};

use crate::escape::FindEscapes;
use crate::events::Events;
use crate::group::{Group, Showing};
use crate::live::LiveFault;
use crate::patterns::{Patterns, RunPatterns};
use crate::program::Program;
use crate::run_group::{RunGroup, Strategy};
use crate::simd::{Lanes, dispatch};
use crate::straight::Straight;
use crate::support::choices;
use crate::trace::{BLOCK, Span, Trace, excited};

const SHORTEST_ROUND: usize = 8;
const LONGEST_ROUND: usize = 128;
const FLOODING_FLIP_FLOPS: usize = 8;

/// Simulates faults against a [`Trace`] of the good circuit. Each thread needs its own.
#[derive(Debug)]
pub struct Simulator<'a> {
    program: &'a Program,
    settings: Settings,
    strategy: Strategy,
    progress: Option<&'a Progress>,
    group: Group,
    // Each kernel's memory is made when it is first needed.
    events: Option<Events<'a>>,
    straight: Option<Straight<'a>>,
    patterns: Option<Patterns<'a>>,
    escape_memory: Option<(Vec<u8>, Vec<Lanes>)>,
}

impl<'a> Simulator<'a> {
    /// The most faults in a group.
    pub const GROUP: usize = Lanes::COUNT;

    /// A simulator for that circuit.
    pub fn new(program: &'a Program, settings: Settings) -> Self {
        Self {
            program,
            settings,
            strategy: Strategy::default(),
            progress: None,
            group: Group::new(program.nodes.len(), program.flip_flops, settings.drop_detected),
            events: None,
            straight: None,
            patterns: None,
            escape_memory: None,
        }
    }

    /// Forces one kernel, for tests and benchmarks.
    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Makes [`run`](Self::run) report its progress.
    pub fn with_progress(self, progress: Option<&'a Progress>) -> Self {
        Self { progress, ..self }
    }

    /// Makes the simulator keep every [`Showing`] until [`take_showings`](Self::take_showings).
    pub fn with_showings(mut self) -> Self {
        self.group.showings = Some(Vec::new());
        self
    }

    /// The showings since the last call, in no particular order.
    pub fn take_showings(&mut self) -> Vec<Showing> {
        self.group.showings.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Takes the faults through some of the trace's vectors. Their states must be those just before the first.
    /// Neighbours in the list share a group, so the order of [`Plan::take_faults`](crate::Plan::take_faults) is best.
    pub fn run<'f>(
        &mut self,
        trace: &Trace,
        vectors: Range<usize>,
        faults: impl IntoIterator<Item = &'f mut LiveFault>,
    ) {
        let mut live: Vec<&mut LiveFault> = faults.into_iter().collect();
        let mut from = vectors.start;
        while from < vectors.end {
            let before = live.len();
            live.retain(|fault| !self.is_finished(fault, from));
            let round = if live.is_empty() { from..vectors.end } else { self.round(trace, from..vectors.end) };
            if self.suits_patterns(trace, round.clone()) {
                let kernel = self.patterns.get_or_insert_with(|| Patterns::new(self.program));
                let spans: Vec<Span<'_>> = trace.spans(round.clone()).collect();
                dispatch(self.settings.simd, RunPatterns { kernel, spans: &spans, faults: &mut live });
            } else if !live.is_empty() {
                let mut active = self.active(trace, round.clone(), live.iter_mut().map(|fault| &mut **fault));
                let size = active.len().div_ceil(active.len().div_ceil(Self::GROUP).max(1)).max(1);
                active.chunks_mut(size).for_each(|group| self.run_group(trace, round.clone(), group));
            }
            if let Some(progress) = self.progress {
                progress.advance(((before - live.len()) * (vectors.end - from) + live.len() * round.len()) as u64);
            }
            from = round.end;
        }
    }

    /// Whether the vectors from this one on can do nothing more with the fault.
    #[inline]
    pub fn is_finished(&self, fault: &LiveFault, vector: usize) -> bool {
        (self.settings.drop_detected && fault.status.is_detected())
            || (fault.has_good_state() && vector >= fault.horizon as usize)
    }

    /// The first few of the vectors: as many as should pass before the faults are grouped anew.
    pub fn round(&self, trace: &Trace, vectors: Range<usize>) -> Range<usize> {
        let (from, origin) = (vectors.start, trace.vectors().start);
        let up_to = |length: usize| from..vectors.end.min(origin + (from - origin + 1).next_multiple_of(length));
        if self.suits_patterns(trace, up_to(8 * BLOCK)) {
            return up_to(8 * BLOCK);
        }
        // Most faults fall early, so the first rounds are short.
        let round = up_to((from / 2 + 1).next_power_of_two().clamp(SHORTEST_ROUND, LONGEST_ROUND));
        from..round.end.min(trace.next_restart(from))
    }

    fn suits_patterns(&self, trace: &Trace, vectors: Range<usize>) -> bool {
        self.program.flip_flops == 0
            && self.strategy == Strategy::Adaptive
            && self.group.showings.is_none()
            && trace.spans(vectors.clone()).count() <= 8
            && !trace.has_unknown(vectors)
    }

    /// The faults that need simulating at some of the vectors, in an order that packs well.
    pub fn active<'f>(
        &mut self,
        trace: &Trace,
        vectors: Range<usize>,
        faults: impl Iterator<Item = &'f mut LiveFault>,
    ) -> Vec<&'f mut LiveFault> {
        let program = self.program;
        let spans: Vec<_> = trace
            .spans(vectors.clone())
            .map(|span| (span.block.rails(program), self.escapes(&span), span.mask()))
            .collect();
        let may_escape = |fault: &LiveFault| {
            spans.iter().any(|&(rails, escapes, within)| {
                let escapes = escapes.map_or(u64::MAX, |escapes| escapes[fault.site.node as usize]);
                excited(program, rails, fault.site) & escapes & within != 0
            })
        };
        // A fault that floods the circuit, or needs two rails, would slow a whole group of quiet ones.
        let is_binary = !trace.has_unknown(vectors.clone());
        let mut classes = [Vec::new(), Vec::new(), Vec::new()];
        for fault in faults.filter(|fault| !self.is_finished(fault, vectors.start)) {
            if !fault.has_good_state() || may_escape(fault) {
                let floods = fault.differing_flip_flops() >= FLOODING_FLIP_FLOPS;
                classes[if is_binary && fault.has_unknown_state() { 2 } else { usize::from(floods) }].push(fault);
            }
        }
        let [mut active, flooding, unknown] = classes;
        active.extend(flooding.into_iter().chain(unknown));
        active
    }

    fn escapes<'t>(&mut self, span: &Span<'t>) -> Option<&'t [u64]> {
        let program = self.program;
        self.settings.screen.then(|| {
            &span.block.escapes.get_or_init(|| {
                let memory = || (choices(program), vec![Lanes::NONE; program.nodes.len()]);
                let (choices, marks) = self.escape_memory.get_or_insert_with(memory);
                dispatch(self.settings.simd, FindEscapes { program, choices, rails: span.block.rails(program), marks })
            })[..]
        })
    }

    /// Takes one group through vectors that have no restart within them, such as a [round](Self::round).
    ///
    /// # Panics
    /// If there are more than [`GROUP`](Self::GROUP) faults, or a restart within the vectors.
    pub fn run_group(&mut self, trace: &Trace, vectors: Range<usize>, faults: &mut [&mut LiveFault]) {
        assert!(faults.len() <= Self::GROUP && vectors.end <= trace.next_restart(vectors.start));
        let Self { program, group, straight, .. } = self;
        let events = self.events.get_or_insert_with(|| Events::new(program));
        let earlier = group.showings.as_ref().map_or(0, Vec::len);
        let strategy = self.strategy;
        dispatch(self.settings.simd, RunGroup { program, group, events, straight, strategy, trace, vectors, faults });
        for showing in group.showings.iter_mut().flat_map(|showings| &mut showings[earlier..]) {
            showing.fault = faults[showing.fault].index();
        }
    }
}
