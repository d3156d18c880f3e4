//! A plain circuit that stands for any design, for the tools that search for pattern files.

use stuckat_netlist::{Circuit, Fault, Line, Logic, NetId, Reader};

use crate::schedule::Schedule;
use crate::unrolled::{Extras, Unrolled};

/// The waves in each step, where a design has no exact unrolling and the caller names no number.
const GUIDING_WAVES: usize = 6;

/// A plain circuit with a design's inputs and outputs. For a design with one clock it is the design itself.
#[derive(Debug)]
pub struct Synchronous {
    circuit: Circuit,
    unrolled: Option<Unrolled>,
    is_exact: bool,
}

impl Synchronous {
    /// If this is not [exact](Self::is_exact), it has a few waves in each step, and is only a guide.
    pub fn new(design: &Circuit) -> Self {
        Self::of(design, GUIDING_WAVES, Extras::default())
    }

    /// Like [`new`](Self::new), with a flip-flop even for a latch whose value no later vector reads.
    pub fn with_all_storage(design: &Circuit) -> Self {
        Self::of(design, GUIDING_WAVES, Extras { keeps_all_storage: true, ..Extras::default() })
    }

    /// If this is not [exact](Self::is_exact), it has so many waves in each step, and every output is X from the first
    /// step that they do not settle. So an output that is 0 or 1 is always the design's.
    pub fn guarded(design: &Circuit, waves: usize) -> Self {
        Self::of(design, waves, Extras { guards_outputs: true, ..Extras::default() })
    }

    fn of(design: &Circuit, waves: usize, extras: Extras) -> Self {
        if let Some(plain) = design.plain_form().filter(|_| !design.needs_waves()) {
            return Self { circuit: plain.clone(), unrolled: None, is_exact: true };
        }
        let exact = Unrolled::settled(design, &Schedule::of_patterns(design), extras);
        let is_exact = exact.is_some();
        let unrolled = exact.unwrap_or_else(|| Unrolled::cut_short(design, waves, extras));
        Self { circuit: unrolled.circuit().clone(), unrolled: Some(unrolled), is_exact }
    }

    /// The plain circuit.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// Whether it gives the design's responses to every pattern file.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// For each of its flip-flops, the design's storage element that it holds. The others start at 0.
    pub fn elements(&self) -> Vec<Option<usize>> {
        let own = || (0..self.circuit.flip_flops().len()).map(Some).collect();
        self.unrolled.as_ref().map_or_else(own, |unrolled| unrolled.elements().to_vec())
    }

    /// Its start state, given the design's.
    pub fn start(&self, storage: &[Logic]) -> Vec<Logic> {
        self.unrolled.as_ref().map_or_else(|| storage.to_vec(), |unrolled| unrolled.start(storage))
    }

    /// The fault that stands for one of the design. One that changes what the clocks do has none.
    pub fn fault(&self, fault: Fault) -> Option<Fault> {
        match (&self.unrolled, fault.line) {
            (Some(unrolled), _) => unrolled.fault(fault),
            (None, Line::Net(net) | Line::Branch(Reader::Pin { gate: net, .. })) => self.net(net).map(|_| fault),
            (None, Line::Branch(Reader::Output(_))) => Some(fault),
        }
    }

    /// The net that has a net's value at the observation. An implied clock has none.
    pub fn net(&self, net: NetId) -> Option<NetId> {
        match &self.unrolled {
            Some(unrolled) => Some(unrolled.net(net)),
            None => (net.index() < self.circuit.net_count()).then_some(net),
        }
    }

    /// If its outputs are [guarded](Self::guarded): the net that is 1 once a step has run out of waves.
    pub fn unsettled(&self) -> Option<NetId> {
        self.unrolled.as_ref()?.unsettled
    }
}
