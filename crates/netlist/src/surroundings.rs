//! What a circuit knows of the memories and the black boxes among its gates.

use crate::{Circuit, CircuitBuilder, Driver, Logic, NetId, NetRole};

#[derive(Clone, Debug, Default)]
pub(crate) struct Surroundings {
    /// The places of the flip-flops of memories whose start values no `init` replaces.
    pub contents: Vec<usize>,
    /// The nets that black boxes read. Those of a clock tree that is put aside are among them.
    pub box_inputs: Vec<NetId>,
    /// The nets whose values black boxes decide, which are X.
    pub box_outputs: Vec<NetId>,
}

#[doc(hidden)]
impl CircuitBuilder {
    /// Adds a flip-flop of a memory, and gives its place. Unless it `takes_init`, it starts as it is declared.
    pub(crate) fn add_memory_flip_flop(&mut self, net: NetId, data: NetId, start: Logic, takes_init: bool) -> usize {
        let place = self.tables.flip_flops.len();
        self.flip_flop(net, data, start).expect("the net is new");
        self.tables.surroundings.contents.extend((!takes_init).then_some(place));
        place
    }

    /// Says that a black box reads the net.
    pub fn mark_black_box_input(&mut self, net: NetId) {
        self.tables.surroundings.box_inputs.push(net);
    }

    /// Says that the net is X only because a black box decides it.
    pub fn mark_black_box_output(&mut self, net: NetId) {
        self.tables.surroundings.box_outputs.push(net);
    }
}

#[doc(hidden)]
impl Circuit {
    /// Whether a black box reads or decides any of its nets.
    pub fn has_black_boxes(&self) -> bool {
        !self.tables.surroundings.box_inputs.is_empty() || !self.tables.surroundings.box_outputs.is_empty()
    }

    /// The circuit for proofs: each black box and each memory shows all that it reads, and may give any values.
    #[must_use]
    pub fn with_black_boxes_open(&self) -> Self {
        self.with_memories_as_black_boxes().with_edited_boxes(|circuit| {
            let (nets, tables) = (circuit.net_count(), circuit.tables_mut());
            let Surroundings { box_inputs, box_outputs, .. } = tables.surroundings.clone();
            tables.outputs.extend(box_inputs.into_iter().filter(|net| net.index() < nets));
            for net in box_outputs {
                if tables.drivers[net.index()] != Driver::Input {
                    tables.set_driver(net, Driver::Constant(false), &[]);
                    tables.assumed.push(net);
                }
            }
            tables.assumed.sort_unstable();
        })
    }

    /// The circuit for a waveform: the output pins of its black boxes are further inputs, after all the others.
    #[must_use]
    pub fn with_black_boxes_driven(&self) -> Self {
        self.with_edited_boxes(|circuit| {
            let is_undriven_pin = |&net: &NetId| circuit.role(net) == NetRole::Pin && circuit.driver(net).is_gate();
            let outputs = circuit.tables.surroundings.box_outputs.iter().copied();
            for pin in outputs.filter(is_undriven_pin).collect::<Vec<_>>() {
                circuit.tables_mut().set_driver(pin, Driver::Input, &[]);
                circuit.tables_mut().inputs.push(pin);
            }
        })
    }

    /// Whether the input is one that [`with_black_boxes_driven`](Self::with_black_boxes_driven) added.
    pub fn is_black_box_output(&self, input: usize) -> bool {
        self.role(self.inputs()[input]) == NetRole::Pin
    }

    fn with_memories_as_black_boxes(&self) -> Self {
        let mut edited = self.clone();
        if self.has_memories() {
            let reads = || self.memories().iter().flat_map(|memory| &memory.reads);
            let writes = self.memories().iter().flat_map(|memory| &memory.writes).flat_map(|port| port.pins().concat());
            let mut inputs: Vec<NetId> = writes.map(|taker| self.pins(self.flip_flops()[taker])[0]).collect();
            inputs.extend(reads().flat_map(|port| &port.address));
            inputs.sort_unstable();
            inputs.dedup();
            let outputs: Vec<NetId> = reads().flat_map(|port| port.word.clone()).map(|it| self.read_gate(it)).collect();
            edited.in_each_form(|circuit| {
                let tables = circuit.tables_mut();
                tables.memories = Default::default();
                tables.surroundings.box_inputs.extend(&inputs);
                tables.surroundings.box_outputs.extend(&outputs);
            });
        }
        edited
    }

    fn with_edited_boxes(&self, edit: impl Fn(&mut Self)) -> Self {
        let mut edited = self.clone();
        if self.has_black_boxes() {
            edited.in_each_form(|circuit| {
                edit(circuit);
                circuit.index_readers();
            });
        }
        edited
    }
}
