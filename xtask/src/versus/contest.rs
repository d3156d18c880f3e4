//! Runs the programs in turn on one case.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use super::case::Case;
use super::hope::Hope;
use super::inputs::Inputs;
use super::row::{Row, Run, Runs};
use super::{Variant, VersusArgs};
use crate::process::{SimReport, Stuckat};

pub struct Contest<'a> {
    pub args: &'a VersusArgs,
    pub variants: &'a [Variant<'a>],
    pub stuckat: Stuckat,
    pub hope: Option<Hope>,
    pub baseline: Option<Stuckat>,
}

impl Contest<'_> {
    pub fn run(&self, case: &Case, folder: &Path) -> Result<Row> {
        let Self { args, variants, stuckat, hope, baseline } = self;
        let inputs = Inputs::lay_out(case, args, stuckat, folder)?;
        let ours = vec![Runs::default(); variants.len()];
        let mut row = Row { case: case.clone(), ours, hope: Runs::default(), baseline: Runs::default() };
        let has_time = |runs: &Runs| runs.0.is_empty() || runs.total_seconds() < f64::from(args.peer_seconds);
        // They run in turn, so that a drift in the machine's speed favours none.
        for _ in 0..args.repeats {
            for (variant, runs) in variants.iter().zip(&mut row.ours) {
                runs.0.push(simulate(stuckat, |command| {
                    inputs.give_to(command).args(["--simd", variant.simd]);
                    command.args(["--threads", &variant.threads.to_string()]).args(&args.sim_arguments)
                })?);
            }
            if let Some(baseline) = baseline.as_ref().filter(|_| has_time(&row.baseline)) {
                let run = simulate(baseline, |command| inputs.give_to(command).args(["--threads", "1"]));
                row.baseline.0.push(run.context("the baseline")?);
            }
            if let Some(hope) = hope.as_ref().filter(|_| inputs.suit_hope() && has_time(&row.hope)) {
                row.hope.0.push(hope.run(folder, case.init)?);
            }
        }
        Ok(row)
    }
}

fn simulate(stuckat: &Stuckat, arguments: impl FnOnce(&mut Command) -> &mut Command) -> Result<Run> {
    let (finished, SimReport { counts, good_seconds }) = stuckat.sim(arguments)?;
    Ok(Run { seconds: finished.seconds, good_seconds, peak_megabytes: finished.peak_megabytes, counts })
}
