//! Seeded jobs that are awkward on purpose.

use stuckat_netlist::{Circuit, CircuitBuilder, Driver, Fault, Logic, NetId, SplitMix64, Test, Vectors};
use stuckat_run::Job;

/// The size of a random circuit.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// Inputs, at least 1.
    pub inputs: usize,
    /// Flip-flops.
    pub flip_flops: usize,
    /// Gates.
    pub gates: usize,
    /// Outputs.
    pub outputs: usize,
    /// Whether one net is undriven.
    pub undriven: bool,
}

/// A circuit with wide XORs, multiplexers, repeated pins, constants, dangling nets, flip-flop chains, repeated
/// outputs and inputs that are also outputs.
pub fn random_circuit(shape: Shape, random: &mut SplitMix64) -> Circuit {
    use Driver::{And, Buf, Constant, Mux, Nand, Nor, Not, Or, Xnor, Xor};
    const GATES: [Driver; 16] = [And, And, And, Nand, Nand, Nand, Or, Or, Nor, Nor, Not, Not, Buf, Xor, Xnor, Mux];
    const VALID: &str = "each net is driven once, from earlier nets";
    let mut builder = CircuitBuilder::new("random");
    let mut nets: Vec<NetId> = (0..shape.inputs).map(|index| builder.net(&format!("i{index}"))).collect();
    nets.iter().for_each(|&net| builder.input(net).expect(VALID));
    let flip_flops: Vec<NetId> = (0..shape.flip_flops).map(|index| builder.net(&format!("q{index}"))).collect();
    nets.extend(&flip_flops);
    nets.extend(shape.undriven.then(|| builder.net("floating")));
    // Mostly recent nets, for depth; sometimes an input, so that X can be flushed out.
    let pick = |nets: &[NetId], random: &mut SplitMix64| match random.below(8) {
        0 => nets[random.below(shape.inputs)],
        1..4 => nets[random.below(nets.len())],
        _ => nets[nets.len() - 1 - random.below(nets.len().min(8))],
    };
    for index in 0..shape.gates {
        let driver = if random.chance(0.02) { Constant(random.next_bool()) } else { GATES[random.below(GATES.len())] };
        let count = driver.pin_count().unwrap_or_else(|| [1, 2, 2, 2, 2, 2, 3, 3, 4, 7][random.below(10)]);
        let pins: Vec<NetId> = (0..count).map(|_| pick(&nets, random)).collect();
        nets.push(builder.net(&format!("g{index}")));
        builder.drive(nets[nets.len() - 1], driver, &pins).expect(VALID);
    }
    for &flip_flop in &flip_flops {
        let from = if random.chance(0.2) { &flip_flops } else { &nets };
        builder.flip_flop(flip_flop, from[random.below(from.len())], Logic::X).expect(VALID);
    }
    (0..shape.outputs).for_each(|_| builder.output(pick(&nets, random)));
    builder.finish().expect(VALID)
}

/// The parts of a job.
#[derive(Clone, Debug)]
pub struct Case {
    /// The circuit.
    pub circuit: Circuit,
    /// The test.
    pub test: Test,
    /// The start state.
    pub start: Vec<Logic>,
    /// Every fault, uncollapsed.
    pub faults: Vec<Fault>,
}

impl Case {
    /// A small case. Some have no flip-flops, some have X inputs, and some have restarts.
    pub fn random(seed: u64) -> Self {
        let mut random = SplitMix64::new(seed);
        let shape = Shape {
            inputs: 1 + random.below(6),
            flip_flops: if random.chance(0.15) { 0 } else { 1 + random.below(10) },
            gates: random.below(45),
            outputs: 1 + random.below(5),
            undriven: random.chance(0.1),
        };
        let vectors = [1 + random.below(5), 64, 1 + random.below(100), 100 + random.below(120)][random.below(4)];
        Self::with_shape(shape, vectors, &mut random)
    }

    /// A case with several groups of faults, and more than 64 flip-flops.
    pub fn large(seed: u64) -> Self {
        let shape = Shape { inputs: 12, flip_flops: 80, gates: 260, outputs: 6, undriven: false };
        Self::with_shape(shape, 90, &mut SplitMix64::new(seed))
    }

    /// A case of the given size.
    pub fn with_shape(shape: Shape, vector_count: usize, random: &mut SplitMix64) -> Self {
        Self::on_circuit(random_circuit(shape, random), vector_count, random)
    }

    pub(crate) fn on_circuit(circuit: Circuit, vector_count: usize, random: &mut SplitMix64) -> Self {
        let (inputs, flip_flops) = (circuit.inputs().len(), circuit.flip_flops().len());
        let unknowns = [0.0, 0.0, 0.002, 0.1][random.below(4)];
        // Biased inputs make faults fall late, and hold nets steady for the kernels that look for that.
        let biases: Vec<f64> = (0..inputs).map(|_| [0.5, 0.5, 0.01, 0.1, 0.97][random.below(5)]).collect();
        let mut vectors = Vectors::new(inputs);
        for _ in 0..vector_count {
            let draw = |&bias| if random.chance(unknowns) { Logic::X } else { random.chance(bias).into() };
            vectors.push(&biases.iter().map(draw).collect::<Vec<_>>());
        }
        let restarts = [0.0, 0.0, 0.03, 0.3][random.below(4)];
        let at_block_edge = (restarts > 0.0 && random.next_bool()).then_some(64);
        let test =
            Test::with_restarts(vectors, (0..vector_count).filter(|_| random.chance(restarts)).chain(at_block_edge));
        let values: &[Logic] =
            [&[Logic::X][..], &[Logic::Zero, Logic::One], &[Logic::Zero, Logic::One, Logic::X]][random.below(3)];
        let start = (0..flip_flops).map(|_| values[random.below(values.len())]).collect();
        Self { faults: circuit.all_faults(), circuit, test, start }
    }

    /// The job, with the default settings.
    pub fn job(&self) -> Job<'_> {
        Job::new(&self.circuit, &self.test, &self.start, &self.faults).expect("a case's parts fit each other")
    }
}
