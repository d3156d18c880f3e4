//! The good circuit of a design that cannot be unrolled. The wave kernel simulates it, and its storage and responses
//! become the inputs of a circuit without state. So a run has its windows and traces as for any other design.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use stuckat_core::{Simd, lock};
use stuckat_kernel::engines::{Stimulus, WaveMachine, WaveProgram};
use stuckat_kernel::faults::Observations;
use stuckat_netlist::{Circuit, CircuitBuilder, Driver, Logic, NetId, RowStore, Test, Vectors};

/// The circuit's gates, with the same ids. Its inputs are the circuit's, then the storage, and then the responses.
pub(crate) fn recording_circuit(circuit: &Circuit) -> Circuit {
    const VALID: &str = "the gates are those of a circuit";
    let mut builder = CircuitBuilder::new(circuit.name());
    circuit.nets().for_each(|_| _ = builder.nameless_net());
    let responses: Vec<NetId> = circuit.outputs().iter().map(|_| builder.nameless_net()).collect();
    circuit
        .inputs()
        .iter()
        .chain(circuit.flip_flops())
        .chain(&responses)
        .for_each(|&net| builder.input(net).expect(VALID));
    for net in circuit.nets().filter(|&net| !matches!(circuit.driver(net), Driver::Input | Driver::FlipFlop)) {
        builder.drive(net, circuit.driver(net), circuit.pins(net)).expect(VALID);
    }
    responses.into_iter().for_each(|net| builder.output(net));
    builder.finish().expect(VALID)
}

/// The vectors of that circuit, simulated as they are asked for.
#[derive(Debug)]
pub(crate) struct Recording {
    stimulus: Arc<Stimulus>,
    outputs: usize,
    /// The machine, and the vector that it stands before.
    machine: Mutex<(WaveMachine, usize)>,
}

impl Recording {
    pub fn new(program: &Arc<WaveProgram>, stimulus: &Arc<Stimulus>, outputs: usize, simd: Simd) -> Arc<Self> {
        let machine = WaveMachine::new(program, stimulus, simd, Observations::new(true, false));
        Arc::new(Self { stimulus: Arc::clone(stimulus), outputs, machine: Mutex::new((machine, 0)) })
    }

    fn width(&self) -> usize {
        self.stimulus.test.vectors().width() + self.stimulus.start.len() + self.outputs
    }

    pub fn test(self: &Arc<Self>) -> Test {
        Vectors::stored(self.width(), self.stimulus.test.len(), Arc::clone(self) as _).into()
    }

    /// For each net, whether it was 0 in some wave of the vectors so far, and whether 1.
    pub fn values_held(&self) -> Vec<[bool; 2]> {
        lock(&self.machine).0.values_held()
    }

    fn record(&self, machine: &mut WaveMachine, vector: usize) -> Vec<Logic> {
        let (mut state, mut response) = (None, vec![Logic::X; self.outputs]);
        machine.run_vector(vector, |machine, output, value| {
            state.get_or_insert_with(|| machine.good_state().collect::<Vec<_>>());
            response[output] = value;
        });
        let state = state.unwrap_or_else(|| machine.good_state().collect());
        self.stimulus.test.vectors().row(vector).chain(state).chain(response).collect()
    }
}

impl RowStore for Recording {
    fn read(&self, vectors: Range<usize>, words: &mut [u64]) {
        let (machine, next) = &mut *lock(&self.machine);
        // There is no way back but from the start.
        let from = if *next <= vectors.start { *next } else { 0 };
        (from..vectors.start).for_each(|vector| machine.run_vector(vector, |_, _, _| {}));
        let mut rows = Vectors::new(self.width());
        vectors.clone().for_each(|vector| rows.push(&self.record(machine, vector)));
        *next = vectors.end;
        words.copy_from_slice(rows.packed_rows(0..rows.len()).words());
    }
}
