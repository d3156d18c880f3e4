//! Dynamic grouping: the active faults are packed anew for every vector, on a team that lives for the whole run.

mod crew;

use std::sync::Mutex;

use crew::Crew;
use stuckat_core::{Executor, Job, Outcome, RunError, Scheme, lock};
use stuckat_kernel::{GoodMachine, Plan, Program, Simulator};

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

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        let program = Program::new(job.circuit());
        let mut plan = Plan::new(job, &program);
        let is_ahead = *self == Self::GoodAhead && executor.threads() > 1;
        let mut shares = plan.take_shares(executor.threads() - usize::from(is_ahead));
        if is_ahead {
            shares.insert(0, Vec::new());
        }
        let size = shares.len();
        let crew_count = if *self == Self::Hybrid { (size - 1).isqrt() + 1 } else { 1 };
        let crews: Vec<Crew<'_>> =
            (0..crew_count).map(|crew| Crew::new((size - crew).div_ceil(crew_count), is_ahead)).collect();
        let owned: Vec<_> = shares.iter_mut().map(|share| Mutex::new(&mut share[..])).collect();

        executor.team(size, &|member| {
            let copy = (*self == Self::PrivateTables).then(|| program.clone());
            let program = copy.as_ref().unwrap_or(&program);
            let (crew, seat) = (&crews[member.index() % crew_count], member.index() / crew_count);
            let machine = (seat == 0).then(|| GoodMachine::new(program, job.test(), job.start()));
            let faults = std::mem::take(&mut *lock(&owned[member.index()]));
            crew.work(member, seat, job, machine, Simulator::new(program, job.settings()), faults);
        })?;
        drop((crews, owned));
        Ok(plan.finish(shares.into_iter().flatten()).with_statistic("crews", crew_count as u64))
    }
}
