//! The fault-list scheme: the faults are divided, and the workers share one simulation of the good circuit.

mod batches;
mod group_queue;

use stuckat_core::RunError;
use stuckat_run::{Job, LiveFault, Plan, Policy, Scheme, Window, deal_shares};

use self::group_queue::GroupQueue;

const FEWEST_FAULTS_FOR_A_WORKER: usize = 64;

/// Divides the fault list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultList {
    /// One share for each thread, fixed before the run.
    Static,
    /// Groups of faults are handed out as workers finish, and dealt anew after each round of up to 512 vectors.
    Balanced,
}

impl Scheme for FaultList {
    fn name(&self) -> &str {
        match self {
            Self::Static => "fault-list",
            Self::Balanced => "fault-list-balanced",
        }
    }

    fn plan<'a>(&'a self, job: &Job<'a>, _: usize) -> Option<Plan<'a>> {
        // Without flip-flops, each group pays for a pass over the whole circuit. So one share for each thread is best.
        Some(if *self == Self::Static || job.start().is_empty() {
            Plan::new(FixedShares { share_numbers: vec![None; job.faults().len()] })
        } else {
            Plan::new(GroupsOnDemand).doing_chores()
        })
    }
}

struct FixedShares {
    /// For each fault of the job, its share, from the first window in which it was seen.
    share_numbers: Vec<Option<u32>>,
}

impl Policy for FixedShares {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        let new = faults.iter().map(LiveFault::index).filter(|&fault| self.share_numbers[fault].is_none()).collect();
        for (number, share) in (0..).zip(deal_shares(new, window.threads())) {
            share.into_iter().for_each(|fault| self.share_numbers[fault] = Some(number));
        }
        let mut shares: Vec<Vec<&mut LiveFault>> = (0..window.threads()).map(|_| Vec::new()).collect();
        faults.iter_mut().for_each(|fault| shares[self.share_numbers[fault.index()].unwrap_or(0) as usize].push(fault));
        shares.retain(|share| !share.is_empty());

        window.prepare()?;
        window.for_each(&mut shares, |worker, share| worker.advance(window.vectors(), std::mem::take(share)))
    }
}

struct GroupsOnDemand;

impl Policy for GroupsOnDemand {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        window.prepare()?;
        for stage in batches::stages(window.vectors()) {
            let due: Vec<_> = faults.iter_mut().filter(|fault| fault.next_vector() == stage.start).collect();
            // One more worker than the faults can use is for the chores.
            let workers = window.threads().min(due.len() / FEWEST_FAULTS_FOR_A_WORKER + 1);
            let queue = GroupQueue::new(stage, batches::cut(window, due, workers));
            window.team(workers, |member, worker| queue.work(member, worker))?;
        }
        Ok(())
    }
}
