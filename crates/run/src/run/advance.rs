//! The loop over a test.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use stuckat_core::{Progress, RunError};
use stuckat_kernel::engines::SimulatorOptions;
use stuckat_kernel::faults::LiveFault;

use super::state::Run;
use super::upsets::forget_ports;
use super::waves::advance_in_waves;
use crate::outcome::Outcome;
use crate::window::Window;

impl<'a> Run<'a> {
    /// Makes [`advance`](Self::advance) stop soon once `wants_stop` holds, as it does once the job's
    /// [`Progress`] is cancelled. Every thread asks it, many times a second.
    pub fn stop_when(&mut self, wants_stop: impl Fn() -> bool + Sync + 'a) {
        self.wants_stop = Some(Box::new(wants_stop));
    }

    /// The number of vectors that every fault has behind it.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Takes the faults through so many more vectors, or to the end of the test.
    ///
    /// If it is stopped, it gives [`RunError::Cancelled`] and loses nothing. Some faults may then be ahead of others.
    pub fn advance(&mut self, vectors: usize) -> Result<(), RunError> {
        self.check_sound()?;
        let end = self.position.saturating_add(vectors).min(self.job.test().len());
        while self.position < end && self.has_faults_left() {
            match self.upsets.next_strike(&self.job) {
                Some(vector) if self.live.is_empty() && vector > self.position => self.position = vector.min(end),
                _ => self.advance_within_window(end)?,
            }
        }
        self.position = self.position.max(end);
        Ok(())
    }

    fn advance_within_window(&mut self, end: usize) -> Result<(), RunError> {
        // Faults that are ahead wait, and join in when the others have caught up with them.
        let from = self.position;
        let trace = &*self.good.window_for_faults(from, self.executor)?;
        let ahead: Vec<_> = self.live.extract_if(.., |fault| fault.next_vector() > from).collect();
        let end =
            end.min((from + 1).next_multiple_of(if self.memory_steps.is_some() { 1 } else { self.good.window_len() }));
        let end =
            ahead.iter().map(LiveFault::next_vector).fold(end, usize::min).min(self.upsets.end_of_block(&self.job));
        self.live.extend(self.upsets.due_in_waves(&self.job, &self.lowered, from..end));
        if self.memory_steps.is_some() && self.job.has_upsets() {
            // The run takes the memories through this one vector, for the faults that it has before that.
            self.live.extend(self.upsets.due_now(&self.job, &self.lowered, trace, from));
        }
        let in_program = self.live.partition_point(|fault| !fault.site().is_in_waves());
        let (faults, wave_faults) = self.live.split_at_mut(in_program);

        let (began, progress, asked_by_caller) = (Instant::now(), self.job.progress(), self.wants_stop.as_deref());
        let (settings, threads) = (self.job.settings(), self.executor.threads());
        let window = Window {
            job: &self.job,
            lowered: &self.lowered,
            trace,
            groundwork: &self.good.groundwork,
            has_private_tables: self.plan.has_private_tables,
            vectors: from..end,
            has_unknown_screen: settings.screen && settings.drop_detected && !self.is_open_ended,
            executor: self.executor,
            simulators: &self.simulators,
            options: SimulatorOptions {
                settings,
                records_syndromes: self.plan.records_syndromes,
                has_alarms: self.job.goal().has_alarms(),
                goes_by_vector: self.plan.goes_by_vector,
                threads,
            },
            wants_stop: &|| progress.is_some_and(Progress::is_cancelled) || asked_by_caller.is_some_and(|ask| ask()),
            has_stopped: AtomicBool::new(false),
        };
        if !faults.is_empty() {
            let mut steps = self.memory_steps.as_mut();
            if let Some(steps) = &mut steps {
                steps.read(window.program(), trace, from, &mut faults.iter_mut().collect::<Vec<_>>());
            }
            self.failure = self.plan.policy.advance(&window, faults).err();
            if let Some(steps) = &mut steps {
                let mut through: Vec<_> = faults.iter_mut().filter(|fault| fault.next_vector() == end).collect();
                steps.write(window.program(), trace, from, &mut through);
            }
        }
        if !wave_faults.is_empty() && self.failure.is_none() {
            self.failure = advance_in_waves(&window, &self.wave_simulators, wave_faults).err();
        }
        match self.upsets.launch(&window) {
            Ok(launched) => self.live.extend(launched),
            Err(error) => self.failure = Some(error),
        }
        let has_stopped = window.has_stopped.into_inner();
        if self.job.has_upsets() && end == self.job.test().len() {
            forget_ports(&self.job, &self.lowered, &mut self.live);
        }
        self.retire_finished(end);
        self.add_live(ahead);
        self.position = self.live.iter().map(LiveFault::next_vector).min().unwrap_or(end);
        self.fault_time += began.elapsed();
        if self.position < end && !has_stopped {
            let cause = format!("the scheme left a fault at vector {}, in a window up to {end}", self.position + 1);
            self.failure.get_or_insert(RunError::InvalidJob(cause));
        }
        self.check_sound()?;
        if self.position < end { Err(RunError::Cancelled) } else { Ok(()) }
    }

    fn retire_finished(&mut self, window_end: usize) {
        if self.plan.records_syndromes {
            let syndromes = self.live.iter_mut().map(|fault| (fault.index(), fault.take_syndrome()));
            self.syndromes.extend(syndromes.filter(|(_, syndrome)| !syndrome.is_empty()));
        }
        let (settings, before) = (self.job.settings(), self.live.len());
        let finished = self.live.extract_if(.., |fault| fault.is_finished(settings));
        let has_sightings = self.job.has_sightings();
        for fault in finished {
            self.finished.push((fault.index(), fault.status()));
            self.finished_sightings.extend(has_sightings.then(|| fault.sightings()));
        }
        if self.job.has_upsets() && self.lowered.is_plain() {
            self.upsets.merge_classes(&mut self.live);
        }
        let spared = (before - self.live.len()) * (self.job.test().len() - window_end);
        self.job.progress().inspect(|progress| progress.advance(spared as u64));
    }

    fn add_live(&mut self, faults: Vec<LiveFault>) {
        if !faults.is_empty() {
            self.live.extend(faults);
            self.live.sort_by_key(|fault| self.lowered.place(fault.site()));
        }
    }

    /// Takes the faults to the end of the test, and gives the answer.
    pub fn finish(mut self) -> Result<Outcome, RunError> {
        self.outcome()
    }

    /// The same, but the run stays: it can go on after a stop, and be looked at after its end.
    pub fn outcome(&mut self) -> Result<Outcome, RunError> {
        self.advance(usize::MAX)?;
        self.end_groundwork()?;
        Ok(Outcome { statuses: self.statuses(), sightings: self.sightings(), ..self.measurements() })
    }
}
