//! Each part as a program of its own, and the signals that pass between the parts.

use std::collections::HashSet;

use stuckat_kernel::program::{Part, PartFlipFlop, Program};

use crate::graph::{across_clock, depth_first_order, fanin};

/// One part's tables. Its flip-flops are the circuit's own, and one for each signal that comes in or goes out.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) part: Part,
    /// Its first flip-flops, which lie wholly in the part, by their places in the circuit's list.
    pub(crate) own_flip_flops: Vec<u32>,
    /// Further ones, each with the place of its signal in the boundary.
    pub(crate) imports: Vec<(u32, u32)>,
    pub(crate) exports: Vec<(u32, u32)>,
}

/// Where a flip-flop's state lies between vectors.
#[derive(Clone, Copy, Debug)]
pub(crate) enum StateHome {
    /// At that place among a part's own flip-flops.
    Part { part: usize, place: u32 },
    /// At that place in the boundary, because its data input is in another part than its output.
    Boundary { place: usize },
}

/// A flip-flop whose ends are in two parts. A data input in an earlier part is written before its flip-flop is read,
/// so each end has a place in the boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub(crate) flip_flop: usize,
    pub(crate) data: usize,
    pub(crate) output: usize,
}

/// A program divided into parts. The boundary's first signals are the outputs.
#[derive(Debug)]
pub(crate) struct Partitioned {
    pub(crate) layouts: Vec<Layout>,
    /// For each node, its part and its place among the members of that.
    pub(crate) homes: Vec<(u32, u32)>,
    pub(crate) state_homes: Vec<StateHome>,
    pub(crate) crossings: Vec<Crossing>,
    pub(crate) signals: usize,
    /// The number of signals that cross from one part to another.
    pub(crate) cut: usize,
}

impl Partitioned {
    /// Divides the program, given each node's part.
    ///
    /// # Panics
    /// If a node reads one of a later part, or a part's number is not below `count`.
    pub(crate) fn new(program: &Program, parts: &[u32], count: usize) -> Self {
        let (mut members, mut homes) = (vec![Vec::new(); count], vec![(0, 0); parts.len()]);
        for node in depth_first_order(program) {
            let part = parts[node as usize];
            homes[node as usize] = (part, members[part as usize].len() as u32);
            members[part as usize].push(node);
        }
        let leaves_part = |node: usize| {
            let clocked = across_clock(program, node).filter(|&flip_flop| flip_flop < node);
            let mut readers = program.readers_of(node).iter().map(|&reader| reader as usize).chain(clocked);
            readers.any(|reader| parts[reader] != parts[node])
        };
        let crossing_nodes = members.iter().flatten().map(|&node| node as usize).filter(|&node| leaves_part(node));
        let (mut places, mut signals) = (vec![None; parts.len()], 0);
        for node in program.output_nodes().chain(crossing_nodes) {
            places[node] = Some(signals as u32);
            signals += 1;
        }

        let cut = signals - program.output_nodes().len();
        let mut divided =
            Self { layouts: Vec::new(), homes, state_homes: Vec::new(), crossings: Vec::new(), signals, cut };
        let own_flip_flops = divided.place_states(program, &places, count);
        for (members, own_flip_flops) in members.iter().zip(own_flip_flops) {
            divided.layouts.push(divided.lay_out(program, members, own_flip_flops, &places));
        }
        divided
    }

    /// Gives the flip-flops that lie wholly in each part.
    fn place_states(&mut self, program: &Program, places: &[Option<u32>], count: usize) -> Vec<Vec<u32>> {
        let mut own = vec![Vec::new(); count];
        for (flip_flop, (node, data)) in program.flip_flop_nodes().zip(program.data_nodes()).enumerate() {
            if let Some(data) = places[data] {
                self.crossings.push(Crossing { flip_flop, data: data as usize, output: self.signals });
                self.state_homes.push(StateHome::Boundary { place: self.signals });
                self.signals += 1;
            } else {
                let part = self.homes[node].0 as usize;
                self.state_homes.push(StateHome::Part { part, place: own[part].len() as u32 });
                own[part].push(flip_flop as u32);
            }
        }
        own
    }

    fn lay_out(&self, program: &Program, members: &[u32], own_flip_flops: Vec<u32>, places: &[Option<u32>]) -> Layout {
        let (part, first_flip_flop) = (self.layouts.len() as u32, program.flip_flop_nodes().start);
        let whole = |&number: &u32| PartFlipFlop {
            output: Some(first_flip_flop as u32 + number),
            data: Some(program.data_nodes().start as u32 + number),
        };
        let mut flip_flops: Vec<_> = own_flip_flops.iter().map(whole).collect();
        let mut add = |output: Option<usize>, data: Option<usize>| {
            flip_flops
                .push(PartFlipFlop { output: output.map(|node| node as u32), data: data.map(|node| node as u32) });
            flip_flops.len() as u32 - 1
        };
        let (mut imports, mut exports, mut imported) = (Vec::new(), Vec::new(), HashSet::new());
        for node in members.iter().map(|&node| node as usize) {
            for operand in
                fanin(program, node).filter(|&operand| self.homes[operand].0 != part && imported.insert(operand))
            {
                assert!(self.homes[operand].0 < part, "a node reads one of a later part");
                imports.push((add(Some(operand), None), places[operand].expect("it leaves its part")));
            }
            if program.flip_flop_nodes().contains(&node)
                && let StateHome::Boundary { place } = self.state_homes[node - first_flip_flop]
            {
                imports.push((add(Some(node), None), place as u32));
            }
            exports.extend(places[node].map(|place| (add(None, Some(node)), place)));
        }
        Layout { part: program.part(members, &flip_flops), own_flip_flops, imports, exports }
    }
}
