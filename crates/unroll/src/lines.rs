//! The lines of a clocked circuit, as a graph of stems.

use stuckat_netlist::{Circuit, Driver, MemoryArray, NetId, Reader};

/// Something that gets copies: a net, the data pin of a storage element, or a response column. The last two count as
/// buffers, so that every fault is on a stem or on a pin of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stem(u32);

impl Stem {
    pub fn of_net(net: NetId) -> Self {
        Self(net.index() as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(crate) struct Lines {
    pub circuit: Circuit,
    /// The place and the net of each flip-flop and latch that does not only stand for a memory.
    pub storage: Vec<(usize, NetId)>,
    /// For each net of a storage element, its place among them.
    elements: Vec<u32>,
    /// The nets that the data pins and then the response columns read.
    ends: Vec<NetId>,
}

impl Lines {
    pub fn new(circuit: &Circuit) -> Self {
        let mut elements = vec![0; circuit.net_count()];
        (0..).zip(circuit.flip_flops()).for_each(|(element, net)| elements[net.index()] = element);
        let data = circuit.flip_flops().iter().map(|&net| circuit.pins(net)[0]);
        let is_own = |&(place, _): &(usize, NetId)| !MemoryArray::any_owns(circuit.memories(), place);
        let storage = circuit.flip_flops().iter().copied().enumerate().filter(is_own).collect();
        Self {
            circuit: circuit.clone(),
            storage,
            elements,
            ends: data.chain(circuit.outputs().iter().copied()).collect(),
        }
    }

    pub fn stem_count(&self) -> usize {
        self.circuit.net_count() + self.ends.len()
    }

    /// Every stem, each after those that it reads.
    pub fn order(&self) -> impl DoubleEndedIterator<Item = Stem> {
        let ends = (self.circuit.net_count()..self.stem_count()).map(|stem| Stem(stem as u32));
        self.circuit.order().iter().copied().map(Stem::of_net).chain(ends)
    }

    pub fn data_pin(&self, element: usize) -> Stem {
        Stem((self.circuit.net_count() + element) as u32)
    }

    pub fn response_column(&self, column: usize) -> Stem {
        self.data_pin(self.circuit.flip_flops().len() + column)
    }

    /// The stem's net, if it is one.
    pub fn net(&self, stem: Stem) -> Option<NetId> {
        (stem.index() < self.circuit.net_count()).then(|| NetId::from_index(stem.index()))
    }

    /// The stem that a reader is a pin of, and which pin.
    #[inline]
    pub fn pin_of(&self, reader: Reader) -> (Stem, usize) {
        match reader {
            Reader::Pin { gate, .. } if self.circuit.driver(gate) == Driver::FlipFlop => {
                (self.data_pin(self.elements[gate.index()] as usize), 0)
            }
            Reader::Pin { gate, pin } => (Stem::of_net(gate), pin as usize),
            Reader::Output(column) => (self.response_column(column as usize), 0),
        }
    }

    /// The stem's driver, and the nets on its pins.
    #[inline]
    pub fn gate(&self, stem: Stem) -> (Driver, &[NetId]) {
        match self.net(stem) {
            Some(net) => (self.circuit.driver(net), self.circuit.pins(net)),
            None => (Driver::Buf, std::slice::from_ref(&self.ends[stem.index() - self.circuit.net_count()])),
        }
    }
}
