//! When the screens run: the support screen at the start, where the faults are sorted too, and the X screen later.

use stuckat_core::{Executor, Progress, RunError, for_each_item};
use stuckat_kernel::engines::prepare_tables;
use stuckat_kernel::faults::LiveFault;
use stuckat_kernel::program::Site;
use stuckat_kernel::screen::SupportScreen;
use stuckat_netlist::{Sightings, Status};

use crate::good_circuit::GoodCircuit;
use crate::job::Job;
use crate::lowered::LoweredJob;
use crate::window::Window;

impl Job<'_> {
    /// Whether a run of it begins with the support screen. Without flip-flops, simulating costs less than screening.
    /// An upset that no output can show must still be followed, to see whether it stays latent.
    #[doc(hidden)]
    pub fn is_screened(&self) -> bool {
        self.settings().screen && !self.start().is_empty() && !self.has_upsets()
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
            good.window_at(start);
        }
    };
    let (mut sites, mut order, mut screen) = (Vec::new(), Vec::new(), None);
    let mut set_up = || {
        sites = job.faults().iter().map(|&fault| lowered.site(fault)).collect();
        order = order_by_place(lowered, &sites);
        let in_program = sites.iter().copied().filter(|site| !site.is_in_waves());
        screen = is_screened.then(|| SupportScreen::new(program, in_program, job.settings().simd));
        if has_help && !lowered.start().is_empty() {
            prepare_tables(program);
        }
    };
    let steps: &mut [&mut (dyn FnMut() + Send)] = &mut [&mut simulate_good, &mut set_up];
    for_each_item(executor, steps, |_, step| step())?;

    if let Some(screen) = &mut screen {
        let window_starts: Vec<_> = window_starts.collect();
        let most_windows = (screen.longest_stretch() / good.window_len()).max(1);
        let windows_in_stretch = window_starts.len().div_ceil(window_starts.len().div_ceil(most_windows).max(1));
        for stretch in window_starts.chunks(windows_in_stretch.max(1)).rev() {
            check_cancel()?;
            screen.screen(&stretch.iter().map(|&start| good.sources_at(start)).collect::<Vec<_>>());
            if !screen.is_open() {
                break;
            }
        }
    }
    let unless_ruled_out = |index: u32| {
        let mut fault = LiveFault::new(index as usize, sites[index as usize]);
        fault.set_goal(job.goal(), Sightings::NONE);
        if let Some(screen) = screen.as_ref().filter(|_| !fault.site().is_in_waves()) {
            fault.set_observable_until(screen.observable_until(fault.site()));
        }
        (fault.observable_until() > 0).then_some(fault)
    };
    Ok(order.into_iter().filter_map(unless_ruled_out).collect())
}

/// Gives the X screen those of the faults that it may end, if a try is due before this vector of the window.
pub(crate) fn screen_potential_faults<'f>(
    window: &Window<'_>,
    vector: usize,
    faults: impl Iterator<Item = &'f mut LiveFault>,
) {
    // A try costs as much as some hundred vectors. So tries grow rarer, and a short test has none.
    const FIRST_TRY: usize = 64;
    const FEWEST_VECTORS_LEFT: usize = 2048;
    let is_due = vector >= FIRST_TRY && vector.is_power_of_two();
    if !window.has_unknown_screen || !is_due || vector + FEWEST_VECTORS_LEFT > window.job.test().len() {
        return;
    }
    let mut faults: Vec<_> =
        faults.filter(|fault| fault.status() == Status::Potential && fault.has_unknown_state()).collect();
    if !faults.is_empty() {
        window.lowered.unknown_screen(window.trace(), vector).screen(&mut faults);
    }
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
