//! The words in which a faulty circuit's memories differ from the good circuit's.

use stuckat_netlist::{Contents, MemoryArray, MemoryWord, Write};

/// Contents of its own become differences again if there are no more of those than this.
const MOST_REGAINED: usize = 1024;

/// How one memory differs.
#[derive(Clone, Debug)]
pub(crate) enum FaultyWords {
    /// Each slot that differs, in order, with the difference.
    Differences(Vec<(u32, MemoryWord)>),
    /// One write with an X in its address can change every word. Contents hold that in little space, and a list would not.
    Own(Contents),
}

impl Default for FaultyWords {
    fn default() -> Self {
        Self::Differences(Vec::new())
    }
}

impl FaultyWords {
    pub(crate) fn is_good(&self) -> bool {
        matches!(self, Self::Differences(differences) if differences.is_empty())
    }

    /// Whether a bit may be X in one circuit only.
    pub(crate) fn may_have_unknown(&self) -> bool {
        let Self::Differences(differences) = self else { return true };
        differences.iter().any(|(_, difference)| difference.unknown != 0)
    }

    /// Whether a bit may be 0 in one circuit and 1 in the other.
    pub(crate) fn may_have_opposite(&self, array: &MemoryArray) -> bool {
        match self {
            Self::Differences(differences) => differences.iter().any(|(_, difference)| difference.has_opposite()),
            Self::Own(contents) => contents.unknown_bits() < (array.words * array.width) as u64,
        }
    }

    /// The word in a slot, given the good circuit's.
    #[inline]
    pub(crate) fn get(&self, slot: u32, good: MemoryWord) -> MemoryWord {
        match self {
            Self::Differences(differences) => differences
                .binary_search_by_key(&slot, |entry| entry.0)
                .map_or(good, |place| good ^ differences[place].1),
            Self::Own(contents) => contents.get(slot),
        }
    }

    /// Takes it through an edge at which its ports have `writes`, and those of the good circuit `good_writes`. `good` is
    /// the contents of that before the edge and after it.
    pub(crate) fn write(&mut self, array: &MemoryArray, writes: &[Write], good_writes: &[Write], good: [&Contents; 2]) {
        match self {
            Self::Own(contents) => array.write(contents, writes),
            Self::Differences(differences) if writes.iter().chain(good_writes).any(Write::is_wide) => {
                let mut contents = good[0].clone();
                differences.iter().for_each(|&(slot, difference)| contents.set(slot, good[0].get(slot) ^ difference));
                array.write(&mut contents, writes);
                *self = Self::Own(contents);
            }
            Self::Differences(differences) => {
                let slots = || array.slots_written(writes).chain(array.slots_written(good_writes));
                let is_first = |&(number, slot): &(usize, u32)| !slots().take(number).any(|earlier| earlier == slot);
                for (_, slot) in slots().enumerate().filter(is_first) {
                    let place = differences.binary_search_by_key(&slot, |entry| entry.0);
                    let old = good[0].get(slot) ^ place.map_or(MemoryWord::ZERO, |place| differences[place].1);
                    match (place, array.written(slot, old, writes) ^ good[1].get(slot)) {
                        (Ok(place), MemoryWord::ZERO) => _ = differences.remove(place),
                        (Ok(place), difference) => differences[place].1 = difference,
                        (Err(_), MemoryWord::ZERO) => {}
                        (Err(place), difference) => differences.insert(place, (slot, difference)),
                    }
                }
            }
        }
    }

    /// The same as differences, if it has contents of its own that are close to the good ones.
    pub(crate) fn as_differences(&self, good: &Contents) -> Option<Self> {
        let Self::Own(contents) = self else { return None };
        contents.differences(good, MOST_REGAINED).map(Self::Differences)
    }

    /// Appends whether it has contents of its own, how many numbers follow, and three for each difference or run.
    pub(crate) fn write_numbers(&self, numbers: &mut Vec<u64>) {
        let body = match self {
            Self::Differences(all) => {
                all.iter().flat_map(|&(slot, word)| [slot.into(), word.ones, word.unknown]).collect()
            }
            Self::Own(contents) => contents.to_numbers(),
        };
        numbers.extend([matches!(self, Self::Own(_)).into(), body.len() as u64]);
        numbers.extend(body);
    }

    /// Takes what [`write_numbers`](Self::write_numbers) wrote off the front of the numbers, if it fits the array.
    pub(crate) fn read_numbers(array: &MemoryArray, numbers: &mut &[u64]) -> Option<Self> {
        let &[is_own, count] = numbers.split_off(..2)? else { return None };
        let body = numbers.split_off(..usize::try_from(count).ok()?)?;
        let (entries, []) = body.as_chunks() else { return None };
        if entries.iter().any(|[_, ones, unknown]| (ones | unknown) & !array.mask() != 0) {
            return None;
        } else if is_own == 1 {
            return Contents::from_numbers(array.words, body).map(Self::Own);
        }
        let is_valid =
            entries.is_sorted_by(|a, b| a[0] < b[0]) && entries.iter().all(|it| it[0] < array.declared.slots());
        let difference = |&[slot, ones, unknown]: &[u64; 3]| (slot as u32, MemoryWord { ones, unknown });
        is_valid.then(|| Self::Differences(entries.iter().map(difference).collect()))
    }
}
