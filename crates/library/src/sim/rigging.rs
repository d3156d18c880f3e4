//! A campaign's question as stuck-at faults at the outputs of some circuit: for the simulation, and for proofs.

use std::sync::Arc;

use stuckat_netlist::{Circuit, Fault, FaultModel, FaultTable, Line, Observers, Probe, Rig, Test, Vectors};

use super::campaign::Campaign;
use super::choices::Choices;

impl Choices<'_> {
    /// Under full scan, a test of transitions has two cycles. This is then the first net of the earlier one.
    pub(crate) fn launch(&self) -> Option<usize> {
        let scan = self.dut.full_scan().filter(|_| self.model() == FaultModel::Transition);
        scan.map(|scan| scan.circuit().net_count())
    }

    /// A form of the tested circuit with its launch cycle, if it needs one.
    pub(super) fn launched(&self, tested: &Circuit) -> Option<Circuit> {
        let circuit = self.dut.circuit();
        self.launch().map(|_| tested.with_launch_cycle(circuit.flip_flops().len(), circuit.outputs().len()))
    }

    /// Adds the observers and, for transition faults, the delays.
    pub(crate) fn rig(&self, mut rig: Rig, observers: Option<&Observers>) -> Rig {
        if let Some(observers) = observers {
            rig = rig.observed_by(observers);
        }
        if self.model() == FaultModel::Transition { rig.with_delays(self.launch()) } else { rig }
    }

    /// Where faults of the circuit as it was read sit in the tested one.
    pub(crate) fn tested(&self, fault: Fault) -> Fault {
        self.dut.full_scan().map_or(fault, |scan| scan.fault(fault))
    }

    pub(super) fn tested_faults(&self, faults: &FaultTable) -> Arc<Vec<Fault>> {
        let moved = || Arc::new(faults.carriers().iter().map(|&fault| self.tested(fault)).collect());
        if self.dut.full_scan().is_some() { moved() } else { Arc::clone(faults.carriers()) }
    }
}

impl Campaign<'_> {
    /// The job about which those of its faults are proved untestable. It has no test.
    ///
    /// Only the observed outputs count, and they at every vector. So does all that a black box reads, and under full
    /// scan the clock pins. An upset stands as a stuck-at fault on its element, which says no more than where it is.
    pub(crate) fn proof_rig(&self, rows: &[usize]) -> Rig {
        let circuit = self.dut().circuit_for_proofs();
        let circuit = self.choices.launched(&circuit).unwrap_or(circuit);
        let hidden_outputs = self.dut().tested_circuit().outputs().len() as u32..circuit.outputs().len() as u32;
        let observers = self.observers.as_ref().map(|observers| Observers {
            observed: observers.observed.iter().copied().chain(hidden_outputs.map(Probe::Output)).collect(),
            ..Observers::default()
        });
        let faults = rows.iter().map(|&row| self.choices.tested(self.own.carriers()[row])).collect();
        let test = Test::from(Vectors::new(circuit.inputs().len()));
        self.choices.rig(Rig { circuit, test, start: self.start.clone(), faults }, observers.as_ref())
    }

    /// All else that its answers depend on, for shards and checkpoints.
    pub(super) fn further_facts(&self) -> Vec<String> {
        let (circuit, mut facts) = (self.dut().circuit(), Vec::new());
        if self.choices.model() != FaultModel::StuckAt {
            facts.push(self.choices.model().name().to_owned());
        }
        facts.extend(self.choices.watch.detections.map(|count| format!("{count} detections")));
        if let Some(Observers { observed, alarms, vectors }) = &self.observers {
            let name = |probe: &Probe| match *probe {
                Probe::Output(column) => format!("column {column}"),
                Probe::Net(net) => circuit.line_name(Line::Net(net)).to_string(),
            };
            facts.extend(observed.iter().map(name).chain([format!("alarms within {}", self.goal.alarm_within)]));
            facts.extend(alarms.iter().map(name));
            facts.extend(
                vectors.as_ref().map(|vectors| vectors.iter().map(|&is_on| if is_on { '1' } else { '0' }).collect()),
            );
        }
        facts.extend(self.choices.earlier.iter().flat_map(|earlier| earlier.sources.iter().cloned()));
        facts
    }
}
