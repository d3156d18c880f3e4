//! A grade as the rows of a status file: with the earlier tests, and with why each fault escaped.

use stuckat_core::GoodValues;
use stuckat_formats::Printable;
use stuckat_netlist::{Fault, FaultModel, NetId, Rig, Sightings, Status};
use stuckat_reasons::{Reason, Reasons};
use stuckat_report::{Findings, TestRecord};
use stuckat_run::edges_seen;

use super::campaign::Campaign;
use super::grade::Grade;

impl Campaign<'_> {
    /// The good circuit's `values` must be given if a stuck-at fault is undetected.
    pub(super) fn findings(&self, grade: &Grade, values: Option<&GoodValues>) -> Findings {
        let name = Printable(self.choices.test_name.unwrap_or("this test")).to_string();
        let mut findings = Findings {
            faults: self.own.clone(),
            statuses: self.spread(grade.statuses(), Status::Undetected),
            reasons: vec![None; self.own.len()],
            sightings: self.spread(&grade.outcome.sightings, Sightings::NONE),
            tests: vec![TestRecord { name, vectors: self.choices.test.len(), is_earlier_run: false }],
            detections: self.choices.watch.detections,
            has_alarms: self.goal.has_alarms(),
            // A shard is no random part of its sample.
            sample: self.sample.filter(|_| self.rows.is_none()),
            ..Findings::default()
        };
        let was_excited = self.choices.earlier.map(|earlier| earlier.add_to(&mut findings)).unwrap_or_default();
        let escaped = || (0..self.own.len()).filter(|&row| findings.statuses[row] == Status::Undetected);
        if self.own.model() == FaultModel::Upset {
            for row in escaped() {
                findings.reasons[row] =
                    Some(if findings.sightings[row].is_latent { Reason::Latent } else { Reason::Masked });
            }
            findings.is_out_of_sight = if findings.has_alarms { self.upsets_out_of_sight() } else { Vec::new() };
            return findings;
        }
        let rows: Vec<usize> = escaped().collect();
        for (&row, reason) in rows.iter().zip(self.reasons(&rows, values)) {
            let was_excited = reason == Reason::NeverExcited && was_excited.get(row) == Some(&true);
            findings.reasons[row] = Some(if was_excited { Reason::NeverObserved } else { reason });
        }
        findings
    }

    /// A list for its own faults, given one for those that were simulated. An empty list stays empty.
    fn spread<T: Copy>(&self, of_simulated: &[T], otherwise: T) -> Vec<T> {
        let Some(rows) = &self.simulated_rows else { return of_simulated.to_vec() };
        let mut all = vec![otherwise; self.own.len()];
        rows.iter().zip(of_simulated).for_each(|(&row, &item)| all[row] = item);
        all
    }

    /// Why those of its stuck-at or transition faults escaped. Without `values`, only the proofs are right.
    pub(crate) fn reasons(&self, rows: &[usize], values: Option<&GoodValues>) -> Vec<Reason> {
        if rows.is_empty() {
            return Vec::new();
        }
        // Past the tested circuit's nets, the job's circuit and this one have different ones.
        let shared_nets = self.dut().tested_circuit().net_count();
        let held = |net: NetId| match values {
            Some(values) if net.index() < shared_nets => [false, true].map(|value| values.has_held(net, value)),
            _ => [false; 2],
        };
        let Rig { circuit, start, faults, .. } = self.proof_rig(rows);
        let reasons = Reasons::new(&circuit, &start, held);
        let mut reasons: Vec<Reason> = faults.into_iter().map(|fault| reasons.of(fault)).collect();
        if self.own.model() == FaultModel::Transition && values.is_some() {
            let carriers = || rows.iter().map(|&row| self.own.carriers()[row]);
            let nets: Vec<NetId> = carriers().map(|fault| self.dut().circuit().net_of(fault.line)).collect();
            let edges = edges_seen(&self.good_job(), &nets, self.choices.launch());
            for ((reason, fault), edges) in
                reasons.iter_mut().zip(carriers()).zip(edges).filter(|it| !it.0.0.is_untestable())
            {
                *reason = if edges[usize::from(fault.stuck_at)] { Reason::NeverObserved } else { Reason::NeverExcited };
            }
        }
        reasons
    }

    /// For each upset, whether its element has no way to an observed output at either value.
    fn upsets_out_of_sight(&self) -> Vec<bool> {
        let Rig { circuit, start, .. } = self.proof_rig(&[]);
        let reasons = Reasons::new(&circuit, &start, |_| [false; 2]);
        let has_no_path =
            |line| [false, true].iter().all(|&stuck_at| reasons.of(Fault { line, stuck_at }) == Reason::NoPath);
        let runs = self.own.carriers().chunk_by(|a, b| a == b);
        runs.flat_map(|run| std::iter::repeat_n(has_no_path(run[0].line), run.len())).collect()
    }
}
