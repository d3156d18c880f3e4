//! `cargo xtask scale`: the largest circuits and tests that stuckat is meant to take.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::{ValueEnum, value_parser};
use stuckat_generate::write_copies;

use crate::data;
use crate::process::Stuckat;

const COPIES: u32 = 34;
const VECTORS: u32 = 1000;
/// The inputs that the readers of the wide net take in turn.
const SIDE_INPUTS: u32 = 16;

#[derive(clap::Args)]
pub struct ScaleArgs {
    /// Only these cases [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    cases: Vec<Case>,
    /// Divide every size by this, for a trial
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    shrink: u32,
    /// The stuckat binary [default: a release build]
    #[arg(long, value_name = "PATH")]
    stuckat: Option<PathBuf>,
    /// Further arguments for `stuckat sim`, such as --threads 1
    #[arg(last = true)]
    sim_arguments: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Case {
    /// A generated circuit of a million gates
    Generated,
    /// 34 copies of b22 side by side
    Copies,
    /// A million vectors on s5378, after a tenth of that
    LongTest,
    /// A chain of a million gates
    Chain,
    /// A net with 100,000 readers
    FanOut,
}

struct Run {
    label: String,
    circuit: PathBuf,
    vectors: u32,
    init: &'static str,
}

impl Case {
    /// Builds the circuit, in `file` unless it is a benchmark as it stands.
    fn prepare(self, shrink: u32, stuckat: &Stuckat, file: &Path) -> Result<Vec<Run>> {
        let size = |full: u32| full.div_ceil(shrink);
        let (gates, copies, readers) = (size(1_000_000), size(COPIES), size(100_000));
        let mut out = BufWriter::new(File::create(file)?);
        let label = match self {
            Self::Generated => {
                stuckat.run("generate", |command| command.args(["--gates", &gates.to_string(), "--out"]).arg(file))?;
                format!("generated, {gates} gates")
            }
            Self::Copies => {
                write_copies(&fs::read_to_string(data::circuit("b22")?)?, copies as usize, &mut out)?;
                format!("b22 × {copies}")
            }
            Self::LongTest => {
                let circuit = data::circuit("s5378")?;
                let run =
                    |full| Run { label: "s5378".into(), circuit: circuit.clone(), vectors: size(full), init: "x" };
                return Ok(vec![run(100_000), run(1_000_000)]);
            }
            Self::Chain => write_chain(gates, &mut out).map(|()| format!("a chain of {gates} gates"))?,
            Self::FanOut => write_fan_out(readers, &mut out).map(|()| format!("a net with {readers} readers"))?,
        };
        out.flush()?;
        Ok(vec![Run { label, circuit: file.to_owned(), vectors: VECTORS, init: "0" }])
    }
}

/// Gates of two inputs, since a chain of inverters would be compiled to nothing. The whole path is sensitised when
/// `high` is 1 and `low` is 0, so the faults at its start are seen through every gate.
///
/// It has no flip-flop. With one, each group of faults is taken through all the gates after it, which is quadratic.
fn write_chain(gates: u32, out: &mut impl Write) -> Result<()> {
    writeln!(out, "INPUT(n0)\nINPUT(high)\nINPUT(low)\nINPUT(flip)\nOUTPUT(n{gates})")?;
    for gate in 1..=gates {
        let (kind, side) = [("NAND", "high"), ("XOR", "flip"), ("NOR", "low")][gate as usize % 3];
        writeln!(out, "n{gate} = {kind}(n{}, {side})", gate - 1)?;
    }
    Ok(())
}

fn write_fan_out(readers: u32, out: &mut impl Write) -> Result<()> {
    (0..SIDE_INPUTS).try_for_each(|input| writeln!(out, "INPUT(side{input})"))?;
    writeln!(out, "INPUT(first)\nOUTPUT(q)\nq = DFF(n1)")?;
    writeln!(out, "wide = XOR(first, q)")?;
    for gate in 1..=readers {
        writeln!(out, "OUTPUT(n{gate})\nn{gate} = NAND(wide, side{})", gate % SIDE_INPUTS)?;
    }
    Ok(())
}

pub fn run(args: &ScaleArgs) -> Result<ExitCode> {
    let stuckat = Stuckat::find(args.stuckat.as_deref())?;
    println!("| Case | Vectors | Init | Faults | Coverage | Time (s) | Peak (MB) |\n|---|--:|---|--:|--:|--:|--:|");
    let mut has_failed = false;
    for case in if args.cases.is_empty() { Case::value_variants() } else { &args.cases } {
        let folder = tempfile::tempdir()?;
        let runs = case.prepare(args.shrink, &stuckat, &folder.path().join("case.bench"));
        if let Err(error) = runs.and_then(|runs| runs.iter().try_for_each(|run| print_row(run, args, &stuckat))) {
            eprintln!("error: {error:#}");
            has_failed = true;
        }
    }
    Ok(ExitCode::from(if has_failed { 2 } else { 0 }))
}

fn print_row(Run { label, circuit, vectors, init }: &Run, args: &ScaleArgs, stuckat: &Stuckat) -> Result<()> {
    let (run, report) = stuckat.sim(|command| {
        command.arg(circuit).args(["--random", &vectors.to_string(), "--init", init]).args(&args.sim_arguments)
    })?;
    let (faults, coverage) = (report.counts.faults, report.counts.percent_detected());
    let (seconds, peak) = (run.seconds, run.peak_megabytes);
    println!("| {label} | {vectors} | {init} | {faults} | {coverage:.1}% | {seconds:.2} | {peak:.0} |");
    Ok(())
}
