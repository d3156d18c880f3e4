//! Proofs alone, about a design and not only about how it is simulated.

use std::time::Instant;

use stuckat_core::{Executor, RunError, Settings};
use stuckat_netlist::{Circuit, CircuitBuilder, Fault, FullScan, Logic, Test, Vectors};
use stuckat_run::Job;
use stuckat_unroll::Synchronous;

use crate::clocked::targets_in;
use crate::control::Control;
use crate::generate::generate_plain;
use crate::options::Options;
use crate::prover::Aim;

/// Faults of a plain circuit that takes nothing for granted. One that has no test there is redundant in the design.
#[derive(Clone, Debug)]
pub struct Conjectures {
    /// The circuit.
    pub circuit: Circuit,
    /// Its start state.
    pub start: Vec<Logic>,
    /// The faults, each with its place in the design's list.
    pub faults: Vec<(usize, Fault)>,
    /// The inputs that are held, by column.
    pub held: Vec<(usize, bool)>,
    /// The vectors at the start in which those are free too.
    pub free_vectors: usize,
}

impl Conjectures {
    /// The job's test only tells from which vector on the held inputs may be assumed.
    pub fn new(job: &Job<'_>, held: &[(usize, bool)]) -> Self {
        if !has_plain_meaning(job) {
            return Self::with_storage_cut(job);
        }
        let (plain, aim) = (Synchronous::new(job.circuit()), Aim::test_after(job.test(), held));
        let (rows, targets) = targets_in(&plain, job.faults());
        Self {
            circuit: without_assumptions(plain.circuit()),
            start: job.start().to_vec(),
            faults: rows.into_iter().zip(targets).collect(),
            held: if is_hold_void(job, aim) { Vec::new() } else { held.to_vec() },
            free_vectors: aim.free_vectors,
        }
    }

    /// A fault that no state and no inputs show at an output or at a pin of the storage escapes every waveform.
    pub fn with_storage_cut(job: &Job<'_>) -> Self {
        let cut = FullScan::with_controls_observed(job.circuit());
        let faults = job.faults().iter().map(|&fault| cut.fault(fault)).enumerate().collect();
        let circuit = without_assumptions(cut.circuit());
        Self { circuit, start: Vec::new(), faults, held: Vec::new(), free_vectors: 0 }
    }

    /// The places of the faults that are proved redundant within the options' limits, in order.
    ///
    /// A search runs too, since detecting a fault is the cheapest way to be rid of it, but its test is not kept.
    pub fn prove(
        &self,
        options: &Options,
        settings: Settings,
        executor: &dyn Executor,
        control: &Control,
    ) -> Result<Vec<usize>, RunError> {
        let (began, inputs) = (Instant::now(), self.circuit.inputs().len());
        let options = Options { prove: true, compact: false, held: self.held.clone(), ..options.clone() };
        options.check(inputs)?;
        if self.faults.is_empty() {
            return Ok(Vec::new());
        }
        let (no_test, faults) = (Test::from(Vectors::new(inputs)), Vec::from_iter(self.faults.iter().map(|row| row.1)));
        let job = Job::new(&self.circuit, &no_test, &self.start, &faults)?.with_settings(settings)?;
        let aim = Aim { keeps_test: false, free_vectors: self.free_vectors };
        let found = generate_plain(&job, &options, aim, (executor, None, control), (began, &[]))?;
        Ok(found.undetectable.into_iter().map(|place| self.faults[place].0).collect())
    }
}

/// Whether what a search proves on the job's plain circuit needs no [second proof](Conjectures).
pub(crate) fn proves_about_design(job: &Job<'_>, aim: Aim) -> bool {
    let assumes = |plain: &Circuit| plain.has_black_boxes() || plain.nets().any(|net| plain.is_assumed(net));
    // With its memories lowered, any circuit that has its clocks as nets is unrolled.
    let is_unrolled = job.circuit().has_memories() && job.circuit().clocking().is_some();
    !is_unrolled
        && has_plain_meaning(job)
        && !is_hold_void(job, aim)
        && !job.circuit().plain_form().is_some_and(assumes)
}

/// An unrolled circuit takes its clocks' levels for granted, and a waveform can pulse a reset between two vectors.
fn has_plain_meaning(job: &Job<'_>) -> bool {
    !job.circuit().needs_waves() && job.test().steps().is_none()
}

/// Without flip-flops, one vector that is free of the hold can detect any fault that has a test.
fn is_hold_void(job: &Job<'_>, aim: Aim) -> bool {
    job.circuit().flip_flops().is_empty() && aim.free_vectors > 0
}

/// The circuit with a further input in place of each constant that is only assumed.
fn without_assumptions(circuit: &Circuit) -> Circuit {
    let mut builder = CircuitBuilder::copy_of(circuit);
    for net in circuit.nets().filter(|&net| circuit.is_assumed(net)) {
        builder.undrive(net);
        builder.input(net).expect("nothing drives it");
    }
    builder.finish().expect("no gate has changed")
}
