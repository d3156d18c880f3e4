//! Proofs that the faults which a test missed have no test at all.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use stuckat_atpg::{Conjectures, Control, Options};
use stuckat_core::{Executor, RunError, Settings};
use stuckat_netlist::{Fault, FaultModel, Rig, Test, Vectors};
use stuckat_run::Job;
use stuckat_shard::JobData;

use super::campaign::Campaign;
use super::report::Report;

/// One process's share of a report's proofs.
#[derive(Serialize, Deserialize)]
pub struct ProofTask {
    job: JobData,
    rows: Vec<usize>,
    held: Vec<(usize, bool)>,
    free_vectors: usize,
    time_limit: Option<Duration>,
}

/// Which faults of a report were proved redundant.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ProofReply(pub(crate) Vec<usize>);

impl ProofTask {
    /// Proves what it can within the time limit.
    pub fn run(self, executor: &dyn Executor) -> Result<ProofReply, RunError> {
        let Self { job, rows, held, free_vectors, time_limit } = self;
        let owned = job.build()?;
        let job = owned.job()?;
        let (circuit, start) = (job.circuit().clone(), job.start().to_vec());
        let faults = rows.into_iter().zip(job.faults().iter().copied()).collect();
        let mut options = Options::default();
        options.time_limit = time_limit;
        let conjectures = Conjectures { circuit, start, faults, held, free_vectors };
        conjectures.prove(&options, Settings::default(), executor, &Control::new()).map(ProofReply)
    }
}

impl Report<'_> {
    /// Tries to prove the [unresolved](super::Explanation::unresolved) faults redundant, on all the campaign's threads,
    /// as `sim --prove` does. Those that it proves get that [reason](crate::Reason::Redundant).
    ///
    /// Give the options a `time_limit`. Their `held` inputs are assumed from where the campaign's test obeys them.
    pub fn with_proofs(self, options: &Options) -> Result<Self, RunError> {
        let proved = self.prove(options, &Control::new())?;
        Ok(self.with_proof_replies([proved]))
    }

    /// The same work, which another thread may interrupt through `control`. The reply holds for any report of this
    /// campaign and grade.
    pub fn prove(&self, options: &Options, control: &Control) -> Result<ProofReply, RunError> {
        self.campaign.prove(&self.unresolved_rows(), options, control).map(ProofReply)
    }

    /// The same work in shares, for processes that have these numbers of threads. Of the options, only `time_limit`
    /// and `held` count.
    pub fn proof_tasks(&self, options: &Options, threads: &[usize]) -> Result<Vec<ProofTask>, RunError> {
        let Conjectures { circuit, start, faults, held, free_vectors } =
            self.campaign.conjectures(&self.unresolved_rows(), options)?;
        let no_test = Test::from(Vectors::new(circuit.inputs().len()));
        // Neighbours tend to be equally hard, so the faults are dealt out in turn, one to each thread.
        let owners: Vec<usize> = (0..).zip(threads).flat_map(|(process, &count)| vec![process; count]).collect();
        let task = |process| {
            let own = faults.iter().zip(owners.iter().cycle()).filter(|&(_, &owner)| owner == process);
            let (rows, faults): (Vec<usize>, Vec<Fault>) = own.map(|(&fault, _)| fault).unzip();
            let job = JobData::new(&Job::new(&circuit, &no_test, &start, &faults)?);
            Ok(ProofTask { job, rows, held: held.clone(), free_vectors, time_limit: options.time_limit })
        };
        (0..threads.len()).map(task).collect()
    }

    /// Takes the replies to this report's own [tasks](Self::proof_tasks), or that of [`prove`](Self::prove).
    #[must_use]
    pub fn with_proof_replies(self, replies: impl IntoIterator<Item = ProofReply>) -> Self {
        self.with_redundant(&replies.into_iter().flat_map(|reply| reply.0).collect::<Vec<_>>())
    }
}

impl Campaign<'_> {
    /// Those of some faults that are proved redundant. Both lists are of places among its faults.
    pub(crate) fn prove(&self, rows: &[usize], options: &Options, control: &Control) -> Result<Vec<usize>, RunError> {
        self.conjectures(rows, options)?.prove(options, self.choices.settings, self.executor(), control)
    }

    fn conjectures(&self, rows: &[usize], options: &Options) -> Result<Conjectures, RunError> {
        if self.own.model() == FaultModel::Upset {
            return Err(RunError::InvalidJob(
                "--prove does not work with upsets, each of which belongs to one test".to_owned(),
            ));
        }
        let (Rig { circuit, start, faults, .. }, own_test) = (self.proof_rig(rows), self.choices.test);
        options.check(circuit.inputs().len())?;

        let mut conjectures = if own_test.steps().is_some() {
            // The steps do not fit a circuit that has the pins of memories and black boxes as further outputs.
            let no_test = Test::from(Vectors::new(circuit.inputs().len()));
            Conjectures::with_storage_cut(&Job::new(&circuit, &no_test, &start, &faults)?)
        } else {
            Conjectures::new(&Job::new(&circuit, own_test, &start, &faults)?, &options.held)
        };
        conjectures.faults.iter_mut().for_each(|(place, _)| *place = rows[*place]);
        Ok(conjectures)
    }
}
