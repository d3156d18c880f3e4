//! A scheme of your own, on the public API alone: `cargo run --release --example own_scheme -- CIRCUIT`.
//!
//! It is a *relay*. The vectors are divided, and each thread runs one leg of the test. The faults go down the line in
//! batches: when a thread has taken a batch through its leg, it hands the faults, with their states, to the next
//! thread, and starts on the next batch. The circuit is compiled once, and the faults are screened once.

use std::error::Error;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use stuckat::scheme::{LiveFault, Plan, Policy, Window};
use stuckat::{Dut, Job, ReadOptions, RunError, Scheme, Simulation};

const BATCH: usize = 512;

struct Relay;

impl Scheme for Relay {
    fn name(&self) -> &str {
        "relay"
    }

    fn plan<'a>(&'a self, _: &Job<'a>, _threads: usize) -> Option<Plan<'a>> {
        Some(Plan::new(Relay))
    }
}

impl Policy for Relay {
    fn advance(&mut self, window: &Window<'_>, faults: &mut [LiveFault]) -> Result<(), RunError> {
        let batches: Vec<_> = faults.chunks_mut(BATCH).map(Mutex::new).collect();
        let legs_run: Vec<_> = batches.iter().map(|_| AtomicUsize::new(0)).collect();
        let vectors = window.vectors();
        window.team(window.threads(), |member, worker| {
            let leg = member.index();
            let start_of = |leg: usize| vectors.start + vectors.len() * leg / member.size();
            for (batch, legs_run) in batches.iter().zip(&legs_run) {
                member.wait_until(|| legs_run.load(SeqCst) == leg);
                worker.advance(start_of(leg)..start_of(leg + 1), batch.lock().unwrap().iter_mut());
                legs_run.store(leg + 1, SeqCst);
                member.notify();
            }
        })
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let dut = Dut::read(std::env::args_os().nth(1).ok_or("name a circuit file")?, &ReadOptions::default())?;
    let test = dut.random_test(1000, 1);
    let simulation = Simulation::on(&dut, &test);

    let grade = simulation.clone().scheme(&Relay).run()?;
    assert_eq!(grade.statuses(), simulation.run()?.statuses(), "every scheme gives the one answer");

    let (counts, explanation) = (grade.counts(), simulation.explain(&grade)?);
    println!("{} of {} faults detected, {} untestable", counts.detected, counts.faults(), explanation.untestable());
    Ok(())
}

#[test]
fn it_passes_the_conformance_suite_on_both_engines() {
    let executor = stuckat::executor_named("std", 3).unwrap();
    stuckat::conformance::check_scheme(&Relay, &*executor);
    stuckat::conformance::check_scheme_on_engine(&Relay, &stuckat::engines::deductive()[0], &*executor);
}
