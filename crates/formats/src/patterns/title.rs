//! Tells prose above the vectors from a line that has been damaged.

use super::ports::words;

/// Whether the line starts with what a spreadsheet puts in a cell that has failed, and so is no comment.
pub(crate) fn is_failed_cell(line: &str) -> bool {
    ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"].iter().any(|code| line.starts_with(code))
}

/// Whether a line that is no vector is surely prose, and not a vector or a keyword that has been damaged.
pub(super) fn is_title(line: &str, inputs: usize, outputs: usize) -> bool {
    let is_bit = |symbol: char| "01xXzZ".contains(symbol);
    let is_width = |text: &str| [inputs, inputs + outputs].contains(&text.chars().count());
    let is_rule = |text: &str| text.len() > 2 && text.chars().all(|symbol| "-=_~+".contains(symbol));
    let (all, packed): (Vec<&str>, String) = (words(line).collect(), words(line).collect());
    if is_rule(&packed) {
        return !is_width(&packed);
    }
    let has_label = line.split_once(':').is_some_and(|(label, _)| label.trim().parse::<u64>().is_ok());
    let bits: usize = all.iter().filter(|word| word.chars().all(is_bit)).map(|word| word.len()).sum();
    let symbols = || packed.chars().filter(|symbol| symbol.is_alphanumeric());
    let is_mostly_bits = 2 * symbols().filter(|&symbol| is_bit(symbol)).count() >= symbols().count();
    let has_word =
        line.split(|symbol: char| !symbol.is_alphabetic() || is_bit(symbol)).any(|run| run.chars().count() > 2);
    let is_one_field = all.len() == 1 || all.iter().all(|word| word.chars().count() == 1);
    let could_be_vector = has_label || is_mostly_bits || (is_one_field && is_width(&packed));
    let is_directive =
        ["state:", "inputs:", "outputs:"].iter().any(|start| line.to_ascii_lowercase().starts_with(start));
    let holds_vector = bits > 0 && 2 * bits >= inputs;
    has_word && !could_be_vector && !is_directive && !holds_vector
}
