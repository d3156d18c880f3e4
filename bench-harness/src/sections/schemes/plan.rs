//! Which rows are measured. Every registered scheme runs on every job of a table.

use std::rc::Rc;

use anyhow::Result;
use stuckat::Scheme;

use super::copies::Copies;
use super::data::Experiment;
use super::jobs::{self, Case};
use super::replay::Replay;
use crate::context::Context;
use crate::job::Job;

const RESTART_EVERY: usize = 250;
/// The cores of paper 1's machine.
pub(super) const PAPER_1_CORES: usize = 12;
/// A quick run takes the first two.
const PROJECTED_THREADS: [usize; 6] = [PAPER_1_CORES, 64, 4, 8, 16, 32];

#[derive(Clone)]
pub(super) struct PlannedRow {
    pub(super) job: Rc<Job>,
    pub(super) scheme: &'static dyn Scheme,
    pub(super) executor: &'static str,
    pub(super) threads: usize,
}

pub(super) struct PlannedBlock {
    pub(super) experiment: Experiment,
    pub(super) case: Case,
    pub(super) rows: Vec<PlannedRow>,
}

impl PlannedBlock {
    pub(super) fn name(&self) -> String {
        let scheme = self.rows.get(1).unwrap_or(&self.rows[0]).scheme.name();
        let restarts = self.case.job.conditions.restart_every.map_or("", |_| " with RESTART");
        format!("{:?}, {}, {scheme}{restarts}", self.experiment, self.case.name)
    }

    /// The row that another's S is taken against: its scheme's first, or else the serial run.
    pub(super) fn baseline(&self, place: usize) -> Option<usize> {
        let is_same_scheme = |row: &PlannedRow| row.scheme.name() == self.rows[place].scheme.name();
        self.rows[..place].iter().position(is_same_scheme).or((place > 0).then_some(0))
    }
}

struct Planner<'a> {
    context: &'a Context,
    /// Schemes such as `dynamic` and `dynamic-ahead` differ little, so they share a block and get paired samples.
    families: Vec<Vec<&'static dyn Scheme>>,
    executors: Vec<&'static str>,
    /// The thread counts above 1.
    counts: Vec<usize>,
    blocks: Vec<PlannedBlock>,
}

fn families(schemes: &[&'static dyn Scheme]) -> Vec<Vec<&'static dyn Scheme>> {
    let mut families: Vec<Vec<&dyn Scheme>> = Vec::new();
    for &scheme in schemes.iter().filter(|scheme| scheme.name() != "serial") {
        match families.iter_mut().find(|family| scheme.name().starts_with(&format!("{}-", family[0].name()))) {
            Some(family) => family.push(scheme),
            None => families.push(vec![scheme]),
        }
    }
    families
}

impl Planner<'_> {
    fn row(&self, case: &Case, scheme: &'static dyn Scheme, threads: usize) -> PlannedRow {
        PlannedRow { job: Rc::clone(&case.job), scheme, executor: self.executors[0], threads }
    }

    fn rows(&self, case: &Case, scheme: &'static dyn Scheme, counts: &[usize]) -> Vec<PlannedRow> {
        counts.iter().map(|&threads| self.row(case, scheme, threads)).collect()
    }

    fn add_block(&mut self, experiment: Experiment, case: &Case, mut rows: Vec<PlannedRow>) {
        rows.insert(0, self.row(case, stuckat::scheme_named("serial").expect("a built-in scheme"), 1));
        self.blocks.push(PlannedBlock { experiment, case: case.clone(), rows });
    }

    fn add_families(
        &mut self,
        experiment: Experiment,
        case: &Case,
        rows_of: impl Fn(&Self, &'static dyn Scheme) -> Vec<PlannedRow>,
    ) {
        for family in self.families.clone() {
            let rows: Vec<_> = family.into_iter().flat_map(|scheme| rows_of(self, scheme)).collect();
            self.add_block(experiment, case, rows);
        }
    }

    /// The thread counts with 1, and with some more unless the user chose them.
    fn counts_with(&self, more: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let more = more.into_iter().filter(|_| self.context.options.threads.is_empty());
        let mut counts: Vec<_> = self.counts.iter().copied().chain([1]).chain(more).collect();
        counts.sort_unstable();
        counts.dedup();
        counts
    }

    /// The few highest of these counts. On the others a slow scheme would take hours over a job that has grown with a
    /// large machine.
    fn highest(&self, counts: &[usize]) -> Vec<usize> {
        counts.iter().copied().filter(|&count| 4 * count >= self.context.most_threads()).collect()
    }

    fn widest_within_cores(&self) -> usize {
        self.counts.iter().copied().rfind(|&count| count <= self.context.machine.cores.max(2)).unwrap_or(1)
    }

    /// A thorough case also gets every executor, and more threads than there are cores.
    fn add_papers(&mut self, case: &Case, is_thorough: bool) {
        let cores = self.context.machine.cores;
        let as_in_paper_1 = (cores > PAPER_1_CORES).then_some(PAPER_1_CORES);
        let counts = self.counts_with(as_in_paper_1.into_iter().chain(is_thorough.then_some(2 * cores)));
        self.add_families(Experiment::Papers, case, |planner, scheme| {
            let mut rows = planner.rows(case, scheme, &counts);
            let on = |&executor| PlannedRow { executor, ..planner.row(case, scheme, planner.widest_within_cores()) };
            rows.extend(planner.executors[1..].iter().filter(|_| is_thorough).map(on));
            rows
        });
        let test = case.job.test();
        let divides_vectors = self.context.registry.schemes.iter().find(|scheme| scheme.name() == "test-sequence");
        if let Some(&scheme) = divides_vectors.filter(|_| test.restarts().is_empty() && test.steps().is_none()) {
            let restarting = Case::from(case.job.with_restarts((test.len() / 4).clamp(1, RESTART_EVERY)));
            self.add_block(Experiment::Papers, &restarting, self.rows(&restarting, scheme, &counts));
        }
    }

    fn add_ceiling(&mut self, case: &Case) {
        self.add_block(Experiment::Ceiling, case, self.rows(case, &Copies, &self.counts));
    }

    fn add_noise_floor(&mut self, case: &Case) {
        let scheme = self.context.registry.schemes[0];
        self.add_block(Experiment::NoiseFloor, case, self.rows(case, scheme, &[self.widest_within_cores(); 2]));
    }

    /// Strong scaling on the largest set of copies, and weak scaling on each.
    fn add_copies(&mut self, case: &Case) -> Result<()> {
        let copies = self.counts.iter().map(|&count| case.job.copies(count).map(Case::from));
        let copies = copies.collect::<Result<Vec<_>>>()?;
        let Some(largest) = copies.last() else { return Ok(()) };
        self.add_families(Experiment::Sized, largest, |planner, scheme| {
            planner.rows(largest, scheme, &planner.counts_with([]))
        });
        self.add_families(Experiment::Weak, case, |planner, scheme| {
            let grown = copies.iter().zip(&planner.counts).map(|(case, &threads)| planner.row(case, scheme, threads));
            [planner.row(case, scheme, 1)].into_iter().chain(grown).collect()
        });
        Ok(())
    }

    /// Each thread count of the machine gets a real run and a replay, so that the projection's error shows.
    fn add_projection(&mut self, case: &Case) {
        let imaginary = self.context.options.quick_or(&PROJECTED_THREADS[..2], &PROJECTED_THREADS);
        let mut replayed = [imaginary, &self.counts].concat();
        replayed.sort_unstable();
        replayed.dedup();
        self.add_families(Experiment::Projection, case, |planner, scheme| {
            let replay = |row| PlannedRow { executor: Replay::NAME, ..row };
            let replays = planner.rows(case, scheme, &replayed).into_iter().map(replay);
            planner.rows(case, scheme, &planner.counts_with([])).into_iter().chain(replays).collect()
        });
    }
}

pub(super) fn blocks(context: &Context) -> Result<Vec<PlannedBlock>> {
    let (options, counts) = (&context.options, context.threads().split_off(1));
    let families = families(&context.registry.schemes);
    let mut planner = Planner { context, families, executors: options.executors(), counts, blocks: Vec::new() };
    let papers = jobs::papers(context)?;
    planner.add_noise_floor(&papers[0]);
    for (place, case) in papers.iter().enumerate() {
        planner.add_papers(case, !options.quick && place == 0 || !options.circuits.is_empty());
        planner.add_ceiling(case);
    }
    for case in &jobs::processors(context)? {
        // One thread is left to the serial run, since the slow schemes would double the time there.
        let counts = planner.highest(&planner.counts);
        planner.add_families(Experiment::Processors, case, |planner, scheme| planner.rows(case, scheme, &counts));
    }
    let copied = jobs::copied(context)?;
    if copied.job.workload.is_plain() && copied.job.test().steps().is_none() {
        planner.add_copies(&copied)?;
    }
    planner.add_projection(&jobs::projected(context)?);
    planner.blocks.retain(|block| block.rows.len() > 1);
    if planner.families.is_empty() {
        papers.iter().for_each(|case| planner.add_block(Experiment::Papers, case, Vec::new()));
    }
    Ok(planner.blocks)
}
