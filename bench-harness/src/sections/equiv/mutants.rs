//! Circuits with one gate of another type.

use anyhow::{Context as _, Result, bail};
use stuckat_netlist::{Circuit, Driver, SplitMix64};

use super::checkers::Verdict;
use crate::source_tree::project_data;
use crate::workload::Workload;

pub(super) struct Mutant {
    pub(super) gate: String,
    was: String,
    becomes: String,
    pub(super) listed: Option<Verdict>,
}

impl Mutant {
    /// Changes the gate in a [`bench_text`](crate::workload::bench_text).
    pub(super) fn apply(&self, text: &str) -> Result<String> {
        let Self { gate, was, becomes, .. } = self;
        let (before, after) =
            text.split_once(&format!("\n{gate} = {was}(")).with_context(|| format!("no {was} `{gate}`"))?;
        Ok(format!("{before}\n{gate} = {becomes}({after}"))
    }
}

/// A circuit's rows in a list in `data/`, whose columns are circuit, gate, was, becomes and verdict.
pub(super) fn listed(list: &str, workload: &Workload) -> Result<Vec<Mutant>> {
    let mut mutants = Vec::new();
    for (index, line) in project_data(list)?.lines().enumerate().skip(1) {
        let [circuit, gate, was, becomes, verdict] = line.split('\t').collect::<Vec<_>>()[..] else {
            bail!("{list}:{}: expected five columns", index + 1);
        };
        let verdict = serde_json::from_value(verdict.into()).with_context(|| format!("{list}:{}", index + 1))?;
        let [gate, was, becomes] = [gate, was, becomes].map(str::to_owned);
        mutants.extend((circuit == workload.name).then_some(Mutant { gate, was, becomes, listed: Some(verdict) }));
    }
    Ok(mutants)
}

fn drawn(circuit: &Circuit, count: usize, seed: u64) -> Vec<Mutant> {
    use Driver::{And, Buf, Nand, Nor, Not, Or, Xnor, Xor};
    const KINDS: [&[Driver]; 3] = [&[Buf, Not], &[And, Nand, Or, Nor], &[Xor, Xnor]];
    let kind_of = |net| Some((net, KINDS.into_iter().find(|kind| kind.contains(&circuit.driver(net)))?));
    let (mut gates, mut random) = (circuit.nets().filter_map(kind_of).collect::<Vec<_>>(), SplitMix64::new(seed));
    let draw = |_| {
        let (net, kind) = gates.swap_remove(random.below(gates.len()));
        let was = circuit.driver(net);
        let others: Vec<_> = kind.iter().filter(|&&other| other != was).collect();
        let [was, becomes] = [was, *others[random.below(others.len())]].map(|driver| driver.name().to_owned());
        Mutant { gate: circuit.net_name(net).to_owned(), was, becomes, listed: None }
    };
    (0..count.min(circuit.nets().filter_map(kind_of).count())).map(draw).collect()
}

/// Up to `count` mutants from `mutants.tsv`, or seeded ones if that has none of this circuit.
pub(super) fn listed_or_drawn(workload: &Workload, count: usize, seed: u64) -> Result<Vec<Mutant>> {
    let mut mutants = listed("mutants.tsv", workload)?;
    mutants.truncate(count);
    Ok(if mutants.is_empty() { drawn(workload.circuit(), count, seed) } else { mutants })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workload::bench_text;

    #[test]
    fn a_mutant_differs_in_the_line_of_its_gate_alone() {
        let circuit = stuckat_generate::generate(200, 1);
        let (text, mutants) = (bench_text(&circuit).unwrap(), drawn(&circuit, 25, 1));
        assert_eq!(mutants.len(), 25);
        for mutant in mutants {
            let changed = mutant.apply(&text).unwrap();
            let lines: Vec<_> = changed.lines().zip(text.lines()).filter(|(new, old)| new != old).collect();
            assert!(matches!(lines[..], [(new, _)] if new.starts_with(&format!("{} = ", mutant.gate))), "{lines:?}");
        }
    }
}
