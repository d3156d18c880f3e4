//! Whole campaigns from the library, against the plain reference.

use stuckat::cluster::{Coordinator, JobData, Shares, Worker};
use stuckat::{
    AnyFault, Circuit, Dut, FaultModel, Grade, Line, Logic, ReadOptions, Reason, Simulation, Status, Test, Vectors,
};
use stuckat_netlist::{Goal, Observers, Probe, SplitMix64};
use stuckat_testkit::{CampaignCase, Case, reference};

use crate::common::project_file;

fn name(circuit: &Circuit, probe: Probe) -> &str {
    circuit.net_name(match probe {
        Probe::Output(column) => circuit.outputs()[column as usize],
        Probe::Net(net) => net,
    })
}

fn every_output(circuit: &Circuit) -> Observers {
    Observers { observed: (0..circuit.outputs().len() as u32).map(Probe::Output).collect(), ..Observers::default() }
}

/// Takes the campaign through workers that have only its job's data, as the ranks of a cluster do.
fn on_workers(simulation: &Simulation<'_>) -> Grade {
    let (campaign, executor) = (simulation.campaign().unwrap(), stuckat::executor_named("std", 1).unwrap());
    let received = JobData::new(&campaign.job()).build().unwrap();
    let mut workers = [(); 2].map(|()| Worker::new(received.job().unwrap(), campaign.scheme(), &*executor).unwrap());
    let mut coordinator = Coordinator::new(&campaign, None, &[1, 1], Shares::Static).unwrap();
    while coordinator.snapshot().left() > 0 {
        for (number, task) in coordinator.next_tasks() {
            coordinator.receive(number, workers[number].run(task).unwrap());
        }
    }
    coordinator.finish(workers[0].measurements()).unwrap()
}

#[test]
fn named_observers_give_the_references_answers_and_no_proof_is_contradicted() {
    let (mut compared, mut untestable) = (0, 0);
    for seed in 540..600 {
        let CampaignCase { case, faults, observers, goal, .. } = CampaignCase::random(seed);
        let (circuit, faults) = (&case.circuit, faults.iter().collect::<Vec<_>>());
        let names = |probes: &[Probe]| probes.iter().map(|&probe| name(circuit, probe)).collect::<Vec<_>>();
        let observed = names(&observers.observed);
        let alarms: Vec<_> = names(&observers.alarms).into_iter().filter(|alarm| !observed.contains(alarm)).collect();
        // A name stands for all the columns that have it, and for the net itself only if none does.
        let probes = |names: &[&str]| {
            let of_name = |wanted: &&str| {
                let mut columns = every_output(circuit).observed;
                columns.retain(|&column| name(circuit, column) == *wanted);
                if columns.is_empty() { vec![Probe::Net(circuit.find_net(wanted).unwrap())] } else { columns }
            };
            names.iter().flat_map(of_name).collect()
        };
        let from = seed as usize % 4 % case.test.len();
        let vectors = Some((0..case.test.len()).map(|vector| vector >= from).collect::<Vec<_>>().into());
        let observers = Observers { observed: probes(&observed), alarms: probes(&alarms), vectors };
        let state: Vec<_> = case.start.iter().copied().enumerate().collect();
        let simulation = Simulation::new(circuit, &case.test).state(&state).any_faults(&faults).threads(1);
        let simulation = simulation.observe(observed).observe_from(from).detections(goal.detections);
        let simulation = simulation.alarm_within((!alarms.is_empty()).then_some(goal.alarm_within)).alarms(alarms);
        let grade = if seed % 5 == 0 { on_workers(&simulation) } else { simulation.run().unwrap() };

        let answer = reference::answers((circuit, &case.test, &case.start), &observers, goal);
        for ((fault, &status), sightings) in grade.any_faults().zip(grade.statuses()).zip(grade.sightings()) {
            assert_eq!(Some((status, sightings)), answer(fault), "seed {seed}: {}", circuit.any_fault_name(fault));
            compared += 1;
        }
        // No fault that a short test's reasons call untestable may be detected by the whole test.
        let short = case.test.first(1);
        if faults.first().is_some_and(|fault| fault.model() != FaultModel::Upset) {
            let names = observers.observed.iter().map(|&probe| name(circuit, probe));
            let early = Simulation::new(circuit, &short).state(&state).any_faults(&faults).observe(names).threads(1);
            for (reason, status) in early.explain(&early.run().unwrap()).unwrap().reasons().iter().zip(grade.statuses())
            {
                assert!(!reason.is_some_and(Reason::is_untestable) || !status.is_detected(), "seed {seed}");
                untestable += usize::from(reason.is_some_and(Reason::is_untestable));
            }
        }
    }
    assert!(compared > 500 && untestable > 30, "{compared} faults, {untestable} untestable");
}

#[test]
fn under_full_scan_a_transition_is_launched_on_capture() {
    let mut detected = 0;
    for seed in 0..40 {
        let circuit = Case::random(seed).circuit;
        let dut = Dut::from(circuit.clone()).with_full_scan();
        let (test, inputs) = (dut.random_test(4, seed), circuit.inputs().len());
        let grade =
            Simulation::on(&dut, &test).fault_model(FaultModel::Transition).uncollapsed().threads(1).run().unwrap();

        // Two cycles from that state, seen at the outputs of the second and in what it captures.
        let detects = |fault: AnyFault, vector: usize| {
            let (row, mut cycles) = (test.vectors().row(vector).collect::<Vec<_>>(), Vectors::new(inputs));
            (0..2).for_each(|_| cycles.push(&row[..inputs]));
            let seen = |fault| {
                reference::last_response_and_state(&circuit, &Test::from(cycles.clone()), &row[inputs..], fault)
            };
            seen(None).into_iter().zip(seen(Some(fault))).any(|(good, faulty)| good ^ faulty == Logic::One)
        };
        for (fault, status) in grade.any_faults().zip(grade.statuses()).step_by(5) {
            let found = if let Status::Detected { vector } = *status { Some(vector as usize) } else { None };
            assert_eq!(
                found,
                (0..4).find(|&vector| detects(fault, vector)),
                "seed {seed}: {}",
                circuit.any_fault_name(fault)
            );
            detected += usize::from(found.is_some());
        }
    }
    assert!(detected > 20, "{detected}");
}

#[test]
fn a_collapsed_list_has_a_fault_for_every_answer() {
    for (seed, &model) in (0..40).zip(FaultModel::ALL[..2].iter().cycle()) {
        let Case { circuit, test, start, .. } = Case::random(seed);
        let inner = circuit.nets().filter(|net| net.index() % 5 == 4).map(Probe::Net);
        let observers = Observers {
            observed: every_output(&circuit).observed.into_iter().chain(inner).collect(),
            ..Observers::default()
        };
        let state: Vec<_> = start.iter().copied().enumerate().collect();
        let names = observers.observed.iter().map(|&probe| name(&circuit, probe));
        let simulation = Simulation::new(&circuit, &test).state(&state).fault_model(model).observe(names);
        let simulation = simulation.detections(u32::MAX).threads(1);
        let [some, all] = [simulation.clone(), simulation.uncollapsed()].map(|simulation| {
            let grade = simulation.run().unwrap();
            grade.statuses().iter().copied().zip(grade.sightings()).collect::<Vec<_>>()
        });
        assert!(all.iter().all(|answer| some.contains(answer)) && some.len() <= all.len(), "seed {seed}");
    }
}

#[test]
fn a_samples_interval_holds_the_true_coverage_about_nineteen_times_in_twenty() {
    let dut = Dut::read(project_file("data/circuits/cpu.bench"), &ReadOptions::default()).unwrap();
    let test = dut.random_test(20, 1);
    let whole = Simulation::on(&dut, &test).init(Logic::Zero).threads(1);
    let coverage = whole.run().unwrap().counts().coverage();
    for size in [100, 1200] {
        let holds = |&seed: &u64| {
            let campaign = whole.clone().sample(size, seed).campaign().unwrap();
            let [low, high] = campaign.report(&campaign.run().unwrap()).unwrap().coverage_interval().unwrap();
            (low..=high).contains(&coverage)
        };
        let held = (1..=200).filter(holds).count();
        println!("samples of {size}: {held} of 200 intervals hold {coverage}");
        assert!((181..=198).contains(&held), "{held} of 200 for samples of {size}");
    }
}

#[test]
fn a_fault_of_each_model_is_found_by_its_name() {
    let Case { circuit, test, .. } = Case::large(1);
    for &model in FaultModel::ALL {
        let grade = Simulation::new(&circuit, &test.first(2)).fault_model(model).uncollapsed().run().unwrap();
        assert!(
            grade
                .any_faults()
                .all(|fault| circuit.find_any_fault(&circuit.any_fault_name(fault).to_string()) == Ok(fault))
        );
        assert!(grade.faults().iter().any(|fault| matches!(fault.line, Line::Net(_))));
    }
}

#[test]
fn transition_faults_in_stages_have_the_references_answers() {
    let (mut late, mut ruled_out) = (0, 0);
    for seed in 0..40 {
        let random = &mut SplitMix64::new(seed);
        let case =
            crate::long_tests::slow(if seed % 2 == 0 { Case::random(seed) } else { Case::clocked(seed) }, 280, random);
        let (circuit, is_data) = (&case.circuit, case.circuit.data_lines());
        let goal = Goal { detections: 1 + seed as u32 % 3, ..Goal::STATUS };
        let observers = every_output(circuit);
        let answer = reference::answers((circuit, &case.test, &case.start), &observers, goal);
        let lines = case.faults.iter().filter(|fault| is_data(fault.line)).step_by(1 + case.faults.len() / 30);
        let faults = lines.map(|fault| AnyFault::Transition { line: fault.line, falls: fault.stuck_at });
        let (faults, right): (Vec<_>, Vec<_>) = faults.filter_map(|fault| Some((fault, answer(fault)?))).unzip();

        let state: Vec<_> = case.start.iter().copied().enumerate().collect();
        let simulation = Simulation::new(circuit, &case.test).state(&state).any_faults(&faults).threads(1);
        let grade = simulation.detections(goal.detections).run().unwrap();
        assert!(grade.statuses().iter().copied().zip(grade.sightings()).eq(right), "seed {seed}");
        late += grade.statuses().iter().filter(|status| matches!(status, Status::Detected { vector: 64.. })).count();
        ruled_out += grade.outcome().statistic("screened_out").unwrap_or(0);
    }
    assert!(late > 20 && ruled_out > 50, "{late} late detections, {ruled_out} faults ruled out");
}
