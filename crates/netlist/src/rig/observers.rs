//! Chosen outputs, inner nets and alarms as the outputs of a circuit.

use std::sync::Arc;

use super::{Editor, Rig};
use crate::{Driver, Line, Logic, NetId, Reader, Steps, Test};

/// A place at which the circuits are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Probe {
    /// A response column.
    Output(u32),
    /// Any net.
    Net(NetId),
}

/// Where and when a fault is looked for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Observers {
    /// The places that decide a status.
    pub observed: Vec<Probe>,
    /// The alarms, which are watched at every vector.
    pub alarms: Vec<Probe>,
    /// For each vector, whether anything but the alarms is observed. `None` stands for all.
    pub vectors: Option<Arc<Vec<bool>>>,
}

impl Rig {
    /// The job whose outputs are the observed places, and then the alarms.
    #[must_use]
    pub fn observed_by(mut self, observers: &Observers) -> Self {
        let circuit = self.form();
        let mut editor = Editor::new(&circuit);
        // A column that is left out still needs a place for its faults.
        let columns: Vec<NetId> = circuit.outputs().iter().map(|&net| editor.gate(Driver::Buf, &[net])).collect();
        for fault in &mut self.faults {
            if let Line::Branch(Reader::Output(column)) = fault.line {
                let net = circuit.outputs()[column as usize];
                let branch = Line::Branch(Reader::Pin { gate: columns[column as usize], pin: 0 });
                fault.line = if circuit.readers(net).len() > 1 { branch } else { Line::Net(net) };
            }
        }

        let mut enable = None;
        if let Some(steps) = self.test.steps() {
            let steps = strobed(steps, circuit.clock_idles_high(), observers);
            self.test = Test::with_steps(self.test.vectors().clone(), steps);
        } else if let Some(is_observed) = observers.vectors.clone() {
            // An output that is 0 in both circuits shows nothing, and unlike an X it needs no second rail.
            enable = Some(editor.inner_gate(Driver::Input, &[]));
            let vectors = self.test.vectors().clone().with_column(move |vector| is_observed[vector].into());
            self.test = Test::with_restarts(vectors, self.test.restarts().iter().copied());
        }

        editor.builder.tables.outputs.clear();
        editor.builder.tables.inouts.clear();
        let observed = observers.observed.iter().map(|probe| (probe, enable));
        for (&probe, enable) in observed.chain(observers.alarms.iter().map(|probe| (probe, None))) {
            let net = match probe {
                Probe::Output(column) => columns[column as usize],
                Probe::Net(net) => net,
            };
            let output = enable.map_or(net, |enable| editor.inner_gate(Driver::And, &[enable, net]));
            editor.builder.output(output);
        }
        if self.test.steps().is_some() {
            let marker = editor.inner_gate(Driver::Constant(false), &[]);
            editor.builder.output(marker);
        }
        Self { circuit: editor.finish(), ..self }
    }
}

/// The steps with a strobe for each probe. An output keeps its own, and an inner net has its vector's first.
///
/// So has one more output, a constant. It keeps each vector's observation at its step, whatever else is left out.
fn strobed(steps: &Steps, idles_high: bool, observers: &Observers) -> Steps {
    let mut is_first_strobe = vec![false; steps.rows().len()];
    let mut is_observed = vec![false; steps.rows().len()];
    for vector in 0..steps.ends().len() {
        let (step, has_strobe) = steps.observation(vector, idles_high);
        is_first_strobe[step] = has_strobe;
        is_observed[steps.of_vector(vector)].fill(observers.vectors.as_ref().is_none_or(|vectors| vectors[vector]));
    }
    let (probes, first_alarm) = ([&observers.observed[..], &observers.alarms].concat(), observers.observed.len());
    let first_strobe = steps.clock_column() + 1;
    let rows = steps.rows().clone().derived(first_strobe + probes.len() + 1, move |step, row, column| {
        match column.checked_sub(first_strobe).map(|place| (place, probes.get(place).copied())) {
            None => row.get(column),
            Some((place, _)) if place < first_alarm && !is_observed[step] => Logic::Zero,
            Some((_, Some(Probe::Output(output)))) => row.get(first_strobe + output as usize),
            Some((_, Some(Probe::Net(_)) | None)) => is_first_strobe[step].into(),
        }
    });
    Steps::new(steps.clock_column(), rows, steps.ends().to_vec())
}
