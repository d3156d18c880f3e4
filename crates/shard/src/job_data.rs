//! A job as plain data. Nets keep their numbers, whatever file they came from, and lose their names.

use serde::{Deserialize, Serialize};
use stuckat_core::RunError;
use stuckat_netlist::{BuildError, Circuit, CircuitBuilder, Driver, Fault, Line, Logic, NetId, Reader, Test, Vectors};
use stuckat_run::{Job, Model};

#[derive(Serialize, Deserialize)]
struct NetData {
    /// Its place in [`Driver::ALL`].
    driver: u8,
    pins: u32,
}

impl NetData {
    fn new(circuit: &Circuit, net: NetId) -> Self {
        let driver =
            Driver::ALL.iter().position(|&known| known == circuit.driver(net)).expect("every driver is listed");
        Self { driver: driver as u8, pins: circuit.pins(net).len() as u32 }
    }

    fn driver(&self) -> Driver {
        Driver::ALL[usize::from(self.driver)]
    }
}

#[derive(Serialize, Deserialize)]
enum LineData {
    Net(usize),
    Pin(usize, u32),
    Output(u32),
}

#[derive(Serialize, Deserialize)]
enum VectorData {
    Random {
        seed: u64,
    },
    /// As in [`PackedRows::words`](stuckat_netlist::PackedRows::words).
    Packed(Vec<u64>),
}

/// A job's circuit, test, start and faults, to be sent to another process that runs the same build of stuckat.
#[derive(Serialize, Deserialize)]
pub struct JobData {
    nets: Vec<NetData>,
    pins: Vec<usize>,
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    flip_flops: Vec<usize>,
    vector_count: usize,
    vectors: VectorData,
    restarts: Vec<usize>,
    start: Vec<Option<bool>>,
    faults: Vec<(LineData, bool)>,
}

/// The parts of a job that came from another process, with its circuit compiled.
pub struct OwnedJob {
    model: Model,
    test: Test,
    start: Vec<Logic>,
    faults: Vec<Fault>,
}

impl OwnedJob {
    /// The job, with the default settings and engine.
    pub fn job(&self) -> Result<Job<'_>, RunError> {
        Job::on(&self.model, &self.test, &self.start, &self.faults)
    }
}

impl JobData {
    /// The data of that job.
    pub fn new(job: &Job<'_>) -> Self {
        let (circuit, vectors) = (job.circuit(), job.test().vectors());
        let numbers = |nets: &[NetId]| nets.iter().map(|net| net.index()).collect();
        let line = |line| match line {
            Line::Net(net) => LineData::Net(net.index()),
            Line::Branch(Reader::Pin { gate, pin }) => LineData::Pin(gate.index(), pin),
            Line::Branch(Reader::Output(column)) => LineData::Output(column),
        };
        let packed = || VectorData::Packed(vectors.packed_rows(0..vectors.len()).words().to_vec());
        Self {
            nets: circuit.nets().map(|net| NetData::new(circuit, net)).collect(),
            pins: circuit.nets().flat_map(|net| circuit.pins(net)).map(|net| net.index()).collect(),
            inputs: numbers(circuit.inputs()),
            outputs: numbers(circuit.outputs()),
            flip_flops: numbers(circuit.flip_flops()),
            vector_count: vectors.len(),
            vectors: vectors.seed().map_or_else(packed, |seed| VectorData::Random { seed }),
            restarts: job.test().restarts().to_vec(),
            start: job.start().iter().map(|value| value.known()).collect(),
            faults: job.faults().iter().map(|fault| (line(fault.line), fault.stuck_at)).collect(),
        }
    }

    /// Builds the job again.
    pub fn build(&self) -> Result<OwnedJob, RunError> {
        let circuit = self.circuit().map_err(|error| RunError::InvalidJob(error.to_string()))?;
        let line = |line: &LineData| match *line {
            LineData::Net(net) => Line::Net(NetId::from_index(net)),
            LineData::Pin(gate, pin) => Line::Branch(Reader::Pin { gate: NetId::from_index(gate), pin }),
            LineData::Output(column) => Line::Branch(Reader::Output(column)),
        };
        Ok(OwnedJob {
            model: Model::new(&circuit),
            test: Test::with_restarts(self.vectors(), self.restarts.iter().copied()),
            start: self.start.iter().map(|value| value.map_or(Logic::X, Logic::from)).collect(),
            faults: self
                .faults
                .iter()
                .map(|(data, stuck_at)| Fault { line: line(data), stuck_at: *stuck_at })
                .collect(),
        })
    }

    fn vectors(&self) -> Vectors {
        let width = self.inputs.len();
        match &self.vectors {
            VectorData::Random { seed } => Vectors::random(width, self.vector_count, *seed),
            VectorData::Packed(words) => {
                let (mut vectors, half) = (Vectors::new(width), width.div_ceil(64));
                for row in (0..self.vector_count).map(|row| &words[2 * half * row..][..2 * half]) {
                    vectors.push_packed(&row[..half], &row[half..]);
                }
                vectors
            }
        }
    }

    fn circuit(&self) -> Result<Circuit, BuildError> {
        let mut builder = CircuitBuilder::with_capacity("", self.nets.len());
        let nets: Vec<NetId> = (0..self.nets.len()).map(|number| builder.net(&number.to_string())).collect();
        let all_pins: Vec<NetId> = self.pins.iter().map(|&net| nets[net]).collect();
        let mut rest = &all_pins[..];
        let pins: Vec<&[NetId]> = self.nets.iter().filter_map(|net| rest.split_off(..net.pins as usize)).collect();
        // Inputs and flip-flops are listed in the order in which they are driven.
        let is_listed = |net: &usize| matches!(self.nets[*net].driver(), Driver::Input | Driver::FlipFlop);
        let listed = self.inputs.iter().chain(&self.flip_flops).copied();
        for net in listed.chain((0..nets.len()).filter(|net| !is_listed(net))) {
            builder.drive(nets[net], self.nets[net].driver(), pins[net])?;
        }
        self.outputs.iter().for_each(|&net| builder.output(nets[net]));
        builder.finish()
    }
}

#[cfg(test)]
mod tests {
    use stuckat_testkit::Case;

    use super::*;

    #[test]
    fn a_job_arrives_as_it_was_sent() {
        for seed in 0..200 {
            let mut sent = Case::random(seed);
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
            assert_eq!(structure(found.model.circuit()), structure(&sent.circuit), "seed {seed}");
        }
    }
}
