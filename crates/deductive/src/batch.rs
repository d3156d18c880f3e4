//! Faults that are in one collection of sets, for one round.

use std::ops::Range;

use stuckat_core::fault_set::FaultSet;
use stuckat_kernel::engines::SimulatorOptions;
use stuckat_kernel::good::Trace;
use stuckat_kernel::program::Program;
use stuckat_netlist::Status;
use stuckat_run::LiveFault;

use crate::machine::{FlippedRail, Machine};
use crate::nodes::Nodes;
use crate::sites::{FaultClass, are_equivalent, numbered};

/// Renumbering evaluates every node again, which a smaller gain would not repay.
const FEWEST_TO_RENUMBER: usize = 128;

pub(crate) struct Batch<'a, 'f, S: FaultSet> {
    program: &'a Program,
    options: SimulatorOptions,
    faults: &'a mut [&'f mut LiveFault],
    /// The class that has each number in the sets, if it is still simulated.
    classes: Vec<Option<FaultClass>>,
    machine: Machine<'a, S>,
    /// The classes that were dropped since the last numbering.
    dropped: usize,
}

impl<'a, 'f, S: FaultSet> Batch<'a, 'f, S> {
    /// The faults of a node must be next to each other. So must those of a site, which must have one state.
    pub(crate) fn new(
        program: &'a Program,
        options: SimulatorOptions,
        nodes: Nodes,
        faults: &'a mut [&'f mut LiveFault],
    ) -> Self {
        let mut end = 0;
        let classes = numbered(faults.chunk_by(|a, b| are_equivalent(a, b)).map(|alike| {
            end += alike.len() as u32;
            FaultClass { site: alike[0].site(), status: Status::Undetected, faults: end - alike.len() as u32..end }
        }));
        let mut state = Vec::new();
        for (number, class) in in_use(&classes) {
            for (flip_flop, flips) in faults[class.faults.start as usize].flipped_flip_flops() {
                let rails = (0..2).filter(|&rail| flips[usize::from(rail)]);
                state.extend(rails.map(|rail| FlippedRail { flip_flop: flip_flop as u32, rail, number }));
            }
        }
        let machine = Machine::new(program, options.settings.simd, nodes, &classes, &state);
        Self { program, options, faults, classes, machine, dropped: 0 }
    }

    /// The sets' members are below this.
    pub(crate) fn numbers(&self) -> usize {
        self.classes.len()
    }

    /// Takes the faults through the vectors. Gives the nodes back, with the number of evaluations.
    pub(crate) fn run(mut self, trace: &Trace, vectors: Range<usize>) -> (Nodes, u64) {
        let mut left = in_use(&self.classes).count();
        for vector in vectors.clone() {
            if vector > vectors.start && trace.restarts_at(vector) {
                self.machine.restart();
            }
            self.machine.step(trace, vector);
            let detected = self.observe(vector);
            if self.options.settings.drop_detected && !detected.is_empty() {
                left -= detected.len();
                self.drop_classes(detected);
                if left == 0 {
                    break;
                }
                if 2 * self.dropped >= self.classes.len() && self.dropped >= FEWEST_TO_RENUMBER {
                    self = self.renumbered();
                }
            }
        }
        in_use(&self.classes).for_each(|(_, class)| class.report(self.faults));
        if !trace.restarts_at(vectors.end) {
            self.hand_states_back();
        }
        let evaluations = self.machine.evaluations;
        (self.machine.into_nodes(), evaluations)
    }

    /// Takes note of the vector's mismatches, and gives the numbers that it leaves nothing to learn of.
    fn observe(&mut self, vector: usize) -> Vec<u32> {
        let (mut detected, mut seen) = (Vec::new(), Vec::new());
        self.machine.observe(|output, number, kind| {
            let class = self.classes[number as usize].as_mut().expect("a dropped fault is in no set");
            if self.faults[class.faults.start as usize].has_goal() {
                let faults = class.of(self.faults);
                faults.iter_mut().for_each(|fault| fault.note_at(kind, vector, output));
                seen.push(number);
            } else if !class.status.is_detected() {
                class.status = kind.status(vector);
                detected.extend(class.status.is_detected().then_some(number));
            }
            if self.options.records_syndromes {
                class.of(self.faults).iter_mut().for_each(|fault| fault.add_to_syndrome(vector, output, kind));
            }
        });
        seen.sort_unstable();
        seen.dedup();
        detected.extend(seen.into_iter().filter(|&number| {
            let class = self.classes[number as usize].as_ref().expect("it was just seen");
            class.of(self.faults).iter().all(|fault| fault.has_met_goal(vector + 1))
        }));
        detected
    }

    fn drop_classes(&mut self, mut numbers: Vec<u32>) {
        numbers.sort_unstable();
        let gone: Vec<_> = numbers.iter().filter_map(|&number| self.classes[number as usize].take()).collect();
        self.machine.drop_faults(numbers.into_iter().zip(gone.iter().map(|class| class.site)));
        gone.iter().for_each(|class| class.report(self.faults));
        self.dropped += gone.len();
    }

    /// Closes the gaps that dropped faults have left, which makes every structure denser.
    fn renumbered(self) -> Self {
        let classes = numbered(self.classes.iter().flatten().cloned());
        let mut new_numbers = vec![0; self.classes.len()];
        in_use(&self.classes).zip(in_use(&classes)).for_each(|((old, _), (new, _))| new_numbers[old as usize] = new);
        let mut state = self.machine.state();
        state.iter_mut().for_each(|flipped| flipped.number = new_numbers[flipped.number as usize]);

        let evaluations = self.machine.evaluations;
        let nodes = self.machine.into_nodes();
        let mut machine = Machine::new(self.program, self.options.settings.simd, nodes, &classes, &state);
        machine.evaluations = evaluations;
        Self { classes, machine, dropped: 0, program: self.program, options: self.options, faults: self.faults }
    }

    fn hand_states_back(&mut self) {
        self.machine.for_each_flipped_rail(|FlippedRail { flip_flop, rail, number }| {
            let class = self.classes[number as usize].as_ref().expect("a dropped fault is in no set");
            class.of(self.faults).iter_mut().for_each(|fault| fault.flip_rail(flip_flop as usize, rail.into()));
        });
    }
}

fn in_use(classes: &[Option<FaultClass>]) -> impl Iterator<Item = (u32, &FaultClass)> {
    (0..).zip(classes).filter_map(|(number, class)| Some((number, class.as_ref()?)))
}
