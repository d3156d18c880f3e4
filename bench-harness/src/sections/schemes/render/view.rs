//! One experiment's figures, by case, method and threads.

use super::super::data::Experiment;
use super::super::figures::Figure;
use crate::report::distinct;
use crate::statistics::Estimate;

#[derive(Clone)]
pub(super) struct View<'a> {
    /// Each with its method.
    figures: Vec<(String, &'a Figure<'a>)>,
    executor: &'a str,
    pub(super) cores: usize,
}

impl<'a> View<'a> {
    pub(super) fn new(figures: &'a [Figure<'a>], experiment: Experiment, executor: &'a str, cores: usize) -> Self {
        let figures = figures.iter().filter(|figure| figure.block.experiment == experiment);
        Self { figures: figures.map(|figure| (figure.method(), figure)).collect(), executor, cores }
    }

    pub(super) fn on_executor(&self, executor: &'a str) -> Self {
        Self { executor, ..self.clone() }
    }

    /// Only those cases, or all if it has none of them.
    pub(super) fn preferring(&self, cases: &[&str]) -> Self {
        let mut chosen = self.clone();
        chosen.figures.retain(|(_, figure)| cases.contains(&figure.block.case.as_str()));
        if chosen.figures.is_empty() { self.clone() } else { chosen }
    }

    pub(super) fn on_any_executor(&self) -> impl Iterator<Item = &'a Figure<'a>> {
        self.figures.iter().map(|&(_, figure)| figure)
    }

    pub(super) fn figures(&self) -> impl Iterator<Item = &'a Figure<'a>> {
        self.on_any_executor().filter(|figure| figure.row.executor == self.executor)
    }

    pub(super) fn cases(&self) -> Vec<&'a str> {
        distinct(self.figures().map(|figure| figure.block.case.as_str()))
    }

    /// The thread counts above 1, rising.
    pub(super) fn counts(&self) -> Vec<usize> {
        let mut counts = distinct(self.figures().map(|figure| figure.row.threads).filter(|&threads| threads > 1));
        counts.sort_unstable();
        counts
    }

    /// Those that the machine has cores for. On one core, two threads are shown all the same.
    pub(super) fn counts_within_cores(&self) -> Vec<usize> {
        self.counts().into_iter().filter(|&threads| threads <= self.cores.max(2)).collect()
    }

    pub(super) fn widest(&self) -> Option<usize> {
        self.counts_within_cores().pop()
    }

    /// The methods that ran on several threads. The forms of other schemes come last, and so go to a plot of their own.
    pub(super) fn methods(&self) -> Vec<String> {
        let mut methods = distinct(self.figures().filter(|figure| figure.row.threads > 1).map(Figure::method));
        let is_form = |method: &str| ["auto", "dynamic", "dynamic-private"].contains(&method) || method.contains(' ');
        methods.sort_by_key(|method| (is_form(method), stuckat::scheme_named(method).is_none()));
        methods
    }

    pub(super) fn find(&self, case: &str, method: &str, threads: usize) -> Option<&'a Figure<'a>> {
        let is_it = |(other, figure): &&(String, &Figure<'_>)| {
            figure.row.threads == threads
                && other == method
                && figure.block.case == case
                && figure.row.executor == self.executor
        };
        self.figures.iter().find(is_it).map(|&(_, figure)| figure)
    }

    /// One of a row's figures on each case.
    pub(super) fn by_case(
        &self,
        method: &str,
        threads: usize,
        pick: impl Fn(&Figure<'_>) -> Estimate,
    ) -> Vec<Estimate> {
        self.cases().iter().map(|case| self.find(case, method, threads).map_or(Estimate::MISSING, &pick)).collect()
    }

    /// The geometric mean over the cases. It is missing unless the method ran on them all.
    pub(super) fn speed_up(&self, method: &str, threads: usize) -> Estimate {
        Estimate::geometric_mean(self.by_case(method, threads, |figure| figure.speed_up.clone()))
    }

    /// Likewise.
    pub(super) fn gain(&self, method: &str, threads: usize) -> Estimate {
        Estimate::geometric_mean(self.by_case(method, threads, |figure| figure.gain.clone()))
    }

    /// A thread count for a table, marked if it is more than the cores.
    pub(super) fn threads(&self, threads: usize) -> String {
        if threads > self.cores { format!("{threads} (over cores)") } else { threads.to_string() }
    }

    /// A line for a plot: the figure at each thread count that the machine has, from one thread on.
    pub(super) fn curve(&self, figure_at: impl Fn(usize) -> Estimate) -> Vec<(f64, Estimate)> {
        let counts = [1].into_iter().chain(self.counts_within_cores());
        counts.map(|threads| (threads as f64, figure_at(threads))).collect()
    }
}
