//! Pattern files: one vector a line, with optional column names, start values and expected responses.

mod heading;
mod row;
mod write;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use hashbrown::HashMap;
use stuckat_netlist::{Circuit, Logic, Test, Vectors};

pub(crate) use self::heading::is_failed_cell;
use self::heading::{Ports, is_title, words, words_keeping};
use self::row::{Row, is_separator};
pub use self::write::{PatternWriter, write_patterns};
use crate::error::excerpt;
use crate::{ReadError, Source};

/// What a pattern file holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatternFile {
    /// The vectors, with their columns in the order of the circuit's inputs.
    pub test: Test,
    /// Start values, each with its flip-flop's place in the circuit's list.
    pub state: Vec<(usize, Logic)>,
    /// A response for each vector, if any vector has one. X matches anything.
    pub expected: Option<Vectors>,
    /// What was odd in the file.
    pub warnings: Vec<ReadError>,
}

impl From<Test> for PatternFile {
    fn from(test: Test) -> Self {
        Self { test, ..Self::default() }
    }
}

/// Reads a pattern file for a circuit.
pub fn parse_patterns(source: &Source, circuit: &Circuit) -> Result<PatternFile, ReadError> {
    let mut reader = PatternReader {
        circuit,
        vectors: Vectors::new(circuit.inputs().len()),
        expected: None,
        restarts: Vec::new(),
        state: BTreeMap::new(),
        ports: OnceCell::new(),
        flip_flops: OnceCell::new(),
        columns: None,
        response_columns: (circuit.inputs().len()..).take(circuit.outputs().len()).collect(),
        row: Row::default(),
    };
    let (mut warnings, mut may_be_count) = (Vec::new(), true);
    for (number, line) in source.lines() {
        let result = if let Some(comment) = line.strip_prefix('*') {
            reader.directive(comment.trim_ascii_start())
        } else if line.starts_with('#') {
            if is_failed_cell(line) { Err(format!("`{}` holds a spreadsheet's error", excerpt(line))) } else { Ok(()) }
        } else if let Err(cause) = reader.vector(line) {
            let bare = line.split('#').next().unwrap_or(line).trim_matches(is_separator);
            if bare.eq_ignore_ascii_case("END") {
                break;
            } else if bare.eq_ignore_ascii_case("RESTART") {
                reader.restarts.push(reader.vectors.len());
                Ok(())
            } else if bare.is_empty() {
                Ok(())
            } else if !reader.vectors.is_empty() {
                Err(cause)
            } else if bare == circuit.inputs().len().to_string() && std::mem::take(&mut may_be_count) {
                Ok(())
            } else if let Some(result) = reader.column_names(bare) {
                result
            } else if is_title(bare, circuit.inputs().len(), circuit.outputs().len()) {
                warnings.push(source.error(number, format!("`{}` is skipped as a title", excerpt(bare))));
                Ok(())
            } else {
                Err(if bare.contains(char::is_alphabetic) {
                    cause + "; if the line is a title, start it with `*`"
                } else {
                    cause
                })
            }
        } else {
            Ok(())
        };
        result.map_err(|cause| source.error(number, cause))?;
    }
    let PatternReader { vectors, expected, restarts, state, .. } = reader;
    if vectors.is_empty() {
        return Err(ReadError::new(source.name(), None, "the file holds no vectors"));
    }
    Ok(PatternFile {
        test: Test::with_restarts(vectors, restarts),
        state: state.into_iter().collect(),
        expected,
        warnings,
    })
}

struct PatternReader<'a> {
    circuit: &'a Circuit,
    vectors: Vectors,
    expected: Option<Vectors>,
    restarts: Vec<usize>,
    state: BTreeMap<usize, Logic>,
    /// The inputs and the outputs, and the flip-flops' places, by name. Most files name none.
    ports: OnceCell<[Ports<'a>; 2]>,
    flip_flops: OnceCell<HashMap<&'a str, usize>>,
    /// For each input, its column in the file.
    columns: Option<Vec<usize>>,
    response_columns: Vec<usize>,
    row: Row,
}

impl<'a> PatternReader<'a> {
    fn directive(&mut self, comment: &str) -> Result<(), String> {
        match comment.split_once(':').map(|(keyword, rest)| (keyword.trim_ascii_end(), rest)) {
            Some((keyword, names)) if keyword.eq_ignore_ascii_case("inputs") => self.bind_columns(names),
            Some((keyword, values)) if keyword.eq_ignore_ascii_case("state") => self.set_state(values),
            _ => Ok(()),
        }
    }

    fn ports(&self) -> &[Ports<'a>; 2] {
        let circuit = self.circuit;
        self.ports.get_or_init(|| {
            [Ports::new(circuit, circuit.inputs(), "input"), Ports::new(circuit, circuit.outputs(), "output")]
        })
    }

    /// Binds the columns if at least half of the line's words are ports.
    fn column_names(&mut self, line: &str) -> Option<Result<(), String>> {
        let [inputs, outputs] = self.ports();
        let is_port = |word: &&str| inputs.has(word) || outputs.has(word);
        // A label such as `vector:` may stand over the vectors' numbers.
        let names = line.split_once(": ").filter(|(label, _)| !words(label).any(|word| is_port(&word)));
        let names = names.map_or(line, |(_, names)| names);
        let is_named = |word: &&str| is_port(word) && !word.chars().all(|symbol| Logic::from_char(symbol).is_some());
        let (ports, all) = (words(names).filter(is_port).count(), words(names).count());
        (2 * ports >= all && words(names).any(|word| is_named(&word))).then(|| self.bind_columns(names))
    }

    /// The names are those of all the inputs, and then of all the outputs or none.
    fn bind_columns(&mut self, names: &str) -> Result<(), String> {
        let ([inputs, outputs], mut next) = (self.ports(), 0);
        let mut names = words_keeping(names, |name| inputs.has(name) || outputs.has(name)).into_iter().peekable();
        let columns = inputs.bind(&mut names, &mut next)?;
        let response_columns = match names.peek() {
            Some(name) if outputs.has(name) => outputs.bind(&mut names, &mut next)?,
            Some(name) if inputs.has(name) => return Err(format!("input `{name}` is named twice")),
            _ => (next..).take(self.circuit.outputs().len()).collect(),
        };
        (self.columns, self.response_columns) = ((!columns.is_sorted()).then_some(columns), response_columns);
        names.next().map_or(Ok(()), |name| Err(format!("the circuit has no further port `{}`", excerpt(name))))
    }

    fn set_state(&mut self, values: &str) -> Result<(), String> {
        if !self.vectors.is_empty() {
            return Err("`* state:` must come before the first vector".to_owned());
        }
        if self.circuit.flip_flops().is_empty() && !values.trim().is_empty() {
            return Err(
                "`* state:` has no flip-flop to set: the circuit has none, or full scan made them inputs".to_owned()
            );
        }
        let names = self.circuit.flip_flops().iter().map(|&net| self.circuit.net_name(net));
        let places = self.flip_flops.get_or_init(|| names.zip(0..).collect());
        for pair in words_keeping(values, |pair| start_value(pair).is_some_and(|(name, _)| places.contains_key(name))) {
            let (name, value) =
                start_value(pair).ok_or_else(|| format!("expected name=0, 1 or x, but found `{}`", excerpt(pair)))?;
            let place = places.get(name).ok_or_else(|| format!("the circuit has no flip-flop `{}`", excerpt(name)))?;
            if self.state.insert(*place, value).is_some_and(|earlier| earlier != value) {
                return Err(format!("flip-flop `{name}` is given two start values"));
            }
        }
        Ok(())
    }

    fn vector(&mut self, line: &str) -> Result<(), String> {
        let label = line.bytes().take(24).position(|byte| byte == b':');
        let label = label.filter(|&end| line[..end].trim_ascii_end().parse::<u64>().is_ok());
        self.row.parse(line[label.map_or(0, |end| end + 1)..].trim_ascii_start())?;
        let (row, inputs, outputs) = (&self.row, self.circuit.inputs().len(), self.circuit.outputs().len());
        if row.len != inputs && row.len != inputs + outputs {
            let (found, full) = (row.len, inputs + outputs);
            return Err(format!(
                "the vector has {found} bits, but the circuit has {inputs} inputs ({full} bits with a response)"
            ));
        }
        if row.len > inputs || self.expected.is_some() {
            let expected = self.expected.get_or_insert_with(|| Vectors::new(outputs));
            while expected.len() < self.vectors.len() + usize::from(row.len == inputs) {
                expected.push(&vec![Logic::X; outputs]);
            }
            if row.len > inputs {
                expected.push(&self.response_columns.iter().map(|&column| row.get(column)).collect::<Vec<_>>());
            }
        }
        match &self.columns {
            Some(columns) => self.vectors.push(&columns.iter().map(|&column| row.get(column)).collect::<Vec<_>>()),
            None => self.vectors.push_packed(&row.ones[..inputs.div_ceil(64)], &row.unknowns[..inputs.div_ceil(64)]),
        }
        Ok(())
    }
}

/// The two sides of `q=1`.
fn start_value(pair: &str) -> Option<(&str, Logic)> {
    let (name, value) = pair.rsplit_once('=')?;
    Some((name, Logic::from_char(value.parse().ok()?)?))
}
