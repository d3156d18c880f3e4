//! A job as plain data.

mod circuit;
mod memory;
mod test;

use serde::{Deserialize, Serialize};
use stuckat_core::RunError;
use stuckat_netlist::{Fault, Goal, Line, Logic, NetId, Reader, Test};
use stuckat_run::{Job, Model};

use self::circuit::CircuitData;
use self::test::TestData;

#[derive(Serialize, Deserialize)]
enum LineData {
    Net(usize),
    Pin(usize, u32),
    Output(u32),
}

/// A job's circuit, test, start and faults, to be sent to another process that runs the same build of stuckat.
#[derive(Serialize, Deserialize)]
pub struct JobData {
    circuit: CircuitData,
    test: TestData,
    start: Vec<Option<bool>>,
    faults: Vec<(LineData, bool)>,
    strikes: Vec<u32>,
    /// The fields of its [`Goal`].
    goal: [u32; 3],
}

/// The parts of a job that came from another process, with its circuit compiled.
pub struct OwnedJob {
    model: Model,
    test: Test,
    start: Vec<Logic>,
    faults: Vec<Fault>,
    strikes: Vec<u32>,
    goal: Goal,
}

impl OwnedJob {
    /// The job, with the default settings and engine.
    pub fn job(&self) -> Result<Job<'_>, RunError> {
        Job::on(&self.model, &self.test, &self.start, &self.faults)?.with_goal(self.goal).with_strikes(&self.strikes)
    }
}

impl JobData {
    /// The data of that job.
    pub fn new(job: &Job<'_>) -> Self {
        // Steps act on the clock tree, which a plain circuit has put aside.
        let circuit = if job.test().steps().is_some() { &job.circuit().with_clock_tree() } else { job.circuit() };
        let line = |line| match line {
            Line::Net(net) => LineData::Net(net.index()),
            Line::Branch(Reader::Pin { gate, pin }) => LineData::Pin(gate.index(), pin),
            Line::Branch(Reader::Output(column)) => LineData::Output(column),
        };
        Self {
            circuit: CircuitData::new(circuit),
            test: TestData::new(job.test()),
            start: job.start().iter().map(|value| value.known()).collect(),
            faults: job.faults().iter().map(|fault| (line(fault.line), fault.stuck_at)).collect(),
            strikes: job.strikes().to_vec(),
            goal: [job.goal().detections, job.goal().first_alarm, job.goal().alarm_within],
        }
    }

    /// Builds the job again.
    pub fn build(&self) -> Result<OwnedJob, RunError> {
        let circuit = self.circuit.build().map_err(|error| RunError::InvalidJob(error.to_string()))?;
        let line = |line: &LineData| match *line {
            LineData::Net(net) => Line::Net(NetId::from_index(net)),
            LineData::Pin(gate, pin) => Line::Branch(Reader::Pin { gate: NetId::from_index(gate), pin }),
            LineData::Output(column) => Line::Branch(Reader::Output(column)),
        };
        let [detections, first_alarm, alarm_within] = self.goal;
        Ok(OwnedJob {
            strikes: self.strikes.clone(),
            goal: Goal { detections, first_alarm, alarm_within },
            model: Model::new(&circuit),
            test: self.test.build(),
            start: self.start.iter().map(|value| value.map_or(Logic::X, Logic::from)).collect(),
            faults: self
                .faults
                .iter()
                .map(|(data, stuck_at)| Fault { line: line(data), stuck_at: *stuck_at })
                .collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::{Circuit, Vectors};
    use stuckat_testkit::Case;

    use super::*;

    #[test]
    fn a_job_arrives_as_it_was_sent() {
        for seed in 0..200 {
            let mut sent = [Case::random, Case::clocked, Case::with_memories][seed as usize % 3](seed);
            if seed % 10 == 0 {
                sent.test = Vectors::random(sent.circuit.inputs().len(), 70, seed).into();
            }
            let bytes = postcard::to_stdvec(&JobData::new(&sent.job())).unwrap();
            let found = postcard::from_bytes::<JobData>(&bytes).unwrap().build().unwrap();
            assert_eq!((&found.test, &found.start, &found.faults), (&sent.test, &sent.start, &sent.faults));
            let structure = |circuit: &Circuit| {
                let nets: Vec<_> =
                    circuit.nets().map(|net| (circuit.driver(net), circuit.pins(net).to_vec())).collect();
                (nets, [circuit.inputs(), circuit.outputs(), circuit.flip_flops(), circuit.order()].map(<[_]>::to_vec))
            };
            assert_eq!(found.model.circuit().clocking(), sent.circuit.clocking());
            assert_eq!(format!("{:?}", found.model.circuit().memories()), format!("{:?}", sent.circuit.memories()));
            assert_eq!(structure(found.model.circuit()), structure(&sent.circuit), "seed {seed}");
        }
    }
}
