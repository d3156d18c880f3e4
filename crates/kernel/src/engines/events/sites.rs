//! A group's faults, moved from the program's nodes to the pins and outputs of the event kernel's gates.

use super::gates::GateGraph;
use crate::faults::Signal;
use crate::program::{Program, Site, Terminal};
use crate::simd::{Lanes, Word};

/// A gate's lines are its three pins, and then this.
pub(super) const OUTPUT: usize = 3;

#[derive(Debug)]
pub(super) struct GateSites {
    pub(super) gates_by_lane: Vec<u32>,
    /// The distinct gates, each with its lanes.
    pub(super) gates: Vec<(u32, Lanes)>,
    /// For each node, one more than its place in `gates`, or 0.
    numbers: Vec<u16>,
    /// For each line, the lanes in which it is stuck at 0 and at 1, on whichever gate.
    stuck: [[Lanes; 2]; 4],
}

impl GateSites {
    pub(super) fn new(nodes: usize) -> Self {
        Self { gates_by_lane: Vec::new(), gates: Vec::new(), numbers: vec![0; nodes], stuck: [[Lanes::NONE; 2]; 4] }
    }

    pub(super) fn load(&mut self, program: &Program, graph: &GateGraph, sites: &[Site]) {
        self.gates.drain(..).for_each(|(gate, _)| self.numbers[gate as usize] = 0);
        self.gates_by_lane.clear();
        self.stuck = [[Lanes::NONE; 2]; 4];
        for (lane, site) in sites.iter().enumerate() {
            let gate = graph.owners[site.node()];
            let number = &mut self.numbers[gate as usize];
            if *number == 0 {
                self.gates.push((gate, Lanes::NONE));
                *number = self.gates.len() as u16;
            }
            self.gates[usize::from(*number) - 1].1.set(lane);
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
        &self.gates[usize::from(self.numbers[gate]) - 1].1
    }

    /// A line of a gate that has faults in those lanes.
    #[inline(always)]
    pub(super) fn force<W: Word>(&self, line: usize, lanes: W, signal: Signal<W>) -> Signal<W> {
        let [to_zero, to_one] = &self.stuck[line];
        signal.held_at(false, lanes.and(W::load(to_zero))).held_at(true, lanes.and(W::load(to_one)))
    }
}
