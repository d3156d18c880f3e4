//! Which flip-flops are the weakest, and how long an upset takes to show.

use std::collections::BTreeMap;

use stuckat_netlist::{AnyFault, NetId, Status};
use stuckat_reasons::{Reason, Totals};

use super::Findings;

/// What the upsets of one flip-flop or latch came to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StorageRow {
    pub net: NetId,
    pub totals: Totals,
    latency_sum: u64,
}

impl StorageRow {
    pub fn mean_latency(&self) -> Option<f64> {
        (self.totals.detected > 0).then(|| self.latency_sum as f64 / self.totals.detected as f64)
    }

    /// Those that are detected, latent and masked.
    pub fn fates(&self) -> [usize; 3] {
        [self.totals.detected, self.totals.with_reason(Reason::Latent), self.totals.with_reason(Reason::Masked)]
    }
}

/// The vectors from an upset to its detection.
fn latency(fault: AnyFault, status: Status) -> Option<u32> {
    let (AnyFault::Upset { vector: strike, .. }, Status::Detected { vector }) = (fault, status) else { return None };
    Some(vector - strike)
}

/// A row for each element that has upsets, with the greatest share of failures first.
pub(crate) fn weakest_storage(findings: &Findings) -> Vec<StorageRow> {
    let mut rows: Vec<Option<StorageRow>> = Vec::new();
    for ((fault, &status), &reason) in findings.faults.iter().zip(&findings.statuses).zip(&findings.reasons) {
        let AnyFault::Upset { storage: net, .. } = fault else { break };
        rows.resize(rows.len().max(net.index() + 1), None);
        let row = rows[net.index()].get_or_insert(StorageRow { net, totals: Totals::default(), latency_sum: 0 });
        row.totals.add(status, reason, 1);
        row.latency_sum += u64::from(latency(fault, status).unwrap_or(0));
    }
    let mut rows: Vec<StorageRow> = rows.into_iter().flatten().collect();
    rows.sort_by(|a, b| {
        b.totals.coverage().total_cmp(&a.totals.coverage()).then(b.totals.detected.cmp(&a.totals.detected))
    });
    rows
}

/// How many detected upsets have each latency.
pub(crate) struct Latencies(BTreeMap<u32, usize>);

impl Latencies {
    /// Gives `None` if no upset is detected.
    pub fn of(findings: &Findings) -> Option<Self> {
        let mut counts = BTreeMap::new();
        let upsets = findings.faults.iter().zip(&findings.statuses).take(findings.faults.strikes().len());
        upsets.filter_map(|(fault, &status)| latency(fault, status)).for_each(|at| *counts.entry(at).or_default() += 1);
        (!counts.is_empty()).then_some(Self(counts))
    }

    pub fn count(&self) -> usize {
        self.0.values().sum()
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().map(|(&latency, &count)| f64::from(latency) * count as f64).sum::<f64>() / self.count() as f64
    }

    /// The least latency within which so many in a hundred show.
    pub fn percentile(&self, percent: usize) -> usize {
        let (needed, mut seen) = ((percent * self.count()).div_ceil(100), 0);
        let reaches = |(_, count): &(&u32, &usize)| {
            seen += *count;
            seen >= needed
        };
        self.0.iter().find(reaches).map_or(0, |(&latency, _)| latency as usize)
    }

    /// The least and the greatest latency of each bin, and its count. The bins are 0, 1, 2 to 3, 4 to 7, and so on.
    pub fn histogram(&self) -> Vec<(usize, usize, usize)> {
        let bins = (0..=usize::BITS - self.percentile(100).leading_zeros())
            .map(|bin| (1usize << bin >> 1, (1usize << bin) - 1));
        bins.map(|(low, high)| (low, high, self.0.range(low as u32..=high as u32).map(|it| it.1).sum())).collect()
    }
}
