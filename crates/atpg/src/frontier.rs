//! The end of a test: where the good circuit is, and where each undetected fault has taken its own.

use std::ops::Range;

use stuckat_anneal::Sequence;
use stuckat_kernel::{GoodMachine, LiveFault, Trace};
use stuckat_netlist::{Logic, Status, Test, Vectors};

use crate::workbench::Subject;

/// The most vectors and faults that are simulated between two looks at the clock.
const WINDOW: usize = 256;
pub(crate) const FAULTS_AT_A_TIME: usize = 4096;

/// A fault, by its [index](LiveFault::index), and the first vector that detects it.
pub(crate) type Detection = (usize, usize);

/// The number of vectors that the detections need.
pub(crate) fn span(detections: &[Detection]) -> usize {
    detections.iter().map(|&(_, vector)| vector + 1).max().unwrap_or(0)
}

/// A copy of some of a sequence's vectors.
pub(crate) fn part(sequence: &Sequence, vectors: Range<usize>) -> Sequence {
    let mut part = Sequence::new(sequence.width());
    part.insert_from(0, sequence, vectors);
    part
}

#[derive(Clone, Debug)]
pub(crate) struct Frontier {
    pub(crate) good: Vec<Logic>,
    /// Sorted by index.
    pub(crate) live: Vec<LiveFault>,
}

impl Frontier {
    pub(crate) fn find(&self, fault: usize) -> Option<&LiveFault> {
        self.live.binary_search_by_key(&fault, LiveFault::index).ok().map(|place| &self.live[place])
    }

    /// The same place, with only those faults that the detections name.
    pub(crate) fn only(&self, detections: &[Detection]) -> Self {
        let mut live: Vec<LiveFault> = detections.iter().filter_map(|&(fault, _)| self.find(fault)).cloned().collect();
        live.sort_unstable_by_key(LiveFault::index);
        Self { good: self.good.clone(), live }
    }

    /// Moves through the vectors and drops the faults that they detect. `simulate` takes the faults through one
    /// window, and says whether to go on.
    pub(crate) fn advance_by(
        &mut self,
        subject: &Subject<'_>,
        vectors: Vectors,
        mut simulate: impl FnMut(&Trace, &mut [LiveFault]) -> bool,
    ) -> Vec<Detection> {
        let Subject { circuit, program, .. } = subject;
        let test = Test::from(vectors);
        let mut machine = GoodMachine::new(program, &test, &self.good);
        let mut detections = Vec::new();
        while let Some(trace) = machine.advance(WINDOW) {
            let goes_on = simulate(&trace, &mut self.live);
            self.live.retain(|fault| match fault.status() {
                Status::Detected { vector } => {
                    detections.push((fault.index(), vector as usize));
                    false
                }
                _ => true,
            });
            if !goes_on || trace.vectors().end == test.len() {
                let next = |&flip_flop| trace.value(program, circuit.pins(flip_flop)[0], trace.vectors().end - 1);
                self.good = circuit.flip_flops().iter().map(next).collect();
                break;
            }
        }
        detections
    }
}
