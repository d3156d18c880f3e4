//! The faults that are simulated together.

use std::ops::Range;

use stuckat_core::Job;
use stuckat_core::fault_set::FaultSet;
use stuckat_dictionary::Share;
use stuckat_kernel::{Graph, LiveFault, Program, Showing, Trace};
use stuckat_netlist::Status;

use crate::machine::{Latched, Machine};
use crate::nodes::Nodes;
use crate::sites::{Site, numbered};

pub(crate) struct Batch<'a, S: FaultSet> {
    job: Job<'a>,
    program: &'a Program,
    /// Each fault's place in the job's list, with those of a site together.
    faults: Vec<usize>,
    /// The site of each number that is still simulated.
    sites: Vec<Option<Site>>,
    machine: Option<Machine<'a, S>>,
    /// The state, while there is no machine.
    parked: Vec<Latched>,
    /// The last machine's nodes, if the next is to follow at once.
    spare_nodes: Option<Nodes>,
    /// Whether the sets must make way for another batch's after each round.
    takes_turns: bool,
    /// The dropped sites.
    finished: Vec<Site>,
    /// The sites that were dropped since they were last numbered.
    dropped: usize,
    evaluations: u64,
}

impl<'a, S: FaultSet> Batch<'a, S> {
    /// The faults of a node must be next to each other.
    pub(crate) fn new(job: &Job<'a>, program: &'a Program, faults: &mut [LiveFault], takes_turns: bool) -> Self {
        let (mut sites, mut end) = (Vec::with_capacity(faults.len()), 0);
        for on_node in faults.chunk_by_mut(|a, b| Graph::site(a).0 == Graph::site(b).0) {
            on_node.sort_by_key(|fault| Graph::site(fault).1 as u8);
            sites.extend(on_node.chunk_by(|a, b| Graph::site(a) == Graph::site(b)).map(|alike| {
                let (node, effect) = Graph::site(&alike[0]);
                let start = end;
                end += alike.len() as u32;
                Site { node: node as u32, effect, status: Status::Undetected, faults: start..end }
            }));
        }
        let sites = numbered(sites.into_iter());
        Self {
            job: *job,
            program,
            faults: faults.iter().map(LiveFault::index).collect(),
            sites,
            machine: None,
            parked: Vec::new(),
            spare_nodes: None,
            takes_turns,
            finished: Vec::new(),
            dropped: 0,
            evaluations: 0,
        }
    }

    /// Applies a vector, and calls `visit(site's number, site, its faults, output, unknown)` for each showing.
    fn step(&mut self, trace: &Trace, vector: usize, mut visit: impl FnMut(u32, &mut Site, &[usize], usize, bool)) {
        let Self { job, program, faults, sites, machine, parked, spare_nodes, .. } = self;
        let machine = machine.get_or_insert_with(|| {
            let nodes = spare_nodes.take().map_or_else(|| Nodes::new(Graph(program)), Nodes::cleared);
            Machine::new(program, job.settings().simd, nodes, sites, &std::mem::take(parked))
        });
        if job.test().restarts_at(vector) {
            machine.restart();
        }
        machine.step(trace, vector);
        machine.observe(|output, number, unknown| {
            let site = sites[number as usize].as_mut().expect("a dropped fault is in no set");
            visit(number, site, site.of(faults), output, unknown);
        });
    }

    /// Gives up the machine and keeps its state.
    fn park(&mut self) -> Option<Nodes> {
        let machine = self.machine.take()?;
        self.evaluations += machine.evaluations;
        self.parked = machine.state();
        Some(machine.nodes)
    }

    fn end_turn(&mut self) {
        if self.takes_turns {
            self.park();
            self.spare_nodes = None;
        }
    }

    /// Closes the gaps that dropped faults have left, which makes every structure denser.
    fn renumber(&mut self) {
        self.spare_nodes = self.park();
        self.dropped = 0;
        let in_use = |sites: &[Option<Site>]| (0..sites.len()).filter(|&at| sites[at].is_some()).collect::<Vec<_>>();
        let (old, mut numbers) = (in_use(&self.sites), vec![0; self.sites.len()]);
        self.sites = numbered(self.sites.drain(..).flatten());
        old.into_iter().zip(in_use(&self.sites)).for_each(|(old, new)| numbers[old] = new as u32);
        self.parked.iter_mut().for_each(|latched| latched.fault = numbers[latched.fault as usize]);
    }

    fn count_faults(&self) -> u64 {
        self.sites.iter().flatten().map(|site| site.faults.len() as u64).sum()
    }

    fn advance(&self, faults: u64, vectors: usize) {
        self.job.progress().inspect(|progress| progress.advance(faults * vectors as u64));
    }

    /// Takes the faults through the next window of the test.
    pub(crate) fn grade(&mut self, trace: &Trace) {
        let mut detected = Vec::new();
        let mut live = self.count_faults();
        for vector in trace.vectors() {
            if live == 0 {
                break;
            }
            detected.clear();
            self.step(trace, vector, |number, site, _, _, unknown| {
                if !site.status.is_detected() {
                    site.status = if unknown { Status::Potential } else { Status::Detected { vector: vector as u32 } };
                    detected.extend((!unknown).then_some(number));
                }
            });
            self.advance(live, 1);
            if !self.job.settings().drop_detected || detected.is_empty() {
                continue;
            }
            detected.sort_unstable();
            let gone: Vec<Site> = detected.iter().filter_map(|&number| self.sites[number as usize].take()).collect();
            self.machine.iter_mut().for_each(|machine| machine.drop_faults(detected.iter().copied().zip(&gone)));
            let finished = gone.iter().map(|site| site.faults.len() as u64).sum();
            self.advance(finished, self.job.test().len() - vector - 1);
            (live, self.dropped) = (live - finished, self.dropped + gone.len());
            self.finished.extend(gone);
            if 2 * self.dropped >= self.sites.len() && self.dropped >= FEWEST_TO_RENUMBER {
                self.renumber();
            }
        }
        self.end_turn();
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.count_faults() == 0
    }

    /// Fills in its faults' statuses, and gives the number of nodes evaluated.
    pub(crate) fn report(&self, statuses: &mut [Status]) -> u64 {
        for site in self.sites.iter().flatten().chain(&self.finished) {
            site.of(&self.faults).iter().for_each(|&fault| statuses[fault] = site.status);
        }
        self.evaluations + self.machine.as_ref().map_or(0, |machine| machine.evaluations)
    }
}

/// Renumbering evaluates every node again, which a smaller gain would not repay.
const FEWEST_TO_RENUMBER: usize = 128;

impl<S: FaultSet> Share for Batch<'_, S> {
    fn run(&mut self, trace: &Trace, vectors: Range<usize>, found: &mut dyn FnMut(Showing)) {
        for vector in vectors.clone() {
            self.step(trace, vector, |_, _, faults, output, unknown| {
                faults.iter().for_each(|&fault| found(Showing { fault, vector, output, unknown }));
            });
        }
        self.advance(self.count_faults(), vectors.len());
        self.end_turn();
    }
}
