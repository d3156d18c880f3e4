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
    ///
    /// Library cells have faults on their pins instead.
    pub fn all_faults(&self) -> Vec<Fault> {
        self.faults_where(|fault| self.roles.is_empty() || self.is_listed(fault.line))
    }

    /// One fault for each class of equivalent ones: the member nearest the outputs.
    pub fn collapsed_faults(&self) -> Vec<Fault> {
        if self.roles.is_empty() {
            return self.faults_where(|fault| self.equivalent_downstream(fault).is_none());
        }
        // A class may end inside a cell, where several listed members meet. The nearest, then the first, names it.
        let mut nearest = vec![[(u32::MAX, 0u32); 2]; self.net_count()];
        let mut faults = self.all_faults();
        let mut is_kept = vec![false; faults.len()];
        for (index, &fault) in (0..).zip(&faults) {
            match self.unlisted_class_end(fault) {
                Some((Fault { line: Line::Net(end), stuck_at }, steps)) => {
                    let best = &mut nearest[end.index()][usize::from(stuck_at)];
                    *best = (steps, index).min(*best);
                }
                Some(_) => is_kept[index as usize] = true,
                None => {}
            }
        }
        nearest.iter().flatten().filter(|best| best.0 != u32::MAX).for_each(|best| is_kept[best.1 as usize] = true);
        let mut is_kept = is_kept.into_iter();
        faults.retain(|_| is_kept.next() == Some(true));
        faults
    }

    /// The last fault of the class and the steps to it, unless a listed fault lies downstream of this one.
    fn unlisted_class_end(&self, fault: Fault) -> Option<(Fault, u32)> {
        let (mut end, mut steps) = (fault, 0);
        while let Some(next) = self.equivalent_downstream(end) {
            if self.is_listed(next.line) {
                return None;
            }
            (end, steps) = (next, steps + 1);
        }
        Some((end, steps))
    }

    /// The net that a line belongs to.
    pub fn net_of(&self, line: Line) -> NetId {
        match line {
            Line::Net(net) => net,
            Line::Branch(reader) => self.net_read_by(reader),
        }
    }

    /// The fault on the next gate's output that no test can tell from this one, if there is one.
    #[doc(hidden)]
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
