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
        self.faults_without(|line, _| [!self.tables.roles.is_empty() && !self.is_listed(line); 2])
    }

    /// One fault for each class of equivalent ones: the member nearest the outputs.
    pub fn collapsed_faults(&self) -> Vec<Fault> {
        if self.tables.roles.is_empty() {
            let deciding: Vec<[bool; 2]> = self.nets().map(|gate| self.deciding_values(gate)).collect();
            return self.faults_without(|_, reader| match reader {
                Some(Reader::Pin { gate, .. }) => deciding[gate.index()],
                _ => [false; 2],
            });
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
        let stuck_at = fault.stuck_at != self.driver(gate).inverts();
        self.deciding_values(gate)[usize::from(fault.stuck_at)].then_some(Fault { line: Line::Net(gate), stuck_at })
    }

    /// For 0 and for 1, whether that value on any one pin decides the gate.
    #[inline]
    fn deciding_values(&self, gate: NetId) -> [bool; 2] {
        let driver = self.driver(gate);
        match driver.controlling_value() {
            Some(controlling) if self.pins(gate).len() > 1 => [!controlling, controlling],
            Some(_) => [true; 2],
            None => [matches!(driver, Driver::Buf | Driver::Not); 2],
        }
    }

    /// The faults of every line, but for the values that `dropped` gives for the line and for its only reader.
    fn faults_without(&self, dropped: impl Fn(Line, Option<Reader>) -> [bool; 2]) -> Vec<Fault> {
        let mut faults = Vec::with_capacity(2 * (self.net_count() + self.tables.readers.len()));
        let mut add = |line, reader| {
            // Taking a fault back costs less than a branch that cannot be predicted.
            for (stuck_at, is_dropped) in [false, true].into_iter().zip(dropped(line, reader)) {
                faults.push(Fault { line, stuck_at });
                faults.truncate(faults.len() - usize::from(is_dropped));
            }
        };
        for net in self.nets() {
            match self.readers(net) {
                &[only] => add(Line::Net(net), Some(only)),
                readers => {
                    add(Line::Net(net), None);
                    readers.iter().for_each(|&reader| add(Line::Branch(reader), Some(reader)));
                }
            }
        }
        faults.shrink_to_fit();
        faults
    }
}
