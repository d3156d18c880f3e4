//! `cargo xtask versus`: stuckat in turn with HOPE or another stuckat, on the same files.

mod case;
mod contest;
mod hope;
mod inputs;
mod markdown;
mod report;
mod row;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{ArgGroup, value_parser};

use self::case::{Case, Set};
use self::contest::Contest;
use self::hope::Hope;
use self::report::Report;
use self::row::{Peer, Row};
use crate::process::Stuckat;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("peers").args(["hope", "baseline"]).required(true).multiple(true)))]
pub struct VersusArgs {
    /// The HOPE 2.0 binary
    #[arg(long, value_name = "PATH")]
    hope: Option<PathBuf>,
    /// A second stuckat binary, which runs on one thread with its default settings
    #[arg(long, value_name = "PATH")]
    baseline: Option<PathBuf>,
    /// The sets of cases [default: classic, unless --circuits is given]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    set: Vec<Set>,
    /// Benchmarks or .bench files; a suffix :x, :0 or :1 sets the start, which is x without one
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    circuits: Vec<String>,
    /// The number of random vectors. The processor set has tests of its own
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u32).range(1..))]
    vectors: u32,
    /// Their seed
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// A pattern file to use instead
    #[arg(long, value_name = "FILE", requires = "circuits", conflicts_with_all = ["vectors", "seed", "set"])]
    patterns: Option<PathBuf>,
    /// The SIMD paths to measure
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "auto")]
    simd: Vec<String>,
    /// The thread counts to measure, on each path
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "1")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    threads: Vec<u32>,
    /// Runs of stuckat for each figure, of which the median counts. HOPE and the baseline run after each
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u32).range(1..))]
    repeats: u32,
    /// HOPE or the baseline is not started again on a case that it has spent this long on
    #[arg(long, value_name = "SECONDS", default_value_t = 8)]
    peer_seconds: u32,
    /// The stuckat binary [default: a release build]
    #[arg(long, value_name = "PATH")]
    stuckat: Option<PathBuf>,
    /// Further arguments for our `stuckat sim`, not for the baseline's
    #[arg(last = true)]
    sim_arguments: Vec<String>,
}

/// One way to run stuckat.
struct Variant<'a> {
    simd: &'a str,
    threads: u32,
}

impl Variant<'_> {
    fn label(&self) -> String {
        format!("{}, {} thread{}", self.simd, self.threads, if self.threads == 1 { "" } else { "s" })
    }
}

fn times_of(row: &Row) -> String {
    let peers = Peer::ALL.map(|peer| (peer.name(), row.peer(peer)));
    let programs = peers.into_iter().chain([("stuckat", &row.ours[0])]);
    let times = programs.filter_map(|(name, runs)| Some(format!("{name} {:.4} s", runs.seconds()?)));
    times.collect::<Vec<_>>().join(", ")
}

pub fn run(args: &VersusArgs) -> Result<ExitCode> {
    let hope = args.hope.as_deref().map(Hope::at).transpose()?;
    let baseline = args.baseline.as_deref().map(Stuckat::baseline).transpose()?;
    let cases = Case::list(&args.set, &args.circuits)?;
    let variants = args.simd.iter().flat_map(|simd| args.threads.iter().map(|&threads| Variant { simd, threads }));
    let variants = &variants.collect::<Vec<_>>();
    let contest = Contest { args, variants, stuckat: Stuckat::find(args.stuckat.as_deref())?, hope, baseline };
    let mut rows = Vec::new();
    for case in &cases {
        let label = format!("{} from {}", case.title(), case.init);
        let row = contest.run(case, tempfile::tempdir()?.path()).context(label.clone())?;
        eprintln!("{label}: {}", times_of(&row));
        rows.push(row);
    }
    print!("{}", Report { variants, rows: &rows }.markdown());
    Ok(ExitCode::from(u8::from(!rows.iter().all(Row::agrees))))
}
