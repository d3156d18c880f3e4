//! Seeded jobs with each fault model and each kind of observer, and their right answers.

use std::sync::Arc;

use stuckat_netlist::{
    AnyFault, FaultModel, FaultTable, Goal, NetId, Observers, Probe, Rig, Sightings, SplitMix64, Status,
};
use stuckat_run::{Job, Outcome};

use crate::{Case, reference};

/// The reference takes the faults one by one, so a case has no more than about this many.
const MOST_FAULTS: usize = 60;

/// A question about more than the statuses of stuck-at faults.
#[derive(Clone, Debug)]
pub struct CampaignCase {
    /// The circuit, the test and the start state, as a user gives them.
    pub case: Case,
    /// The faults whose answers the meaning decides.
    pub faults: FaultTable,
    /// Where they are looked for.
    pub observers: Observers,
    /// What is asked about each.
    pub goal: Goal,
    /// The reference's answer for each.
    pub answers: Vec<(Status, Sightings)>,
    rig: Rig,
}

impl CampaignCase {
    /// A small case. The seeds take the models in turn, and one in two has a clocked circuit.
    pub fn random(seed: u64) -> Self {
        let case = if seed.is_multiple_of(2) { Case::random(seed) } else { Case::clocked(seed) };
        Self::on(case, FaultModel::ALL[seed as usize % 3], MOST_FAULTS, &mut SplitMix64::new(!seed))
    }

    /// A case on that circuit and test, with about so many faults.
    pub fn on(case: Case, model: FaultModel, count: usize, random: &mut SplitMix64) -> Self {
        let observers = random_observers(&case, random);
        let goal = Goal {
            detections: [1, 1, 2, 5, u32::MAX][random.below(5)],
            first_alarm: if observers.alarms.is_empty() { u32::MAX } else { observers.observed.len() as u32 },
            alarm_within: if observers.alarms.is_empty() { u32::MAX } else { [0, 1, 6, u32::MAX][random.below(4)] },
        };
        let mut faults = all_faults(&case, model);
        let share = count as f64 / faults.len().max(1) as f64;
        faults.retain(|_| random.chance(share));
        let answer = reference::answers((&case.circuit, &case.test, &case.start), &observers, goal);
        let (faults, answers): (Vec<_>, _) = faults.into_iter().filter_map(|it| Some((it, answer(it)?))).unzip();
        drop(answer);

        let (faults, Case { circuit, test, start, .. }) = (FaultTable::new(model, faults), case.clone());
        let rig = Rig { circuit, test, start, faults: faults.carriers().to_vec() }.observed_by(&observers);
        let rig = if model == FaultModel::Transition { rig.with_delays(None) } else { rig };
        Self { case, faults, observers, goal, answers, rig }
    }

    /// The job that stands for it.
    pub fn job(&self) -> Job<'_> {
        let Rig { circuit, test, start, faults } = &self.rig;
        let job = Job::new(circuit, test, start, faults).and_then(|job| job.with_strikes(self.faults.strikes()));
        job.expect("a case's parts fit each other").with_goal(self.goal)
    }

    /// Panics with the first fault whose answer is wrong.
    pub fn assert_answered_by(&self, outcome: &Outcome, context: &str) {
        assert_eq!(outcome.statuses.len(), self.answers.len(), "{context}: the number of statuses");
        for (row, (&status, right)) in outcome.statuses.iter().zip(&self.answers).enumerate() {
            let sightings = outcome.sightings.get(row).copied().unwrap_or_default().with_status(status);
            let name = self.case.circuit.any_fault_name(self.faults.get(row));
            assert_eq!(&(status, sightings), right, "{context}: fault {name}, {:?}", self.goal);
        }
    }
}

fn all_faults(case: &Case, model: FaultModel) -> Vec<AnyFault> {
    let (faults, is_data) = (case.faults.iter().copied(), case.circuit.data_lines());
    match model {
        FaultModel::StuckAt => faults.map(AnyFault::from).collect(),
        FaultModel::Transition => faults
            .filter(|fault| is_data(fault.line))
            .map(|fault| AnyFault::Transition { line: fault.line, falls: fault.stuck_at })
            .collect(),
        _ => {
            let upsets = |&storage| (0..case.test.len() as u32).map(move |vector| AnyFault::Upset { storage, vector });
            case.circuit.design_storage().iter().flat_map(upsets).collect()
        }
    }
}

fn random_observers(case: &Case, random: &mut SplitMix64) -> Observers {
    let circuit = &case.circuit;
    let outputs = (0..circuit.outputs().len() as u32).map(Probe::Output);
    let has_faults = |net: &NetId| circuit.has_faults(stuckat_netlist::Line::Net(*net));
    let nets: Vec<NetId> = circuit.nets().filter(has_faults).collect();
    let inner: Vec<Probe> = (0..random.below(4)).map(|_| Probe::Net(nets[random.below(nets.len())])).collect();
    let (alarms, unobserved) = ([0.0, 0.4][random.below(2)], [0.0, 0.3][random.below(2)]);
    let mut observers = Observers::default();
    for probe in outputs.chain(inner) {
        if !observers.observed.is_empty() && random.chance(alarms) {
            observers.alarms.push(probe);
        } else if observers.observed.is_empty() || !random.chance(unobserved) {
            observers.observed.push(probe);
        }
    }
    let vectors = (0..case.test.len()).map(|_| random.chance(0.5)).collect();
    Observers { vectors: random.chance(0.3).then(|| Arc::new(vectors)), ..observers }
}
