//! The fault-list scheme: the faults are divided, and the workers share one simulation of the good circuit.

mod board;

use board::Board;
use stuckat_core::{Executor, Job, Outcome, RunError, Scheme};
use stuckat_kernel::{LiveFault, Plan, Program};

/// Divides the fault list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultList {
    /// One share for each thread, fixed before the run.
    Static,
    /// Groups of faults are handed out as workers finish, and dealt anew after each round of up to 256 vectors.
    Balanced,
}

impl Scheme for FaultList {
    fn name(&self) -> &str {
        match self {
            Self::Static => "fault-list",
            Self::Balanced => "fault-list-balanced",
        }
    }

    fn run(&self, job: &Job<'_>, executor: &dyn Executor) -> Result<Outcome, RunError> {
        let program = Program::new(job.circuit());
        let mut plan = Plan::on(job, &program, executor)?;
        let simulators = plan.simulators(executor);
        // The parallel-pattern kernel has no groups to hand out.
        let is_static = *self == Self::Static || job.circuit().flip_flops().is_empty();
        let mut shares = plan.take_shares(if is_static { executor.threads() } else { 1 });
        while let Some(trace) = plan.next_window() {
            let is_live = |fault: &LiveFault| !fault.is_finished(job.settings(), trace.vectors().start);
            if !shares.iter().flatten().any(is_live) {
                break;
            }
            simulators.prepare(&trace)?;
            if is_static {
                simulators.for_each(&mut shares, |simulator, share| simulator.run(&trace, trace.vectors(), share))?;
            } else {
                let live = shares.iter_mut().flatten().filter(|fault| is_live(fault)).collect();
                let board = Board::new(&trace, live, executor.threads());
                simulators.team(board.useful_workers(), |member, simulator| board.work(member, simulator))?;
            }
        }
        Ok(plan.finish(shares.into_iter().flatten()))
    }
}
