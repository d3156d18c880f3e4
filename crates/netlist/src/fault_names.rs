use std::fmt;

use crate::{Circuit, Fault, Line, NetId, NetRole, Reader};

const OUTPUT_SUFFIX: &str = "_PO";

/// A fault's name, such as `G5 /1` or `G5->G9(2) /0`, ready to be displayed.
#[derive(Clone, Copy, Debug)]
pub struct FaultName<'a> {
    circuit: &'a Circuit,
    fault: Fault,
}

/// Why a name is not that of a fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FaultNameError {
    /// The stuck value is missing.
    #[error("`{0}` is not a fault: a name ends in /0 or /1, as in `G5 /1` or `G5->G9 /0`")]
    NoValue(String),
    /// The circuit has no such net.
    #[error("the circuit has no net `{0}`")]
    NoNet(String),
    /// The net has no such branch.
    #[error("net `{net}` has no branch to `{reader}`")]
    #[non_exhaustive]
    NoBranch {
        /// The net's name.
        net: String,
        /// The name after the arrow.
        reader: String,
    },
    /// The net has a single reader, and so no branches.
    #[error("net `{0}` has one reader and so no branches: name the net itself")]
    SingleReader(String),
    /// The net is inside a cell, or is a supply.
    #[error("`{0}` is a supply or the inside of a cell, and carries no faults")]
    NoFaults(String),
    /// The branch goes to a cell.
    #[error("that branch of `{0}` goes to a cell: name the cell's pin, as in `g12/A /0`")]
    CellPin(String),
    /// An upset names something that holds no state.
    #[error("the circuit has no flip-flop or latch `{0}`: an upset names a cell's instance, as in `r3 @120`")]
    NoStorage(String),
    /// An upset's vector is 0, or past any test's end.
    #[error("`{0}` has no valid vector: they count from 1")]
    NoVector(String),
}

struct LineName<'a>(&'a Circuit, Line);

impl fmt::Display for LineName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write_line_name(self.1, f)
    }
}

impl fmt::Display for FaultName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.circuit.write_line_name(self.fault.line, f)?;
        f.write_str(if self.fault.stuck_at { " /1" } else { " /0" })
    }
}

impl Circuit {
    /// The line's name, with which those of its faults begin.
    #[doc(hidden)]
    pub fn line_name(&self, line: Line) -> impl fmt::Display {
        LineName(self, line)
    }

    fn write_line_name(&self, line: Line, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let net = self.net_of(line);
        f.write_str(self.net_name(net))?;
        let Line::Branch(reader) = line else { return Ok(()) };
        let earlier = |alike: &[Reader]| alike.partition_point(|&other| other < reader);
        let repeats = match reader {
            Reader::Pin { gate, .. } => {
                write!(f, "->{}", self.net_name(gate))?;
                earlier(self.branches_to_gate(net, gate))
            }
            Reader::Output(_) => {
                let target = format!("{}{OUTPUT_SUFFIX}", self.net_name(net));
                write!(f, "->{target}")?;
                self.branches_named(net, &target).into_iter().map(earlier).sum()
            }
        };
        if repeats > 0 { write!(f, "({})", repeats + 1) } else { Ok(()) }
    }

    /// The fault's name.
    pub fn fault_name(&self, fault: Fault) -> FaultName<'_> {
        FaultName { circuit: self, fault }
    }

    /// The fault of that name.
    pub fn find_fault(&self, name: &str) -> Result<Fault, FaultNameError> {
        let (line, stuck_at) = match name.rsplit_once('/').map(|(line, value)| (line.trim(), value.trim())) {
            Some((line, "0")) => (line, false),
            Some((line, "1")) => (line, true),
            _ => return Err(FaultNameError::NoValue(name.to_owned())),
        };
        Ok(Fault { line: self.find_line(line)?, stuck_at })
    }

    /// The line of that name.
    #[doc(hidden)]
    pub fn find_line(&self, name: &str) -> Result<Line, FaultNameError> {
        if let Some(net) = self.find_net(name) {
            return match (self.role(net), self.pins(net)) {
                (NetRole::Inner, _) => Err(FaultNameError::NoFaults(name.to_owned())),
                (NetRole::Branch, &[source]) if !self.has_faults(Line::Net(net)) => Err(self.no_branches(source)),
                _ => Ok(Line::Net(net)),
            };
        }
        let mut error = FaultNameError::NoNet(name.split("->").next().unwrap_or(name).trim().to_owned());
        // A net's own name may hold an arrow, so every arrow is tried.
        for (arrow, _) in name.match_indices("->") {
            let (source, target) = (name[..arrow].trim(), name[arrow + 2..].trim());
            let Some(net) = self.find_net(source) else { continue };
            error = match self.find_branch(net, target) {
                Some(reader) if self.has_faults(Line::Branch(reader)) => return Ok(Line::Branch(reader)),
                Some(_) => self.no_branches(net),
                None => FaultNameError::NoBranch { net: source.to_owned(), reader: target.to_owned() },
            };
        }
        Err(error)
    }

    fn no_branches(&self, net: NetId) -> FaultNameError {
        let name = self.net_name(net).to_owned();
        match self.role(net) {
            NetRole::Inner => FaultNameError::NoFaults(name),
            _ if self.readers(net).len() == 1 => FaultNameError::SingleReader(name),
            _ => FaultNameError::CellPin(name),
        }
    }

    fn find_branch(&self, net: NetId, target: &str) -> Option<Reader> {
        let nth = |target, index| {
            let [pins, outputs] = self.branches_named(net, target);
            pins.iter().chain(outputs).nth(index).copied()
        };
        nth(target, 0).or_else(|| {
            let (target, number) = target.strip_suffix(')')?.rsplit_once('(')?;
            nth(target, number.parse::<usize>().ok().filter(|&number| number > 1)? - 1)
        })
    }

    /// The pins and the outputs that a net's branches call `target`. A gate may itself be named `G5_PO`.
    fn branches_named(&self, net: NetId, target: &str) -> [&[Reader]; 2] {
        let readers = self.readers(net);
        let outputs = &readers[readers.partition_point(|&reader| reader < Reader::Output(0))..];
        [
            self.find_net(target).map_or(&[], |gate| self.branches_to_gate(net, gate)),
            if target.strip_suffix(OUTPUT_SUFFIX) == Some(self.net_name(net)) { outputs } else { &[] },
        ]
    }

    fn branches_to_gate(&self, net: NetId, gate: NetId) -> &[Reader] {
        let readers = self.readers(net);
        let before = |pin| readers.partition_point(|&reader| reader < Reader::Pin { gate, pin });
        &readers[before(0)..before(u32::MAX)]
    }
}
