//! The words of a memory, as a tree whose equal parts are shared.

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::MemoryWord;

const BITS_PER_LEVEL: u32 = 5;
const FANOUT: usize = 1 << BITS_PER_LEVEL;

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "most nodes are leaves, and a box would cost each look-up a load")]
enum Children {
    Words([MemoryWord; FANOUT]),
    Nodes([Arc<Node>; FANOUT]),
}

#[derive(Clone, Debug)]
struct Node {
    unknown_bits: u64,
    children: Children,
}

/// A word for each of a power of two of *slots*. A clone costs nothing, and a change copies only its own path, so a
/// trace can keep the contents at every vector. What was never written takes no memory.
#[derive(Clone, Debug)]
pub struct Contents {
    root: Arc<Node>,
    /// The bits of a slot's number that lie below the root's own.
    shift: u32,
}

/// What a [rewriting](Contents::rewrite) does to the slots of a subtree.
pub(super) enum Reach<K> {
    Nothing,
    /// The same as to any other subtree of that size with that key.
    Alike(K),
    /// That depends on where in it a slot is.
    Mixed,
}

impl Node {
    fn new(children: Children) -> Arc<Self> {
        let unknown_bits = match &children {
            Children::Words(words) => words.iter().map(|word| u64::from(word.unknown.count_ones())).sum(),
            Children::Nodes(nodes) => nodes.iter().map(|node| node.unknown_bits).sum(),
        };
        Arc::new(Self { unknown_bits, children })
    }

    /// The word that all its slots have, if its shape shows that.
    fn only_word(&self) -> Option<MemoryWord> {
        match &self.children {
            Children::Words(words) => words.iter().all(|word| *word == words[0]).then_some(words[0]),
            Children::Nodes(nodes) => {
                nodes.iter().all(|node| Arc::ptr_eq(node, &nodes[0])).then(|| nodes[0].only_word())?
            }
        }
    }
}

impl Contents {
    /// About the memory that one change to a shared tree takes.
    pub const BYTES_PER_CHANGE: usize = 4 * size_of::<Node>();

    /// At least so many slots, which all have that word.
    pub fn filled(slots: usize, word: MemoryWord) -> Self {
        let mut contents = Self { root: Node::new(Children::Words([word; FANOUT])), shift: 0 };
        while contents.slots() < slots as u64 {
            contents.root = Node::new(Children::Nodes(std::array::from_fn(|_| Arc::clone(&contents.root))));
            contents.shift += BITS_PER_LEVEL;
        }
        contents
    }

    /// The number of slots.
    #[inline]
    pub fn slots(&self) -> u64 {
        (FANOUT as u64) << self.shift
    }

    /// The slot of an address is its low bits, which tell apart any addresses that follow each other.
    #[inline]
    pub fn slot_of(&self, address: u64) -> u32 {
        (address & (self.slots() - 1)) as u32
    }

    /// The number of bits that are X.
    #[inline]
    pub fn unknown_bits(&self) -> u64 {
        self.root.unknown_bits
    }

    /// Whether one is a clone of the other, and neither has changed since.
    pub fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.root, &other.root)
    }

    /// A slot's word.
    #[inline]
    pub fn get(&self, slot: u32) -> MemoryWord {
        let (mut node, mut shift) = (&*self.root, self.shift);
        loop {
            let place = (slot >> shift) as usize % FANOUT;
            match &node.children {
                Children::Words(words) => return words[place],
                Children::Nodes(nodes) => (node, shift) = (&nodes[place], shift - BITS_PER_LEVEL),
            }
        }
    }

    /// Changes a slot's word.
    pub fn set(&mut self, slot: u32, word: MemoryWord) {
        let old = self.get(slot);
        if old == word {
            return;
        }
        let (mut node, mut shift) = (Arc::make_mut(&mut self.root), self.shift);
        loop {
            node.unknown_bits += u64::from(word.unknown.count_ones());
            node.unknown_bits -= u64::from(old.unknown.count_ones());
            let place = (slot >> shift) as usize % FANOUT;
            match &mut node.children {
                Children::Words(words) => return words[place] = word,
                Children::Nodes(nodes) => (node, shift) = (Arc::make_mut(&mut nodes[place]), shift - BITS_PER_LEVEL),
            }
        }
    }

    /// Puts each slot's word through `change`, and a shared subtree only once. `reach` is given the slots of a subtree
    /// and the number of its bits that are X.
    pub(super) fn rewrite<K: Eq + Hash>(
        &mut self,
        reach: impl Fn(Range<u64>, u64) -> Reach<K>,
        change: impl Fn(u64, MemoryWord) -> MemoryWord,
    ) {
        self.root = Rewriting { reach, change, done: HashMap::new() }.of(&self.root, 0, self.shift);
    }

    /// The slots in which the two differ, in order, each with the difference. Gives `None` if they are over `most`.
    pub fn differences(&self, other: &Self, most: usize) -> Option<Vec<(u32, MemoryWord)>> {
        let mut comparison = Comparison { found: Vec::new(), most, equal: HashSet::new() };
        comparison.add([&self.root, &other.root], 0, self.shift).map(|()| comparison.found)
    }

    /// Three numbers for each run of equal words: its length, and the word's fields. Equal contents give equal numbers.
    pub fn to_numbers(&self) -> Vec<u64> {
        let mut runs: Vec<[u64; 3]> = Vec::new();
        let mut add = |count: u64, MemoryWord { ones, unknown }| match runs.last_mut() {
            Some(last) if last[1..] == [ones, unknown] => last[0] += count,
            _ => runs.push([count, ones, unknown]),
        };
        let mut unvisited = vec![(&self.root, self.slots())];
        while let Some((node, slots)) = unvisited.pop() {
            match (node.only_word(), &node.children) {
                (Some(word), _) => add(slots, word),
                (None, Children::Words(words)) => words.iter().for_each(|&word| add(1, word)),
                (None, Children::Nodes(nodes)) => {
                    unvisited.extend(nodes.iter().rev().map(|it| (it, slots / FANOUT as u64)))
                }
            }
        }
        runs.into_flattened()
    }

    /// The inverse of [`to_numbers`](Self::to_numbers), if they are those of contents with room for so many words.
    pub fn from_numbers(words: usize, numbers: &[u64]) -> Option<Self> {
        let (mut contents, mut next) = (Self::filled(words, MemoryWord::ZERO), 0u64);
        let (runs, []) = numbers.as_chunks() else { return None };
        for &[count, ones, unknown] in runs {
            let run = next..next.checked_add(count).filter(|&end| end <= contents.slots())?;
            next = run.end;
            contents.fill(run, MemoryWord { ones, unknown });
        }
        (next == contents.slots()).then_some(contents)
    }

    fn fill(&mut self, run: Range<u64>, word: MemoryWord) {
        if run.end - run.start <= FANOUT as u64 {
            return run.for_each(|slot| self.set(slot as u32, word));
        }
        let reach = |slots: Range<u64>, _| match slots {
            _ if slots.end <= run.start || run.end <= slots.start => Reach::Nothing,
            _ if run.start <= slots.start && slots.end <= run.end => Reach::Alike(()),
            _ => Reach::Mixed,
        };
        self.rewrite(reach, |slot, old| if run.contains(&slot) { word } else { old });
    }
}

struct Rewriting<K, R, C> {
    reach: R,
    change: C,
    done: HashMap<(*const Node, K), Arc<Node>>,
}

impl<K: Eq + Hash, R: Fn(Range<u64>, u64) -> Reach<K>, C: Fn(u64, MemoryWord) -> MemoryWord> Rewriting<K, R, C> {
    fn of(&mut self, node: &Arc<Node>, first: u64, shift: u32) -> Arc<Node> {
        let key = match (self.reach)(first..first + ((FANOUT as u64) << shift), node.unknown_bits) {
            Reach::Nothing => return Arc::clone(node),
            Reach::Alike(key) => Some((Arc::as_ptr(node), key)),
            Reach::Mixed => None,
        };
        if let Some(done) = key.as_ref().and_then(|key| self.done.get(key)) {
            return Arc::clone(done);
        }
        let first_of = |place: usize| first + ((place as u64) << shift);
        let changed = match &node.children {
            Children::Words(old) => {
                let new = std::array::from_fn(|place| (self.change)(first_of(place), old[place]));
                (new != *old).then_some(Children::Words(new))
            }
            Children::Nodes(old) => {
                let new = std::array::from_fn(|place| self.of(&old[place], first_of(place), shift - BITS_PER_LEVEL));
                new.iter().zip(old).any(|(new, old)| !Arc::ptr_eq(new, old)).then_some(Children::Nodes(new))
            }
        };
        let result = changed.map_or_else(|| Arc::clone(node), Node::new);
        self.done.extend(key.map(|key| (key, Arc::clone(&result))));
        result
    }
}

struct Comparison {
    found: Vec<(u32, MemoryWord)>,
    most: usize,
    equal: HashSet<[*const Node; 2]>,
}

impl Comparison {
    fn add(&mut self, nodes: [&Arc<Node>; 2], first: u32, shift: u32) -> Option<()> {
        let (pair, before) = (nodes.map(Arc::as_ptr), self.found.len());
        if pair[0] == pair[1] || self.equal.contains(&pair) {
            return Some(());
        }
        match nodes.map(|node| &node.children) {
            [Children::Words(ours), Children::Words(theirs)] => {
                let differences = (first..).zip(ours.iter().zip(theirs).map(|(&ours, &theirs)| ours ^ theirs));
                self.found.extend(differences.filter(|&(_, difference)| difference != MemoryWord::ZERO));
            }
            [Children::Nodes(ours), Children::Nodes(theirs)] => {
                for (place, (ours, theirs)) in (0..).zip(ours.iter().zip(theirs)) {
                    self.add([ours, theirs], first + (place << shift), shift - BITS_PER_LEVEL)?;
                }
            }
            _ => unreachable!("the contents of one memory have one depth"),
        }
        self.equal.extend((self.found.len() == before).then_some(pair));
        (self.found.len() <= self.most).then_some(())
    }
}
