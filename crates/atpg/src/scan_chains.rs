//! Finds a netlist's scan chains by what it does, so that no cell or port needs a known name.
//!
//! With the inputs fixed and the flip-flops random, a data input that always equals one flip-flop is a link. A climb
//! looks for the inputs that give the most links. Three-valued simulation then confirms each with all else at X.

use std::collections::HashMap;

use stuckat_kernel::program::Program;
use stuckat_netlist::{Circuit, FullScan, Logic, ScanChain, ScanChains, SplitMix64};
use stuckat_solve::combinational::Block;

/// Each input that must have one value for a shift halves the chance of a random start.
const STARTS: usize = 256;

/// Chains that hold every flip-flop of a design with one clock, if it has such.
pub fn trace_scan_chains(circuit: &Circuit) -> Option<ScanChains> {
    if circuit.needs_waves() || circuit.flip_flops().is_empty() {
        return None;
    }
    let (program, random) = (Program::new(FullScan::new(circuit).circuit()), &mut SplitMix64::new(1));
    let state: Vec<u64> = circuit.flip_flops().iter().map(|_| random.next_u64()).collect();
    let holders = (0..).zip(&state).flat_map(|(cell, &bits)| [(bits, (cell, false)), (!bits, (cell, true))]).collect();
    let mut tracer = Tracer { circuit, block: Block::new(&program), state, holders };
    let shifting = tracer.climb(random);
    let chains = tracer.chains(&shifting)?;
    let scan = ScanChains { shifting: shifting.into_iter().map(Logic::from).collect(), chains };
    tracer.confirms(&scan).then_some(scan)
}

/// A flip-flop, and whether it is taken inverted.
type Source = (usize, bool);

struct Tracer<'a> {
    circuit: &'a Circuit,
    /// The circuit with its flip-flops cut.
    block: Block<'a>,
    /// Each flip-flop's 64 random values.
    state: Vec<u64>,
    holders: HashMap<u64, Source>,
}

impl Tracer<'_> {
    fn apply(&mut self, inputs: &[bool]) {
        let fixed = |&value: &bool| u64::from(value).wrapping_neg();
        self.block.load(|column| inputs.get(column).map_or_else(|| self.state[column - inputs.len()], fixed));
    }

    /// The flip-flop that a response column follows.
    fn source_of(&self, column: usize) -> Option<Source> {
        let [ones, zeros] = self.block.output(column);
        self.holders.get(&ones).copied().filter(|_| ones == !zeros)
    }

    fn data_column(&self, cell: usize) -> usize {
        self.circuit.outputs().len() + cell
    }

    /// For each flip-flop, another that takes its value.
    fn successors(&self) -> Vec<Option<Source>> {
        let mut successors = vec![None; self.state.len()];
        for cell in 0..self.state.len() {
            if let Some((source, inverts)) = self.source_of(self.data_column(cell)).filter(|source| source.0 != cell) {
                successors[source] = Some((cell, inverts));
            }
        }
        successors
    }

    /// The output that shows each flip-flop. A port that is an input too cannot serve.
    fn showing_outputs(&self) -> HashMap<usize, (usize, bool)> {
        let is_plain = |&output: &usize| self.circuit.inouts().iter().all(|inout| inout.output != output);
        let shown = |output| self.source_of(output).map(|(cell, inverts)| (cell, (output, inverts)));
        (0..self.circuit.outputs().len()).filter(is_plain).filter_map(shown).collect()
    }

    /// How well the inputs make it shift: the flip-flops that go on to another or an output, and then the links.
    fn score(&mut self, inputs: &[bool]) -> (usize, usize) {
        self.apply(inputs);
        let (successors, outputs) = (self.successors(), self.showing_outputs());
        let goes_on = |cell: &usize| successors[*cell].is_some() || outputs.contains_key(cell);
        ((0..self.state.len()).filter(goes_on).count(), successors.iter().flatten().count())
    }

    fn climb(&mut self, random: &mut SplitMix64) -> Vec<bool> {
        let width = self.circuit.inputs().len();
        let start = |number| (0..width).map(|_| if number < 2 { number == 1 } else { random.next_bool() }).collect();
        let starts = (0..STARTS).map(start).map(|inputs: Vec<bool>| (self.score(&inputs), inputs));
        let (mut best, mut inputs) = starts.reduce(|a, b| if b.0 > a.0 { b } else { a }).expect("there are starts");
        loop {
            let before = best;
            for input in 0..width {
                inputs[input] ^= true;
                let score = self.score(&inputs);
                // An input that makes no difference is left at 0.
                inputs[input] ^= score < best || (score == best && inputs[input]);
                best = best.max(score);
            }
            if best == before {
                return inputs;
            }
        }
    }

    fn chains(&mut self, shifting: &[bool]) -> Option<Vec<ScanChain>> {
        let heads = self.heads(shifting);
        self.apply(shifting);
        let (successors, outputs) = (self.successors(), self.showing_outputs());
        let chain = |(input, head): (usize, Source)| {
            let next =
                |&(cell, is_inverted): &Source| successors[cell].map(|(next, inverts)| (next, is_inverted != inverts));
            let cells: Vec<Source> = std::iter::successors(Some(head), next).collect();
            let &(last, is_inverted) = cells.last()?;
            let &(output, inverts) = outputs.get(&last)?;
            Some(ScanChain { input, cells, output, inverts: is_inverted != inverts })
        };
        let chains: Vec<ScanChain> = heads.into_iter().map(chain).collect::<Option<_>>()?;
        (chains.iter().map(|chain| chain.cells.len()).sum::<usize>() == self.state.len()).then_some(chains)
    }

    /// Each input that changes one flip-flop's data and no other's, where no flip-flop decides that data.
    fn heads(&mut self, shifting: &[bool]) -> Vec<(usize, Source)> {
        let data = |tracer: &mut Self, inputs: &[bool]| -> Vec<[u64; 2]> {
            tracer.apply(inputs);
            (0..tracer.state.len()).map(|cell| tracer.block.output(tracer.data_column(cell))).collect()
        };
        let (usual, mut inputs, mut heads) = (data(self, shifting), shifting.to_vec(), Vec::<(usize, Source)>::new());
        let circuit = self.circuit;
        let is_output = |input: usize| circuit.outputs().contains(&circuit.inputs()[input]);
        let is_plain = |&input: &usize| !is_output(input) && circuit.inouts().iter().all(|inout| inout.input != input);
        for input in circuit.inputs_with_columns().into_iter().filter(is_plain) {
            inputs[input] ^= true;
            let flipped = data(self, &inputs);
            inputs[input] ^= true;
            if let [cell] = (0..usual.len()).filter(|&cell| usual[cell] != flipped[cell]).collect::<Vec<_>>()[..]
                && let ([ones @ (0 | u64::MAX), zeros], [new_ones, new_zeros]) = (usual[cell], flipped[cell])
                && [zeros, new_ones, new_zeros] == [!ones, !ones, ones]
                && heads.iter().all(|(_, head)| head.0 != cell)
            {
                heads.push((input, (cell, (ones != 0) != shifting[input])));
            }
        }
        heads
    }

    /// Whether each link passes both values on while every other flip-flop and scan input is X.
    fn confirms(&mut self, scan: &ScanChains) -> bool {
        let width = scan.shifting.len();
        let mut links = Vec::new();
        for chain in &scan.chains {
            let cells = || chain.cells.iter();
            let sources =
                [(chain.input, false)].into_iter().chain(cells().map(|&(cell, inverted)| (width + cell, inverted)));
            let sinks = cells().map(|&(cell, inverted)| (self.data_column(cell), inverted));
            links.extend(sources.zip(sinks.chain([(chain.output, chain.inverts)])));
        }
        let mut unknown: Vec<[u64; 2]> = scan
            .shifting
            .iter()
            .map(|&value| if value == Logic::One { [u64::MAX, 0] } else { [0, u64::MAX] })
            .collect();
        unknown.resize(width + self.state.len(), [0; 2]);
        scan.chains.iter().for_each(|chain| unknown[chain.input] = [0; 2]);

        links.chunks(Block::VECTORS / 2).all(|links| {
            // Each link has two vectors: one that shifts a 1, and one that shifts a 0.
            let rails = |place: usize, is_inverted: bool| {
                [is_inverted, !is_inverted].map(|second| 1 << (2 * place + usize::from(second)))
            };
            let mut columns = unknown.clone();
            (0..).zip(links).for_each(|(place, &((column, inverted), _))| columns[column] = rails(place, inverted));
            self.block.load_rails(|column| columns[column]);
            (0..).zip(links).all(|(place, &(_, (column, inverted)))| {
                self.block.output(column).map(|rail| rail & 3 << (2 * place)) == rails(place, inverted)
            })
        })
    }
}
