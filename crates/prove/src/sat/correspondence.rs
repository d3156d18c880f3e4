//! Signal correspondence (van Eijk): the largest set of equalities between nodes that proves itself by induction.
//!
//! Simulation proposes classes. One sweep checks them over the first `depth` cycles. Later sweeps assume them for
//! `depth` cycles from any state and check the next, until one splits nothing. The output being false is one of the
//! equalities, so this is also induction on the output.

use stuckat_kernel::simd::Lanes;
use stuckat_netlist::SplitMix64;

use super::classes::Classes;
use super::solver::Solver;
use crate::aig::{Aig, Lit};
use crate::biased_inputs::BiasedInputs;
use crate::control::Control;
use crate::model::Model;
use crate::race::{Engine, Finding, Step};
use crate::simulator::{Simulator, filled};

const DEEPEST: usize = 16;
/// For each cycle of depth. An equality that is harder than this is dropped.
const CONFLICTS_A_CHECK: u64 = 1000;
/// Simulation from the start state ends after this many cycles in a row that split nothing.
const SEED_PATIENCE: usize = 48;
const SEED_CYCLES: usize = 16;
/// The sizes of the windows in which an equality is tried first.
const WINDOWS: [usize; 2] = [12, 96];
const CONFLICTS_A_WINDOW: u64 = 200;

/// Most equalities follow from a few gates nearby. A solver that knows of no others cannot lose its way among them.
fn are_equal_nearby(graph: &Aig, signals: [Lit; 2], size: usize, control: &Control, work: &mut u64) -> bool {
    let ((window, signals), mut solver) = (graph.window(signals, size), Solver::new(control));
    let are_equal = solver.can_differ(&window, signals, CONFLICTS_A_WINDOW) == Ok(false);
    *work += solver.take_work() + 200 * window.len() as u64;
    are_equal
}

/// Some cycles of the model, with equal nodes merged, built a node at a time.
struct Sweep<'a> {
    graph: Aig,
    solver: Solver<'a>,
    /// In this many cycles the classes are assumed. In the rest, up to `cycles`, they are checked.
    assumed: usize,
    cycles: usize,
    /// The variables of each finished cycle: the constant, the inputs and the latches.
    sources: Vec<Vec<Lit>>,
    state: Vec<Lit>,
    cycle: Vec<Lit>,
    has_split: bool,
}

impl<'a> Sweep<'a> {
    fn new(model: &Model, control: &'a Control, assumed: usize, cycles: usize) -> Self {
        let mut graph = Aig::with_variables(0);
        let state = model.next.iter().map(|_| if assumed == 0 { Lit::FALSE } else { graph.variable() }).collect();
        let solver = Solver::new(control);
        Self { graph, solver, assumed, cycles, sources: Vec::new(), state, cycle: Vec::new(), has_split: false }
    }

    /// A variable's value in the solver's example. One that the solver does not know is random.
    fn example_of(&self, variable: Lit, seed: u64) -> Lanes {
        let mut random = SplitMix64::new(seed ^ variable.node() as u64);
        let any = || Lanes(std::array::from_fn(|_| random.next_u64())) ^ filled(variable.is_inverted());
        self.solver.value(variable).map_or_else(any, filled)
    }
}

/// Signal correspondence. It finds a proof or a smaller model, and never a trace.
pub struct Correspondence<'a> {
    model: &'a Model,
    control: &'a Control,
    depth: usize,
    random: SplitMix64,
    simulator: Simulator<'a>,
    inputs: BiasedInputs,
    /// The cycles that simulation has still to go without a split.
    seed_patience: usize,
    /// The classes as simulation from the start state left them.
    seeded: Option<Classes>,
    classes: Classes,
    sweep: Sweep<'a>,
    work: u64,
}

impl<'a> Correspondence<'a> {
    /// A prover that begins with induction over `depth` cycles, and doubles that when it gains little.
    pub fn new(model: &'a Model, control: &'a Control, depth: usize, seed: u64) -> Self {
        let mut random = SplitMix64::new(seed);
        Self {
            model,
            control,
            depth,
            simulator: Simulator::new(model),
            inputs: BiasedInputs::new((0..model.inputs).collect(), random.next_u64()),
            random,
            seed_patience: SEED_PATIENCE,
            seeded: None,
            classes: Classes::new(model),
            sweep: Sweep::new(model, control, 0, depth),
            work: 0,
        }
    }

    /// Runs alone, and gives each node's equal, unless the control ends it first.
    pub(crate) fn equal_nodes(mut self) -> Option<Vec<Lit>> {
        while !self.control.is_over() {
            match self.step() {
                Step::Worked(work) => self.control.add_work(work),
                Step::Found(_) => return Some(self.classes.equals),
                Step::GaveUp => break,
            }
        }
        None
    }

    /// Takes the simulator through one cycle with random inputs, and says whether that split a class.
    fn simulate(&mut self, lanes: Lanes) -> bool {
        self.inputs.advance(self.simulator.inputs_mut());
        self.simulator.settle();
        let has_split = self.classes.split(&self.simulator, lanes);
        self.simulator.clock();
        self.work += 2 * self.simulator.cycle_work();
        has_split
    }

    fn seed(&mut self) {
        self.inputs.reseed(self.random.next_u64());
        for _ in 0..SEED_CYCLES {
            let has_split = self.simulate(Lanes::ALL);
            self.seed_patience = if has_split { SEED_PATIENCE } else { self.seed_patience.saturating_sub(1) };
        }
        self.seeded = (self.seed_patience == 0).then(|| self.classes.clone());
    }

    /// Splits the classes by the solver's example, by 511 others near it, and by what follows them.
    fn learn_from_example(&mut self) {
        let (model, sweep, seed) = (self.model, &self.sweep, self.random.next_u64());
        let mut lanes = Lanes::ALL;
        for (index, cycle) in sweep.sources.iter().chain([&sweep.cycle]).enumerate() {
            let free = if index == 0 { 1..model.latch_nodes().end } else { model.input_nodes() };
            for node in free {
                let source = match cycle.get(node) {
                    Some(&source) => sweep.example_of(source, seed),
                    // The sweep has not come this far, so it is an input, or a latch in its start state.
                    None => filled(node <= model.inputs && self.random.next_bool()),
                };
                self.simulator.values[node] = source;
            }
            let changeable = if index == 0 && sweep.assumed > 0 { model.latch_nodes().end - 1 } else { model.inputs };
            for lane in (1..Lanes::COUNT).filter(|_| changeable > 0) {
                self.simulator.values[1 + self.random.below(changeable)].0[lane / 64] ^= 1 << (lane % 64);
            }
            if index == 0 && sweep.assumed > 0 {
                for node in model.latch_nodes() {
                    self.simulator.values[node] = self.simulator.get(self.classes.equals[node]);
                }
            }
            self.simulator.settle();
            if index < sweep.assumed {
                lanes = lanes & self.classes.holding(&self.simulator);
            } else {
                self.classes.split(&self.simulator, lanes);
            }
            self.simulator.clock();
            self.work += 2 * self.simulator.cycle_work();
        }
        self.inputs.reseed(self.random.next_u64());
        while self.simulate(lanes) {}
    }

    /// Adds the sweep's next node, unless its class has to split first.
    fn sweep_node(&mut self) {
        let sweep = &mut self.sweep;
        let node = sweep.cycle.len();
        let own = self.model.unroll_node(&mut sweep.graph, &sweep.state, &sweep.cycle);
        sweep.cycle.push(own);
        self.work += 40;
        loop {
            let (sweep, proposed) = (&mut self.sweep, self.classes.equals[node]);
            let equal = proposed.through(&sweep.cycle);
            if equal == own {
                return;
            }
            let is_assumed = sweep.sources.len() < sweep.assumed;
            let nearby =
                |&size: &usize| are_equal_nearby(&sweep.graph, [own, equal], size, self.control, &mut self.work);
            if !is_assumed && WINDOWS.iter().any(nearby) {
                sweep.cycle[node] = equal;
                return;
            }
            let answer = if is_assumed {
                Ok(false)
            } else {
                sweep.solver.can_differ(&sweep.graph, [own, equal], CONFLICTS_A_CHECK * self.depth as u64)
            };
            if answer == Ok(false) {
                // Nothing reads a latch of the first cycle yet, so it can simply be replaced.
                if !(is_assumed && sweep.sources.is_empty() && self.model.latch_nodes().contains(&node)) {
                    sweep.solver.equate(&sweep.graph, [own, equal]);
                }
                sweep.cycle[node] = equal;
                return;
            }
            sweep.has_split = true;
            if answer == Ok(true) {
                self.learn_from_example();
            }
            if self.classes.equals[node] == proposed {
                self.classes.release(node);
            }
        }
    }

    fn end_sweep(&mut self) -> Option<Step> {
        let is_proved = self.model.next.is_empty() || (self.sweep.assumed > 0 && !self.sweep.has_split);
        if !is_proved {
            self.sweep = Sweep::new(self.model, self.control, self.depth, self.depth + 1);
            return None;
        }
        let smaller = self.model.merged(&self.classes.equals);
        if smaller.bad == Lit::FALSE {
            return Some(Step::Found(Finding::Proof));
        }
        // The other engines start afresh on a new model, which a small gain would not repay.
        let ands = |model: &Model| model.graph.len() - model.inputs;
        if self.depth == 1 || 10 * ands(&smaller) < 9 * ands(self.model) {
            return Some(Step::Found(Finding::Smaller(smaller, self.depth)));
        }
        self.depth *= 2;
        self.classes = self.seeded.clone()?;
        self.sweep = Sweep::new(self.model, self.control, 0, self.depth);
        None
    }
}

impl Engine for Correspondence<'_> {
    fn name(&self) -> &'static str {
        "signal correspondence"
    }

    fn step(&mut self) -> Step {
        if self.depth > DEEPEST {
            return Step::GaveUp;
        }
        if self.seeded.is_none() {
            self.seed();
        } else if self.sweep.cycle.len() < self.model.graph.len() {
            self.sweep_node();
        } else {
            let cycle = std::mem::take(&mut self.sweep.cycle);
            self.sweep.state = self.model.state_after(&cycle);
            self.sweep.sources.push(cycle[..self.model.latch_nodes().end].to_vec());
            if self.sweep.sources.len() == self.sweep.cycles
                && let Some(end) = self.end_sweep()
            {
                return end;
            }
        }
        Step::Worked(std::mem::take(&mut self.work) + self.sweep.solver.take_work())
    }
}
