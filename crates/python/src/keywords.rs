//! Keyword arguments, as the command's flags.

use std::ffi::OsString;

use clap::{Args, Command, FromArgMatches};
use pyo3::prelude::*;

use crate::comparison::ComparisonChoices;
use crate::failure::{Failure, Fallible};
use crate::generation::SearchChoices;
use crate::question::Choices;

/// Each is `--flag` or `--flag=value`, so that no value can be taken for a flag.
pub type Words = Vec<OsString>;

fn parser<T: Args>() -> Command {
    T::augment_args(Command::new("stuckat").no_binary_name(true).disable_help_flag(true))
}

pub fn parse<T: Args + FromArgMatches>(words: Words) -> Fallible<T> {
    parser::<T>().try_get_matches_from(words).and_then(|matches| T::from_arg_matches(&matches)).map_err(|mistake| {
        // Only the first paragraph says what is wrong. The others are about the command's usage.
        let text = mistake.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Failure::usage(cause.lines().map(str::trim).collect::<Vec<_>>().join(" "))
    })
}

/// The flags of a simulation, of a search and of a comparison. A test holds the package's keywords against them.
#[pyfunction]
pub fn flags() -> [Vec<String>; 3] {
    [parser::<Choices>(), parser::<SearchChoices>(), parser::<ComparisonChoices>()]
        .map(|parser| parser.get_arguments().filter_map(|arg| arg.get_long().map(str::to_owned)).collect())
}
