//! Which nodes each part evaluates, and which values cross between parts.

use crate::graph::Graph;
use crate::program::{FIRST_INPUT, Literal, Program, TRUE, node_of};

/// One part's tables. Its values are numbered on their own, with the two constants first.
#[derive(Debug, Default)]
pub(super) struct Layout {
    /// Each value's operands. One that is loaded is a buffer of itself.
    pub(super) gates: Vec<[Literal; 2]>,
    /// Values to load, each with its input column.
    pub(super) inputs: Vec<(u32, u32)>,
    /// Values to load, each with its place in the boundary.
    pub(super) imports: Vec<(u32, u32)>,
    pub(super) exports: Vec<(u32, u32)>,
    /// The flip-flops whose data input is in this part too: both values, and the flip-flop's number.
    pub(super) flip_flops: Vec<[u32; 3]>,
    pub(super) outputs: Vec<u32>,
}

impl Layout {
    fn add(&mut self, operands: Option<[Literal; 2]>) -> u32 {
        let value = self.gates.len() as u32;
        self.gates.push(operands.unwrap_or([2 * value, TRUE]));
        value
    }
}

/// A program divided into parts.
#[derive(Debug)]
pub struct Partitioned {
    pub(super) layouts: Vec<Layout>,
    /// For each node, its part and its value there.
    pub(super) homes: Vec<(u32, u32)>,
    /// For each place in the boundary, the flip-flop whose state it holds between vectors, if any.
    pub(super) boundary: Vec<Option<u32>>,
}

impl Partitioned {
    /// Divides the program, given each node's part.
    ///
    /// # Panics
    /// If a node reads one of a later part, or a part's number is not below `count`.
    pub fn new(program: &Program, parts: &[u32], count: usize) -> Self {
        let graph = Graph(program);
        let mut members = vec![Vec::new(); count];
        graph.order().into_iter().for_each(|node| members[parts[node as usize] as usize].push(node as usize));
        let mut divided = Self { layouts: Vec::new(), homes: vec![(0, 0); parts.len()], boundary: Vec::new() };
        let mut places = vec![None; parts.len()];
        // For each node, the last part that had a value for it, and that value.
        let mut known: Vec<(u32, u32)> = (0..parts.len() as u32).map(|node| (u32::MAX, node)).collect();
        for (part, members) in (0..).zip(&members) {
            let mut layout = Layout::default();
            (0..FIRST_INPUT).for_each(|_| _ = layout.add(None));
            for &node in members {
                for operand in graph.sources_of(node) {
                    assert!(parts[operand] <= part, "a node reads one of a later part");
                    if known[operand].0 != part {
                        known[operand] = (part, layout.add(None));
                        layout.imports.push((known[operand].1, divided.place(&mut places[operand], None)));
                    }
                }
                let local = |literal: Literal| 2 * known[node_of(literal)].1 + (literal & 1);
                let gate = program.nodes[node];
                let value = layout.add((node >= program.source_count()).then(|| [local(gate.a), local(gate.b)]));
                (known[node], divided.homes[node]) = ((part, value), (part, value));
            }
            divided.layouts.push(layout);
        }
        divided.connect(program, &mut places);
        divided
    }

    fn place(&mut self, place: &mut Option<u32>, flip_flop: Option<u32>) -> u32 {
        *place.get_or_insert_with(|| {
            self.boundary.push(flip_flop);
            self.boundary.len() as u32 - 1
        })
    }

    /// Lists the inputs, flip-flops, outputs and exports of each part.
    fn connect(&mut self, program: &Program, places: &mut [Option<u32>]) {
        for (column, &(part, value)) in (0..).zip(&self.homes[FIRST_INPUT..][..program.inputs]) {
            self.layouts[part as usize].inputs.push((value, column));
        }
        for (number, (flip_flop, data)) in (0..).zip(program.flip_flop_nodes().zip(program.data_nodes())) {
            let ((part, value), (data_part, data_value)) = (self.homes[flip_flop], self.homes[data]);
            if part == data_part {
                self.layouts[part as usize].flip_flops.push([value, data_value, number]);
            } else {
                // A data input in an earlier part is written before its flip-flop is read, so each has two places.
                let place = self.place(&mut places[data], None);
                self.boundary.push(Some(number));
                self.layouts[part as usize].imports.push((value, place + 1));
            }
        }
        for &(part, value) in &self.homes[program.output_nodes()] {
            self.layouts[part as usize].outputs.push(value);
        }
        for (&(part, value), place) in self.homes.iter().zip(places) {
            self.layouts[part as usize].exports.extend(place.map(|place| (value, place)));
        }
    }

    /// The number of signals that cross from one part to another.
    pub fn cut(&self) -> usize {
        self.boundary.iter().filter(|flip_flop| flip_flop.is_none()).count()
    }
}
