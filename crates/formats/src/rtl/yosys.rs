//! Runs Yosys. Its script holds only our own words and the paths of our own copies, never a name of the user's.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, io};

use tempfile::TempDir;

use super::missing_images;
use super::places::{MARK, OWN_NAME};
use super::plan::Plan;
use super::text::{self, ROOT};

use crate::options::ReadOptions;
use crate::source::Source;
use crate::verilog::ParsedFiles;

/// Makes word-level cells of the processes.
const ELABORATE: &str = "
# An instance stays even if nothing reads it, since it may have faults.
setattr -set keep 1 t:* t:$* %d t:$paramod* %u
# A `case` is logic, and no memory.
proc -norom
# A write's address and data are X while it is not enabled, so that an X on the enable would spoil every word.
opt_expr -mux_undef -keepdc w:*$memwr$*_ADDR* w:*$memwr$*_DATA* %u %a %ci*:+$mux,$pmux[Y,A,B]
tribuf
opt_clean
";

/// Makes gates of those as they stand, and takes no X for a free choice. Memories are not collected, since that would
/// spell out every bit of a large one.
const TRANSLATE: &str = "
techmap
opt_expr -keepdc
opt_merge -keepdc
opt_clean
";

/// The steps of `synth` that leave state machines and memories as they are, since `--load` may fill those otherwise.
const SYNTHESISE: &str = "
opt -nodffe -nosdff
opt
wreduce
peepopt
opt_clean
alumacc
opt
opt -fast -full
techmap
opt -fast
abc
opt -fast
# Flip-flops go by the names of their registers.
rename -enumerate w:* c:* %u t:$_*FF* t:$_*LATCH* %u %d
";

/// Warnings that say nothing of the design's values.
const HARMLESS: [&str; 3] = ["limited support for tri-state", "Replacing memory", "System task"];

/// Each one takes a further run, and doubles the calls' arguments.
const MOST_MISSING_IMAGES: usize = 8;

pub(super) struct Output {
    pub json: String,
    pub warnings: Vec<String>,
}

pub(super) enum Failure {
    /// It is not on PATH.
    Missing,
    /// What it said, or why it could not be run.
    Failed(String),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Failed(format!("its temporary files: {error}"))
    }
}

pub(super) fn run(
    sources: &[Source],
    parsed: &ParsedFiles<'_>,
    plan: &Plan<'_>,
    options: &ReadOptions,
) -> Result<Output, Failure> {
    let temporary = plain_folder()?;
    let folder = temporary.path().display().to_string();
    let (mut script, mut copies) = (String::new(), Vec::new());
    for (file, source) in sources.iter().enumerate() {
        // Through this link, `include and $readmemh find what lies beside the user's file.
        let own_folder = std::path::absolute(Path::new(source.name()).with_file_name("."))?;
        #[cfg(unix)]
        std::os::unix::fs::symlink(own_folder, format!("{folder}/{file}"))?;
        let reduced = text::reduced(source.text(), file, parsed, plan);
        copies.push(format!("`line 1 \"{folder}/{file}/{OWN_NAME}\" 0\n{reduced}"));
        _ = writeln!(script, "read_verilog -sv -defer -noblackbox -icells -I {folder}/{file} {folder}/copy{file}");
    }
    fs::write(format!("{folder}/root"), text::root(plan))?;
    let passes = if options.synthesises { SYNTHESISE } else { TRANSLATE };
    _ = writeln!(
        script,
        "read_verilog -icells {folder}/root\nhierarchy -top {ROOT}{ELABORATE}{passes}write_json {folder}/json"
    );
    let (empty, mut missing) = (format!("{folder}/empty"), Vec::new());
    fs::write(&empty, "")?;
    loop {
        copies.iter().enumerate().try_for_each(|(file, copy)| fs::write(format!("{folder}/copy{file}"), copy))?;
        let message = match run_script(&script, &folder) {
            Ok(warnings) => {
                let skipped = missing.into_iter().map(|message| message + " It is taken to be empty.");
                return Ok(Output { json: read(&folder, "json")?, warnings: skipped.chain(warnings).collect() });
            }
            Err(Failure::Failed(message)) => with_line_of_call(message, sources),
            Err(failure) => return Err(failure),
        };
        let may_skip = !options.loads.is_empty() && !missing.contains(&message) && missing.len() < MOST_MISSING_IMAGES;
        let Some(name) = missing_images::named_in(&message).filter(|_| may_skip) else {
            return Err(Failure::Failed(message));
        };
        copies.iter_mut().for_each(|copy| *copy = missing_images::redirected(copy, name, &empty));
        missing.push(message);
    }
}

fn with_line_of_call(message: String, sources: &[Source]) -> String {
    let placed = sources.iter().enumerate().find_map(|(file, source)| {
        let rest = message.strip_prefix(&format!("{MARK}/{file}/{OWN_NAME}:0:"))?;
        Some(format!("{MARK}/{file}/{OWN_NAME}:{}:{rest}", missing_images::first_call(source.text())?))
    });
    placed.filter(|_| missing_images::named_in(&message).is_some()).unwrap_or(message)
}

/// A temporary folder whose path a script can hold as it is.
fn plain_folder() -> io::Result<TempDir> {
    let is_plain = |path: &str| path.chars().all(|symbol| symbol.is_ascii_alphanumeric() || "/._-".contains(symbol));
    let usual = std::path::absolute(std::env::temp_dir())?;
    TempDir::with_prefix_in("stuckat-", if usual.to_str().is_some_and(is_plain) { &usual } else { Path::new("/tmp") })
}

fn read(folder: &str, name: &str) -> io::Result<String> {
    Ok(String::from_utf8_lossy(&fs::read(format!("{folder}/{name}"))?).replace(folder, MARK))
}

/// Gives the warnings.
fn run_script(script: &str, folder: &str) -> Result<Vec<String>, Failure> {
    let path = format!("{folder}/script");
    fs::write(&path, script)?;
    let done = Command::new("yosys").args(["-q", "-s", &path]).stdin(Stdio::null()).env("TMPDIR", folder).output();
    let done = done.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Failure::Missing,
        _ => Failure::Failed(format!("it cannot be started: {error}")),
    })?;
    let printed = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).replace(folder, MARK);
    if !done.status.success() {
        let last_words = || format!("{} ({})", printed.lines().last().unwrap_or("it said nothing"), done.status);
        return Err(Failure::Failed(
            printed.lines().find(|line| line.contains("ERROR: ")).map_or_else(last_words, Into::into),
        ));
    }
    let is_telling = |line: &&str| line.contains("Warning: ") && !HARMLESS.iter().any(|words| line.contains(words));
    let warnings: Vec<String> = printed.lines().filter(is_telling).map(str::to_owned).collect();
    // Yosys takes a name in another module for a new wire, which would be X.
    let is_hierarchical = |warning: &&String| {
        let name = warning.split_once("Identifier `").and_then(|(_, rest)| rest.split_once("' is implicitly declared"));
        name.is_some_and(|(name, _)| name.contains('.'))
    };
    match warnings.iter().find(is_hierarchical) {
        Some(warning) => Err(Failure::Failed(format!("{warning} Hierarchical names are not supported"))),
        None => Ok(warnings),
    }
}
