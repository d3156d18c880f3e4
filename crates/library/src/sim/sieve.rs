//! Transition faults in stages.
//!
//! Each of them adds gates to the circuit, so a whole list makes it several times as large. But most are either ruled
//! out by the support screen of the circuit as it is, or detected early. So longer and longer beginnings of the test
//! sift the list, a part of it at a time, and only what is left goes through the whole test.

use stuckat_core::RunError;
use stuckat_netlist::{Goal, Rig, Sightings, Status, Test};
use stuckat_run::{Job, Model, Outcome, Run};

use super::campaign::Campaign;

/// The first stage has so many vectors, and each further one so many times more.
const FIRST_STAGE: usize = 64;
const GROWTH: usize = 4;
/// A stage is of use only if the whole test is so many times as long.
const SHORTEST_REST: usize = 4;

/// A part has about one fault for so many nets, which doubles the circuit's size, but no fewer faults than this.
const NETS_FOR_A_FAULT: usize = 5;
const SMALLEST_PART: usize = 2048;

impl Campaign<'_> {
    /// What a run of its [job](Self::job) would give.
    pub(super) fn run_in_stages(&self) -> Result<Outcome, RunError> {
        let base = self.watched(self.undelayed_job());
        let (test, count) = (base.test(), base.faults().len());
        let mut outcome = Outcome::new(vec![Status::Undetected; count]);
        outcome.sightings = vec![Sightings::NONE; if base.has_sightings() { count } else { 0 }];
        let mut left = self.rows_that_pass_screen(&base, &mut outcome)?;

        let is_useful = |len: &usize| base.settings().drop_detected && len * SHORTEST_REST <= test.len();
        for len in std::iter::successors(Some(FIRST_STAGE), |len| Some(len * GROWTH)).take_while(is_useful) {
            self.run_stage(&base, &test.first(len), &left, &mut outcome)?;
            left.retain(|&row| !has_met_goal(self.goal, outcome.statuses[row], outcome.sightings.get(row)));
        }
        self.run_stage(&base, test, &left, &mut outcome)?;
        Ok(outcome)
    }

    /// A line that is slow to rise is wrong only where one that is stuck at 0 is wrong too. So the screen of that holds.
    fn rows_that_pass_screen(&self, base: &Job<'_>, outcome: &mut Outcome) -> Result<Vec<usize>, RunError> {
        let rows = 0..base.faults().len();
        if !base.is_screened() {
            return Ok(rows.collect());
        }
        let mut run = Run::for_screen(base, self.executor())?;
        let (observable_until, mut measured) = (run.screen_all()?, run.measurements());
        (measured.engine, measured.working_threads) = (None, None);
        outcome.add_measurements(measured);
        Ok(rows.filter(|&row| observable_until[row] > 0).collect())
    }

    /// Takes those faults through the test from its start, and enters what that shows.
    fn run_stage(&self, base: &Job<'_>, test: &Test, rows: &[usize], outcome: &mut Outcome) -> Result<(), RunError> {
        let parts = rows.len().div_ceil(SMALLEST_PART.max(base.circuit().net_count() / NETS_FOR_A_FAULT)).max(1);
        for rows in (0..parts).map(|part| &rows[rows.len() * part / parts..rows.len() * (part + 1) / parts]) {
            let faults = rows.iter().map(|&row| base.faults()[row]).collect();
            let rig = Rig { circuit: base.circuit().clone(), test: test.clone(), start: base.start().to_vec(), faults };
            let rig = rig.with_delays(None);
            let model = Model::new(&rig.circuit);
            let job = self.watched(self.chosen(Job::on(&model, &rig.test, &rig.start, &rig.faults)));
            let mut found = self.checked(self.scheme().run(&job, self.executor())?, &job)?;
            rows.iter().zip(&found.statuses).for_each(|(&row, &status)| outcome.statuses[row] = status);
            rows.iter()
                .zip(&found.sightings)
                .filter(|_| job.has_sightings())
                .for_each(|(&row, &seen)| outcome.sightings[row] = seen);
            // Those are of another circuit, and a screen of the test's beginning says nothing of the whole.
            found.good_values = None;
            found.statistics.retain(|&(name, _)| name != "screened_out" || test.len() == base.test().len());
            outcome.add_measurements(found);
        }
        Ok(())
    }
}

/// Whether no later vector can change what is known of a fault.
fn has_met_goal(goal: Goal, status: Status, sightings: Option<&Sightings>) -> bool {
    let is_complete =
        |seen: &Sightings| seen.detections >= goal.detections && (seen.alarm.is_some() || !goal.has_alarms());
    status.is_detected() && sightings.is_none_or(is_complete)
}
