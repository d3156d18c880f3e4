//! Takes a group through its vectors: wakes the gates that are due, and observes what they come to.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use std::sync::Arc;

use super::alarms::Alarms;
use super::differences::Differences;
use super::ends::DifferingEnds;
use super::gates::GateGraph;
use super::queue::Queue;
use super::settle::Settled;
use super::shares::EventShares;
use super::sites::GateSites;
use crate::bits::ones;
use crate::faults::{LaneGroup, Signal};
use crate::good::GoodVector;
use crate::program::Program;
use crate::simd::{Lanes, Word};

/// The event kernel's memory. It holds its program, so that its tables cannot be used with another.
///
/// Between vectors, the differences of the data inputs are the group's state.
#[derive(Debug)]
pub(crate) struct Events {
    program: Arc<Program>,
    pub(super) graph: Arc<GateGraph>,
    pub(super) sites: GateSites,
    pub(super) differences: Differences,
    pub(super) queue: Queue,
    pub(super) alarms: Alarms,
    /// The gates to queue next. It has room for every reader.
    pub(super) woken: Vec<u32>,
    pub(super) differing_data: DifferingEnds,
    pub(super) differing_outputs: DifferingEnds,
    pub(super) differing_lanes: Lanes,
    pub(super) seeds: Lanes,
    pub(crate) shares: EventShares,
}

/// A difference met an X on one rail. The group has its state back, and must take the vector again on two.
pub(crate) struct NeedsTwoRails;

impl Events {
    pub(crate) fn new(program: &Arc<Program>) -> Self {
        let (graph, nodes) = (GateGraph::of(program), program.node_count());
        Self {
            program: Arc::clone(program),
            sites: GateSites::new(nodes),
            differences: Differences::new(nodes),
            queue: Queue::new(&graph),
            alarms: Alarms::new(),
            woken: graph.fanout.buffer(),
            differing_data: DifferingEnds::new(program.data_nodes()),
            differing_outputs: DifferingEnds::new(program.output_nodes()),
            differing_lanes: Lanes::NONE,
            seeds: Lanes::NONE,
            shares: EventShares::default(),
            graph,
        }
    }

    /// The lanes whose state is not the good one.
    #[inline(always)]
    pub(crate) fn differing_lanes(&self) -> Lanes {
        self.differing_lanes
    }

    #[inline(always)]
    pub(crate) fn differing_gates(&self) -> usize {
        self.differences.count()
    }

    /// Takes over the group's faults and state.
    #[inline(always)]
    pub(crate) fn begin<W: Word, const RAILS: usize>(&mut self, group: &LaneGroup) {
        let first_data = self.program.data_nodes().start;
        self.queue.clear();
        self.differences.reset();
        self.differing_data.prune(&self.differences);
        self.differing_outputs.prune(&self.differences);
        self.sites.gates.iter().for_each(|&(gate, _)| self.queue.set_has_fault(gate as usize, false));
        self.sites.load(&self.program, &self.graph, &group.lane_sites);
        self.sites.gates.iter().for_each(|&(gate, _)| self.queue.set_has_fault(gate as usize, true));

        for (flip_flop, [one, zero]) in group.states.iter() {
            assert!(flip_flop < self.program.flip_flops, "a state of another circuit");
            let node = first_data + flip_flop;
            // SAFETY: the node was just checked, and there is room for it.
            unsafe { self.differences.room_for(1, false).add::<W, RAILS>(node, Signal::load(one, zero)) };
            self.differing_data.note(node, &self.differences);
        }
        self.find_differing_lanes::<W, RAILS>(group);
    }

    /// Gives the group its state back.
    #[inline(always)]
    pub(crate) fn end<const RAILS: usize>(&self, group: &mut LaneGroup) {
        let nodes = self.differing_data.nodes.iter().map(|&node| node as usize);
        self.save_state::<RAILS>(group, nodes, self.program.data_nodes().start);
    }

    #[inline(always)]
    fn save_state<const RAILS: usize>(&self, group: &mut LaneGroup, nodes: impl Iterator<Item = usize>, first: usize) {
        group.states.clear();
        for node in nodes {
            let [one, zero] = self.differences.flips::<RAILS>(node);
            let flips = [one & *group.alive(), zero & *group.alive()];
            if !(flips[0] | flips[1]).is_empty() {
                group.states.push(node - first, flips);
            }
        }
    }

    /// Goes on to the next block. Alarms reach no further than theirs, so every gate that might need one is woken.
    /// Only a kernel that remembers needs this.
    #[inline(always)]
    pub(crate) fn enter_block(&mut self) {
        self.alarms.clear();
        self.seeds = Lanes::NONE;
        for node in self.differences.differing_nodes() {
            // SAFETY: only gates have differences, and their readers are gates.
            unsafe {
                self.queue.push_all([node]);
                self.queue.push_all(self.graph.readers_of(node as usize).iter().copied());
            }
        }
    }

    /// Simulates one vector, and gives the number of gates that it evaluated.
    ///
    /// `seeds` are the lanes whose fault is excited. One with the good state is left out if its fault cannot escape.
    ///
    /// If it `remembers`, the gates keep their differences from one vector to the next. If not, each vector starts
    /// afresh, which is cheaper where differences are short-lived. Once off, that stays off until the next beginning.
    #[inline(always)]
    pub(crate) fn step<W: Word, const RAILS: usize>(
        &mut self,
        group: &mut LaneGroup,
        good: GoodVector<'_>,
        vector: usize,
        seeds: Lanes,
        remembers: bool,
    ) -> Result<usize, NeedsTwoRails> {
        self.shares.vectors += 1;
        let toggled = std::mem::replace(&mut self.seeds, seeds) ^ seeds;
        if (seeds | toggled).is_empty() && self.differences.count() == 0 {
            return Ok(0);
        }
        let Settled { evaluated, meets_unknown, has_clocked } = if remembers {
            self.wake_sites(toggled);
            // SAFETY: the alarms name gates.
            unsafe { self.queue.push_all(self.alarms.due_at(good.bit)) };
            self.settle::<W, RAILS, true>(group, good)
        } else {
            self.differences.keep_only::<RAILS>(&self.differing_data.nodes);
            let data_to_flip_flop = (self.program.data_nodes().start - self.program.flip_flop_nodes().start) as u32;
            // SAFETY: flip-flops are gates.
            unsafe { self.queue.push_all(self.differing_data.nodes.iter().map(|node| node - data_to_flip_flop)) };
            self.wake_sites(seeds);
            self.settle::<W, RAILS, false>(group, good)
        };
        if meets_unknown & 1 == 1 {
            // The flip-flops still show the state, but for one that is stuck, whose state does not matter.
            let flip_flops = self.program.flip_flop_nodes();
            let nodes = self.differences.differing_nodes().map(|node| node as usize);
            self.save_state::<RAILS>(group, nodes.filter(|node| flip_flops.contains(node)), flip_flops.start);
            return Err(NeedsTwoRails);
        }
        let has_dropped = self.observe::<W, RAILS>(group, good, vector);
        if has_clocked || has_dropped || !remembers {
            self.find_differing_lanes::<W, RAILS>(group);
        }
        Ok(evaluated)
    }

    #[inline(always)]
    fn wake_sites(&mut self, lanes: Lanes) {
        for (part, gates) in lanes.0.into_iter().zip(self.sites.gates_by_lane.chunks(64)) {
            // SAFETY: the sites name gates.
            unsafe { self.queue.push_all(ones(part).map(|lane| gates[lane])) };
        }
    }

    /// Shows the group the outputs that differ, and gives whether it dropped any lane.
    #[inline(always)]
    fn observe<W: Word, const RAILS: usize>(
        &mut self,
        group: &mut LaneGroup,
        good: GoodVector<'_>,
        vector: usize,
    ) -> bool {
        if self.differing_outputs.nodes.is_empty() {
            return false;
        }
        self.differing_outputs.prune(&self.differences);
        let (first_output, alive) = (self.program.output_nodes().start, *group.alive());
        for node in self.differing_outputs.nodes.iter().map(|&node| node as usize) {
            let flips = self.differences.flips::<RAILS>(node);
            group.observations.observe(vector, node - first_output, good.is_known(node), flips);
        }
        group.observations.end_vector();
        let dropped = alive ^ *group.alive();
        if dropped.is_empty() {
            return false;
        }
        // A dropped lane leaves each flip-flop as that is evaluated, and then all that the flip-flop feeds.
        for &node in &self.differing_data.nodes {
            if self.differences.lanes::<W, RAILS>(node as usize).and(W::load(&dropped)).any() {
                // SAFETY: a data input's reader is a gate.
                unsafe { self.queue.push_all(self.graph.readers_of(node as usize).iter().copied()) };
            }
        }
        true
    }

    #[inline(always)]
    pub(super) fn find_differing_lanes<W: Word, const RAILS: usize>(&mut self, group: &LaneGroup) {
        self.differing_data.prune(&self.differences);
        let mut lanes = W::splat(0);
        for &node in &self.differing_data.nodes {
            lanes = lanes.or(self.differences.lanes::<W, RAILS>(node as usize));
        }
        self.differing_lanes = lanes.lanes() & *group.alive();
    }
}
