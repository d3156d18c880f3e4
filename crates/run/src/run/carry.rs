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
    }

    /// Replaces the run's faults by some of the job's, given by their places in its list.
    pub fn load_progress<'p>(
        &mut self,
        faults: impl Iterator<Item = (usize, &'p FaultProgress)>,
    ) -> Result<(), RunError> {
        let (done, open): (Vec<_>, Vec<_>) = faults.partition(|(_, progress)| progress.is_done());
        let lowered = &self.lowered;
        let resume =
            |(index, progress): (usize, &FaultProgress)| progress.resume(lowered, index, self.job.faults()[index]);
        let mut live = open.into_iter().map(resume).collect::<Result<Vec<_>, _>>()?;
        live.sort_by_cached_key(|fault| (lowered.place(fault.site()), fault.index()));
        self.load(live);
        self.finished.extend(done.into_iter().map(|(index, progress)| (index, progress.status)));
        Ok(())
    }

    /// Where each of the run's faults has come to.
    pub fn progress(&self) -> impl Iterator<Item = (usize, FaultProgress)> {
        let finished = self.finished.iter().map(|&(index, status)| (index, FaultProgress::done(status)));
        finished.chain(self.live.iter().map(|fault| (fault.index(), FaultProgress::of(fault, self.job.test().len()))))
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
