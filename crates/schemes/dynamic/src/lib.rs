//! Dynamic grouping: the active faults are packed anew for every vector, by threads that go through the test in step.

mod crew;
mod share;

use std::sync::Mutex;

use stuckat_core::{RunError, lock};
use stuckat_run::{Job, LiveFault, Plan, Policy, Scheme, Window, deal_shares};

use self::crew::Crew;
use self::share::Share;

/// The good circuit is simulated for so many vectors at a time. One vector alone would cost as much as 64.
const WINDOW: usize = 512;

/// The forms of dynamic grouping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dynamic {
    /// One thread simulates the good circuit for a window. Then at each vector all simulate groups, and meet at a barrier.
    Rounds,
    /// One thread owns no faults. It simulates the good circuit for the next window, and then helps with the groups.
    GoodAhead,
    /// As `Rounds`, but each thread has its own copy of the compiled circuit.
    PrivateTables,
    /// About the square root of the threads in crews, each doing `Rounds` on a fixed share of the faults.
    Hybrid,
}

impl Scheme for Dynamic {
    fn name(&self) -> &str {
        match self {
            Self::Rounds => "dynamic",
            Self::GoodAhead => "dynamic-ahead",
            Self::PrivateTables => "dynamic-private",
            Self::Hybrid => "hybrid",
        }
    }

    fn plan<'a>(&'a self, _: &Job<'a>, _: usize) -> Option<Plan<'a>> {
        let plan = Plan::new(DynamicGrouping { form: *self, most_crews: 1 }).by_single_vectors().in_windows_of(WINDOW);
        Some(match self {
            Self::GoodAhead => plan.doing_chores(),
            Self::PrivateTables => plan.with_private_tables(),
            Self::Rounds | Self::Hybrid => plan,
        })
    }
}

struct DynamicGrouping {
    form: Dynamic,
    most_crews: usize,
}

impl Policy for DynamicGrouping {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        let has_helper = self.form == Dynamic::GoodAhead && window.threads() > 1;
        let shares = deal_shares(faults.iter_mut().collect(), window.threads() - usize::from(has_helper));
        let owners = shares.len();
        let crew_count = if self.form == Dynamic::Hybrid { (owners - 1).isqrt() + 1 } else { 1 };
        self.most_crews = self.most_crews.max(crew_count);
        let crews: Vec<_> =
            (0..crew_count).map(|crew| Crew::new((owners - crew).div_ceil(crew_count), has_helper)).collect();
        let shares: Vec<_> = shares.into_iter().map(Mutex::new).collect();

        window.prepare()?;
        window.team(owners + usize::from(has_helper), |member, worker| {
            let Some(share) = shares.get(member.index()) else { return crews[0].help(member, window, worker) };
            let share = Share::new(window, std::mem::take(&mut *lock(share)));
            crews[member.index() % crew_count].work(member.index() / crew_count, share, member, window, worker);
        })
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        vec![("crews", self.most_crews as u64)]
    }
}
