//! Comments that were probably meant as `* inputs:` or `* state:`, and so leave the test other than its author thinks.

use hashbrown::HashSet;

use super::columns::Columns;
use super::ports::{words, words_keeping};
use super::start_values::StartValues;
use crate::{ReadError, Warning};

/// The line of the first such comment of each kind.
#[derive(Default)]
pub(super) struct NearMisses {
    /// For the inputs, and for the outputs.
    reordered: [Option<usize>; 2],
    start_values: Option<usize>,
}

impl NearMisses {
    /// Looks at a comment above the vectors.
    pub fn see_above(&mut self, comment: &str, line: usize, columns: &Columns<'_>, start_values: &StartValues<'_>) {
        self.see_ports(comment, line, columns);
        let mut after_label = words(comment).skip(1).filter(|&word| word != ":").peekable();
        if after_label.peek().is_some() && after_label.all(|word| start_values.is_pair(word)) {
            self.start_values.get_or_insert(line);
        }
    }

    /// Looks at a comment between vectors. There may be one for each, so most are passed over.
    pub fn see_between(&mut self, comment: &str, line: usize, columns: &Columns<'_>) {
        if comment.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("input")) {
            self.see_ports(comment, line, columns);
        }
    }

    fn see_ports(&mut self, comment: &str, line: usize, columns: &Columns<'_>) {
        // `inputs=a` and `{a` hide a name, but `d[1:0]` is one.
        let split = |word| {
            let is_name = columns.is_port(word);
            str::split(word, move |symbol| !is_name && ":=(){}'".contains(symbol))
        };
        let words = words_keeping(comment, |name| columns.is_port(name));
        let words: Vec<&str> = words.into_iter().flat_map(split).filter(|word| !word.is_empty()).collect();
        let is_mostly_ports = 2 * words.iter().filter(|word| columns.is_port(word)).count() > words.len();
        let bindings = [columns.of_inputs.as_ref(), Some(&columns.of_outputs)];
        for ((ports, binding), first_line) in columns.ports().iter().zip(bindings).zip(&mut self.reordered) {
            let mut seen = HashSet::new();
            let places = words.iter().filter_map(|word| ports.find(word)).flat_map(|places| places.into_owned());
            let column = |place: usize| binding.map_or(place, |columns| columns[place]);
            let listed: Vec<usize> = places.filter(|&place| seen.insert(place)).map(column).collect();
            if (is_mostly_ports || listed.len() == ports.len()) && !listed.is_sorted() {
                first_line.get_or_insert(line);
            }
        }
    }

    /// A comment does no harm where the columns have names.
    pub fn forget_named(&mut self, columns: &Columns<'_>) {
        for (line, are_named) in self.reordered.iter_mut().zip(columns.are_named) {
            line.take_if(|_| are_named);
        }
    }

    pub fn warnings(&self, file: &str, has_responses: bool) -> impl Iterator<Item = Warning> {
        let [inputs, outputs] = self.reordered;
        let reordered = |ports| {
            format!(
                "the comment lists the {ports} in another order than their columns are read in; \
                 only `* inputs: NAMES` binds columns by name"
            )
        };
        let causes = [
            (inputs, reordered("inputs")),
            (outputs.filter(|_| has_responses), reordered("outputs")),
            (self.start_values, "the comment sets no start values; only `* state: NAME=VALUE` does".to_owned()),
        ];
        causes.into_iter().filter_map(move |(line, cause)| Some(ReadError::new(file, Some(line?), cause)))
    }
}
