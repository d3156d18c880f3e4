//! A campaign in a TOML file, whose keys are the flags' names. It becomes further words of the command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, CommandFactory, Parser};
use stuckat_library::text::Printable;
use toml_edit::{Document, Item, Value};

const CIRCUIT: &str = "circuit";
/// A file of `sim` has these for its reports and its runs. `explain` passes over them, so that one file serves both.
const OF_SIM_ALONE: [&str; 13] = [
    "status",
    "json",
    "html",
    "sff",
    "responses",
    "dictionary",
    "fail-under",
    "shard",
    "shard-format",
    "checkpoint",
    "previous",
    "prove",
    "prove-seconds",
];

#[derive(Args, Clone, Debug)]
pub struct ConfigArgs {
    /// Take further options from a TOML file, whose keys are the flags' names and `circuit`; a flag overrides its key
    #[arg(long, value_name = "FILE", help_heading = None)]
    config: Option<PathBuf>,
}

impl ConfigArgs {
    pub fn path(&self) -> Option<&Path> {
        self.config.as_deref()
    }
}

/// Parses a command line, with what its `--config` adds. The first word is the program's name.
pub fn parse_with_config<T: Parser + CommandFactory>(mut words: Vec<OsString>) -> Result<T, clap::Error> {
    if words.iter().any(|word| word.to_string_lossy().starts_with("--config"))
        && let mut top = T::command().ignore_errors(true)
        && let Ok(matches) = top.try_get_matches_from_mut(&words)
        && let Some((name, given)) = matches.subcommand()
        && let (Some(command), Ok(Some(path))) = (top.find_subcommand(name), given.try_get_one::<PathBuf>("config"))
    {
        let error = |cause| {
            clap::Error::raw(clap::error::ErrorKind::InvalidValue, format!("{}\n", Printable(String::as_str(&cause))))
        };
        let (flags, circuit) = words_of(path, command, given).map_err(error)?;
        let end_of_flags = words.iter().position(|word| word == "--").unwrap_or(words.len());
        words.splice(end_of_flags..end_of_flags, flags);
        words.extend(circuit);
    }
    T::try_parse_from(words)
}

/// The file's flags, and its circuit, apart from those that were `given`.
fn words_of(path: &Path, command: &Command, given: &ArgMatches) -> Result<(Vec<OsString>, Option<OsString>), String> {
    let text = std::fs::read_to_string(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
    let at = |span: Option<std::ops::Range<usize>>, cause: &str| {
        let line = 1 + text.bytes().take(span.map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count();
        format!("{}:{line}: {cause}", path.display())
    };
    let document = Document::parse(&text).map_err(|error| at(error.span(), error.message()))?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let (mut flags, mut circuit) = (Vec::new(), None);
    for (key, item) in document.iter() {
        let fail = |cause: String| at(document.key(key).and_then(|key| key.span()), &format!("`{key}` {cause}"));
        let flag = key.replace('_', "-");
        if command.get_name() == "explain" && OF_SIM_ALONE.contains(&flag.as_str()) {
            continue;
        }
        let is_meant =
            |arg: &&Arg| arg.get_long().unwrap_or(CIRCUIT) == flag && !["config", "help"].contains(&flag.as_str());
        let arg = command.get_arguments().find(is_meant);
        let arg = arg.ok_or_else(|| fail(format!("is not an option of `stuckat {}`", command.get_name())))?;
        let values = values_of(arg, item, folder).map_err(fail)?;
        if given.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine) {
            continue;
        }
        for value in values {
            match value {
                // A name that begins with a dash must not be taken for a flag.
                Some(value) if arg.is_positional() && value.as_encoded_bytes().starts_with(b"-") => {
                    circuit = Some(Path::new(".").join(value).into());
                }
                Some(value) if arg.is_positional() => circuit = Some(value),
                Some(value) => flags.push([format!("--{flag}=").into(), value].into_iter().collect()),
                None => flags.push(format!("--{flag}").into()),
            }
        }
    }
    Ok((flags, circuit))
}

/// Each use of the flag, with its value if it takes one. A file's name is relative to `folder`.
fn values_of(arg: &Arg, item: &Item, folder: &Path) -> Result<Vec<Option<OsString>>, String> {
    let value = item.as_value().ok_or("is a table, but every key belongs at the top")?;
    if !arg.get_action().takes_values() {
        return Ok(vec![None; value.as_bool().ok_or("takes true or false")?.into()]);
    }
    let values: Vec<&Value> = value.as_array().map_or_else(|| vec![value], |array| array.iter().collect());
    if values.len() != 1 && !matches!(arg.get_action(), ArgAction::Append) {
        return Err("takes one value".to_owned());
    }
    let kind = arg.get_value_names().and_then(|names| names.first()).map_or("", |name| name.as_str());
    let word = |value: &Value| {
        let text = match value {
            Value::String(text) => text.value().clone(),
            Value::Integer(number) => number.value().to_string(),
            Value::Float(number) => number.value().to_string(),
            _ => return Err("takes text or a number".to_owned()),
        };
        let checker =
            Command::new("").no_binary_name(true).arg(Arg::new("value").value_parser(arg.get_value_parser().clone()));
        checker.try_get_matches_from(["--", &text]).map_err(|_| format!("cannot be `{text}`: see --help"))?;
        Ok(Some(match (kind, text.split_once('=')) {
            ("FILE" | "STATUS" | "CIRCUIT", _) if text != "-" => folder.join(text).into(),
            ("INSTANCE=FILE", Some((name, file))) => {
                [OsString::from(format!("{name}=")), folder.join(file).into()].into_iter().collect()
            }
            _ => text.into(),
        }))
    };
    values.into_iter().map(word).collect()
}
