use crate::{Circuit, Driver, NetId, Reader};

/// A piece of wire that can be stuck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Line {
    /// A whole net: every reader sees the fault.
    Net(NetId),
    /// One branch of a net that has several readers.
    Branch(Reader),
}

/// A single stuck-at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fault {
    /// Where it sits.
    pub line: Line,
    /// The value that the line is stuck at.
    pub stuck_at: bool,
}

impl Circuit {
    /// Stuck-at 0 and 1 on every net, and on every branch of a net with more than one reader.
    pub fn all_faults(&self) -> Vec<Fault> {
        self.faults_where(|_| true)
    }

    /// One fault for each class of equivalent ones: the member nearest the outputs.
    pub fn collapsed_faults(&self) -> Vec<Fault> {
        self.faults_where(|fault| self.equivalent_downstream(fault).is_none())
    }

    /// The net that a line belongs to.
    pub fn net_of(&self, line: Line) -> NetId {
        match line {
            Line::Net(net) => net,
            Line::Branch(reader) => self.net_read_by(reader),
        }
    }

    /// The fault on the next gate's output that no test can tell from this one, if there is one.
    pub fn equivalent_downstream(&self, fault: Fault) -> Option<Fault> {
        let gate = match fault.line {
            Line::Branch(Reader::Pin { gate, .. }) => gate,
            Line::Branch(Reader::Output(_)) => return None,
            Line::Net(net) => match self.readers(net) {
                [Reader::Pin { gate, .. }] => *gate,
                _ => return None,
            },
        };
        let driver = self.driver(gate);
        let decides_gate = match driver.controlling_value() {
            Some(controlling) => controlling == fault.stuck_at || self.pins(gate).len() == 1,
            None => matches!(driver, Driver::Buf | Driver::Not),
        };
        decides_gate.then_some(Fault { line: Line::Net(gate), stuck_at: fault.stuck_at != driver.inverts() })
    }

    fn faults_where(&self, keep: impl Fn(Fault) -> bool) -> Vec<Fault> {
        let mut faults = Vec::with_capacity(3 * self.net_count());
        let mut add = |line| {
            faults.extend([false, true].map(|stuck_at| Fault { line, stuck_at }).into_iter().filter(|&f| keep(f)));
        };
        for net in self.nets() {
            add(Line::Net(net));
            if let readers @ [_, _, ..] = self.readers(net) {
                readers.iter().for_each(|&reader| add(Line::Branch(reader)));
            }
        }
        faults
    }
}
