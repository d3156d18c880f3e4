//! What a circuit knows of the memories and the black boxes among its gates.

use crate::{Circuit, CircuitBuilder, Driver, NetId, NetRole};

#[derive(Clone, Debug, Default)]
pub(crate) struct Surroundings {
    pub has_memories: bool,
    /// The places of the flip-flops that hold a memory's contents.
    pub contents: Vec<usize>,
    /// The nets that black boxes read. Those of a clock tree that is put aside are among them.
    pub box_inputs: Vec<NetId>,
    /// The nets whose values black boxes decide, which are X.
    pub box_outputs: Vec<NetId>,
}

#[doc(hidden)]
impl CircuitBuilder {
    /// Says that the last flip-flop is a bit of a memory. If its word has contents, no `init` replaces its start value.
    pub fn mark_memory_bit(&mut self, has_contents: bool) {
        let place = self.tables.flip_flops.len() - 1;
        self.tables.surroundings.has_memories = true;
        self.tables.surroundings.contents.extend(has_contents.then_some(place));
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
    /// Whether some of its flip-flops are the bits of a memory.
    pub fn has_memories(&self) -> bool {
        self.tables.surroundings.has_memories
    }

    /// Whether a black box reads or decides any of its nets.
    pub fn has_black_boxes(&self) -> bool {
        !self.tables.surroundings.box_inputs.is_empty() || !self.tables.surroundings.box_outputs.is_empty()
    }

    /// The circuit for proofs: each black box shows all that it reads, and may give any values.
    #[must_use]
    pub fn with_black_boxes_open(&self) -> Self {
        self.with_edited_boxes(|circuit| {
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
