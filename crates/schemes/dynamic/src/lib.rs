//! Dynamic grouping: the active faults are packed anew for every vector, by threads that go through the test in step.

mod lockstep;

use std::sync::{Arc, Mutex};

use stuckat_core::{RunError, lock};
use stuckat_kernel::program::Program;
use stuckat_run::{Job, LiveFault, Plan, Policy, Scheme, Window, deal_shares};

use self::lockstep::{Crew, CrewMember};

/// The forms of dynamic grouping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dynamic {
    /// For each vector one thread simulates the good circuit, then all simulate groups, then all meet at a barrier.
    Rounds,
    /// One thread owns no faults. It simulates the good circuit for the next vector, and then helps with the groups.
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
        Some(Plan::new(DynamicGrouping { form: *self, most_crews: 1 }).with_own_good_circuit())
    }
}

struct DynamicGrouping {
    form: Dynamic,
    most_crews: usize,
}

impl Policy for DynamicGrouping {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        let is_ahead = self.form == Dynamic::GoodAhead && window.threads() > 1;
        let mut shares = deal_shares(faults.iter_mut().map(Some).collect(), window.threads() - usize::from(is_ahead));
        if is_ahead {
            shares.insert(0, Vec::new());
        }
        let size = shares.len();
        let crew_count = if self.form == Dynamic::Hybrid { (size - 1).isqrt() + 1 } else { 1 };
        self.most_crews = self.most_crews.max(crew_count);
        let crews: Vec<_> =
            (0..crew_count).map(|crew| Crew::new((size - crew).div_ceil(crew_count), is_ahead)).collect();
        let shares: Vec<_> = shares.into_iter().map(Mutex::new).collect();

        window.team(size, |member, worker| {
            let copy = (self.form == Dynamic::PrivateTables).then(|| Arc::new(Program::clone(window.program())));
            let mut private =
                copy.as_ref().map(|copy| window.job().engine().simulator(copy, window.simulator_options()));
            let own = CrewMember {
                crew: &crews[member.index() % crew_count],
                rank: member.index() / crew_count,
                member,
                window,
                program: copy.as_ref().unwrap_or(window.program()),
                simulator: match &mut private {
                    Some(simulator) => &mut **simulator,
                    None => worker.simulator(),
                },
                faults: std::mem::take(&mut *lock(&shares[member.index()])),
            };
            own.work();
        })
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        vec![("crews", self.most_crews as u64)]
    }
}
