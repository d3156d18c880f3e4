//! The lanes of a group, by where their faults sit.

use crate::simd::Lanes;

/// For some of many nodes, the lanes that have a fault there.
#[derive(Debug)]
pub(crate) struct LanesByNode {
    entries: Vec<(u32, Lanes)>,
    /// For each node, one more than its place in `entries`, or 0.
    numbers: Vec<u16>,
}

impl LanesByNode {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { entries: Vec::new(), numbers: vec![0; nodes] }
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.entries.drain(..).for_each(|(node, _)| self.numbers[node as usize] = 0);
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, node: u32, lane: usize) {
        let number = &mut self.numbers[node as usize];
        if *number == 0 {
            self.entries.push((node, Lanes::NONE));
            *number = self.entries.len() as u16;
        }
        self.entries[usize::from(*number) - 1].1.set(lane);
    }

    #[inline(always)]
    pub(crate) fn get(&self, node: usize) -> Option<&Lanes> {
        self.entries.get(usize::from(self.numbers[node]).wrapping_sub(1)).map(|(_, lanes)| lanes)
    }

    /// The nodes that have any, each once.
    #[inline(always)]
    pub(crate) fn iter(&self) -> std::slice::Iter<'_, (u32, Lanes)> {
        self.entries.iter()
    }
}
