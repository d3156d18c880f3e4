//! `cargo xtask versus`: stuckat and HOPE in turn, on the same files.

mod case;
mod hope;
mod table;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::value_parser;

use self::case::{CIRCUIT, Case, PATTERNS};
use self::hope::Hope;
use self::table::{Row, markdown};
use crate::process::Stuckat;

/// HOPE is not started again on a case that it has spent this long on.
const HOPE_SECONDS: f64 = 8.0;

#[derive(clap::Args)]
pub struct VersusArgs {
    /// The HOPE 2.0 binary
    #[arg(long, value_name = "PATH")]
    hope: PathBuf,
    /// Benchmarks or .bench files; a suffix :x, :0 or :1 sets the start, which is x without one [default: the speed set]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    circuits: Vec<String>,
    /// The number of random vectors
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u32).range(1..))]
    vectors: u32,
    /// Their seed
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// A pattern file to use instead
    #[arg(long, value_name = "FILE", requires = "circuits", conflicts_with_all = ["vectors", "seed"])]
    patterns: Option<PathBuf>,
    /// The SIMD paths to measure
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "auto")]
    simd: Vec<String>,
    /// The thread counts to measure, on each path
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "1")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    threads: Vec<u32>,
    /// Runs of stuckat for each figure, of which the median counts. HOPE runs after each, until it has had 8 s
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u32).range(1..))]
    repeats: u32,
    /// The stuckat binary [default: a release build]
    #[arg(long, value_name = "PATH")]
    stuckat: Option<PathBuf>,
    /// Further arguments for `stuckat sim`
    #[arg(last = true)]
    sim_arguments: Vec<String>,
}

/// One way to run stuckat.
struct Variant<'a> {
    simd: &'a str,
    threads: u32,
}

struct Contest<'a> {
    args: &'a VersusArgs,
    hope: Hope,
    stuckat: Stuckat,
    variants: Vec<Variant<'a>>,
}

impl Contest<'_> {
    fn run(&self, case: &Case, folder: &Path) -> Result<Row> {
        let Self { args, hope, stuckat, variants } = self;
        case.lay_out(args, stuckat, folder)?;
        let (mut times, mut answers, mut peak_megabytes) = (vec![Vec::new(); variants.len()], Vec::new(), 0.0f64);
        let mut round = || {
            for (variant, times) in variants.iter().zip(&mut times) {
                let (run, counts) = stuckat.sim(|command| {
                    command.arg(folder.join(CIRCUIT)).arg("--patterns").arg(folder.join(PATTERNS));
                    command.args(["--init", case.init, "--simd", variant.simd]);
                    command.args(["--threads", &variant.threads.to_string()]).args(&args.sim_arguments)
                })?;
                times.push(run.seconds);
                answers.push(counts);
                peak_megabytes = peak_megabytes.max(run.peak_megabytes);
            }
            anyhow::Ok(())
        };
        // They run in turn, so that a drift in the machine's speed favours neither.
        round()?;
        let (first_seconds, hope_counts) = hope.run(folder, case.init)?;
        let mut hope_times = vec![first_seconds];
        for _ in 1..args.repeats {
            round()?;
            if hope_times.iter().sum::<f64>() < HOPE_SECONDS {
                hope_times.push(hope.run(folder, case.init)?.0);
            }
        }
        let counts = answers.into_iter().find(|&counts| counts != hope_counts).unwrap_or(hope_counts);
        let seconds = times.into_iter().map(median).collect();
        Ok(Row { case: case.clone(), counts, hope_counts, hope_seconds: median(hope_times), seconds, peak_megabytes })
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

pub fn run(args: &VersusArgs) -> Result<ExitCode> {
    let (hope, cases) = (Hope::at(&args.hope)?, Case::list(&args.circuits)?);
    let variants = args.simd.iter().flat_map(|simd| args.threads.iter().map(|&threads| Variant { simd, threads }));
    let contest =
        Contest { args, hope, stuckat: Stuckat::find(args.stuckat.as_deref())?, variants: variants.collect() };
    let mut rows = Vec::new();
    for case in &cases {
        let label = format!("{} from {}", case.name, case.init);
        let row = contest.run(case, tempfile::tempdir()?.path()).context(label.clone())?;
        eprintln!("{label}: HOPE {:.3} s, stuckat {:.4} s", row.hope_seconds, row.seconds[0]);
        rows.push(row);
    }
    print!("{}", markdown(&contest.variants, &rows));
    Ok(ExitCode::from(u8::from(!rows.iter().all(Row::agrees))))
}
