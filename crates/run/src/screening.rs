//! What the screens do to the faults, and when the X screen runs.

use stuckat_kernel::faults::LiveFault;
use stuckat_kernel::program::Site;
use stuckat_kernel::screen::SupportScreen;
use stuckat_netlist::{Sightings, Status};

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

/// The job's faults, before any screen.
#[derive(Default)]
pub(crate) struct SortedFaults {
    pub(crate) sites: Vec<Site>,
    /// Their places in the job's list, with neighbours in the circuit next to each other.
    order: Vec<u32>,
}

impl SortedFaults {
    pub(crate) fn new(job: &Job<'_>, lowered: &LoweredJob<'_>) -> Self {
        let sites: Vec<_> = job.faults().iter().map(|&fault| lowered.site(fault)).collect();
        Self { order: order_by_place(lowered, &sites), sites }
    }

    pub(crate) fn new_screen(&self, job: &Job<'_>, lowered: &LoweredJob<'_>) -> SupportScreen {
        let in_program = self.sites.iter().copied().filter(|site| !site.is_in_waves());
        SupportScreen::new(lowered.program(), in_program, job.settings().simd)
    }

    /// Those that the screen, if there is one, leaves to be simulated.
    pub(crate) fn live(&self, job: &Job<'_>, screen: Option<&SupportScreen>) -> Vec<LiveFault> {
        let unless_ruled_out = |&index: &u32| {
            let mut fault = LiveFault::new(index as usize, self.sites[index as usize]);
            fault.set_goal(job.goal(), Sightings::NONE);
            apply_screen(screen, &mut fault);
            (fault.observable_until() > 0).then_some(fault)
        };
        self.order.iter().filter_map(unless_ruled_out).collect()
    }
}

/// The vector from which the test cannot observe a fault that has the good state. The wave kernel has no screen.
pub(crate) fn observable_until(screen: &SupportScreen, site: Site) -> u32 {
    if site.is_in_waves() { u32::MAX } else { screen.observable_until(site) }
}

/// The result holds for the whole test, so a fault may be given it at any vector.
#[inline]
pub(crate) fn apply_screen(screen: Option<&SupportScreen>, fault: &mut LiveFault) {
    if let Some(screen) = screen.filter(|_| fault.observable_until() == u32::MAX) {
        fault.set_observable_until(observable_until(screen, fault.site()));
    }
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
