//! Keeps every part busy.
//!
//! Within a vector a part has to wait for the parts before it. So as many groups as there are parts travel together,
//! one behind the other, and each worker always has one to work on.

use std::ops::Range;
use std::sync::Mutex;

use stuckat_core::{Member, lock};
use stuckat_kernel::engines::PartCompiler;
use stuckat_kernel::faults::LaneStates;
use stuckat_netlist::Logic;
use stuckat_run::{FaultGroup, LiveFault, Window};

use crate::boundary::Boundary;
use crate::layout::Partitioned;
use crate::stage::{Stage, Visitor};

/// The groups of one round.
pub(crate) struct Pipeline<'a, 'f> {
    window: &'a Window<'a>,
    partitioned: &'a Partitioned,
    round: Range<usize>,
    groups: Vec<Mutex<&'a mut [&'f mut LiveFault]>>,
    /// One for each of the groups that travel together.
    boundaries: Vec<Mutex<Option<Boundary<'a, 'f>>>>,
}

impl<'a, 'f> Pipeline<'a, 'f> {
    pub(crate) fn new(window: &'a Window<'a>, partitioned: &'a Partitioned, groups: &'a mut [FaultGroup<'f>]) -> Self {
        let (round, boundaries) = (groups[0].round(), partitioned.layouts.iter().map(|_| Mutex::new(None)).collect());
        let groups = groups.iter_mut().map(|group| Mutex::new(group.faults())).collect();
        Self { window, partitioned, round, groups, boundaries }
    }

    /// The work of one part's thread.
    pub(crate) fn work(&self, member: &Member<'_>, compiler: &mut PartCompiler) {
        let Self { window, partitioned, ref round, .. } = *self;
        let (index, program) = (member.index(), window.program());
        let trace = window.trace().of_part(program, &partitioned.layouts[index].part, round.clone());
        let mut stage = Stage { partitioned, index, trace, round: round.clone(), compiler };
        let mut scratch = LaneStates::new(partitioned.state_homes.len());
        let is_known = |vector| window.trace().response(program, vector).into_iter().map(|it| it != Logic::X).collect();
        let known_outputs: Vec<Vec<bool>> =
            round.clone().filter(|_| index + 1 == member.size()).map(is_known).collect();

        // Each thread packs and unpacks one of the groups.
        for groups in self.groups.chunks(member.size()) {
            let faults = groups.get(index).map(|faults| std::mem::take(&mut *lock(faults)));
            let boundary = faults.map(|faults| Boundary::new(window, partitioned, round.clone(), faults, &mut scratch));
            *lock(&self.boundaries[index]) = boundary;
            member.barrier();
            self.travel(member, &mut stage, &known_outputs);
            if let Some(mut boundary) = lock(&self.boundaries[index]).take() {
                boundary.hand_back(partitioned, window.trace().restarts_at(round.end), &mut scratch);
            }
        }
    }

    /// At each tick, every group moves on by one part.
    fn travel(&self, member: &Member<'_>, stage: &mut Stage<'_>, known_outputs: &[Vec<bool>]) {
        let (index, parts) = (member.index(), member.size());
        let mut visitors: Vec<_> = (0..parts).map(|_| Visitor::default()).collect();
        for tick in 0..parts * self.round.len() + parts - 1 {
            let turn = tick.checked_sub(index).map(|steps| (steps % parts, steps / parts));
            if let Some((group, step)) = turn.filter(|&(_, step)| step < self.round.len())
                && let Some(boundary) = &mut *lock(&self.boundaries[group])
            {
                let (vector, is_alive) = (self.round.start + step, !boundary.observations.alive.is_empty());
                if is_alive {
                    stage.step(vector, &mut visitors[group], boundary);
                    known_outputs.get(step).inspect(|known| boundary.end_vector(self.partitioned, vector, known));
                }
                if vector + 1 == self.round.end {
                    stage.leave(std::mem::take(&mut visitors[group]), boundary);
                }
            }
            member.barrier();
        }
    }
}
