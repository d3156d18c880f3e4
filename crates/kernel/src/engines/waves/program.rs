//! A clocked circuit compiled for the wave kernel.

use stuckat_netlist::{Circuit, CircuitBuilder, Fault, NetId, Trigger};

use crate::program::{Literal, Program, Site};

/// The nodes that a flip-flop or a latch reads, apart from its data input. A set or reset that it lacks is the constant 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub trigger: Trigger,
    pub clock: usize,
    pub clear: usize,
    pub preset: usize,
}

/// The gates of a clocked circuit, with the main clock as a last input and each control as a further output.
#[derive(Debug)]
pub struct WaveProgram {
    pub(super) gates: Program,
    pub(super) elements: Vec<Element>,
    /// For each node from the first data input on, the element that reads it. A response column has none.
    pub(super) readers: Vec<Option<u32>>,
    pub(super) outputs: usize,
    pub(super) clock_idles_high: bool,
}

impl WaveProgram {
    /// Compiles the circuit's clocked form.
    pub fn new(circuit: &Circuit) -> Self {
        let circuit = circuit.with_clock_tree();
        let clocking = circuit.clocking().expect("it has the clocked form");
        let mut builder = CircuitBuilder::copy_of(&circuit);
        builder.undrive(clocking.main_clock);
        builder.input(clocking.main_clock).expect("it has no driver now");
        clocking.controls.iter().flat_map(|control| control.nets()).for_each(|net| builder.output(net));
        let gates = Program::new(&builder.finish().expect("the gates are those of a circuit"));

        let outputs = circuit.outputs().len();
        let mut readers: Vec<_> = (0..clocking.controls.len() as u32).map(Some).chain(vec![None; outputs]).collect();
        let mut elements = Vec::new();
        for (element, control) in (0..).zip(&clocking.controls) {
            let mut next_node = |_: NetId| {
                readers.push(Some(element));
                gates.data_nodes().start + readers.len() - 1
            };
            let nets = [Some(control.clock), control.clear, control.preset];
            let [clock, clear, preset] = nets.map(|net| net.map_or(Literal::FALSE.node(), &mut next_node));
            elements.push(Element { trigger: control.trigger, clock, clear, preset });
        }
        Self { gates, elements, readers, outputs, clock_idles_high: circuit.clock_idles_high() }
    }

    /// Where a fault of the circuit sits.
    pub fn site(&self, fault: Fault) -> Site {
        Site { is_in_waves: true, ..self.gates.site(fault) }
    }

    /// The site of an upset.
    pub fn nowhere(&self) -> Site {
        Site { is_in_waves: true, ..Site::NOWHERE }
    }

    /// As [`Program::place`].
    pub fn place(&self, node: usize) -> usize {
        self.gates.place(node)
    }

    /// The bits of a fault's state. It has how its storage differs from the good circuit's, and then how that differs
    /// from the start, so any thread can go on with it and need not simulate the good circuit up to there.
    pub fn state_bits(&self) -> usize {
        2 * self.elements.len()
    }
}
