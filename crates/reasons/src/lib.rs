//! Why a fault escaped a test, and the totals that follow from that.
//!
//! Nothing here simulates: each step is a pass over the circuit, linear in its size.

mod classes;
mod loose;
mod paths;
mod reason;
mod safety;
mod totals;
mod values;

use std::cell::OnceCell;

pub use classes::class_sizes;
pub use reason::Reason;
pub use safety::{Class, Classes};
use stuckat_netlist::{Circuit, Fault, Line, Logic, NetId, Status};
pub use totals::Totals;

use crate::classes::ClassEnds;
use crate::loose::Loose;
use crate::paths::Paths;
use crate::values::{Possible, Values};

/// Gives the reason for any fault that a test left undetected.
pub struct Reasons<'a> {
    given: &'a Circuit,
    /// What stands for that circuit, if it is a clocked one.
    loose: Option<Loose>,
    seen: Vec<Values>,
    possible: Possible,
    paths: Paths,
    /// Whether some net can take one known value only.
    has_ties: bool,
    /// A collapsed list of plain gates' faults never needs it.
    class_ends: OnceCell<ClassEnds>,
}

impl<'a> Reasons<'a> {
    /// `start` has each flip-flop's start value, and `seen` says whether the test made a net of the good circuit 0,
    /// and whether 1. Which faults are untestable does not depend on `seen`.
    pub fn new(given: &'a Circuit, start: &[Logic], seen: impl Fn(NetId) -> [bool; 2]) -> Self {
        let loose = given.clocking().map(|clocking| Loose::new(given, clocking));
        let circuit = loose.as_ref().map_or(given, |loose| &loose.circuit);
        let mut seen: Vec<Values> = given.nets().map(|net| seen(net).into()).collect();
        seen.resize(circuit.net_count(), [false; 2].into());
        let possible = Possible::new(circuit, start, &seen);
        let paths = Paths::new(circuit, &possible.if_x_is_either);
        let has_ties = possible.known.iter().any(|&values| values != Values::BOTH);
        Self { given, loose, seen, possible, paths, has_ties, class_ends: OnceCell::new() }
    }

    #[inline]
    fn circuit(&self) -> &Circuit {
        self.loose.as_ref().map_or(self.given, |loose| &loose.circuit)
    }

    /// Why the fault escaped, given that it did.
    #[inline]
    pub fn of(&self, fault: Fault) -> Reason {
        let fault = self.loose.as_ref().map_or(fault, |loose| loose.fault(fault));
        let own = self.of_line(fault);
        // Without ties, all members of a class have the same paths and so the same proofs.
        if self.has_ties && !own.is_untestable() { self.proof_for_class(fault).unwrap_or(own) } else { own }
    }

    /// A reason for each fault whose status is undetected.
    pub fn of_each(&self, faults: &[Fault], statuses: &[Status]) -> Vec<Option<Reason>> {
        let reason = |(&fault, &status)| (status == Status::Undetected).then(|| self.of(fault));
        faults.iter().zip(statuses).map(reason).collect()
    }

    /// The reason that the fault's own line gives.
    #[inline(always)]
    fn of_line(&self, Fault { line, stuck_at }: Fault) -> Reason {
        let net = match line {
            Line::Net(net) => net,
            Line::Branch(reader) => self.circuit().net_read_by(reader),
        };
        let (values, net) = (&self.possible.if_x_is_either, net.index());
        let applies = [
            !self.paths.is_wired(line),
            // The fault only turns an X into a known value, which can change no known output.
            !self.possible.known[net].has(!stuck_at),
            // A value that the line could have anyway leaves every constant standing. Any other may open a path.
            values[net].has(stuck_at) & self.paths.is_blocked(self.circuit(), values, line),
            !self.seen[net].has(!stuck_at),
        ];
        // The first that applies, with no branch.
        let first = applies.iter().rev().fold(1u8, |bits, &bit| bits << 1 | u8::from(bit)).trailing_zeros();
        [Reason::NoPath, Reason::Tied, Reason::NoPath, Reason::NeverExcited, Reason::NeverObserved][first as usize]
    }

    /// A proof for any member of a class holds at its end too, so asking there makes all members agree.
    fn proof_for_class(&self, fault: Fault) -> Option<Reason> {
        let next = self.circuit().equivalent_downstream(fault)?;
        let end = self.class_ends.get_or_init(|| ClassEnds::new(self.circuit())).of(next);
        Some(self.of_line(end)).filter(|reason| reason.is_untestable())
    }
}
