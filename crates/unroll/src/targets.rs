//! Where each fault of the clocked circuit goes in the unrolled one.
//!
//! A fault must act on every copy of its line. If only one copy matters, the fault sits there. Otherwise each copy passes
//! through a gate that a *switch*, which is a constant, leaves open, and the fault is that of the switch. So every fault
//! still has one site, and the engines and screens need not know of copies.

use std::collections::HashMap;

use stuckat_netlist::{Fault, Line, NetId, NetRole, Reader};

use crate::copies::Symbol;
use crate::lines::{Lines, Stem};
use crate::waves::Vector;

/// The copies of a stem that can reach a response.
#[derive(Clone, Copy, Debug)]
enum Live {
    None,
    One(Symbol),
    Several,
}

/// The switches of one line: the one for stuck-at 0, and the one for stuck-at 1.
pub(crate) type Switches = [Option<u32>; 2];

/// What stands for a fault.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    /// Nothing does, since the unrolling took the line's value for granted.
    Clock,
    /// It cannot reach a response.
    Nowhere,
    /// A fault with that value, on the copy or on one of its pins.
    Copy { copy: Symbol, pin: Option<u32>, stuck_at: bool },
    /// The switch of that number, stuck at that value.
    Switch { number: u32, stuck_at: bool },
}

#[derive(Debug)]
pub(crate) struct Targets {
    live: Vec<Live>,
    is_clock: Vec<bool>,
    of_nets: Vec<[Target; 2]>,
    pub stem_switches: Vec<Switches>,
    pub pin_switches: HashMap<(usize, usize), Switches>,
    /// For each switch, the stuck value that it gives.
    pub switches: Vec<bool>,
}

impl Targets {
    pub fn new(lines: &Lines, vector: &Vector, is_live: &[bool]) -> Self {
        let count = lines.stem_count();
        let mut live = vec![Live::None; count];
        for copy in vector.copies.symbols().filter(|copy| is_live[copy.index()]) {
            if let Some(stem) = vector.copies.stem(copy) {
                let live = &mut live[stem.index()];
                *live = if matches!(live, Live::None) { Live::One(copy) } else { Live::Several };
            }
        }
        let mut targets = Self {
            live,
            is_clock: vector.levels.iter().map(|levels| levels.contains(&true)).collect(),
            of_nets: vec![[Target::Clock; 2]; lines.circuit.net_count()],
            stem_switches: vec![[None; 2]; count],
            pin_switches: HashMap::new(),
            switches: Vec::new(),
        };
        targets.add_switches(lines);
        for &net in lines.circuit.order().iter().rev() {
            let target = |stuck_at| targets.work_out(lines, Fault { line: Line::Net(net), stuck_at });
            targets.of_nets[net.index()] = [false, true].map(target);
        }
        targets
    }

    /// Whether the stem's copies carry no faults.
    pub fn is_clock(&self, stem: Stem) -> bool {
        self.is_clock[stem.index()]
    }

    fn new_switch(&mut self, stuck_at: bool) -> Option<u32> {
        self.switches.push(stuck_at);
        Some(self.switches.len() as u32 - 1)
    }

    /// Each class of equivalent faults needs one switch, at its end, and only if a user can name one of its members.
    fn add_switches(&mut self, lines: &Lines) {
        let circuit = &lines.circuit;
        let mut is_wanted: Vec<[bool; 2]> =
            circuit.nets().map(|net| [circuit.role(net) != NetRole::Inner; 2]).collect();
        for (net, stuck_at) in circuit.order().iter().flat_map(|&net| [(net, false), (net, true)]) {
            let branches =
                circuit.readers(net).iter().copied().map(Line::Branch).filter(|&line| circuit.has_faults(line));
            let stem = is_wanted[net.index()][usize::from(stuck_at)].then_some(Line::Net(net));
            for line in branches.chain(stem) {
                let (stem, pin) = place_of(lines, line);
                let has_copies = matches!(self.live[stem.index()], Live::Several) && !self.is_clock[net.index()];
                match circuit.equivalent_downstream(Fault { line, stuck_at }) {
                    _ if !has_copies => {}
                    Some(next) => is_wanted[circuit.net_of(next.line).index()][usize::from(next.stuck_at)] = true,
                    None => {
                        let switch = self.new_switch(stuck_at);
                        let switches = match pin {
                            Some(pin) => self.pin_switches.entry((stem.index(), pin)).or_default(),
                            None => &mut self.stem_switches[stem.index()],
                        };
                        switches[usize::from(stuck_at)] = switch;
                    }
                }
            }
        }
    }

    /// What stands for a fault of the clocked circuit.
    pub fn of(&self, lines: &Lines, fault: Fault) -> Target {
        match fault.line {
            Line::Net(net) => self.of_nets[net.index()][usize::from(fault.stuck_at)],
            Line::Branch(_) => self.work_out(lines, fault),
        }
    }

    /// The nets after the fault's line must have their targets already.
    fn work_out(&self, lines: &Lines, fault: Fault) -> Target {
        let (Fault { line, stuck_at }, circuit) = (fault, &lines.circuit);
        let (stem, pin) = place_of(lines, line);
        match self.live[stem.index()] {
            _ if self.is_clock[circuit.net_of(line).index()] => Target::Clock,
            Live::None => Target::Nowhere,
            Live::One(copy) => Target::Copy { copy, pin: pin.map(|pin| pin as u32), stuck_at },
            Live::Several => {
                let switches = match pin {
                    Some(pin) => self.pin_switches.get(&(stem.index(), pin)).copied().unwrap_or_default(),
                    None => self.stem_switches[stem.index()],
                };
                let own = switches[usize::from(stuck_at)].map(|number| Target::Switch { number, stuck_at });
                let equivalent = || circuit.equivalent_downstream(fault).map(|next| self.of(lines, next));
                own.or_else(equivalent).unwrap_or(Target::Clock)
            }
        }
    }
}

/// The stem that a line is, or is a pin of.
fn place_of(lines: &Lines, line: Line) -> (Stem, Option<usize>) {
    match line {
        Line::Net(net) => (Stem::of_net(net), None),
        Line::Branch(reader) => {
            let (stem, pin) = lines.pin_of(reader);
            (stem, Some(pin))
        }
    }
}

/// A line of the unrolled circuit: a net, or a pin of its gate.
pub(crate) fn line_at(net: NetId, pin: Option<u32>) -> Line {
    pin.map_or(Line::Net(net), |pin| Line::Branch(Reader::Pin { gate: net, pin }))
}
