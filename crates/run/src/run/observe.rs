//! What can be seen of a run between its steps.

use stuckat_core::RunError;
use stuckat_kernel::faults::{LiveFault, Mismatch};
use stuckat_netlist::{Logic, NetId, Sightings, Status};

use super::state::Run;
use crate::outcome::Outcome;
use crate::snapshot::{FaultProgress, Snapshot, final_sightings};

impl Run<'_> {
    /// Each fault's status so far, in the job's order.
    pub fn statuses(&self) -> Vec<Status> {
        let mut statuses = vec![Status::Undetected; self.job.faults().len()];
        self.finished.iter().for_each(|&(index, status)| statuses[index] = status);
        self.live.iter().for_each(|fault| statuses[fault.index()] = fault.status());
        self.upsets.share(&mut statuses);
        statuses
    }

    /// What the outcome has as its sightings, once the run is at the end of the test.
    pub(super) fn sightings(&self) -> Vec<Sightings> {
        if !self.job.has_sightings() {
            return Vec::new();
        }
        let mut all = vec![Sightings::NONE; self.job.faults().len()];
        self.finished.iter().zip(&self.finished_sightings).for_each(|(&(index, _), &seen)| all[index] = seen);
        self.live.iter().for_each(|fault| all[fault.index()] = final_sightings(fault));
        self.upsets.share(&mut all);
        all
    }

    /// The faults that are still simulated.
    pub fn live_faults(&self) -> &[LiveFault] {
        &self.live
    }

    /// A net's value in the good circuit, at any vector. It is quick near the run's position.
    ///
    /// # Panics
    /// If the test has no such vector, or the circuit no such net.
    pub fn good_value(&mut self, net: NetId, vector: usize) -> Logic {
        assert!(vector < self.job.test().len(), "no such vector");
        self.lowered.value(self.good.window_at(vector), net, vector)
    }

    /// The good circuit's outputs at any vector. One that the test does not observe there is X.
    ///
    /// # Panics
    /// If the test has no such vector.
    pub fn good_response(&mut self, vector: usize) -> Vec<Logic> {
        assert!(vector < self.job.test().len(), "no such vector");
        self.good.window_at(vector).response(self.lowered.program(), vector)
    }

    /// The mismatches since the last call, if the plan [records them](crate::Plan::recording_syndromes). They come
    /// in no particular order, in lists that each go with a fault's place in the job.
    pub fn take_syndromes(&mut self) -> Vec<(usize, Vec<Mismatch>)> {
        std::mem::take(&mut self.syndromes)
    }

    /// Where each fault has come to. It fails only if the run has failed.
    pub fn snapshot(&self) -> Result<Snapshot, RunError> {
        self.check_sound()?;
        let mut faults = vec![FaultProgress::done(Status::Undetected); self.job.faults().len()];
        self.progress().for_each(|(index, progress)| faults[index] = progress);
        Ok(Snapshot::of(faults, self.job.test().len()).taken_of(&self.job))
    }

    /// The times and statistics so far, in an outcome with no statuses.
    pub fn measurements(&self) -> Outcome {
        let mut outcome = Outcome::default().with_statistic("screened_out", self.screened_out as u64);
        outcome.phases = vec![("good", self.good.time), ("screen", self.screen_time), ("faults", self.fault_time)];
        outcome.statistics.extend(self.plan.policy.statistics());
        outcome.chosen_scheme = self.plan.chosen_scheme.map(str::to_owned);
        outcome.engine = Some(self.job.engine().engine_name());
        outcome.good_values = self.good.groundwork.values().map(|values| self.lowered.values(values));
        self.simulators.report(&mut outcome);
        if self.job.has_upsets() {
            outcome.statistics.push(("merged_upsets", self.upsets.followers.len() as u64));
        }
        if self.wave_faults > 0 {
            outcome.statistics.push(("wave_faults", self.wave_faults as u64));
            outcome.working_threads = outcome.working_threads.max(Some(self.wave_simulators.working_threads()));
        }
        outcome
    }
}
