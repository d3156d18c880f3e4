//! The lines above the vectors: column names, and titles.

use std::borrow::Cow;

use hashbrown::HashMap;
use stuckat_netlist::{Circuit, NetId};

use super::row::is_separator;
use crate::error::excerpt;
use crate::port_names::{bus_bit, bus_range};

/// The circuit's inputs or outputs, to be found by name.
pub(super) struct Ports<'a> {
    names: Vec<&'a str>,
    /// The places of each name, and those of each bus's bits under its own.
    places: HashMap<&'a str, Vec<usize>>,
    /// For each name in lower case, the name itself, unless several differ only in case.
    spellings: HashMap<String, Option<&'a str>>,
    kind: &'static str,
}

impl<'a> Ports<'a> {
    pub fn new(circuit: &'a Circuit, nets: &[NetId], kind: &'static str) -> Self {
        let names: Vec<&str> = nets.iter().map(|&net| circuit.net_name(net)).collect();
        let (mut places, mut buses) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        for (place, &name) in names.iter().enumerate() {
            places.entry(name).or_default().push(place);
            bus_bit(name).into_iter().for_each(|(bus, _)| buses.entry(bus).or_default().push(place));
        }
        buses.into_iter().for_each(|(bus, bits)| _ = places.entry(bus).or_insert(bits));
        let mut spellings = HashMap::new();
        for &name in places.keys() {
            spellings.entry(name.to_ascii_lowercase()).and_modify(|spelling| *spelling = None).or_insert(Some(name));
        }
        Self { names, places, spellings, kind }
    }

    /// The places that `a`, `bus`, `bus[2]` or `bus[3:0]` stands for.
    fn find(&self, name: &str) -> Option<Cow<'_, [usize]>> {
        let whole = |name: &str| {
            self.places.get(name).or_else(|| self.places.get((*self.spellings.get(&name.to_ascii_lowercase())?)?))
        };
        if let Some(places) = whole(name) {
            return Some(places.into());
        }
        let (bus, left, right) = bus_range(name)?;
        let bits = (left.min(right)..=left.max(right)).map(|index| whole(&format!("{bus}[{index}]"))?.first().copied());
        let mut places: Vec<usize> = bits.collect::<Option<_>>()?;
        if left > right {
            places.reverse();
        }
        Some(places.into())
    }

    /// Gives the named ports the next columns, until all have one. Gives each port's column.
    pub fn bind<'w>(&self, words: &mut impl Iterator<Item = &'w str>, next: &mut usize) -> Result<Vec<usize>, String> {
        let (mut columns, kind, end) = (vec![None; self.names.len()], self.kind, *next + self.names.len());
        // How many of each word's first places have a column, since one output may be repeated many times.
        let mut bound = HashMap::<&str, usize>::new();
        while *next < end {
            let Some(word) = words.next() else { break };
            let places = self.find(word).ok_or_else(|| format!("the circuit has no {kind} `{}`", excerpt(word)))?;
            let bound = bound.entry(word).or_default();
            *bound += places[*bound..].iter().take_while(|&&place| columns[place].is_some()).count();
            let free = || places[*bound..].iter().copied().filter(|&place| columns[place].is_none());
            let first = free().next().ok_or_else(|| format!("{kind} `{word}` is named twice"))?;
            // A repeated output is named once for each of its columns.
            let is_repeated = free().nth(1).is_some_and(|second| self.names[first] == self.names[second]);
            let places: Vec<usize> = if is_repeated { vec![first] } else { free().collect() };
            for place in places {
                columns[place] = Some(*next);
                *next += 1;
            }
        }
        let missing = |name| format!("the names of the columns leave out {kind} `{name}`");
        columns.into_iter().zip(&self.names).map(|(column, name)| column.ok_or_else(|| missing(name))).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }
}

pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_separator).filter(|word| !word.is_empty())
}

/// The line's words, among them those that the circuit knows although they hold a separator.
pub(super) fn words_keeping(line: &str, is_known: impl Fn(&str) -> bool) -> Vec<&str> {
    let mut found = Vec::new();
    for piece in line.split_ascii_whitespace() {
        if is_known(piece) { found.push(piece) } else { found.extend(words(piece)) }
    }
    found
}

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
