//! An executor written outside, on `Team` and `Member`.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use stuckat::{Executor, Member, RunError, Simulation, Team};

use crate::simulation::{assert_is_stored_result, stored_job};

struct Scoped(usize);

impl Executor for Scoped {
    fn name(&self) -> &str {
        "scoped"
    }

    fn threads(&self) -> usize {
        self.0
    }

    fn tasks(&self, count: usize, task: &(dyn Fn(usize, usize) + Sync)) -> Result<(), RunError> {
        self.team(self.0, &|member| {
            (member.index()..count).step_by(member.size()).for_each(|index| task(member.index(), index));
        })
    }

    fn team(&self, size: usize, work: &(dyn Fn(&Member<'_>) + Sync)) -> Result<(), RunError> {
        let team = Team::new(size.clamp(1, self.0));
        std::thread::scope(|scope| {
            for index in 0..team.size() {
                let team = &team;
                scope.spawn(move || team.run_member(index, work));
            }
        });
        team.finish()
    }
}

#[test]
fn every_scheme_runs_on_it() -> Result<(), RunError> {
    let (circuit, test) = stored_job();
    for &scheme in stuckat::schemes() {
        let grade = Simulation::new(&circuit, &test).scheme(scheme).executor(&Scoped(3)).run()?;
        assert_is_stored_result(&circuit, &grade);
    }
    Ok(())
}

#[test]
fn members_wait_for_each_other() -> Result<(), RunError> {
    let (turn, began) = (AtomicUsize::new(0), Instant::now());
    Scoped(3).team(3, &|member| {
        member.give_way();
        member.wait_until(|| turn.load(SeqCst) == member.index());
        turn.fetch_add(1, SeqCst);
        member.notify();
        member.barrier();
        assert_eq!(turn.load(SeqCst), 3);
        let waited: Duration = member.waited();
        assert!(waited <= began.elapsed());
    })
}

#[test]
fn a_team_reports_its_first_failure() {
    assert_eq!(Scoped(1).team(1, &|_| panic!("lost")), Err(RunError::WorkerPanicked("lost".to_owned())));
    let team = Team::new(2);
    team.fail(RunError::Spawn("no threads".to_owned()));
    assert_eq!(team.finish(), Err(RunError::Spawn("no threads".to_owned())));
}
