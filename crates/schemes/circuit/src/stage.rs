//! One part's work on one group.

use std::ops::Range;

use stuckat_kernel::engines::{PartCompiler, PartOfGroup, Ports, StandingGroup};
use stuckat_kernel::good::Trace;
use stuckat_kernel::program::Site;
use stuckat_run::LiveFault;

use crate::boundary::{Boundary, Flips};
use crate::layout::{Layout, Partitioned};

/// One part during one round.
pub(crate) struct Stage<'a> {
    pub(crate) partitioned: &'a Partitioned,
    pub(crate) index: usize,
    /// The good values of the part's own nodes.
    pub(crate) trace: Trace,
    pub(crate) round: Range<usize>,
    pub(crate) compiler: &'a mut PartCompiler,
}

/// What a part keeps of one group between vectors.
#[derive(Default)]
pub(crate) struct Visitor {
    has_faults_here: bool,
    /// Whether the part's own flip-flops may differ. If not, and nothing that comes in does, the part is skipped.
    is_awake: bool,
    /// It is made when the part is first woken.
    code: Option<StandingGroup>,
}

impl Stage<'_> {
    fn layout(&self) -> &Layout {
        &self.partitioned.layouts[self.index]
    }

    fn site(&self, fault: &LiveFault) -> Site {
        let (part, member) = self.partitioned.homes[fault.site().node()];
        let is_here = part as usize == self.index && !fault.site().is_nowhere();
        if is_here { self.layout().part.site(member as usize, fault.site()) } else { Site::NOWHERE }
    }

    /// The part's own flip-flops that differ before the next vector.
    fn own_states<'c>(&self, code: &'c mut StandingGroup) -> impl Iterator<Item = (u32, Flips)> + use<'c> {
        let own = self.layout().own_flip_flops.len();
        code.states(&self.trace).iter().filter(move |state| state.0 < own).map(|(place, &flips)| (place as u32, flips))
    }

    /// Simulates a vector for the group, after the parts before this one have.
    pub(crate) fn step(&mut self, vector: usize, visitor: &mut Visitor, boundary: &mut Boundary<'_, '_>) {
        let Layout { imports, exports, .. } = &self.partitioned.layouts[self.index];
        if vector == self.round.start {
            visitor.has_faults_here = boundary.faults.iter().any(|fault| !self.site(fault).is_nowhere());
            visitor.is_awake = !boundary.states[self.index].is_empty();
        }
        let is_touched =
            visitor.has_faults_here || imports.iter().any(|&(_, place)| boundary.signals.get(place as usize).is_some());
        if let Some(code) = visitor.code.as_mut().filter(|_| visitor.is_awake && !is_touched)
            && self.own_states(code).next().is_none()
        {
            code.rest();
            visitor.is_awake = false;
        }
        if !is_touched && !visitor.is_awake {
            return exports.iter().for_each(|&(_, place)| boundary.signals.set(place as usize, None));
        }
        visitor.is_awake = true;
        let code = visitor.code.get_or_insert_with(|| {
            let sites: Vec<_> = boundary.faults.iter().map(|fault| self.site(fault)).collect();
            let states = &std::mem::take(&mut boundary.states[self.index]);
            let faults = PartOfGroup { sites: &sites, states, imports, has_unknown: boundary.has_unknown };
            self.compiler.compile(&faults, &self.trace, self.round.clone(), vector)
        });
        code.step(&self.trace, vector, Some(Ports { signals: &mut boundary.signals, imports, exports }));
    }

    /// Ends the group's round in this part.
    pub(crate) fn leave(&mut self, visitor: Visitor, boundary: &mut Boundary<'_, '_>) {
        if let Some(mut code) = visitor.code {
            boundary.states[self.index] = self.own_states(&mut code).collect();
            self.compiler.recycle(code);
        }
    }
}
