//! What a dictionary holds.

use stuckat_netlist::{BuildError, Circuit, CircuitBuilder, Driver, Inout, Logic, NetId};
use stuckat_run::Job;

/// The names behind a dictionary's numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The inputs, in the order of a vector's columns.
    pub inputs: Vec<String>,
    /// The flip-flops, with their start values.
    pub flip_flops: Vec<(String, Logic)>,
    /// The outputs, in the order of a response's columns.
    pub outputs: Vec<String>,
    /// The `inout` ports that have a tri-state driver. Both inputs of one have its name.
    pub inouts: Vec<Inout>,
    /// The faults.
    pub faults: Vec<String>,
}

impl Header {
    /// The header of a job. Under full scan the job's circuit cannot name the faults, so the caller does.
    #[doc(hidden)]
    pub fn new(job: &Job<'_>, faults: Vec<String>) -> Self {
        let circuit = job.circuit();
        let names = |nets: &[NetId]| nets.iter().map(|&net| circuit.net_name(net).to_owned()).collect::<Vec<_>>();
        let flip_flops = names(circuit.flip_flops()).into_iter().zip(job.start().iter().copied()).collect();
        let inputs = (0..circuit.inputs().len()).map(|input| circuit.input_name(input).to_owned()).collect();
        Self { inputs, flip_flops, outputs: names(circuit.outputs()), inouts: circuit.inouts().to_vec(), faults }
    }

    /// The `inout` port that an input belongs to.
    pub(crate) fn inout_of(&self, input: usize) -> Option<&Inout> {
        self.inouts.iter().find(|inout| inout.input == input || inout.release == input)
    }

    /// A circuit with these inputs, flip-flops and outputs and no logic, which is all that a pattern file needs.
    #[doc(hidden)]
    pub fn outline(&self) -> Result<Circuit, BuildError> {
        let mut builder = CircuitBuilder::new("dictionary");
        for (input, name) in self.inputs.iter().enumerate() {
            let net = if self.inout_of(input).is_some() { builder.inner_net() } else { builder.net(name) };
            builder.input(net)?;
        }
        for (name, start) in &self.flip_flops {
            let net = builder.net(name);
            builder.flip_flop(net, net, *start)?;
        }
        // No net of a netlist has an empty name.
        let nothing = builder.net("");
        builder.drive(nothing, Driver::Constant(false), &[])?;
        for (output, name) in self.outputs.iter().enumerate() {
            // An `inout` port takes its name from its output.
            let net = if self.inouts.iter().any(|inout| inout.output == output) { builder.net(name) } else { nothing };
            builder.output(net);
        }
        self.inouts.iter().for_each(|&inout| builder.inout(inout));
        builder.finish()
    }
}

/// A fault that shows at an output. The order is by output, then the opposite before the unknown, then by fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symptom(u64);

impl Symptom {
    /// Outputs and faults count from 0.
    #[inline]
    pub fn new(output: usize, unknown: bool, fault: usize) -> Self {
        Self((output as u64) << 33 | u64::from(unknown) << 32 | fault as u64)
    }

    /// The response column. The good circuit has 0 or 1 there.
    #[inline]
    pub fn output(self) -> usize {
        (self.0 >> 33) as usize
    }

    /// Whether the faulty circuit has X there, and not the opposite value.
    #[inline]
    pub fn is_unknown(self) -> bool {
        self.0 >> 32 & 1 == 1
    }

    /// The fault's place in the header.
    #[inline]
    pub fn fault(self) -> usize {
        self.0 as u32 as usize
    }
}

/// One vector, and what every fault does to its response.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The vector's number, from 0.
    pub vector: usize,
    /// Whether a restart comes just before it.
    pub restarts: bool,
    /// The inputs' values.
    pub inputs: Vec<Logic>,
    /// The good circuit's response.
    pub response: Vec<Logic>,
    /// In rising order.
    pub symptoms: Vec<Symptom>,
}
