//! The next-state logic as look-up tables of four inputs, each of which stands for several gates.

use std::collections::HashMap;

use super::byte_value::{ByteValue, from_rails};
use crate::program::{Literal, Program, Table};

const PINS: usize = 4;

/// A table's index has two bits for each pin, and the highest value of a pin is 2.
const TABLE_LEN: usize = 0b10_10_10_10 + 1;

/// No table stands for more gates than this, which bounds the work of making one.
const MOST_GATES: u8 = 24;

/// The look-ups go in batches of this many values, which are left alone while nothing that they read changes.
pub(super) const BATCH: usize = 64;

/// One value, from four earlier ones.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct LookUp {
    /// The places of the pins' values, two to a word so that one load fetches both.
    pub(super) pins: [u64; 2],
    /// Where its table begins.
    pub(super) table: u32,
}

/// The gates that feed a flip-flop.
///
/// The sources' values come first, under their own numbers and padded to whole batches. Each look-up adds one more.
#[derive(Debug)]
pub(super) struct NextStateTables {
    pub(super) first_look_up: usize,
    pub(super) batches: Vec<[LookUp; BATCH]>,
    /// Every entry is 0, 1 or 2, so any index that four values form lies within a table.
    pub(super) tables: Vec<ByteValue>,
    /// For each batch, the other batches of values that it reads, with a bit for each value.
    pub(super) reads: Vec<Box<[(u32, u64)]>>,
    /// The place of the value that each flip-flop's data input reads, and 1 where it is inverted.
    pub(super) data_places: Vec<u32>,
    pub(super) data_inversions: Vec<u8>,
}

impl NextStateTables {
    pub(super) fn of(program: &Program) -> &Self {
        program.derived.get(Table::NextState, || Self::new(program))
    }

    fn new(program: &Program) -> Self {
        let cover = Cover::new(program);
        let first_look_up = program.source_count().next_multiple_of(BATCH);
        let roots = cover.roots(program);
        let mut places: Vec<u32> = (0..program.data_nodes().end as u32).collect();
        roots.iter().zip(first_look_up as u32..).for_each(|(&root, place)| places[root as usize] = place);

        // The first table gives 0 to the look-ups that pad the last batch.
        let (mut tables, mut starts) = (vec![0; TABLE_LEN], HashMap::new());
        let mut batches = vec![[LookUp::default(); BATCH]; roots.len().div_ceil(BATCH)];
        let mut read_bits = vec![0u64; first_look_up / BATCH + batches.len()];
        let mut reads = Vec::with_capacity(batches.len());
        for (own, (batch, roots)) in (first_look_up / BATCH..).zip(batches.iter_mut().zip(roots.chunks(BATCH))) {
            let mut read_batches = Vec::new();
            for (look_up, &root) in batch.iter_mut().zip(roots) {
                let leaves = cover.cuts[root as usize].leaves;
                let pins = leaves.map(|leaf| places[leaf as usize] as usize);
                for pin in pins.into_iter().filter(|pin| pin / BATCH != own) {
                    read_batches.extend((read_bits[pin / BATCH] == 0).then_some(pin / BATCH));
                    read_bits[pin / BATCH] |= 1 << (pin % BATCH);
                }
                let function = cover.function(Literal::of(root as usize), &leaves);
                look_up.table = *starts.entry(function).or_insert_with(|| add_table(&mut tables, function));
                look_up.pins = [0, 2].map(|pin| pins[pin] as u64 | (pins[pin + 1] as u64) << 32);
            }
            reads.push(read_batches.iter().map(|&read| (read as u32, std::mem::take(&mut read_bits[read]))).collect());
        }
        let data = &cover.equal_to[program.data_nodes()];
        let data_places = data.iter().map(|literal| places[literal.node()]).collect();
        let data_inversions = data.iter().map(|literal| u8::from(literal.is_inverted())).collect();
        Self { first_look_up, batches, tables, reads, data_places, data_inversions }
    }
}

/// The two rails of a function, with a bit for each of the 81 ways to give the pins values.
type Function = [u128; 2];

/// The value that a pin has in one of those ways.
const fn pin_value(way: usize, pin: usize) -> usize {
    way / 3usize.pow(pin as u32) % 3
}

const PIN_FUNCTIONS: [Function; PINS] = {
    let mut functions = [[0; 2]; PINS];
    let mut entry = 0;
    while entry < PINS * 81 {
        let (pin, way) = (entry / 81, entry % 81);
        functions[pin][0] |= ((pin_value(way, pin) == 1) as u128) << way;
        functions[pin][1] |= ((pin_value(way, pin) == 0) as u128) << way;
        entry += 1;
    }
    functions
};

fn add_table(tables: &mut Vec<ByteValue>, function: Function) -> u32 {
    let start = tables.len();
    tables.resize(start + TABLE_LEN, 0);
    for way in 0..81 {
        let index: usize = (0..PINS).map(|pin| pin_value(way, pin) << (2 * pin)).sum();
        tables[start + index] = from_rails(function.map(|rail| rail >> way & 1 == 1));
    }
    start as u32
}

/// Up to four nodes that decide a gate. Spare places hold the constant, which is node 0.
#[derive(Clone, Copy, Default)]
struct Cut {
    leaves: [u32; PINS],
    /// The gates between the leaves and the gate, itself included.
    gates: u8,
}

impl Cut {
    fn of(node: usize) -> Self {
        Self { leaves: [node as u32, 0, 0, 0], gates: 0 }
    }

    /// The cut of a gate whose operands have these, if it fits.
    #[inline]
    fn join(mut self, other: Self) -> Option<Self> {
        let mut count = self.leaves.iter().filter(|&&leaf| leaf != 0).count();
        for leaf in other.leaves {
            if leaf != 0 && !self.leaves.contains(&leaf) {
                *self.leaves.get_mut(count)? = leaf;
                count += 1;
            }
        }
        self.gates += other.gates + 1;
        (self.gates <= MOST_GATES).then_some(self)
    }
}

/// The gates without the buffers and the constants, and a cut for each.
struct Cover {
    /// The literal that each node repeats, which is its own for a source or a gate that is kept.
    equal_to: Vec<Literal>,
    operands: Vec<[Literal; 2]>,
    cuts: Vec<Cut>,
}

impl Cover {
    fn new(program: &Program) -> Self {
        let (sources, end) = (program.source_count(), program.data_nodes().end);
        let mut equal_to: Vec<Literal> = (0..end).map(Literal::of).collect();
        let (mut operands, mut readers) = (vec![[Literal::FALSE; 2]; end], vec![0u8; end]);
        for node in sources..end {
            let [a, b] = program.operands(node).map(|operand| operand.through(&equal_to));
            match (a.min(b), a.max(b)) {
                (Literal::FALSE, _) => equal_to[node] = Literal::FALSE,
                (Literal::TRUE, other) => equal_to[node] = other,
                _ => operands[node] = [a, b],
            }
            let is_read = equal_to[node].node() == node || node >= program.data_nodes().start;
            for operand in [a, b].into_iter().filter(|_| is_read) {
                readers[operand.node()] = readers[operand.node()].saturating_add(1);
            }
        }

        let mut cuts: Vec<Cut> = (0..end).map(Cut::of).collect();
        for node in (sources..end).filter(|&node| equal_to[node].node() == node) {
            // A gate with further readers needs its own look-up anyway.
            let [a, b] = operands[node].map(|operand| {
                let own = Cut::of(operand.node());
                [if readers[operand.node()] == 1 { cuts[operand.node()] } else { own }, own]
            });
            let [larger, smaller] = if a[0].gates >= b[0].gates { [a, b] } else { [b, a] };
            let choices = [(0, 0), (0, 1), (1, 0), (1, 1)];
            let cut = choices.into_iter().find_map(|(first, second)| larger[first].join(smaller[second]));
            cuts[node] = cut.expect("two leaves always fit");
        }
        Self { equal_to, operands, cuts }
    }

    /// The gates that need a look-up, each after those that it reads.
    fn roots(&self, program: &Program) -> Vec<u32> {
        let mut is_needed = vec![false; self.cuts.len()];
        self.equal_to[program.data_nodes()].iter().for_each(|literal| is_needed[literal.node()] = true);
        let mut roots = Vec::new();
        for node in (program.source_count()..self.cuts.len()).rev() {
            if is_needed[node] {
                self.cuts[node].leaves.iter().for_each(|&leaf| is_needed[leaf as usize] = true);
                roots.push(node as u32);
            }
        }
        // Neighbours in the circuit rest at the same times. Within a batch, level order lets look-ups overlap.
        roots.sort_unstable_by_key(|&root| program.place(root as usize));
        roots.chunks_mut(BATCH).for_each(<[u32]>::sort_unstable);
        roots
    }

    fn function(&self, literal: Literal, leaves: &[u32; PINS]) -> Function {
        let [ones, zeros] = match leaves.iter().position(|&leaf| leaf as usize == literal.node()) {
            Some(pin) => PIN_FUNCTIONS[pin],
            None => {
                let [a, b] = self.operands[literal.node()].map(|operand| self.function(operand, leaves));
                [a[0] & b[0], a[1] | b[1]]
            }
        };
        if literal.is_inverted() { [zeros, ones] } else { [ones, zeros] }
    }
}
