//! What every scheme does before and after its own part.

use std::convert::Infallible;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use stuckat_core::{Executor, Job, Outcome, RunError, lock};
use stuckat_netlist::Status;

use crate::good::GoodMachine;
use crate::live::LiveFault;
use crate::program::{Program, Site};
use crate::screen::{Screen, ScreenWindow};
use crate::shares::deal_shares;
use crate::simd::dispatch;
use crate::simulator::Simulator;
use crate::simulators::Simulators;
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
    /// The first window, with all that the screen has worked out in it.
    first_window: Option<Trace>,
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
        let screen_here = |screen: &mut Screen<'_>, window: &Trace| {
            dispatch(job.settings().simd, ScreenWindow(screen, window));
            Ok::<(), Infallible>(())
        };
        let Ok(plan) = Self::prepare(job, program, screen_here);
        plan
    }

    /// Like [`new`](Self::new), but while one thread screens, the others work out the rest of the good circuit.
    pub fn on(job: &Job<'a>, program: &'a Program, executor: &dyn Executor) -> Result<Self, RunError> {
        if executor.threads() == 1 {
            return Ok(Self::new(job, program));
        }
        Self::prepare(job, program, |screen, window| {
            let screen = Mutex::new(screen);
            let mut spans: Vec<_> = [None].into_iter().chain(window.spans(window.vectors()).rev().map(Some)).collect();
            let simulators = Simulators::new(executor, || Simulator::new(program, job.settings()));
            simulators.for_each(&mut spans, |simulator, span| match span {
                None => dispatch(job.settings().simd, ScreenWindow(&mut lock(&screen), window)),
                // Only the first window is kept for the faults.
                Some(span) if window.vectors().start == 0 => _ = simulator.complete(span),
                Some(span) => _ = span.block.rails(program),
            })
        })
    }

    fn prepare<E>(
        job: &Job<'a>,
        program: &'a Program,
        screen_window: impl Fn(&mut Screen<'_>, &Trace) -> Result<(), E>,
    ) -> Result<Self, E> {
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
            first_window: None,
            faults: Vec::new(),
            screened_out: 0,
            watch: Watch::new(program, job.test().len()),
            good_time: Duration::ZERO,
            screen_time: Duration::ZERO,
            began,
        };
        let sites: Vec<Site> = job.faults().iter().map(|&fault| program.site(fault)).collect();
        let horizons = if screens { plan.screen(&sites, screen_window)? } else { vec![u32::MAX; sites.len()] };
        let place = |index: usize| u64::from(program.places[sites[index].node as usize]) << 32 | index as u64;
        let mut order: Vec<u64> = (0..sites.len()).filter(|&index| horizons[index] > 0).map(place).collect();
        order.sort_unstable();
        let live = |index: usize| LiveFault { horizon: horizons[index], ..LiveFault::new(index, sites[index]) };
        plan.faults = order.into_iter().map(|key| live(key as u32 as usize)).collect();
        plan.screened_out = sites.len() - plan.faults.len();
        plan.screen_time = began.elapsed() - plan.good_time;
        if let Some(progress) = job.progress() {
            progress.expect(plan.faults.len() as u64 * job.test().len() as u64);
        }
        Ok(plan)
    }

    /// The marks travel from the end of the test to its start.
    fn screen<E>(
        &mut self,
        sites: &[Site],
        screen_window: impl Fn(&mut Screen<'_>, &Trace) -> Result<(), E>,
    ) -> Result<Vec<u32>, E> {
        let mut trace = self.next_window();
        while trace.as_ref().is_some_and(|trace| trace.vectors().end < self.job.test().len()) {
            trace = self.next_window();
        }
        let mut screen = Screen::new(self.program, sites);
        while let Some(window) = trace {
            screen_window(&mut screen, &window)?;
            if window.vectors().start == 0 {
                self.first_window = Some(window);
                break;
            }
            drop(window);
            self.next_index -= 2;
            trace = if screen.is_open() { self.next_window() } else { None };
        }
        self.next_index = 0;
        Ok(screen.into_horizons())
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
        let began = Instant::now();
        let window = self.first_window.take().or_else(|| self.windows.get(self.next_index));
        self.next_index += 1;
        window.iter().for_each(|trace| self.watch.see(trace));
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
