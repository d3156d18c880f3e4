//! The files that `$readmemh` names and that are not there. A design often has such a default, which `--load` replaces.

use std::fmt::Write;

const CALL: &str = "$readmem";

/// The file that Yosys says it cannot open.
pub(super) fn named_in(message: &str) -> Option<&str> {
    Some(message.split_once("Can not open file `")?.1.rsplit_once("` for ")?.0)
}

/// The line of the first call in a text, since old versions of Yosys give none.
pub(super) fn first_call(text: &str) -> Option<usize> {
    text.lines().position(|line| line.contains(CALL)).map(|index| index + 1)
}

/// The text with each call reading the file `empty` where it would read the missing one. Every line keeps its number.
pub(super) fn redirected(text: &str, missing: &str, empty: &str) -> String {
    // A name is a number to Verilog, and in that form it cannot end a string.
    let mut number = format!("{}'h", 8 * missing.len());
    missing.bytes().for_each(|byte| _ = write!(number, "{byte:02x}"));
    let mut parts = text.split(CALL);
    let mut changed = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        changed += CALL;
        match first_argument(part) {
            Some((before, name, after)) => {
                let copy = name.replace('\n', " ");
                _ = write!(changed, "{before}(({copy}) == {number} ? \"{empty}\" : {name}{after}");
            }
            None => changed += part,
        }
    }
    changed
}

/// What stands before a call's bracket, its first argument, and the rest.
fn first_argument(call: &str) -> Option<(&str, &str, &str)> {
    let (before, arguments) = call.split_once('(').filter(|(before, _)| matches!(before.trim_end(), "h" | "b"))?;
    let (mut depth, mut is_quoted) = (0, false);
    let end = arguments.find(|symbol| {
        match symbol {
            '"' => is_quoted = !is_quoted,
            '(' | '{' if !is_quoted => depth += 1,
            ')' | '}' if !is_quoted => depth -= 1,
            _ => {}
        }
        depth < 0 || symbol == ',' && depth == 0 && !is_quoted
    })?;
    (depth == 0).then(|| (before, &arguments[..end], &arguments[end..]))
}
