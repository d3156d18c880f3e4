//! The command line, which `cargo xtask` passes on.

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use stuckat_formats::Printable;

use crate::registry::Registry;
use crate::sections::section_named;
use crate::{child, compare, reproduce};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Measure, and write the records, verdicts, tables and plots
    ReproduceTables(Box<reproduce::Arguments>),
    /// Set two runs side by side
    Compare(compare::Arguments),
    #[command(hide = true)]
    Child { section: String },
}

/// Runs the command that the process was started with, on the built-in schemes and set structures.
pub fn main() -> ExitCode {
    main_with(Registry::built_in())
}

/// The same on those of the registry. Call it before anything else, since the harness also starts this program anew.
pub fn main_with(registry: Registry) -> ExitCode {
    let result = match Command::parse() {
        Command::ReproduceTables(arguments) => reproduce::run(*arguments, registry).map(|()| ExitCode::SUCCESS),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Child { section } => {
            section_named(&section).and_then(|section| child::serve(section, &registry)).map(|()| ExitCode::SUCCESS)
        }
    };
    result.unwrap_or_else(|error| {
        _ = writeln!(std::io::stderr(), "error: {}", Printable(&format!("{error:#}")));
        ExitCode::from(2)
    })
}
