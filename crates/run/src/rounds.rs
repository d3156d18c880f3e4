//! Takes faults through some vectors in rounds. Between rounds, finished faults are dropped and the rest regrouped.

use std::ops::Range;

use stuckat_kernel::faults::LiveFault;

use crate::screening::{apply_screen, screen_potential_faults};
use crate::window::Worker;

impl Worker<'_> {
    /// Takes the faults through some of the window's vectors.
    ///
    /// A fault whose [next vector](LiveFault::next_vector) is not the first of those is left as it is. Neighbours in
    /// the list share a group, so the order in which the run gave the faults is the fastest.
    ///
    /// # Panics
    /// If the vectors are not all in the window.
    pub fn advance<'f>(&mut self, vectors: Range<usize>, faults: impl IntoIterator<Item = &'f mut LiveFault>) {
        self.run_rounds(Rounds::new(vectors, faults), |_| true);
    }

    /// Like [`advance`](Self::advance), but `keep` sees each fault before and after each round, and may leave it there.
    pub fn advance_while<'f>(
        &mut self,
        vectors: Range<usize>,
        faults: impl IntoIterator<Item = &'f mut LiveFault>,
        keep: impl FnMut(&LiveFault) -> bool,
    ) {
        // The rounds start short again, so that `keep` sees the faults soon.
        self.run_rounds(Rounds { first: vectors.start, ..Rounds::new(vectors, faults) }, keep);
    }

    fn run_rounds(&mut self, mut rounds: Rounds<'_>, mut keep: impl FnMut(&LiveFault) -> bool) {
        while let Some(groups) = rounds.next_groups(self, 1, &mut keep) {
            for mut group in groups {
                self.run_group(&mut group);
                rounds.take_back(group);
            }
        }
    }

    /// Takes a group through its round. Call it once for each group.
    pub fn run_group(&mut self, group: &mut FaultGroup<'_>) {
        let (window, round) = (self.window, group.round.clone());
        let Some(screen) = window.groundwork.screened().filter(|_| !group.is_screened) else {
            return self.simulator().run_group(window.trace(), round, &mut group.faults);
        };
        // The screen has ended since the group was packed.
        group.faults.iter_mut().for_each(|fault| apply_screen(Some(screen), fault));
        let left = group.faults.iter_mut().filter(|fault| fault.observable_until() > 0);
        let mut left: Vec<_> = left.map(|fault| &mut **fault).collect();
        if !left.is_empty() {
            self.simulator().run_group(window.trace(), round, &mut left);
        }
    }
}

/// Faults on their way through some vectors. A scheme needs this only to hand out single groups.
pub struct Rounds<'f> {
    /// Rounds are short after this vector, and grow.
    first: usize,
    left: Range<usize>,
    /// A fault that is out in a group leaves its place empty.
    faults: Vec<Option<&'f mut LiveFault>>,
}

impl<'f> Rounds<'f> {
    /// Takes those of the faults whose next vector is the first of these.
    pub fn new(vectors: Range<usize>, faults: impl IntoIterator<Item = &'f mut LiveFault>) -> Self {
        let faults = faults.into_iter();
        let mut due = Vec::with_capacity(faults.size_hint().0);
        due.extend(faults.filter(|fault| fault.next_vector() == vectors.start).map(Some));
        Self { first: 0, left: vectors, faults: due }
    }

    /// Ends the last round, and packs the next in which any fault is active into groups for that many threads.
    /// The costly groups come last. It gives `None` when no vector or fault is left, or the run is to stop.
    ///
    /// `keep` is as for [`Worker::advance_while`].
    ///
    /// # Panics
    /// If a group of the last round has not been taken back, or the vectors are not all in the window.
    pub fn next_groups(
        &mut self,
        worker: &mut Worker<'_>,
        threads: usize,
        mut keep: impl FnMut(&LiveFault) -> bool,
    ) -> Option<Vec<FaultGroup<'f>>> {
        let window = worker.window;
        assert!(window.vectors.start <= self.left.start && self.left.end <= window.vectors.end, "outside the window");
        loop {
            if !self.left.is_empty() {
                screen_potential_faults(
                    window,
                    self.left.start,
                    self.faults.iter_mut().filter_map(Option::as_deref_mut),
                );
            }
            let (from, before, settings) = (self.left.start, self.faults.len(), window.options.settings);
            let screen = window.groundwork.screened();
            self.faults.retain_mut(|fault| {
                let fault = fault.as_deref_mut().expect("a group has not been taken back");
                fault.set_next_vector(from);
                apply_screen(screen, fault);
                keep(fault) && !fault.is_finished(settings)
            });
            window.report_progress((before - self.faults.len()) * self.left.len());
            if self.left.is_empty() || self.faults.is_empty() || window.is_stopped() {
                return None;
            }

            let simulator = worker.simulator();
            let round = from..simulator.round_end(window.trace(), self.left.clone(), from - self.first);
            self.left.start = round.end;
            window.report_progress(self.faults.len() * round.len());
            let groups = simulator.pack(window.trace(), round.clone(), &self.faults, threads);
            if !groups.is_empty() {
                return Some(
                    groups.into_iter().map(|places| self.take_out(round.clone(), places, screen.is_some())).collect(),
                );
            }
        }
    }

    fn take_out(&mut self, round: Range<usize>, places: Vec<u32>, is_screened: bool) -> FaultGroup<'f> {
        let take = |&place: &u32| self.faults[place as usize].take().expect("a fault is in two groups");
        FaultGroup { round, faults: places.iter().map(take).collect(), places, is_screened }
    }

    /// Takes back one of its groups, which must have been [run](Worker::run_group).
    pub fn take_back(&mut self, group: FaultGroup<'f>) {
        group.put_back(&mut self.faults);
    }
}

/// Faults that are simulated together for one round. They have left their list, so any thread may take them.
#[derive(Debug)]
pub struct FaultGroup<'f> {
    round: Range<usize>,
    /// Where each fault belongs in the list.
    places: Vec<u32>,
    faults: Vec<&'f mut LiveFault>,
    /// Whether a screen that overlaps with the faults had ended when it was packed.
    is_screened: bool,
}

impl FaultGroup<'_> {
    /// The vectors of its round.
    pub fn round(&self) -> Range<usize> {
        self.round.clone()
    }
}

/// For a scheme that packs groups itself.
#[doc(hidden)]
impl<'f> FaultGroup<'f> {
    pub fn new(round: Range<usize>) -> Self {
        Self { round, places: Vec::new(), faults: Vec::new(), is_screened: true }
    }

    /// Adds a fault that was taken from that place.
    #[inline]
    pub fn push(&mut self, place: usize, fault: &'f mut LiveFault) {
        self.places.push(place as u32);
        self.faults.push(fault);
    }

    #[inline]
    pub fn faults(&mut self) -> &mut [&'f mut LiveFault] {
        &mut self.faults
    }

    /// Each fault, with the place that it was taken from.
    pub fn into_faults(self) -> impl Iterator<Item = (usize, &'f mut LiveFault)> {
        self.places.into_iter().map(|place| place as usize).zip(self.faults)
    }

    pub fn put_back(self, list: &mut [Option<&'f mut LiveFault>]) {
        self.into_faults().for_each(|(place, fault)| list[place] = Some(fault));
    }
}
