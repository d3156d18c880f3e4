//! A group's faults, moved from the program's nodes to the pins and outputs of the event kernel's gates.

use super::gates::GateGraph;
use crate::faults::{LanesByNode, Signal};
use crate::program::{Program, Site, Terminal};
use crate::simd::{Lanes, Word};

/// A gate's lines are its three pins, and then this.
pub(super) const OUTPUT: usize = 3;

#[derive(Debug)]
pub(super) struct GateSites {
    pub(super) gates_by_lane: Vec<u32>,
    pub(super) gates: LanesByNode,
    /// For each line, the lanes in which it is stuck at 0 and at 1, on whichever gate.
    stuck: [[Lanes; 2]; 4],
}

impl GateSites {
    pub(super) fn new(nodes: usize) -> Self {
        Self { gates_by_lane: Vec::new(), gates: LanesByNode::new(nodes), stuck: [[Lanes::NONE; 2]; 4] }
    }

    pub(super) fn load(&mut self, program: &Program, graph: &GateGraph, sites: &[Site]) {
        self.gates.clear();
        self.gates_by_lane.clear();
        self.stuck = [[Lanes::NONE; 2]; 4];
        for (lane, site) in sites.iter().enumerate() {
            let gate = graph.owners[site.node()];
            self.gates.add(gate, lane);
            self.gates_by_lane.push(gate);

            let (terminal, level) = site.effect().stuck();
            if gate as usize == site.node() {
                let line = match terminal {
                    Terminal::PinA => 0,
                    Terminal::PinB => 2,
                    Terminal::Output => OUTPUT,
                };
                self.stuck[line][usize::from(level)].set(lane);
                continue;
            }
            let pins = program.as_multiplexer(gate as usize).into_iter().zip(&mut self.stuck);
            for (pin, stuck) in pins.filter(|(pin, _)| pin.node() == site.node()) {
                stuck[usize::from(level != pin.is_inverted())].set(lane);
            }
        }
    }

    /// The lanes of a gate that has faults.
    #[inline(always)]
    pub(super) fn lanes_on(&self, gate: usize) -> &Lanes {
        self.gates.get(gate).expect("the gate has faults")
    }

    /// A line of a gate that has faults in those lanes.
    #[inline(always)]
    pub(super) fn force<W: Word>(&self, line: usize, lanes: W, signal: Signal<W>) -> Signal<W> {
        let [to_zero, to_one] = &self.stuck[line];
        signal.held_at(false, lanes.and(W::load(to_zero))).held_at(true, lanes.and(W::load(to_one)))
    }
}
