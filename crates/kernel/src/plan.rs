//! What every scheme does before and after its own part.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use stuckat_core::{Executor, Job, Outcome, RunError, StdThreads, lock};
use stuckat_netlist::Status;

use crate::good::GoodMachine;
use crate::live::LiveFault;
use crate::program::{Program, Site};
use crate::screening::Screening;
use crate::shares::deal_shares;
use crate::simulator::Simulator;
use crate::simulators::Simulators;
use crate::straight::Routes;
use crate::trace::Trace;
use crate::watch::Watch;
use crate::windows::Windows;

/// The screen reads the windows backwards, between two passes forwards. This much of them is kept for that.
const KEPT_BYTES: usize = 128 << 20;

/// A job made ready to simulate: its faults screened and sorted, and its good circuit ready to run.
#[derive(Debug)]
pub struct Plan<'a> {
    job: Job<'a>,
    program: &'a Program,
    windows: Windows<'a>,
    next_index: usize,
    /// The next window, if it has been simulated, with all that has been worked out in it.
    ready_window: Option<Trace>,
    faults: Vec<LiveFault>,
    screened_out: usize,
    watch: Watch<'a>,
    good_time: Duration,
    screen_time: Duration,
    began: Instant,
}

impl<'a> Plan<'a> {
    /// Prepares a job on the program of its circuit, on the calling thread.
    pub fn new(job: &Job<'a>, program: &'a Program) -> Self {
        Self::on(job, program, &StdThreads::new(1)).expect("only a panic fails on one thread")
    }

    /// Like [`new`](Self::new). While one thread simulates the good circuit, another sets up, and then all screen.
    pub fn on(job: &Job<'a>, program: &'a Program, executor: &dyn Executor) -> Result<Self, RunError> {
        let began = Instant::now();
        // Without flip-flops, simulating costs less than screening.
        let screens = job.settings().screen && program.flip_flops > 0;
        let machine = GoodMachine::new(program, job.test(), job.start());
        let window_len = machine.window_len();
        let comes_back = screens && job.test().len() > window_len;
        let mut plan = Self {
            job: *job,
            program,
            windows: Windows::new(machine, window_len, if comes_back { KEPT_BYTES } else { 0 }),
            next_index: 0,
            ready_window: None,
            faults: Vec::new(),
            screened_out: 0,
            watch: Watch::new(program, job.test().len()),
            good_time: Duration::ZERO,
            screen_time: Duration::ZERO,
            began,
        };
        let (has_help, mut sites, mut order, mut screen) = (executor.threads() > 1, Vec::new(), Vec::new(), None);
        let simulate_good = &mut || {
            if screens {
                while plan.next_window_if(|trace| trace.vectors().end < job.test().len()).is_some() {}
            } else if has_help {
                plan.next_window_if(|_| false);
            }
        };
        let set_up = &mut || {
            sites = job.faults().iter().map(|&fault| program.site(fault)).collect();
            order = order_by_place(program, &sites);
            screen = screens.then(|| Screening::new(program, &sites, job.settings().simd, executor.threads().min(2)));
            if has_help && program.flip_flops > 0 {
                Routes::of(program);
            }
        };
        let steps: [Mutex<&mut (dyn FnMut() + Send)>; 2] = [Mutex::new(simulate_good), Mutex::new(set_up)];
        executor.tasks(steps.len(), &|_, step| lock(&steps[step])())?;
        screen.iter_mut().try_for_each(|screen| plan.screen(screen, executor))?;

        let live = |index: u32| {
            let site = sites[index as usize];
            let horizon = screen.as_ref().map_or(u32::MAX, |screening| screening.screen.horizon(site));
            (horizon > 0).then(|| LiveFault { horizon, ..LiveFault::new(index as usize, site) })
        };
        plan.faults = order.into_iter().filter_map(live).collect();
        plan.screened_out = sites.len() - plan.faults.len();
        plan.screen_time = began.elapsed().saturating_sub(plan.good_time);
        if let Some(progress) = job.progress() {
            progress.expect(plan.faults.len() as u64 * job.test().len() as u64);
        }
        Ok(plan)
    }

    /// The marks travel from the last window, which is ready, to the first.
    fn screen(&mut self, screening: &mut Screening<'_>, executor: &dyn Executor) -> Result<(), RunError> {
        while let Some(window) = self.ready_window.take() {
            // Only the first window is kept for the faults.
            screening.screen_window(&window, &mut self.watch, self.next_index == 0, executor)?;
            if self.next_index == 0 {
                self.ready_window = Some(window);
                break;
            }
            drop(window);
            self.next_index -= 1;
            if screening.screen.is_open() {
                self.next_window_if(|_| false);
            }
        }
        self.next_index = 0;
        Ok(())
    }

    /// The faults that need simulating, with neighbours in the circuit next to each other.
    pub fn take_faults(&mut self) -> Vec<LiveFault> {
        std::mem::take(&mut self.faults)
    }

    /// The faults that need simulating, in up to `count` shares of like size and like cost.
    pub fn take_shares(&mut self, count: usize) -> Vec<Vec<LiveFault>> {
        deal_shares(self.take_faults(), count)
    }

    /// The good circuit over the next window of the test, or `None` at its end.
    pub fn next_window(&mut self) -> Option<Trace> {
        self.next_window_if(|_| true)
    }

    /// A window that is not wanted yet is left ready.
    fn next_window_if(&mut self, is_wanted: impl FnOnce(&Trace) -> bool) -> Option<Trace> {
        let began = Instant::now();
        self.ready_window = self.ready_window.take().or_else(|| self.windows.get(self.next_index));
        let window = self.ready_window.take_if(|trace| is_wanted(trace));
        if let Some(trace) = &window {
            self.next_index += 1;
            self.watch.see(trace);
        }
        self.good_time += began.elapsed();
        window
    }

    /// A simulator for one thread.
    pub fn simulator(&self) -> Simulator<'a> {
        Simulator::new(self.program, self.job.settings()).with_progress(self.job.progress())
    }

    /// A simulator for each of the executor's threads.
    pub fn simulators(&self, executor: &'a dyn Executor) -> Simulators<'a> {
        let (program, job) = (self.program, self.job);
        Simulators::new(executor, move || Simulator::new(program, job.settings()).with_progress(job.progress()))
    }

    /// The answer, from the faults that were simulated. One that comes more than once has its statuses merged.
    pub fn finish(self, faults: impl IntoIterator<Item = LiveFault>) -> Outcome {
        let mut statuses = vec![Status::Undetected; self.job.faults().len()];
        faults.into_iter().for_each(|fault| statuses[fault.index()] = statuses[fault.index()].merge(fault.status));
        let mut outcome = Outcome::new(statuses).with_statistic("screened_out", self.screened_out as u64);
        let fault_time = self.began.elapsed().saturating_sub(self.good_time + self.screen_time);
        outcome.good_values = self.watch.finish();
        outcome.phases = vec![("good", self.good_time), ("screen", self.screen_time), ("faults", fault_time)];
        outcome
    }
}

/// The faults' numbers, sorted by their nodes' places in the circuit.
fn order_by_place(program: &Program, sites: &[Site]) -> Vec<u32> {
    let place = |site: &Site| program.places[site.node as usize] as usize;
    let mut starts = vec![0u32; program.nodes.len() + 1];
    sites.iter().for_each(|site| starts[place(site) + 1] += 1);
    (1..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
    let mut order = vec![0; sites.len()];
    for (index, site) in (0..).zip(sites) {
        order[starts[place(site)] as usize] = index;
        starts[place(site)] += 1;
    }
    order
}
