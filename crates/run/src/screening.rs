//! The start of a run: sorts the faults, and rules out those that the test cannot observe.

use stuckat_core::{Executor, Progress, RunError, for_each_item};
use stuckat_kernel::engines::prepare_cone_tables;
use stuckat_kernel::faults::LiveFault;
use stuckat_kernel::program::Site;
use stuckat_kernel::screen::SupportScreen;

use crate::good_circuit::GoodCircuit;
use crate::job::Job;
use crate::lowered::LoweredJob;

impl Job<'_> {
    /// Whether a run of it begins with the support screen. Without flip-flops, simulating costs less than screening.
    #[doc(hidden)]
    pub fn is_screened(&self) -> bool {
        self.settings().screen && !self.start().is_empty()
    }
}

/// The faults that need simulating, with neighbours in the circuit next to each other.
pub(crate) fn screened_faults(
    job: &Job<'_>,
    lowered: &LoweredJob<'_>,
    good: &mut GoodCircuit<'_>,
    needs_trace: bool,
    executor: &dyn Executor,
) -> Result<Vec<LiveFault>, RunError> {
    let program = lowered.program();
    let is_screened = job.is_screened() && !lowered.start().is_empty();
    let has_help = executor.threads() > 1;
    let check_cancel =
        || if job.progress().is_some_and(Progress::is_cancelled) { Err(RunError::Cancelled) } else { Ok(()) };
    let window_starts = (0..job.test().len()).step_by(good.window_len());

    // One thread takes the good circuit to the end of the test, where the screen begins. Another sets up meanwhile.
    let mut simulate_good = || {
        let wanted = if is_screened { usize::MAX } else { usize::from(has_help && needs_trace) };
        for start in window_starts.clone().take(wanted).take_while(|_| check_cancel().is_ok()) {
            // The screen has a thread to spare for noting the last window's values.
            let is_last = start + good.window_len() >= job.test().len();
            if is_last { _ = good.load(start) } else { _ = good.window_at(start) }
        }
    };
    let (mut sites, mut order, mut screen) = (Vec::new(), Vec::new(), None);
    let mut set_up = || {
        sites = job.faults().iter().map(|&fault| lowered.site(fault)).collect();
        order = order_by_place(lowered, &sites);
        let in_program = sites.iter().copied().filter(|site| !site.is_in_waves());
        screen = is_screened.then(|| SupportScreen::new(program, in_program, job.settings().simd, executor.threads()));
        if has_help && !lowered.start().is_empty() {
            prepare_cone_tables(program);
        }
    };
    let steps: &mut [&mut (dyn FnMut() + Send)] = &mut [&mut simulate_good, &mut set_up];
    for_each_item(executor, steps, |_, step| step())?;

    if let Some(screen) = &mut screen {
        for start in window_starts.rev() {
            check_cancel()?;
            let (window, values) = good.load(start);
            screen.screen_window(window, values, executor)?;
            if !screen.is_open() {
                break;
            }
        }
    }
    let unless_ruled_out = |index: u32| {
        let mut fault = LiveFault::new(index as usize, sites[index as usize]);
        if let Some(screen) = screen.as_ref().filter(|_| !fault.site().is_in_waves()) {
            fault.set_observable_until(screen.observable_until(fault.site()));
        }
        (fault.observable_until() > 0).then_some(fault)
    };
    Ok(order.into_iter().filter_map(unless_ruled_out).collect())
}

/// The faults' numbers, sorted by their nodes' places in the circuit. It is a counting sort.
fn order_by_place(lowered: &LoweredJob<'_>, sites: &[Site]) -> Vec<u32> {
    let place = |site: &Site| lowered.place(*site);
    let mut starts = vec![0u32; sites.iter().map(place).max().unwrap_or(0) + 2];
    sites.iter().for_each(|site| starts[place(site) + 1] += 1);
    (1..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
    let mut order = vec![0; sites.len()];
    for (index, site) in (0..).zip(sites) {
        order[starts[place(site)] as usize] = index;
        starts[place(site)] += 1;
    }
    order
}
