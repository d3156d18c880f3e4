//! `stuckat-mpi atpg`. Every rank runs the same search, which divides its own work and asks only to gather.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Instant;

use serde::{Deserialize, Serialize};
use stuckat_cli::atpg::{AtpgArgs, assist, run_among};
use stuckat_cli::error::{CliError, CommandResult};
use stuckat_library::atpg::Peers;
use stuckat_library::cluster::JobData;

use crate::link::{Gather, Link, decode, encode};
use crate::protocol::{failure, send_job};

/// Checks what can differ between hosts, and gives the number of threads.
pub fn check(args: &mut AtpgArgs, cores: usize) -> Result<usize, CliError> {
    let threads = *args.threads.get_or_insert(cores);
    args.check()?;
    Ok(threads)
}

pub fn lead(link: &Link, args: &AtpgArgs, began: Instant) -> CommandResult {
    run_among(args, began, |job, search| {
        send_job(link, job)?;
        together(&Ranks { rank: 0, count: link.size(), gather: &|own| link.all_gather(&own) }, |peers| {
            search(Some(peers))
        })
    })
}

pub fn follow(link: &Link, args: &AtpgArgs, job: &JobData, began: Instant) -> Result<(), CliError> {
    let (rank, count) = (link.rank(), link.size());
    link.attend(|gather| {
        together(&Ranks { rank, count, gather }, |peers| assist(args, &job.build()?.job()?, peers, began))
    })
}

/// What a rank brings to a gathering.
#[derive(Serialize, Deserialize)]
enum Contribution {
    Data(Vec<u8>),
    /// Its search is over, for this reason if it failed.
    Over(Option<String>),
}

struct Ranks<'a> {
    rank: usize,
    count: usize,
    gather: Gather<'a>,
}

/// Unwinds a search that cannot go on.
struct Deserted(CliError);

impl Ranks<'_> {
    fn gather(&self, own: &Contribution) -> Result<Vec<Contribution>, CliError> {
        (self.gather)(encode(own))?.iter().map(|bytes| decode(bytes)).collect()
    }
}

impl Peers for Ranks<'_> {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        self.count
    }

    fn all_gather(&self, message: Vec<u8>) -> Vec<Vec<u8>> {
        let all =
            self.gather(&Contribution::Data(message)).unwrap_or_else(|error| resume_unwind(Box::new(Deserted(error))));
        if all.iter().any(|one| matches!(one, Contribution::Over(_))) {
            resume_unwind(Box::new(Deserted(blame(&all))));
        }
        all.into_iter().filter_map(|one| if let Contribution::Data(data) = one { Some(data) } else { None }).collect()
    }
}

/// Runs a search on every rank. If it ends early on one, it ends on all, and none is left waiting.
fn together<T>(ranks: &Ranks<'_>, search: impl FnOnce(&dyn Peers) -> Result<T, CliError>) -> Result<T, CliError> {
    let result = match catch_unwind(AssertUnwindSafe(|| search(ranks))) {
        Ok(result) => result,
        Err(payload) => return Err(payload.downcast::<Deserted>().unwrap_or_else(|other| resume_unwind(other)).0),
    };
    let all = ranks.gather(&Contribution::Over(result.as_ref().err().map(CliError::to_string)))?;
    let found = result?;
    if all.iter().all(|one| matches!(one, Contribution::Over(None))) { Ok(found) } else { Err(blame(&all)) }
}

fn blame(all: &[Contribution]) -> CliError {
    let failed = all.iter().enumerate().find_map(|(rank, one)| match one {
        Contribution::Over(Some(cause)) => Some(failure(rank, cause)),
        _ => None,
    });
    failed.unwrap_or_else(|| CliError::Usage("the ranks are out of step; give them all the same options".to_owned()))
}
