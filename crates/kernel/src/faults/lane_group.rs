//! Up to 512 faults side by side, one in each lane.

use stuckat_netlist::MemoryArray;

use super::lane_states::LaneStates;
use super::lanes_by_node::LanesByNode;
use super::live::LiveFault;
use super::memories::GroupMemories;
use super::observations::Observations;
use crate::program::{Effect, Program, Site};
use crate::simd::Lanes;

/// A group's faults as the event and straight-line kernels need them, and what those have found.
#[derive(Debug)]
pub(crate) struct LaneGroup {
    pub(crate) lane_sites: Vec<Site>,
    pub(crate) sites: LanesByNode,
    /// The lanes of each effect.
    pub(crate) effects: [Lanes; Effect::ALL.len()],
    pub(crate) states: LaneStates,
    pub(super) memories: Option<Box<GroupMemories>>,
    pub(crate) observations: Observations,
    /// Whether a kernel may assume that a node which the good circuit knows is known in every lane.
    pub(crate) may_assume_known: bool,
    /// The lanes for which that proved wrong. They have left the group, and keep the states that they came with.
    pub(crate) strays: Lanes,
}

impl LaneGroup {
    pub(crate) fn new(program: &Program, observations: Observations) -> Self {
        Self::with_state_bits(program, program.flip_flops, observations)
    }

    pub(crate) fn with_state_bits(program: &Program, state_bits: usize, observations: Observations) -> Self {
        Self {
            lane_sites: Vec::new(),
            sites: LanesByNode::new(program.node_count()),
            effects: [Lanes::NONE; Effect::ALL.len()],
            states: LaneStates::new(state_bits),
            memories: GroupMemories::new(program),
            observations,
            may_assume_known: false,
            strays: Lanes::NONE,
        }
    }

    /// The lanes that are still simulated.
    #[inline(always)]
    pub(crate) fn alive(&self) -> &Lanes {
        &self.observations.alive
    }

    /// Makes those lanes strays, if they are alive.
    #[inline(always)]
    pub(crate) fn set_aside(&mut self, lanes: Lanes) {
        self.strays = self.strays | lanes & *self.alive();
        self.observations.alive = self.observations.alive & !lanes;
    }

    #[inline(always)]
    pub(crate) fn load(&mut self, faults: &[&mut LiveFault]) {
        self.load_sites(faults.iter().map(|fault| fault.site));
        self.states.load(faults);
        self.memories.iter_mut().for_each(|memories| memories.load(faults));
        self.observations.begin(faults);
    }

    #[inline(always)]
    pub(crate) fn load_sites(&mut self, sites: impl Iterator<Item = Site>) {
        self.sites.clear();
        self.lane_sites.clear();
        self.effects.fill(Lanes::NONE);
        for (lane, site) in sites.enumerate() {
            if !site.is_nowhere() {
                self.sites.add(site.node, lane);
            }
            self.lane_sites.push(site);
            self.effects[site.effect as usize].set(lane);
        }
        self.strays = Lanes::NONE;
    }

    /// Leaves of its state only what the next vector starts from, which after a restart is nothing.
    #[inline(always)]
    pub(crate) fn end_round(&mut self, program: &Program, restarts: bool) {
        if restarts {
            self.states.clear();
            self.memories.iter_mut().for_each(|memories| memories.clear());
        } else if self.memories.is_some() {
            self.states.retain(|flip_flop| !MemoryArray::any_owns(program.memories(), flip_flop));
        }
    }

    /// Gives the faults their statuses and states back.
    #[inline(always)]
    pub(crate) fn unload(&mut self, faults: &mut [&mut LiveFault]) {
        self.observations.report(faults);
        self.memories.iter_mut().for_each(|memories| memories.unload(self.observations.alive, self.strays, faults));
        let kept: Vec<_> = self.strays.iter().map(|lane| std::mem::take(&mut faults[lane].state)).collect();
        self.states.unload(self.observations.alive, faults);
        self.strays.iter().zip(kept).for_each(|(lane, state)| faults[lane].state = state);
    }
}
