//! Why a fault escaped a test, and the totals that follow from that.
//!
//! Nothing here simulates: each step is a pass over the circuit, linear in its size.

mod classes;
mod paths;
mod reason;
mod totals;
mod values;

use std::cell::OnceCell;

pub use classes::class_sizes;
pub use reason::Reason;
use stuckat_netlist::{Circuit, Fault, Logic, NetId, Status};
pub use totals::Totals;

use crate::classes::ClassEnds;
use crate::paths::Paths;
use crate::values::{Possible, Values};

/// Gives the reason for any fault that a test left undetected.
pub struct Reasons<'a> {
    circuit: &'a Circuit,
    seen: Vec<Values>,
    possible: Possible,
    paths: Paths,
    /// A collapsed list of plain gates' faults never needs it.
    class_ends: OnceCell<ClassEnds>,
}

impl<'a> Reasons<'a> {
    /// `start` has each flip-flop's start value, and `seen` says whether the test made a net of the good circuit 0,
    /// and whether 1. Which faults are untestable does not depend on `seen`.
    pub fn new(circuit: &'a Circuit, start: &[Logic], seen: impl Fn(NetId) -> [bool; 2]) -> Self {
        let seen: Vec<Values> = circuit.nets().map(|net| seen(net).into()).collect();
        let possible = Possible::new(circuit, start, &seen);
        let paths = Paths::new(circuit, &possible.if_x_is_either);
        Self { circuit, seen, possible, paths, class_ends: OnceCell::new() }
    }

    /// Why the fault escaped, given that it did.
    pub fn of(&self, fault: Fault) -> Reason {
        let net = self.circuit.net_of(fault.line);
        self.proof(fault, net).or_else(|| self.proof_for_class(fault)).unwrap_or_else(|| {
            if self.seen[net.index()].has(!fault.stuck_at) { Reason::NeverObserved } else { Reason::NeverExcited }
        })
    }

    /// A reason for each fault whose status is undetected.
    pub fn of_each(&self, faults: &[Fault], statuses: &[Status]) -> Vec<Option<Reason>> {
        let reason = |(&fault, &status)| (status == Status::Undetected).then(|| self.of(fault));
        faults.iter().zip(statuses).map(reason).collect()
    }

    /// Why no test can show the fault, if its own line proves that.
    #[inline]
    fn proof(&self, fault: Fault, net: NetId) -> Option<Reason> {
        if !self.paths.is_wired(fault.line) {
            return Some(Reason::NoPath);
        }
        // The fault only turns an X into a known value, which can change no known output.
        if !self.possible.known[net.index()].has(!fault.stuck_at) {
            return Some(Reason::Tied);
        }
        // A value that the line could have anyway leaves every constant standing. Any other may open a path.
        let values = &self.possible.if_x_is_either;
        let is_blocked =
            values[net.index()].has(fault.stuck_at) && !self.paths.is_open(self.circuit, values, fault.line);
        is_blocked.then_some(Reason::NoPath)
    }

    /// A proof for any member of a class holds at its end too, so asking there makes all members agree.
    fn proof_for_class(&self, fault: Fault) -> Option<Reason> {
        let next = self.circuit.equivalent_downstream(fault)?;
        let end = self.class_ends.get_or_init(|| ClassEnds::new(self.circuit)).of(next);
        self.proof(end, self.circuit.net_of(end.line))
    }
}
