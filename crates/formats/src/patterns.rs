//! Pattern files: one vector a line, with optional column names, start values and expected responses.

use std::io::{self, Write};

use hashbrown::HashMap;
use stuckat_netlist::{Circuit, Logic, NetId, Test, Vectors};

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
        state: Vec::new(),
        columns: None,
        row: Row::default(),
    };
    let mut is_first = true;
    for (number, line) in source.lines() {
        let result = if let Some(comment) = line.strip_prefix('*') {
            reader.directive(comment.trim_ascii_start())
        } else if line.starts_with('#') {
            Ok(())
        } else if line.eq_ignore_ascii_case("END") {
            break;
        } else if line.eq_ignore_ascii_case("RESTART") {
            reader.restarts.push(reader.vectors.len());
            Ok(())
        } else {
            let is_input_count = std::mem::take(&mut is_first) && line == circuit.inputs().len().to_string();
            reader.vector(line).or_else(|cause| if is_input_count { Ok(()) } else { Err(cause) })
        };
        result.map_err(|cause| source.error(number, cause))?;
    }
    let PatternReader { vectors, expected, restarts, state, .. } = reader;
    if vectors.is_empty() {
        return Err(ReadError::new(source.name(), None, "the file holds no vectors"));
    }
    Ok(PatternFile { test: Test::with_restarts(vectors, restarts), state, expected })
}

/// One line's values, packed as [`Vectors`] packs them.
#[derive(Default)]
struct Row {
    ones: Vec<u64>,
    unknowns: Vec<u64>,
    len: usize,
}

impl Row {
    fn parse(&mut self, text: &str) -> Result<(), String> {
        for words in [&mut self.ones, &mut self.unknowns] {
            words.clear();
            words.resize(text.len() / 64 + 1, 0);
        }
        self.len = 0;
        // Eight binary digits at a time, for as long as the line has nothing else.
        for digits in text.as_bytes().as_chunks::<8>().0 {
            let bits = u64::from_le_bytes(*digits) ^ 0x3030_3030_3030_3030;
            if bits & !0x0101_0101_0101_0101 != 0 {
                break;
            }
            self.ones[self.len / 64] |= bits.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (self.len % 64);
            self.len += 8;
        }
        for symbol in text[self.len..].chars().filter(|symbol| !symbol.is_ascii_whitespace()) {
            let value = Logic::from_char(symbol);
            let value = value.ok_or_else(|| format!("`{symbol}` in `{}` is not 0, 1 or x", excerpt(text.trim())))?;
            self.ones[self.len / 64] |= u64::from(value == Logic::One) << (self.len % 64);
            self.unknowns[self.len / 64] |= u64::from(value == Logic::X) << (self.len % 64);
            self.len += 1;
        }
        Ok(())
    }

    fn get(&self, column: usize) -> Logic {
        let bit = |words: &[u64]| words[column / 64] >> (column % 64) & 1 == 1;
        if bit(&self.unknowns) { Logic::X } else { bit(&self.ones).into() }
    }
}

struct PatternReader<'a> {
    circuit: &'a Circuit,
    vectors: Vectors,
    expected: Option<Vectors>,
    restarts: Vec<usize>,
    state: Vec<(usize, Logic)>,
    /// For each input, its column in the file.
    columns: Option<Vec<usize>>,
    row: Row,
}

impl PatternReader<'_> {
    fn directive(&mut self, comment: &str) -> Result<(), String> {
        match comment.split_once(':').map(|(keyword, rest)| (keyword.trim_ascii_end(), rest)) {
            Some((keyword, names)) if keyword.eq_ignore_ascii_case("inputs") => self.bind_columns(names),
            Some((keyword, values)) if keyword.eq_ignore_ascii_case("state") => self.set_state(values),
            _ => Ok(()),
        }
    }

    fn places(&self, nets: &[NetId]) -> HashMap<&str, usize> {
        nets.iter().enumerate().map(|(place, &net)| (self.circuit.net_name(net), place)).collect()
    }

    fn bind_columns(&mut self, names: &str) -> Result<(), String> {
        let inputs = self.circuit.inputs();
        let places = self.places(inputs);
        let mut columns = vec![None; inputs.len()];
        for (column, name) in names.split_ascii_whitespace().enumerate() {
            let place = places.get(name).ok_or_else(|| format!("the circuit has no input `{}`", excerpt(name)))?;
            if columns[*place].replace(column).is_some() {
                return Err(format!("input `{name}` is named twice"));
            }
        }
        let missing = |&net| format!("`* inputs:` leaves out input `{}`", self.circuit.net_name(net));
        let columns = columns.into_iter().zip(inputs).map(|(column, net)| column.ok_or_else(|| missing(net)));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        drop(places);
        self.columns = (!columns.is_sorted()).then_some(columns);
        Ok(())
    }

    fn set_state(&mut self, values: &str) -> Result<(), String> {
        if !self.vectors.is_empty() {
            return Err("`* state:` must come before the first vector".to_owned());
        }
        let places = self.places(self.circuit.flip_flops());
        let mut state: HashMap<usize, Logic> = self.state.iter().copied().collect();
        for pair in values.split_ascii_whitespace() {
            let parsed =
                pair.rsplit_once('=').and_then(|(name, value)| Some((name, Logic::from_char(value.parse().ok()?)?)));
            let (name, value) =
                parsed.ok_or_else(|| format!("expected name=0, 1 or x, but found `{}`", excerpt(pair)))?;
            let place = places.get(name).ok_or_else(|| format!("the circuit has no flip-flop `{}`", excerpt(name)))?;
            if state.insert(*place, value).is_some_and(|earlier| earlier != value) {
                return Err(format!("flip-flop `{name}` is given two start values"));
            }
        }
        drop(places);
        self.state = state.into_iter().collect();
        self.state.sort_unstable();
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
                expected.push(&(inputs..row.len).map(|column| row.get(column)).collect::<Vec<_>>());
            }
        }
        match &self.columns {
            Some(columns) => self.vectors.push(&columns.iter().map(|&column| row.get(column)).collect::<Vec<_>>()),
            None => self.vectors.push_packed(&row.ones[..inputs.div_ceil(64)], &row.unknowns[..inputs.div_ceil(64)]),
        }
        Ok(())
    }
}

/// Writes a pattern file. `state` and `responses` are as in [`PatternFile`].
pub fn write_patterns(
    circuit: &Circuit,
    test: &Test,
    state: &[(usize, Logic)],
    responses: Option<&Vectors>,
    out: &mut dyn Write,
) -> io::Result<()> {
    if !state.is_empty() {
        write!(out, "* state:")?;
        for &(flip_flop, value) in state {
            write!(out, " {}={value}", circuit.net_name(circuit.flip_flops()[flip_flop]))?;
        }
        writeln!(out)?;
    }
    let mut line = String::new();
    for vector in 0..test.len() {
        if test.restarts_at(vector) {
            writeln!(out, "RESTART")?;
        }
        line.clear();
        for field in [Some(test.vectors()), responses].into_iter().flatten() {
            line.push(' ');
            line.extend(field.row(vector).map(Logic::to_char));
        }
        writeln!(out, "{}:{line}", vector + 1)?;
    }
    Ok(())
}
