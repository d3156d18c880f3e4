//! The faults that are simulated together.

use std::ops::Range;

use stuckat_core::Job;
use stuckat_core::fault_set::FaultSet;
use stuckat_dictionary::Share;
use stuckat_kernel::{Graph, LiveFault, Program, Showing, Trace};
use stuckat_netlist::Status;

use crate::machine::{Machine, State};
use crate::sites::{Site, numbered};

pub(crate) struct Batch<'a, S: FaultSet> {
    job: Job<'a>,
    program: &'a Program,
    /// The site of each number that is still simulated.
    sites: Vec<Option<Site>>,
    machine: Option<Machine<'a, S>>,
    /// The state, while there is no machine.
    parked: State,
    /// Whether the sets must make way for another batch's after each round.
    takes_turns: bool,
    evaluations: u64,
}

impl<'a, S: FaultSet> Batch<'a, S> {
    /// The faults of a node must be next to each other.
    pub(crate) fn new(job: &Job<'a>, program: &'a Program, faults: &mut [LiveFault], takes_turns: bool) -> Self {
        let mut sites = Vec::new();
        for on_node in faults.chunk_by_mut(|a, b| Graph::site(a).0 == Graph::site(b).0) {
            on_node.sort_by_key(|fault| Graph::site(fault).1 as u8);
            sites.extend(on_node.chunk_by(|a, b| Graph::site(a) == Graph::site(b)).map(|alike| {
                let (node, effect) = Graph::site(&alike[0]);
                Site { node, effect, faults: alike.iter().map(LiveFault::index).collect() }
            }));
        }
        let sites = numbered(sites.into_iter());
        Self { job: *job, program, sites, machine: None, parked: State::default(), takes_turns, evaluations: 0 }
    }

    /// Applies a vector, and calls `visit(site's number, site, output, unknown)` for each showing.
    fn step(&mut self, vector: usize, mut visit: impl FnMut(u32, &Site, usize, bool)) {
        let Self { job, program, sites, machine, parked, .. } = self;
        let machine = machine.get_or_insert_with(|| Machine::new(program, sites, &std::mem::take(parked)));
        let restart = (vector == 0 || job.test().restarts_at(vector)).then_some(job.start());
        machine.step(job.test().vectors().row(vector), restart);
        machine.observe(|output, number, unknown| {
            visit(number, sites[number as usize].as_ref().expect("a dropped fault is in no set"), output, unknown);
        });
    }

    fn park(&mut self) {
        if let Some(machine) = self.machine.take() {
            self.evaluations += machine.evaluations;
            self.parked = machine.state();
        }
    }

    /// Closes the gaps that dropped faults have left, which makes every structure denser.
    fn renumber(&mut self) {
        self.park();
        let in_use = |sites: &[Option<Site>]| (0..sites.len()).filter(|&at| sites[at].is_some()).collect::<Vec<_>>();
        let (old, mut numbers) = (in_use(&self.sites), vec![0; self.sites.len()]);
        self.sites = numbered(self.sites.drain(..).flatten());
        old.into_iter().zip(in_use(&self.sites)).for_each(|(old, new)| numbers[old] = new as u32);
        self.parked.latched.iter_mut().for_each(|latched| latched.fault = numbers[latched.fault as usize]);
    }

    fn count_faults(&self) -> u64 {
        self.sites.iter().flatten().map(|site| site.faults.len() as u64).sum()
    }

    fn advance(&self, faults: u64, vectors: usize) {
        self.job.progress().inspect(|progress| progress.advance(faults * vectors as u64));
    }

    /// Runs the whole test. Gives the status of each fault that showed, and the number of nodes evaluated.
    pub(crate) fn grade(mut self) -> (Vec<(usize, Status)>, u64) {
        let (mut graded, mut detected) = (Vec::new(), Vec::new());
        let mut statuses = vec![Status::Undetected; self.sites.len()];
        let (mut live, mut dropped_sites) = (self.count_faults(), 0);
        for vector in 0..self.job.test().len() {
            if live == 0 {
                break;
            }
            detected.clear();
            self.step(vector, |number, site, _, unknown| {
                let old = statuses[number as usize];
                let new =
                    old.merge(if unknown { Status::Potential } else { Status::Detected { vector: vector as u32 } });
                if new != old {
                    statuses[number as usize] = new;
                    graded.extend(site.faults.iter().map(|&fault| (fault, new)));
                    detected.extend(new.is_detected().then_some(number));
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
            (live, dropped_sites) = (live - finished, dropped_sites + gone.len());
            if 2 * dropped_sites >= self.sites.len() && dropped_sites >= FEWEST_TO_RENUMBER {
                self.renumber();
                // A potential fault is then listed again, which merging makes harmless.
                (statuses, dropped_sites) = (vec![Status::Undetected; self.sites.len()], 0);
            }
        }
        (graded, self.evaluations + self.machine.map_or(0, |machine| machine.evaluations))
    }
}

/// Renumbering evaluates every node again, which a smaller gain would not repay.
const FEWEST_TO_RENUMBER: usize = 128;

impl<S: FaultSet> Share for Batch<'_, S> {
    fn run(&mut self, _: &Trace, vectors: Range<usize>, found: &mut dyn FnMut(Showing)) {
        for vector in vectors.clone() {
            self.step(vector, |_, site, output, unknown| {
                site.faults.iter().for_each(|&fault| found(Showing { fault, vector, output, unknown }));
            });
        }
        self.advance(self.count_faults(), vectors.len());
        if self.takes_turns {
            self.park();
        }
    }
}
