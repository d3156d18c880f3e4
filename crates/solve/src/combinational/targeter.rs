//! One thread's means of aiming at a fault, from the cheapest to the complete one.

use stuckat_anneal::Sequence;
use stuckat_kernel::program::{Literal, Program, Site};
use stuckat_netlist::SplitMix64;
use stuckat_prove::{Control, Stopped};

use super::block::Block;
use super::costs::Costs;
use super::cube::Cube;
use super::miter::{Miter, Window};
use super::relax::needed_inputs;
use super::sensitise::Sensitiser;
use super::{excitation, side_input};
use crate::Verdict;

/// Most redundancy is local, and most tests that get a fault some way get it to an output. So these come before the
/// whole circuit.
const WINDOWS: [Window; 3] = [
    Window { fanout: 12, fanin: 60, conflicts: 100 },
    Window { fanout: 50, fanin: 600, conflicts: 300 },
    Window { fanout: 200, fanin: usize::MAX, conflicts: 1000 },
];
/// For a fault that is only to share a vector with others.
const SHARED_WINDOW: Window = Window { fanout: 400, fanin: usize::MAX, conflicts: 30 };
/// The work of touching one node, in the provers' units.
const NODE_WORK: u64 = 10;

/// Finds tests and proofs for the faults of a program without flip-flops.
pub struct Targeter<'a> {
    program: &'a Program,
    costs: &'a Costs,
    sensitiser: Sensitiser<'a>,
    miter: Miter<'a>,
    block: Block<'a>,
    other_work: u64,
}

impl<'a> Targeter<'a> {
    /// The costs must be those of the program.
    pub fn new(program: &'a Program, costs: &'a Costs) -> Self {
        let (sensitiser, miter) = (Sensitiser::new(program, costs), Miter::new(program));
        Self { program, costs, sensitiser, miter, block: Block::new(program), other_work: 0 }
    }

    /// Its work so far, in units of very roughly a nanosecond. It is counted, and so is the same on any machine.
    pub fn work(&self) -> u64 {
        NODE_WORK * self.sensitiser.work + self.miter.work + self.other_work
    }

    /// A vector in the cube that detects the fault, or a proof that there is none.
    pub fn decide(
        &mut self,
        cube: &Cube<'_>,
        site: Site,
        (conflicts, control): (u64, &Control),
        random: &mut SplitMix64,
    ) -> Verdict {
        if self.is_blocked(cube, site) {
            return Verdict::Undetectable;
        }
        let mut extended = cube.clone();
        if self.sensitiser.extend(&mut extended, site) {
            let mut test = Sequence::new(self.program.input_nodes().len());
            test.push_with(|column| extended.input(column).unwrap_or_else(|| random.next_bool()));
            return Verdict::Test(test);
        }
        for window in WINDOWS.into_iter().chain([Window { fanout: usize::MAX, fanin: usize::MAX, conflicts }]) {
            match self.miter.solve(cube, site, window, control) {
                Ok(None) => return Verdict::Undetectable,
                Ok(Some(inputs)) if window.fanin == usize::MAX => {
                    if let Some(vector) = self.try_fills(cube, &inputs, site, random) {
                        let mut test = Sequence::new(self.program.input_nodes().len());
                        test.push_with(|column| self.block.input(vector, column));
                        return Verdict::Test(test);
                    }
                }
                Ok(Some(_)) | Err(Stopped) => {}
            }
        }
        Verdict::Unresolved
    }

    /// Whether the cube keeps the fault from being excited, or from leaving its fanout-free region.
    pub fn is_blocked(&mut self, cube: &Cube<'_>, site: Site) -> bool {
        let mut node = site.node();
        self.other_work += NODE_WORK;
        if excitation(self.program, site).iter().any(|&need| cube.holds(!need)) {
            return true;
        }
        while let &[reader] = self.program.readers_of(node) {
            if cube.holds(!side_input(self.program, reader as usize, node)) {
                return true;
            }
            node = reader as usize;
        }
        false
    }

    /// Makes every vector of the cube detect the fault, if one sensitised path does that. Else the cube is unchanged.
    pub fn extend_by_path(&mut self, cube: &mut Cube<'_>, site: Site) -> bool {
        self.sensitiser.extend(cube, site)
    }

    /// The same with a short try of the solver, which is slower and finds more.
    pub fn extend_by_solver(&mut self, cube: &mut Cube<'_>, site: Site, random: &mut SplitMix64) -> bool {
        let Ok(Some(inputs)) = self.miter.solve(cube, site, SHARED_WINDOW, &Control::default()) else { return false };
        let Some(vector) = self.try_fills(cube, &inputs, site, random) else { return false };
        cube.assign(&needed_inputs(&self.block, vector, site, cube, self.costs));
        true
    }

    /// The same with as little as the fault needs of a vector, which must lie in the cube and detect the fault.
    pub fn extend_from(&mut self, cube: &mut Cube<'_>, site: Site, input: impl Fn(usize) -> bool) {
        self.block.load(|column| input(column).into());
        self.block.detecting(site);
        cube.assign(&needed_inputs(&self.block, 0, site, cube, self.costs));
    }

    /// Fills the cube with those inputs and a block of random values, and gives the first vector to detect the fault.
    fn try_fills(&mut self, cube: &Cube<'_>, inputs: &[Literal], site: Site, random: &mut SplitMix64) -> Option<usize> {
        let first = self.program.input_nodes().start;
        self.block.load(|column| {
            let given = inputs.binary_search_by_key(&(first + column), |input| input.node());
            let value = given.ok().map(|place| !inputs[place].is_inverted()).or(cube.input(column));
            value.map_or_else(|| random.next_u64(), |value| u64::from(value).wrapping_neg())
        });
        self.other_work += 3 * self.program.node_count() as u64;
        let detecting = self.block.detecting(site);
        (detecting != 0).then(|| detecting.trailing_zeros() as usize)
    }
}
