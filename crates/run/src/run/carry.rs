//! A run whose faults come and go. A cluster's worker gets them in batches, and a search carries them from test to test.

use stuckat_core::RunError;
use stuckat_kernel::faults::LiveFault;
use stuckat_kernel::good::Trace;
use stuckat_netlist::Status;

use super::state::Run;
use crate::simulators::Simulators;
use crate::snapshot::FaultProgress;

#[doc(hidden)]
impl Run<'_> {
    /// Replaces the run's faults by these, which keep their order.
    pub fn load(&mut self, faults: Vec<LiveFault>) {
        self.position = faults.iter().map(LiveFault::next_vector).min().unwrap_or(self.job.test().len());
        self.live = faults;
        self.finished.clear();
        self.finished_sightings.clear();
        self.upsets.replace(&self.job, Vec::new());
    }

    /// Replaces the run's faults by some of the job's, given by their places in its list.
    pub fn load_progress<'p>(
        &mut self,
        faults: impl Iterator<Item = (usize, &'p FaultProgress)>,
    ) -> Result<(), RunError> {
        let (done, open): (Vec<_>, Vec<_>) = faults.partition(|(_, progress)| progress.is_done());
        // An upset that has yet to strike is nothing but its place in the list.
        let has_struck = |(index, progress): &(usize, &FaultProgress)| {
            self.job.strikes().get(*index).is_none_or(|&vector| progress.next_vector > vector)
        };
        let (open, waiting): (Vec<_>, Vec<_>) = open.into_iter().partition(has_struck);
        let lowered = &self.lowered;
        let resume = |(index, progress): (usize, &FaultProgress)| progress.resume(lowered, index);
        let mut live = open.into_iter().map(resume).collect::<Result<Vec<_>, _>>()?;
        // A batch mostly comes back to the worker that had it, and a snapshot does not say how to pack it.
        self.live.sort_unstable_by_key(LiveFault::index);
        for fault in &mut live {
            self.live
                .binary_search_by_key(&fault.index(), LiveFault::index)
                .iter()
                .for_each(|&old| fault.pack_like(&self.live[old]));
        }
        live.sort_by_cached_key(|fault| (lowered.place(fault.site()), fault.index()));
        self.load(live);
        self.upsets.replace(&self.job, waiting.into_iter().map(|(index, _)| index as u32).collect());
        self.position = self.position.min(self.upsets.next_strike(&self.job).unwrap_or(usize::MAX));
        self.finished.extend(done.iter().map(|&(index, progress)| (index, progress.status)));
        if self.job.has_sightings() {
            self.finished_sightings.extend(done.iter().map(|(_, progress)| progress.sightings));
        }
        Ok(())
    }

    /// Where each of the run's faults has come to.
    pub fn progress(&self) -> impl Iterator<Item = (usize, FaultProgress)> {
        let finished = self.finished.iter().enumerate().map(|(place, &(index, status))| {
            (index, FaultProgress::done_with(status, self.finished_sightings.get(place).copied().unwrap_or_default()))
        });
        let live = self.live.iter().map(|fault| (fault.index(), FaultProgress::of(fault, self.job.test().len())));
        let waiting = self.upsets.waiting().map(|index| (index, FaultProgress::FRESH));
        let mut all: Vec<_> = finished.chain(live).chain(waiting).collect();
        if !self.upsets.followers.is_empty() {
            let mut places = vec![0; self.job.faults().len()];
            (0u32..).zip(&all).for_each(|(place, &(index, _))| places[index] = place);
            self.upsets.share(&mut places);
            for follower in self.upsets.followers.iter().map(|&(follower, _)| follower as usize) {
                all.push((follower, all[places[follower] as usize].1.clone()));
            }
        }
        all.into_iter()
    }

    /// Whether some fault is not finished, or some upset has yet to strike.
    pub fn has_faults_left(&self) -> bool {
        !self.live.is_empty() || self.upsets.waiting().len() > 0
    }

    /// The finished faults, window by window and in the order of the list within each.
    pub fn finished_faults(&self) -> &[(usize, Status)] {
        &self.finished
    }

    /// The window of the good circuit that holds a vector.
    pub fn trace_at(&mut self, vector: usize) -> &Trace {
        self.good.window_at(vector)
    }

    /// Spends an idle moment on the good circuit. Gives false if there is no more of that to do.
    pub fn look_ahead(&mut self) -> bool {
        self.good.look_ahead()
    }

    /// The faults that are not finished, and the simulators.
    pub fn into_parts(self) -> (Vec<LiveFault>, Simulators) {
        (self.live, self.simulators)
    }
}
