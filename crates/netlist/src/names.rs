use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::OnceLock;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

/// Distinct names, numbered as they arrive. One buffer holds them all, since a circuit may have millions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    numbers: HashTable<u32>,
    /// The names that came by `push`, and their table, which most runs never need.
    pushed: Vec<u32>,
    pushed_numbers: OnceLock<HashTable<u32>>,
    hasher: DefaultHashBuilder,
}

#[inline]
fn span(ends: &[usize], number: u32) -> Range<usize> {
    number.checked_sub(1).map_or(0, |previous| ends[previous as usize])..ends[number as usize]
}

impl Names {
    pub(crate) fn with_capacity(count: usize) -> Self {
        let (text, ends) = (String::with_capacity(16 * count), Vec::with_capacity(count));
        Self { text, ends, numbers: HashTable::with_capacity(count), ..Self::default() }
    }

    /// Forgets all but the first so many.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.ends.truncate(count);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
        self.numbers.retain(|number| (*number as usize) < count);
        self.pushed.retain(|&number| (number as usize) < count);
        self.pushed_numbers.take();
    }

    pub(crate) fn get(&self, number: u32) -> &str {
        &self.text[span(&self.ends, number)]
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        let hash = self.hasher.hash_one(name);
        let find = |numbers: &HashTable<u32>| numbers.find(hash, |&number| self.get(number) == name).copied();
        find(&self.numbers).or_else(|| find(self.pushed_numbers.get_or_init(|| self.index_pushed())))
    }

    fn index_pushed(&self) -> HashTable<u32> {
        let hash = |&number: &u32| self.hasher.hash_one(self.get(number));
        let mut numbers = HashTable::with_capacity(self.pushed.len());
        self.pushed.iter().for_each(|number| _ = numbers.insert_unique(hash(number), *number, hash));
        numbers
    }

    /// Adds a name that is known to differ from every other, which saves a look-up. `intern` does not see it.
    pub(crate) fn push(&mut self, name: &str) {
        self.pushed.push(self.ends.len() as u32);
        self.pushed_numbers.take();
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// The name's number, which is the next free one if the name is new.
    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        let Self { text, ends, numbers, hasher, .. } = self;
        let entry = numbers.entry(
            hasher.hash_one(name),
            |&number| text.as_bytes()[span(ends, number)] == *name.as_bytes(),
            |&number| hasher.hash_one(&text[span(ends, number)]),
        );
        match entry {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(free) => {
                let number = ends.len() as u32;
                free.insert(number);
                text.push_str(name);
                ends.push(text.len());
                number
            }
        }
    }
}
