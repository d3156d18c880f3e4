//! The gates' differences from the good circuit. Only those that are not zero take memory, so the work stays in cache.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use std::hint::select_unpredictable;

use crate::faults::Signal;
use crate::program::Literal;
use crate::simd::{Lanes, Word};
use crate::unchecked::Unchecked;

/// An arena of *entries*, each of one or two rails. Entry 0 is the difference zero.
#[derive(Debug)]
pub(super) struct Differences {
    entries_by_node: Vec<u32>,
    /// It has two words for each entry, though one rail uses only the first half.
    arena: Vec<Lanes>,
    /// The node that had each entry last.
    nodes_by_entry: Vec<u32>,
    /// The entries that have been in use since the last clearing.
    entry_count: usize,
    /// A stack, with room for every entry.
    free_entries: Vec<u32>,
    free_count: usize,
    kept: Vec<Lanes>,
}

/// The differences, with room for a known number of new ones.
pub(super) struct DifferenceWriter<'a> {
    entries_by_node: &'a mut [u32],
    arena: &'a mut [Lanes],
    nodes_by_entry: &'a mut [u32],
    entry_count: &'a mut usize,
    free_entries: &'a mut [u32],
    free_count: &'a mut usize,
}

impl Differences {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            entries_by_node: vec![0; nodes],
            arena: vec![Lanes::NONE; 2],
            nodes_by_entry: vec![0],
            entry_count: 1,
            free_entries: vec![0],
            free_count: 0,
            kept: Vec::new(),
        }
    }

    /// Makes every difference zero, on any number of rails.
    pub(super) fn reset(&mut self) {
        self.clear();
        self.arena[..2].fill(Lanes::NONE);
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.nodes_by_entry[..self.entry_count].iter().for_each(|&node| self.entries_by_node[node as usize] = 0);
        (self.entry_count, self.free_count) = (1, 0);
    }

    /// Keeps only the differences of those nodes, which must all differ.
    #[inline(always)]
    pub(super) fn keep_only<const RAILS: usize>(&mut self, nodes: &[u32]) {
        self.kept.clear();
        for &node in nodes {
            self.kept.extend_from_slice(&self.arena[RAILS * self.entries_by_node[node as usize] as usize..][..RAILS]);
        }
        self.clear();
        self.arena[RAILS..][..self.kept.len()].copy_from_slice(&self.kept);
        self.nodes_by_entry[1..][..nodes.len()].copy_from_slice(nodes);
        (1..).zip(nodes).for_each(|(entry, &node)| self.entries_by_node[node as usize] = entry);
        self.entry_count += nodes.len();
    }

    /// Makes a node's difference zero, and leaves its entry unused until the next clearing.
    #[inline(always)]
    pub(super) fn forget(&mut self, node: usize) {
        self.entries_by_node[node] = 0;
    }

    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        self.entry_count - 1 - self.free_count
    }

    #[inline(always)]
    pub(super) fn differs(&self, node: usize) -> bool {
        self.entries_by_node[node] != 0
    }

    /// The lanes in which each of the node's rails is flipped.
    #[inline(always)]
    pub(super) fn flips<const RAILS: usize>(&self, node: usize) -> [Lanes; 2] {
        let first = RAILS * self.entries_by_node[node] as usize;
        [self.arena[first], self.arena[first + RAILS - 1]]
    }

    /// The lanes in which either is.
    #[inline(always)]
    pub(super) fn lanes<W: Word, const RAILS: usize>(&self, node: usize) -> W {
        let [one, zero] = self.flips::<RAILS>(node);
        Signal::<W>::load(&one, &zero).changed::<RAILS>()
    }

    #[inline(always)]
    pub(super) fn differing_nodes(&self) -> impl Iterator<Item = u32> {
        let has_it_still = |&(entry, &node): &(u32, &u32)| self.entries_by_node[node as usize] == entry;
        (1..).zip(&self.nodes_by_entry[1..self.entry_count]).filter(has_it_still).map(|(_, &node)| node)
    }

    /// If they are to be [set](DifferenceWriter::set), and not [added](DifferenceWriter::add), entries are reused.
    #[inline(always)]
    pub(super) fn room_for(&mut self, count: usize, reuses: bool) -> DifferenceWriter<'_> {
        if !reuses {
            self.grow_to(self.entry_count + count);
        } else if self.free_count < count {
            self.add_free_entries(count - self.free_count);
        }
        let Self { entries_by_node, arena, nodes_by_entry, entry_count, free_entries, free_count, .. } = self;
        DifferenceWriter { entries_by_node, arena, nodes_by_entry, entry_count, free_entries, free_count }
    }

    #[inline(always)]
    fn grow_to(&mut self, entries: usize) {
        if self.nodes_by_entry.len() < entries {
            self.arena.resize(2 * entries, Lanes::NONE);
            self.nodes_by_entry.resize(entries, 0);
            self.free_entries.resize(entries, 0);
        }
    }

    fn add_free_entries(&mut self, count: usize) {
        let new = self.entry_count..self.entry_count + count.next_multiple_of(16);
        self.grow_to(new.end);
        let room = &mut self.free_entries[self.free_count..][..new.len()];
        room.iter_mut().zip(new.clone().rev()).for_each(|(free, entry)| *free = entry as u32);
        self.free_count += new.len();
        self.entry_count = new.end;
    }
}

impl DifferenceWriter<'_> {
    /// A literal's entry and its difference.
    ///
    /// # Safety
    /// The literal must be of one of the nodes.
    #[inline(always)]
    pub(super) unsafe fn get<W: Word, const RAILS: usize>(&self, literal: Literal) -> (u32, Signal<W>) {
        // SAFETY: the caller's promise, and the arena covers every entry.
        unsafe {
            let entry = *self.entries_by_node.at(literal.node());
            // On two rails, inverting swaps the rails of the difference too.
            let first = RAILS * entry as usize + literal.rail() % RAILS;
            (entry, Signal::load(self.arena.at(first), self.arena.at(first ^ (RAILS - 1))))
        }
    }

    /// Sets a node's difference, and gives whether that changed it.
    ///
    /// # Safety
    /// It must be one of the nodes, and this must be called no more often than there is room for.
    #[inline(always)]
    pub(super) unsafe fn set<W: Word, const RAILS: usize>(&mut self, node: usize, difference: Signal<W>) -> bool {
        // SAFETY: the caller's promise. An entry is in use or on the stack, so the stack has room to take it back.
        unsafe {
            let (old_entry, old) = self.get::<W, RAILS>(Literal::of(node));
            let (is_new, differs) = (old_entry == 0, difference.changed::<RAILS>().any());
            // An entry is always taken and written. It goes back at once if the difference is zero.
            let entry = select_unpredictable(is_new, *self.free_entries.at(*self.free_count - 1), old_entry);
            let free_count = *self.free_count - usize::from(is_new);
            self.write::<W, RAILS>(node, entry, difference, differs);
            *self.free_entries.at_mut(free_count) = entry;
            *self.free_count = free_count + usize::from(!differs);
            difference.flip(old).changed::<RAILS>().any()
        }
    }

    /// Like [`set`](Self::set), for a node whose difference was zero.
    ///
    /// # Safety
    /// As for `set`.
    #[inline(always)]
    pub(super) unsafe fn add<W: Word, const RAILS: usize>(&mut self, node: usize, difference: Signal<W>) -> bool {
        let differs = difference.changed::<RAILS>().any();
        // SAFETY: the caller's promise.
        unsafe { self.write::<W, RAILS>(node, *self.entry_count as u32, difference, differs) };
        *self.entry_count += usize::from(differs);
        differs
    }

    /// # Safety
    /// The node and the entry must exist.
    #[inline(always)]
    unsafe fn write<W: Word, const RAILS: usize>(
        &mut self,
        node: usize,
        entry: u32,
        difference: Signal<W>,
        differs: bool,
    ) {
        // SAFETY: the caller's promise.
        unsafe {
            *self.arena.at_mut(RAILS * entry as usize) = difference.one.lanes();
            if RAILS == 2 {
                *self.arena.at_mut(2 * entry as usize + 1) = difference.zero.lanes();
            }
            *self.nodes_by_entry.at_mut(entry as usize) = node as u32;
            *self.entries_by_node.at_mut(node) = entry * u32::from(differs);
        }
    }
}
