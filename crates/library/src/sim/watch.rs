//! Where and when a campaign looks for faults, from the names that the user gave.

use std::sync::Arc;

use stuckat_core::RunError;
use stuckat_netlist::{Circuit, Driver, Goal, NetId, NetRole, Observers, Probe, glob_matches};
use stuckat_run::{Job, vectors_with_one};

use super::selection::invalid;

/// Each field is set by the method of [`Simulation`](super::Simulation) that has its name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Watch {
    pub observe: Vec<String>,
    pub observe_when: Option<String>,
    pub observe_from: usize,
    pub alarms: Vec<String>,
    pub alarm_within: Option<u32>,
    pub detections: Option<u32>,
}

impl Watch {
    /// Whether it is other than every output at every vector.
    fn has_observers(&self) -> bool {
        !self.observe.is_empty() || !self.alarms.is_empty() || self.observe_when.is_some() || self.observe_from > 0
    }

    /// The observers in the `named` circuit, unless they are the default. `good` gives its values.
    pub fn observers(&self, named: &Circuit, good: &Job<'_>) -> Result<Option<Observers>, RunError> {
        if self.alarm_within.is_some() && self.alarms.is_empty() {
            return Err(invalid("--alarm-within needs --alarm".to_owned()));
        }
        if self.detections == Some(0) {
            return Err(invalid("--detections must be at least 1".to_owned()));
        }
        if !self.has_observers() {
            return Ok(None);
        }
        let tested = good.circuit();
        let alarms = probes(named, tested, "--alarm", &self.alarms)?;
        let mut observed = probes(named, tested, "--observe", &self.observe)?;
        let is_alarm = |probe: &Probe| alarms.binary_search(probe).is_ok();
        if let Some(&probe) = observed.iter().find(|probe| is_alarm(probe)) {
            return Err(invalid(format!("`{}` is both observed and an alarm", named.net_name(net_of(tested, probe)))));
        }
        if self.observe.is_empty() {
            observed = (0..tested.outputs().len() as u32).map(Probe::Output).filter(|probe| !is_alarm(probe)).collect();
        }
        if observed.is_empty() {
            return Err(invalid("every output is an alarm, so nothing is observed: give --observe".to_owned()));
        }
        Ok(Some(Observers { observed, alarms, vectors: self.vectors(named, good)?.map(Arc::new) }))
    }

    /// For each vector, whether it is observed, unless all are.
    fn vectors(&self, named: &Circuit, good: &Job<'_>) -> Result<Option<Vec<bool>>, RunError> {
        let count = good.test().len();
        if self.observe_from > 0 && self.observe_from >= count {
            let from = self.observe_from + 1;
            return Err(invalid(format!("--observe-from {from} is after the last vector, which is {count}")));
        }
        let mut vectors = match &self.observe_when {
            None if self.observe_from == 0 => return Ok(None),
            None => vec![true; count],
            Some(name) => {
                let missing = || invalid(format!("--observe-when names `{name}`, which is not a net of the circuit"));
                vectors_with_one(good, named.find_net(name).ok_or_else(missing)?)
            }
        };
        vectors[..self.observe_from].fill(false);
        Ok(Some(vectors))
    }

    pub fn goal(&self, observers: Option<&Observers>) -> Goal {
        let with_alarms = observers.filter(|observers| !observers.alarms.is_empty());
        Goal {
            detections: self.detections.unwrap_or(1),
            first_alarm: with_alarms.map_or(u32::MAX, |observers| observers.observed.len() as u32),
            alarm_within: self.alarm_within.unwrap_or(u32::MAX),
        }
    }
}

fn net_of(circuit: &Circuit, probe: Probe) -> NetId {
    match probe {
        Probe::Output(column) => circuit.outputs()[column as usize],
        Probe::Net(net) => net,
    }
}

/// The places that the globs name, in order. A glob that fits an output stands for outputs alone, so that `*` or `d*`
/// does not quietly look inside the circuit.
fn probes(named: &Circuit, tested: &Circuit, flag: &str, globs: &[String]) -> Result<Vec<Probe>, RunError> {
    let mut all = Vec::new();
    for glob in globs {
        let (before, fits) = (all.len(), |net| glob_matches(glob, named.net_name(net)));
        let columns = (0..).zip(&tested.outputs()[..named.outputs().len()]);
        all.extend(columns.filter(|&(_, &net)| fits(net)).map(|(column, _)| Probe::Output(column)));
        if all.len() == before {
            let is_named = |net| named.role(net) != NetRole::Inner || named.driver(net) == Driver::FlipFlop;
            let nets = named.nets().filter(|&net| is_named(net) && named.role(net) != NetRole::Branch && fits(net));
            all.extend(nets.map(Probe::Net));
        }
        if all.len() == before {
            return Err(invalid(format!("{flag} `{glob}` matches no output and no net")));
        }
    }
    all.sort_unstable();
    all.dedup();
    Ok(all)
}
