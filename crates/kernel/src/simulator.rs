//! One thread's simulator: packs the faults that matter in a round into groups, and runs them.

use std::ops::Range;

use stuckat_core::{Progress, Settings};

use crate::escape::FindEscapes;
use crate::events::Events;
use crate::group::{Group, Showing};
use crate::live::LiveFault;
use crate::patterns::{Patterns, RunPatterns};
use crate::program::Program;
use crate::rounds::Rounds;
use crate::run_group::{RunGroup, Strategy};
use crate::simd::{Lanes, dispatch};
use crate::straight::Straight;
use crate::trace::{Span, Trace, excited};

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
    escape_marks: Vec<Lanes>,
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
            escape_marks: Vec::new(),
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
        self.run_rounds(Rounds::new(trace, vectors, faults), |_, _| true);
    }

    /// Like [`run`](Self::run), but `keep` sees each fault with each round's first vector, and once more after it is
    /// finished, and may drop it.
    pub fn run_rounds(&mut self, mut rounds: Rounds<'_, '_>, mut keep: impl FnMut(&LiveFault, usize) -> bool) {
        let trace = rounds.trace();
        while let Some(round) = rounds.next(self, &mut keep) {
            if self.suits_patterns(trace, round.clone()) {
                let kernel = self.patterns.get_or_insert_with(|| Patterns::new(self.program));
                let spans: Vec<Span<'_>> = trace.spans(round).collect();
                dispatch(self.settings.simd, RunPatterns { kernel, spans: &spans, faults: &mut rounds.faults() });
            } else {
                for mut loan in rounds.lend(self, round.clone(), 1) {
                    self.run_group(trace, round.clone(), loan.faults());
                    rounds.take_back(loan);
                }
            }
        }
    }

    /// The size that packs the faults into as few groups as will occupy the threads, all of them alike.
    pub fn group_size(faults: usize, threads: usize) -> usize {
        let groups = faults.div_ceil(Self::GROUP).max(threads.min(faults / 64));
        faults.div_ceil(groups.max(1)).max(1)
    }

    pub(crate) fn advance_progress(&self, fault_vectors: usize) {
        self.progress.iter().for_each(|progress| progress.advance(fault_vectors as u64));
    }

    /// Whether the vectors from this one on can do nothing more with the fault.
    #[inline]
    pub fn is_finished(&self, fault: &LiveFault, vector: usize) -> bool {
        fault.is_finished(self.settings, vector)
    }

    /// The parallel-pattern kernel reads the inputs alone.
    pub(crate) fn reads_whole_trace(&self) -> bool {
        self.program.flip_flops > 0
    }

    pub(crate) fn suits_patterns(&self, trace: &Trace, vectors: Range<usize>) -> bool {
        self.program.flip_flops == 0
            && self.strategy == Strategy::Adaptive
            && self.group.showings.is_none()
            && trace.spans(vectors.clone()).count() <= 8
            && !trace.has_unknown(vectors)
    }

    /// The places of the faults that need simulating at some of the vectors, in an order that packs well, and
    /// then those of any that should have a group to themselves.
    pub(crate) fn active<'f>(
        &mut self,
        trace: &Trace,
        vectors: Range<usize>,
        faults: impl Iterator<Item = &'f LiveFault>,
    ) -> [Vec<u32>; 2] {
        let is_active = self.activity(trace, vectors.clone());
        // A fault that floods the circuit, or needs two rails, would slow a whole group of quiet ones.
        let is_binary = !trace.has_unknown(vectors);
        let mut classes = [Vec::new(), Vec::new(), Vec::new()];
        for (place, fault) in (0..).zip(faults).filter(|(_, fault)| is_active(fault)) {
            let floods = fault.differing_flip_flops() >= FLOODING_FLIP_FLOPS;
            classes[if is_binary && fault.has_unknown_state() { 2 } else { usize::from(floods) }].push(place);
        }
        let [quiet, flooding, unknown] = classes;
        // A few X states cost little on a narrow word, where they keep no other fault on two rails.
        if unknown.len() <= Self::GROUP / 2 && quiet.len() + flooding.len() + unknown.len() > Self::GROUP {
            [[quiet, flooding].concat(), unknown]
        } else {
            [[quiet, flooding, unknown].concat(), Vec::new()]
        }
    }

    /// Tells whether a fault needs simulating at some of the vectors.
    pub fn activity<'t>(
        &mut self,
        trace: &'t Trace,
        vectors: Range<usize>,
    ) -> impl Fn(&LiveFault) -> bool + use<'a, 't> {
        let program = self.program;
        let spans: Vec<_> = trace.spans(vectors).map(|span| (self.complete(&span), span.mask())).collect();
        move |fault| {
            let may_escape = |&((rails, escapes), within): &((&[u64], Option<&[u64]>), u64)| {
                let escapes = escapes.map_or(u64::MAX, |escapes| escapes[fault.site.node as usize]);
                excited(program, rails, fault.site) & escapes & within != 0
            };
            !fault.has_good_state() || spans.iter().any(may_escape)
        }
    }

    /// A block's rails and, if screens are on, its escapes.
    pub(crate) fn complete<'t>(&mut self, span: &Span<'t>) -> (&'t [u64], Option<&'t [u64]>) {
        let (program, rails) = (self.program, span.block.rails(self.program));
        let find_escapes = || {
            self.escape_marks.resize(program.nodes.len(), Lanes::NONE);
            dispatch(self.settings.simd, FindEscapes { program, rails, marks: &mut self.escape_marks })
        };
        (rails, self.settings.screen.then(|| &span.block.escapes.get_or_init(find_escapes)[..]))
    }

    /// Takes one group through vectors that have no restart within them, such as one of [`Rounds`].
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
