//! Replays on up to 64 threads, with real runs beside them at two.

use std::time::Duration;

use anyhow::Result;
use stuckat::Scheme;

use super::bench::Bench;
use super::data::{ProjectedScheme, Projection, Replayed, Times};
use super::plan::{self, NOT_DIVISIONS, VARIANTS};
use crate::{Context, Workload};

const THREADS: [usize; 6] = [2, 4, 8, 16, 32, 64];

pub(super) fn project(
    context: &Context,
    workload: &Workload,
    vectors: usize,
    at_least: Duration,
) -> Result<Option<Projection>> {
    let bench = Bench::new(&workload.circuit, workload.random_test(vectors))?;
    let is_wanted = |scheme: &&dyn Scheme| {
        !NOT_DIVISIONS.contains(&scheme.name())
            && (!VARIANTS.contains(&scheme.name()) || !context.options.schemes.is_empty())
    };
    let schemes =
        plan::schemes(context).filter(is_wanted).map(|scheme| project_scheme(context, &bench, scheme, at_least));
    let schemes = schemes.collect::<Result<Vec<_>>>()?;
    Ok((!schemes.is_empty()).then(|| Projection { circuit: workload.name.clone(), vectors, schemes }))
}

fn project_scheme(
    context: &Context,
    bench: &Bench<'_>,
    scheme: &dyn Scheme,
    at_least: Duration,
) -> Result<ProjectedScheme> {
    context.say(format_args!("  projecting {}", scheme.name()));
    let (executor, mut measured) = (plan::executors(context)[0], <[Times; 2]>::default());
    let mut replays = THREADS.map(|threads| Replayed { threads, times: Times::default(), pieces: 0 });
    let rounds = context.samples(2, 3);
    for round in 0..rounds {
        for (threads, times) in (1..).zip(&mut measured) {
            times.push(bench.sample(scheme, executor, threads, at_least)?.0);
        }
        // The wider replays are slow, so each runs once, unless the user asked for samples.
        let is_due = |place: usize| place == 0 || place % rounds == round || context.options.samples.is_some();
        for (_, replayed) in replays.iter_mut().enumerate().filter(|&(place, _)| is_due(place)) {
            let (time, pieces) = bench.replay(scheme, replayed.threads, at_least)?;
            replayed.times.push(time);
            replayed.pieces = pieces;
        }
    }
    Ok(ProjectedScheme { scheme: scheme.name().to_owned(), measured, replays: replays.into() })
}
