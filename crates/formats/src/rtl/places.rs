//! Turns the places that Yosys names back into the user's files and lines.
//!
//! Yosys sees the folder of each file as `MARK/NUMBER`, and the file itself as [`OWN_NAME`] in that.

use std::ops::Range;
use std::path::Path;

use stuckat_design::lines;

use crate::error::ReadError;
use crate::files::Files;

/// What stands for the temporary folder in all that Yosys gives back, so that no name differs between runs.
pub(super) const MARK: &str = "@stuckat";
pub(super) const OWN_NAME: &str = "stuckat-source";

/// The line of the first place in the text.
pub(super) fn line(files: &mut Files, text: &str) -> Option<usize> {
    first_place(files, text).map(|(_, line)| line)
}

/// A message of Yosys, at its own place if it has one, and else at `line`.
pub(super) fn error(files: &mut Files, line: usize, label: &str, message: &str) -> ReadError {
    let own_line = self::line(files, message);
    let (_, cause) = message.split_once("ERROR: ").or(message.split_once("Warning: ")).unwrap_or(("", message));
    // A place that is in none of our folders, as in a file that is included from the working one, stays in the text.
    let mut cause =
        if own_line.is_some() || message.len() - cause.len() <= "Warning: ".len() { cause } else { message };
    let mut text = String::new();
    while let Some((span, line)) = first_place(files, cause) {
        let (file, line) = files.place(Some(line));
        text += &format!("{}{file}:{}", &cause[..span.start], line.unwrap_or(0));
        cause = &cause[span.end..];
    }
    let line = own_line.filter(|&line| lines::within_file(line) > 0).unwrap_or(line);
    files.error(line, format!("{label}: {text}{cause}"))
}

fn first_place(files: &mut Files, text: &str) -> Option<(Range<usize>, usize)> {
    let start = text.find(MARK)?;
    let (number, rest) = text[start + MARK.len()..].strip_prefix('/')?.split_once('/')?;
    let (name, rest) = rest.split_once(':')?;
    let after = rest.trim_start_matches(|symbol: char| symbol.is_ascii_digit());
    let line: u32 = rest[..rest.len() - after.len()].parse().ok()?;
    let mut file = number.parse().ok().filter(|&file| file < files.count())?;
    if name != OWN_NAME {
        let included = Path::new(files.name(file)).with_file_name(name).display().to_string();
        file = files.find(&included).unwrap_or_else(|| files.add(&included));
    }
    Some((start..text.len() - after.len(), lines::in_file(file, line as usize)))
}
