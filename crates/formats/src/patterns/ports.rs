//! Finds ports by the names that a pattern file gives its columns.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::row::is_separator;
use crate::error::excerpt;
use crate::port_names::{BusRange, bus_bit, bus_range};

/// The circuit's inputs or outputs, to be found by name.
pub(super) struct Ports<'a> {
    names: Vec<&'a str>,
    /// The places of each name, and those of each bus's bits under its own.
    places: HashMap<&'a str, Vec<usize>>,
    /// For each name in lower case, the name itself, unless several differ only in case.
    spellings: HashMap<String, Option<&'a str>>,
    /// `input` or `output`.
    pub kind: &'static str,
}

impl<'a> Ports<'a> {
    pub fn new(names: Vec<&'a str>, kind: &'static str) -> Self {
        let mut places = HashMap::<_, Vec<_>>::new();
        let mut buses = HashMap::<_, Vec<_>>::new();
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
    pub fn find(&self, name: &str) -> Option<Cow<'_, [usize]>> {
        let whole = |name: &str| {
            self.places.get(name).or_else(|| self.places.get((*self.spellings.get(&name.to_ascii_lowercase())?)?))
        };
        if let Some(places) = whole(name) {
            return Some(places.into());
        }
        let (bus, BusRange { left, right }) = bus_range(name)?;
        let bits = (left.min(right)..=left.max(right)).map(|index| whole(&format!("{bus}[{index}]"))?.first().copied());
        let mut places: Vec<usize> = bits.collect::<Option<_>>()?;
        if left > right {
            places.reverse();
        }
        Some(places.into())
    }

    /// Gives the named ports the next columns, until all have one. Gives each port's column.
    pub fn bind<'w>(&self, words: &mut impl Iterator<Item = &'w str>, next: &mut usize) -> Result<Vec<usize>, String> {
        let kind = self.kind;
        let mut columns = vec![None; self.len()];
        let end = *next + self.len();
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

    pub fn len(&self) -> usize {
        self.names.len()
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
