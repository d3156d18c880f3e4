//! The command line, which `cargo xtask` passes on.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context as _, Result, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;
use stuckat_formats::{OutputFile, Printable};

use crate::record::FORMAT;
use crate::section::AnySection;
use crate::sections::{SECTIONS, section_named};
use crate::{Context, Options, Provenance, Record, child, compare, machine, report};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Measure, and write the records, tables, plots and index page
    ReproduceTables(Box<Reproduce>),
    /// Set two runs' times side by side
    Compare {
        /// A folder of records, or one record
        a: PathBuf,
        /// Another
        b: PathBuf,
    },
    #[command(hide = true)]
    Child { section: String },
}

#[derive(clap::Args)]
struct Reproduce {
    /// The folder to write [default: reports]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Measure only these, and keep the folder's other records
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(SECTIONS.iter().map(|section| section.name())))]
    sections: Vec<String>,
    /// Measure nothing: render the folder's records again
    #[arg(long, conflicts_with_all = ["sections", "Options", "fetch"])]
    render_only: bool,
    /// Download the benchmarks first
    // `cargo xtask` has done so by the time that this program starts.
    #[arg(long)]
    fetch: bool,
    #[command(flatten)]
    options: Options,
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::ReproduceTables(args) => reproduce(*args),
        Command::Compare { a, b } => {
            compare::compare(&a, &b).map(|text| _ = std::io::stdout().write_all(text.as_bytes()))
        }
        Command::Child { section } => section_named(&section).and_then(child::serve),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    _ = writeln!(std::io::stderr(), "error: {}", Printable(&format!("{error:#}")));
    ExitCode::from(2)
}

fn reproduce(args: Reproduce) -> Result<()> {
    let out = args.out.unwrap_or_else(|| machine::workspace().join("reports"));
    let mut failed = Vec::new();
    if !args.render_only {
        OutputFile::discard_on_signals();
        let context = Context::new(args.options)?;
        let writable = std::fs::create_dir_all(&out).and_then(|()| OutputFile::check(&out.join(report::INDEX)));
        writable.with_context(|| format!("cannot write in {}", out.display()))?;
        let is_chosen = |name: &str| args.sections.is_empty() || args.sections.iter().any(|chosen| chosen == name);
        // One section's failure must not cost the minutes that the others took.
        for &section in SECTIONS.iter().filter(|section| is_chosen(section.name())) {
            if let Err(error) = measure(section, &context).and_then(|record| record.write(&out)) {
                context.say(format_args!("error: {}: {error:#}", section.name()));
                failed.push(section.name());
            }
        }
    }
    let index = report::render(&out);
    if let Ok(index) = &index {
        _ = writeln!(std::io::stdout(), "wrote {}", index.display());
    }
    ensure!(failed.is_empty(), "no new record of: {}", failed.join(", "));
    index.map(drop)
}

fn measure(section: &dyn AnySection, context: &Context) -> Result<Record> {
    context.say(format_args!("measuring: {}", section.name()));
    context.stand_ins.set(false);
    let (commit, began) = (machine::commit(), Instant::now());
    let data = section.measure_json(context)?;
    let provenance = Provenance {
        commit,
        machine: context.machine.clone(),
        quick: context.options.quick,
        stand_ins: context.stand_ins.get(),
        seconds: began.elapsed().as_secs_f64(),
    };
    context.say(format_args!("measured: {} in {:.0} s", section.name(), provenance.seconds));
    Ok(Record { format: FORMAT, section: section.name().to_owned(), provenance, data })
}
