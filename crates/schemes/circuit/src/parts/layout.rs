//! Which nodes each part evaluates, and which values cross between parts.

use stuckat_kernel::program::{FIRST_INPUT, Literal, Program};

use crate::graph::{depth_first_order, fanin};

/// A flip-flop whose data input is in the same part.
#[derive(Clone, Copy, Debug)]
pub(super) struct OwnFlipFlop {
    /// Its place in the circuit's list.
    pub(super) number: u32,
    /// The values of its output and of its data input.
    pub(super) output: u32,
    pub(super) data: u32,
}

/// One part's tables. A part numbers its *values* on its own, with the two constants first.
#[derive(Debug, Default)]
pub(super) struct Layout {
    /// Each value's operands. One that is loaded is a buffer of itself.
    pub(super) gates: Vec<[Literal; 2]>,
    /// Values to load, each with its input column.
    pub(super) inputs: Vec<(u32, u32)>,
    /// Values to load, each with its place in the boundary.
    pub(super) imports: Vec<(u32, u32)>,
    /// Values to store there.
    pub(super) exports: Vec<(u32, u32)>,
    pub(super) flip_flops: Vec<OwnFlipFlop>,
    /// Values to observe, each with its response column.
    pub(super) outputs: Vec<(u32, u32)>,
}

impl Layout {
    fn add(&mut self, operands: Option<[Literal; 2]>) -> u32 {
        let value = self.gates.len();
        self.gates.push(operands.unwrap_or([Literal::of(value), Literal::TRUE]));
        value as u32
    }
}

/// Where a flip-flop's state lies between vectors.
#[derive(Clone, Copy, Debug)]
pub(super) enum StateHome {
    /// At that place among a part's own flip-flops.
    Part { part: usize, place: usize },
    /// At that place in the boundary, because its data input is in another part than its output.
    Boundary { place: usize },
}

/// A program divided into parts.
#[derive(Debug)]
pub(crate) struct Partitioned {
    pub(super) layouts: Vec<Layout>,
    /// For each node, its part and its value there.
    pub(super) homes: Vec<(u32, u32)>,
    pub(super) state_homes: Vec<StateHome>,
    /// For each place in the boundary, the flip-flop whose state it holds, if any. Its data input has the place before.
    pub(super) boundary: Vec<Option<u32>>,
}

impl Partitioned {
    /// Divides the program, given each node's part.
    ///
    /// # Panics
    /// If a node reads one of a later part, or a part's number is not below `count`.
    pub(crate) fn new(program: &Program, parts: &[u32], count: usize) -> Self {
        let mut members = vec![Vec::new(); count];
        depth_first_order(program)
            .into_iter()
            .for_each(|node| members[parts[node as usize] as usize].push(node as usize));
        let homes = vec![(0, 0); parts.len()];
        let mut divided = Self { layouts: Vec::new(), homes, state_homes: Vec::new(), boundary: Vec::new() };
        let mut places = vec![None; parts.len()];
        // For each node, the last part that had a value for it, and that value.
        let mut known: Vec<(u32, u32)> = (0..parts.len() as u32).map(|node| (u32::MAX, node)).collect();
        for (part, members) in (0..).zip(&members) {
            let mut layout = Layout::default();
            (0..FIRST_INPUT).for_each(|_| _ = layout.add(None));
            for &node in members {
                for operand in fanin(program, node) {
                    assert!(parts[operand] <= part, "a node reads one of a later part");
                    if known[operand].0 != part {
                        known[operand] = (part, layout.add(None));
                        layout.imports.push((known[operand].1, divided.place(&mut places[operand])));
                    }
                }
                let local = |literal: Literal| literal.moved_to(known[literal.node()].1 as usize);
                let value = layout.add((node >= program.source_count()).then(|| program.operands(node).map(local)));
                known[node] = (part, value);
                divided.homes[node] = (part, value);
            }
            divided.layouts.push(layout);
        }
        divided.connect(program, &mut places);
        divided
    }

    /// A node's place in the boundary, which it gets now if it has none.
    fn place(&mut self, place: &mut Option<u32>) -> u32 {
        *place.get_or_insert_with(|| {
            self.boundary.push(None);
            self.boundary.len() as u32 - 1
        })
    }

    /// Lists the inputs, flip-flops, outputs and exports of each part.
    fn connect(&mut self, program: &Program, places: &mut [Option<u32>]) {
        for (column, &(part, value)) in (0..).zip(&self.homes[program.input_nodes()]) {
            self.layouts[part as usize].inputs.push((value, column));
        }
        for (number, (flip_flop, data_node)) in (0..).zip(program.flip_flop_nodes().zip(program.data_nodes())) {
            let (part, output) = self.homes[flip_flop];
            let (data_part, data) = self.homes[data_node];
            if part == data_part {
                let own = &mut self.layouts[part as usize].flip_flops;
                self.state_homes.push(StateHome::Part { part: part as usize, place: own.len() });
                own.push(OwnFlipFlop { number, output, data });
            } else {
                // A data input in an earlier part is written before its flip-flop is read, so each has a place.
                let place = self.place(&mut places[data_node]) + 1;
                self.boundary.push(Some(number));
                self.state_homes.push(StateHome::Boundary { place: place as usize });
                self.layouts[part as usize].imports.push((output, place));
            }
        }
        for (column, &(part, value)) in (0..).zip(&self.homes[program.output_nodes()]) {
            self.layouts[part as usize].outputs.push((value, column));
        }
        for (&(part, value), place) in self.homes.iter().zip(places) {
            self.layouts[part as usize].exports.extend(place.map(|place| (value, place)));
        }
    }

    /// Each place in the boundary that holds a flip-flop's state, with the flip-flop.
    pub(super) fn crossing_flip_flops(&self) -> impl Iterator<Item = (usize, usize)> {
        self.boundary.iter().enumerate().filter_map(|(place, flip_flop)| Some((place, (*flip_flop)? as usize)))
    }

    pub(crate) fn part_count(&self) -> usize {
        self.layouts.len()
    }

    /// The number of signals that cross from one part to another.
    pub(crate) fn cut(&self) -> usize {
        self.boundary.iter().filter(|flip_flop| flip_flop.is_none()).count()
    }
}
